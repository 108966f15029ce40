"""What the user asks for. The app, the command line and Python all build the same `Goal`."""

from dataclasses import dataclass, replace
from fractions import Fraction
from numbers import Integral, Real
from random import SystemRandom
from typing import Literal, get_args

from vcsample_core.data.errors import SettingError
from vcsample_core.data.messages import Setting
from vcsample_core.data.thresholds import Ratio, as_typed

Task = Literal["itemsets", "top-k", "rules"]
ErrorKind = Literal["absolute", "relative"]
TASKS: tuple[Task, ...] = get_args(Task)
ERROR_KINDS: tuple[ErrorKind, ...] = get_args(ErrorKind)

DEFAULT_EPSILON: dict[ErrorKind, float] = {"absolute": 0.01, "relative": 0.05}
DEFAULT_THETA = 0.02
DEFAULT_MAX_PATTERNS = 1_000_000
MAX_BASKETS = 10**15  # Every count is then exact as a float, too.
SMALLEST_SHARE = 1e-15  # One basket of MAX_BASKETS. Far below it, the formulas overflow.
LARGEST_CONSTANT = 1e6
MAX_SEED = 2**53 - 1  # The largest integer that a browser or a JSON reader holds exactly.


@dataclass(frozen=True, init=False)
class Goal:
    """The patterns wanted, and the error allowed with probability at least 1 − `delta`.

    Args:
        task: "itemsets", "top-k" or "rules".
        error: "absolute" for errors within ε, or "relative" for errors within ε × the true value.
        epsilon: The accuracy ε. By default 0.01, or 0.05 when relative.
        delta: The risk δ that the promise fails.
        theta: The minimum frequency θ, which is mlxtend's support. A `Fraction` is taken exactly.
        k: The number of itemsets K, for top-k.
        gamma: The minimum confidence γ, for rules.
        max_length: The most items in a pattern.
        c: The empirical constant of the `vc` method's absolute samples.
        c_relative: The same, of its relative samples.
        min_count: The fewest baskets that a pattern must be in, in place of `theta`.

    >>> Goal(error="relative").epsilon
    0.05
    """

    task: Task
    error: ErrorKind
    epsilon: float
    delta: float
    theta: float
    k: int
    gamma: float
    max_length: int | None
    c: float
    c_relative: float
    min_count: int | None

    def __init__(
        self,
        task: Task = "itemsets",
        *,
        error: ErrorKind = "absolute",
        epsilon: float | None = None,
        delta: float = 0.1,
        theta: float | Fraction = DEFAULT_THETA,
        k: int = 50,
        gamma: float | Fraction = 0.5,
        max_length: int | None = None,
        c: float = 0.5,
        c_relative: float = 1.0,
        min_count: int | None = None,
    ) -> None:
        check_choice("task", task, TASKS)
        check_choice("error", error, ERROR_KINDS)
        if epsilon is None:
            epsilon = DEFAULT_EPSILON[error]
        if min_count is not None and (task == "top-k" or theta != DEFAULT_THETA):
            raise SettingError(
                *(Setting("min_count"), " takes the place of ", Setting("theta")),
                ", for itemsets and rules. Give only one of them, and neither for top-k.",
            )
        self.__dict__.update(
            task=task,
            error=error,
            epsilon=_positive("Accuracy ε (epsilon)", epsilon, 1, example=0.01, inclusive=False),
            delta=_positive("Risk δ (delta)", delta, 1, example=0.1, inclusive=False),
            theta=_positive("Minimum frequency θ (theta)", theta, 1, example=0.02),
            k=whole_number("Number of itemsets K (k)", k),
            gamma=_positive("Minimum confidence γ (gamma)", gamma, 1, example=0.5),
            max_length=None if max_length is None else whole_number("Length limit", max_length),
            c=_positive("The constant c", c, LARGEST_CONSTANT, example=0.5),
            c_relative=_positive("The constant c′", c_relative, LARGEST_CONSTANT, example=1),
            min_count=None if min_count is None else whole_number("The minimum count", min_count),
        )

    def for_baskets(self, n: int) -> "Goal":
        """The same goal for `n` real baskets, with a minimum count turned into θ."""
        if self.min_count is None:
            return self
        if self.min_count > n:
            raise SettingError(
                f"No pattern can be in {self.min_count:,} baskets, since there are {n:,}. Lower ",
                *(Setting("min_count"), "."),
            )
        return replace(self, theta=Ratio.of(Fraction(self.min_count, n)), min_count=None)

    @property
    def relative(self) -> bool:
        return self.error == "relative"

    @property
    def needs_pilot(self) -> bool:
        """Whether the sample's size depends on the K-th frequency, which a pilot must find."""
        return self.task == "top-k" and self.relative


def replicated_size(n: int, times: int) -> int:
    """The number of baskets when `n` are repeated `times` times."""
    if n * whole_number("Replication", times) > MAX_BASKETS:
        raise SettingError(
            f"Replicating {n:,} baskets {times:,} times passes the limit of {MAX_BASKETS:,} "
            f"baskets. Replicate at most {MAX_BASKETS // n:,} times."
        )
    return n * int(times)


def checked_seed(seed: int | None) -> int:
    """The seed that was given, or else a fresh one."""
    if seed is None:
        return SystemRandom().randint(0, MAX_SEED)
    return whole_number("The seed", seed, 0, MAX_SEED)


def whole_number(name: str, value: object, least: int = 1, most: int = MAX_BASKETS) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise SettingError(f"{name} is {value!r:.40}. Give a whole number of at least {least:,}.")
    if not least <= int(value) <= most:
        raise SettingError(
            f"{name} is {value!s:.40}. Give a whole number from {least:,} to {most:,}."
        )
    return int(value)


def check_choice(name: str, value: object, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise SettingError(f"The {name} {value!r:.40} is unknown. Choose {', '.join(choices)}.")


def _positive(
    name: str, value: object, top: float, *, example: float, inclusive: bool = True
) -> float:
    remedy = f"Give a number above 0 and {'at most' if inclusive else 'below'} {top:,.0f}"
    if isinstance(value, bool) or not isinstance(value, Real):
        raise SettingError(f"{name} is {value!r:.40}. {remedy}, such as {example}.")
    if isinstance(value, Fraction | Ratio):
        number: float = Ratio.of(as_typed(value))
    else:
        number = float(str(value))  # Through its text, so that a 32-bit 0.1 is 0.1 too.
    if not (0 < number < top or (inclusive and number == top)):
        raise SettingError(f"{name} is {number:g}. {remedy}, such as {example}.")
    if number < SMALLEST_SHARE:
        raise SettingError(f"{name} is {number:g}, too small. Give at least {SMALLEST_SHARE:g}.")
    return number
