"""What the settings and the data, loaded or typed, ask of the `vc` method."""

from dataclasses import dataclass

from vcsample_core.data.goal import Goal
from vcsample_core.sizing.plan import Plan, expected_pilots, plan_sample
from vcsample_ui.shell.open_data import OpenData
from vcsample_ui.shell.settings import Settings

TYPED_D = 80


@dataclass(frozen=True, eq=False)
class Sizing:
    """`data` is None where the dataset is typed. What was not typed is None too."""

    goal: Goal
    d: int
    baskets: int | None
    longest: int | None
    items: int | None
    data: OpenData | None

    def kth_frequency(self, goal: Goal) -> float | None:
        return self.data.kth_frequency(goal) if self.data and goal.needs_pilot else None

    def plan(self, goal: Goal) -> Plan:
        return plan_sample(goal, self.d, self.kth_frequency(goal))

    @property
    def required(self) -> int:
        return self.plan(self.goal).size

    def pilots(self, goal: Goal) -> tuple[int, float | None]:
        """The baskets that a run's pilots would draw, and the floor they would put under f_K."""
        kth = self.kth_frequency(goal)
        return expected_pilots(goal, self.d, kth) if kth else (0, None)

    def total_draws(self, goal: Goal) -> int:
        drawn, floor = self.pilots(goal)
        return drawn + plan_sample(goal, self.d, floor).size

    @property
    def exceeds_data(self) -> bool:
        return self.baskets is not None and self.total_draws(self.goal) >= self.baskets


def sizing_for(settings: Settings, data: OpenData | None, allow_typed: bool) -> Sizing:
    if data is None or (allow_typed and settings.d is not None):
        d = settings.d or TYPED_D
        return Sizing(settings.goal, d, settings.baskets, settings.longest, settings.items, None)
    dimension, baskets = data.dimension, data.source.n * settings.replicate
    items = None if data.streamed else data.profile.items
    return Sizing(settings.goal, dimension.d_index, baskets, dimension.max_length, items, data)
