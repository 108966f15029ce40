"""Everything that a view of the app depends on, as one frozen value that checks itself."""

from dataclasses import dataclass, field, fields, replace
from typing import Any

from vcsample_core.data.goal import DEFAULT_MAX_PATTERNS, MAX_SEED, Goal, check_choice, whole_number
from vcsample_core.methods.table import METHODS
from vcsample_core.mining.miner import ENGINES
from vcsample_core.sizing.majority import DEFAULT_SAMPLES, check_samples
from vcsample_ui.shell.origin import FIRST_EXAMPLE_REPLICATION, Origin

MOST_PATTERNS = 5_000_000  # One visitor must not be able to take all of a server's memory.
GOAL_FIELDS = tuple(field.name for field in fields(Goal))


@dataclass(frozen=True)
class Settings:
    """`d`, `baskets`, `longest` and `items` describe a dataset that is typed instead of loaded."""

    origin: Origin = field(default_factory=Origin)
    goal: Goal = field(default_factory=Goal)
    replicate: int = FIRST_EXAMPLE_REPLICATION
    seed: int = 0
    method: str = "vc"
    engine: str = "native"
    samples: int = DEFAULT_SAMPLES
    sample_size: int | None = None
    verify: bool = False
    compare: bool = True
    max_patterns: int = DEFAULT_MAX_PATTERNS
    d: int | None = None
    baskets: int | None = None
    longest: int | None = None
    items: int | None = None

    def __post_init__(self) -> None:
        check_choice("method", self.method, tuple(METHODS))
        check_choice("engine", self.engine, tuple(ENGINES))
        check_samples(self.samples)
        whole_number("The number of copies", self.replicate)
        whole_number("The seed", self.seed, 0, MAX_SEED)
        whole_number("The limit on patterns", self.max_patterns, most=MOST_PATTERNS)
        optional = {
            "The sample size": self.sample_size,
            "The d-index": self.d,
            "The number of baskets": self.baskets,
            "The longest basket": self.longest,
            "The number of items": self.items,
        }
        for name, value in optional.items():
            if value is not None:
                whole_number(name, value)

    @property
    def typed(self) -> bool:
        return any((self.d, self.longest, self.baskets))

    def value(self, name: str) -> Any:
        return getattr(self.goal if name in GOAL_FIELDS else self, name)

    def changed(self, **changes: Any) -> "Settings":
        """The goal's fields are named like any other setting."""
        of_goal = {name: changes.pop(name) for name in GOAL_FIELDS if name in changes}
        goal = replace(changes.pop("goal", self.goal), **of_goal)
        if changes.get("method", "vc") != "vc":
            changes["sample_size"] = None
        elif changes.get("sample_size") is not None:
            changes["method"] = "vc"
        return replace(self, goal=goal, **changes)

    @property
    def run_key(self) -> tuple[object, ...]:
        """What a result depends on, besides the data. It is stale once this changes."""
        goal = self.goal
        how = (self.method, self.engine, self.samples, self.sample_size, self.verify, self.seed)
        accuracy = (goal.error, goal.epsilon, goal.delta, goal.c, goal.c_relative)
        return (exact_key(goal), accuracy, how, self.replicate)


def exact_key(goal: Goal) -> tuple[object, ...]:
    """What the exact result depends on, besides the data."""
    thresholds = {"itemsets": goal.theta, "top-k": goal.k, "rules": (goal.theta, goal.gamma)}
    return (goal.task, thresholds[goal.task], goal.max_length)
