"""What baskets are worth when none is drawn twice, in baskets drawn with replacement.

Tests are planned as if drawn with replacement, and their sizes are converted here.
"""

import math
from dataclasses import dataclass

from vcsample_core.data.goal import MAX_BASKETS

SKEW = 2.0  # Baskets by which a hypergeometric limit lies beyond a binomial one of equal worth.


@dataclass(frozen=True)
class Population:
    """The data's `n` baskets. Only replicated data is drawn with replacement."""

    n: int
    replicated: bool = False

    @property
    def basket_share(self) -> float:
        """The part of the data that drawing one basket uses up."""
        return 0 if self.replicated else 1 / self.n

    def share_left(self, pilot_size: int) -> float:
        return 1 - pilot_size * self.basket_share

    def pilot_worth(self, pilot_size: int) -> float:
        """
        >>> Population(1000).pilot_worth(500)
        1000.0
        """
        return pilot_size / self.share_left(pilot_size)

    def test_size(self, pilot_size: int, worth: float) -> int:
        """The test after this pilot whose intervals are as narrow as `worth` baskets would give.

        >>> Population(1000).test_size(200, 5000), Population(1000, True).test_size(200, 5000)
        (640, 5000)
        """
        if worth >= MAX_BASKETS:  # No test will do.
            return MAX_BASKETS if self.replicated else self.n - pilot_size
        left = self.share_left(pilot_size)
        return max(1, math.ceil(worth * left**2 / (1 + worth * left * self.basket_share) - 1e-6))
