"""What the user asks for. The app, the command line and Python all build the same `Goal`."""

import math
from dataclasses import dataclass
from fractions import Fraction
from numbers import Integral, Real
from random import SystemRandom
from typing import Literal, get_args

from vcsample_core.data.errors import SettingError

Task = Literal["itemsets", "top-k", "rules"]
ErrorKind = Literal["absolute", "relative"]
TASKS: tuple[Task, ...] = get_args(Task)
ERROR_KINDS: tuple[ErrorKind, ...] = get_args(ErrorKind)

DEFAULT_EPSILON: dict[ErrorKind, float] = {"absolute": 0.01, "relative": 0.05}
DEFAULT_MAX_PATTERNS = 1_000_000
MAX_BASKETS = 10**15  # Every count is then exact as a float, too.
SMALLEST_SHARE = 1e-15  # One basket of MAX_BASKETS. Far below it, the formulas overflow.
LARGEST_CONSTANT = 1e6
MAX_SEED = 2**53 - 1  # The largest integer that a browser or a JSON reader holds exactly.


@dataclass(frozen=True, init=False)
class Goal:
    """The patterns wanted, and the error allowed with probability at least 1 − `delta`.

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

    def __init__(
        self,
        task: Task = "itemsets",
        *,
        error: ErrorKind = "absolute",
        epsilon: float | None = None,
        delta: float = 0.1,
        theta: float = 0.02,
        k: int = 50,
        gamma: float = 0.5,
        max_length: int | None = None,
        c: float = 0.5,
        c_relative: float = 1.0,
    ) -> None:
        check_choice("task", task, TASKS)
        check_choice("error", error, ERROR_KINDS)
        if epsilon is None:
            epsilon = DEFAULT_EPSILON[error]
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
        )

    @property
    def relative(self) -> bool:
        return self.error == "relative"

    @property
    def needs_pilot(self) -> bool:
        """Whether the sample's size depends on the K-th frequency, which a pilot must find."""
        return self.task == "top-k" and self.relative


def as_typed(share: float | Fraction) -> Fraction:
    """The decimal that was typed, rather than the nearest binary float.

    >>> as_typed(0.28)
    Fraction(7, 25)
    """
    return share if isinstance(share, Fraction) else Fraction(repr(float(share)))


def min_count(share: float | Fraction, total: int) -> int:
    """The fewest of `total` baskets that reach `share`, and never fewer than one.

    >>> min_count(0.28, 25)
    7
    """
    return max(1, math.ceil(as_typed(share) * total))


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
    # Through its text, so that a 32-bit 0.1 is the decimal 0.1 too.
    number = float(value) if isinstance(value, Fraction) else float(str(value))
    if not (0 < number < top or (inclusive and number == top)):
        raise SettingError(f"{name} is {number:g}. {remedy}, such as {example}.")
    if number < SMALLEST_SHARE:
        raise SettingError(f"{name} is {number:g}, too small. Give at least {SMALLEST_SHARE:g}.")
    return number
