"""How many baskets the settings and the data, loaded or typed, ask of each method."""

from contextlib import nullcontext
from dataclasses import dataclass

from vcsample_core.data.errors import VcsampleError
from vcsample_core.data.goal import Goal
from vcsample_core.results.promise import copies_of, share_of_data
from vcsample_core.runtime.progress import silent
from vcsample_core.sizing.plan import Draws, forecast_draws, required_size
from vcsample_ui.shell.open_data import OpenData, certified_key
from vcsample_ui.shell.settings import Settings
from vcsample_ui.shell.work import extra_work

ASSUMED_LONGEST = 80


@dataclass(frozen=True, eq=False)
class Sizing:
    """`data` is None where the dataset is typed. What was not typed is None too."""

    goal: Goal
    d: int
    baskets: int | None
    longest: int | None
    items: int | None
    data: OpenData | None
    copies: int = 1

    def kth_frequency(self, goal: Goal) -> float | None:
        return self.data.kth_frequency(goal) if self.data and goal.needs_pilot else None

    def draws(self, goal: Goal) -> Draws:
        return forecast_draws(goal, self.d, self.kth_frequency(goal))

    def total_draws(self, goal: Goal) -> int:
        return self.draws(goal).total

    def pilots(self, goal: Goal) -> tuple[int, float | None]:
        draws = self.draws(goal)
        return draws.pilots, draws.kth_floor

    @property
    def required(self) -> int:
        """The sample alone, as if the K-th frequency were known without a pilot."""
        return required_size(self.goal, self.d, self.kth_frequency(self.goal))

    @property
    def exceeds_data(self) -> bool:
        return self.baskets is not None and self.total_draws(self.goal) >= self.baskets

    def share(self, size: int) -> str:
        if self.baskets is None:
            return "of any number of baskets"
        share = share_of_data(size, self.baskets)
        return share.replace("baskets", "simulated baskets") if self.copies > 1 else share

    @property
    def simulation(self) -> str | None:
        if self.data is None or self.copies == 1:
            return None
        return f"Simulating {copies_of(self.copies, self.data.source.n)}"

    @property
    def knows_certified(self) -> bool:
        return self.data is None or certified_key(self.goal, self.copies) in self.data.cache

    def certified(self) -> int | None:
        """About what the certified method would draw from the data, if a quick pilot can tell.

        Call last on a page: it may take a moment, and gives way to any slider.
        """
        if self.data is None:
            return None
        try:
            with nullcontext(silent) if self.knows_certified else extra_work() as progress:
                return self.data.certified_size(self.goal, progress, self.copies)
        except VcsampleError:
            return None


def sizing_for(settings: Settings, data: OpenData | None) -> Sizing:
    """With no data, d is as typed, or else the most that the longest basket allows."""
    goal, copies = settings.goal, settings.replicate
    if data is None:
        d = settings.d or settings.longest or ASSUMED_LONGEST
        return Sizing(goal, d, settings.baskets, settings.longest, settings.items, None)
    dimension, baskets = data.dimension, data.source.n * copies
    items = None if data.streamed else data.profile.items
    return Sizing(goal, dimension.d_index, baskets, dimension.max_length, items, data, copies)


def roughly(size: int) -> str:
    return f"{int(float(f'{size:.2g}')):,}"
