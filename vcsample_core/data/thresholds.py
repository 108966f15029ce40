"""When a count of baskets meets a threshold such as θ or γ."""

import math
from fractions import Fraction

from vcsample_core.data.errors import SettingError

Share = float | Fraction


class Ratio(float):
    """A float that remembers the exact fraction it was given as."""

    exact: Fraction

    @classmethod
    def of(cls, exact: Fraction) -> "Ratio":
        ratio = cls(exact)
        ratio.exact = exact
        return ratio


def parse_share(text: str) -> Share:
    """
    >>> parse_share("0.02"), parse_share("5/7")
    (0.02, Fraction(5, 7))
    """
    above, slash, below = text.partition("/")
    try:
        return Fraction(int(above), int(below)) if slash else float(text)
    except (ValueError, ZeroDivisionError):
        raise SettingError(f"{text!r:.40} is no share. Give one such as 0.02 or 5/7.") from None


def as_typed(share: Share) -> Fraction:
    """The decimal or the quotient that was typed, rather than the nearest binary float.

    >>> as_typed(0.28), as_typed(5 / 7)
    (Fraction(7, 25), Fraction(5, 7))
    """
    if (exact := _exactly(share)) is not None:
        return exact
    quotient = Fraction(share).limit_denominator(10**7)
    return quotient if float(quotient) == share else Fraction(repr(float(share)))


def lowest_meeting(share: Share, total: int) -> Fraction:
    """What a count out of at most `total` must reach, in exact arithmetic, to meet `share`.

    A fraction is taken exactly. A float is met by whatever rounds to at least that float.

    >>> lowest_meeting(5 / 7, 100)
    Fraction(5, 7)
    """
    if (exact := _exactly(share)) is not None:
        return exact
    edge = (Fraction(share) + Fraction(math.nextafter(share, 0))) / 2
    nearest = edge.limit_denominator(max(1, total))  # Small terms keep later products in 64 bits.
    return max(nearest, edge)


def min_count(share: Share, total: int) -> int:
    """The fewest of `total` baskets that meet `share`, and never fewer than one.

    >>> min_count(0.28, 25), min_count(5 / 7, 7)
    (7, 5)
    """
    return max(1, math.ceil(lowest_meeting(share, total) * total))


def _exactly(share: Share) -> Fraction | None:
    if isinstance(share, Ratio):
        return share.exact
    return share if isinstance(share, Fraction) else None
