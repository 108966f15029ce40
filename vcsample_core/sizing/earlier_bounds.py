"""Two bounds from before the d-index, for comparison, and the datasets of the paper."""

import math
from typing import NamedTuple

from vcsample_core.data.goal import Goal


def toivonen_size(goal: Goal, item_count: int) -> int:
    """Toivonen (1996): absolute error, by a union bound over all itemsets."""
    return math.ceil(2 / goal.epsilon**2 * (item_count * math.log(2) + math.log(2 / goal.delta)))


def chakaravarthy_size(goal: Goal, max_length: int) -> int:
    """Chakaravarthy, Pandit and Sabharwal (2009): relative error, from the longest basket.

    >>> chakaravarthy_size(Goal(error="relative", theta=0.05, delta=0.05), max_length=50)
    12617241
    """
    k = 48 if goal.task == "rules" else 24
    lowest = (1 - goal.epsilon) * goal.theta
    spread = max_length + 5 + math.log(4 / (lowest * goal.delta))
    return math.ceil(k / (goal.epsilon**2 * lowest) * spread)


class PublishedDataset(NamedTuple):
    max_length: int
    d: int


# As printed by Riondato and Upfal. Their d is the d-bound with repeated baskets counted.
PAPER_DATASETS = {
    "accidents": PublishedDataset(51, 46),
    "BMS-POS": PublishedDataset(164, 81),
    "BMS-WebView-1": PublishedDataset(267, 57),
    "kosarak": PublishedDataset(2497, 443),
    "pumsb*": PublishedDataset(63, 59),
    "retail": PublishedDataset(76, 58),
    "webdocs": PublishedDataset(71472, 2452),
}
