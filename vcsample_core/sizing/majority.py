"""Sizing for PARMA, whose result is good when most of its samples are."""

import math
from dataclasses import replace
from functools import lru_cache

from vcsample_core.data.errors import SettingError
from vcsample_core.data.goal import Goal, whole_number
from vcsample_core.sizing.plan import required_size

DEFAULT_SAMPLES = 5
MAX_SAMPLES = 99


def check_samples(samples: int) -> int:
    if whole_number("The number of samples", samples, most=MAX_SAMPLES) % 2 == 0:
        raise SettingError(
            f"PARMA takes the median of its samples, so their number must be odd. "
            f"Use {samples - 1} or {samples + 1}."
        )
    return samples


@lru_cache(maxsize=256)
def risk_per_sample(samples: int, delta: float) -> float:
    """ψ: the largest risk, up to ½, at which most of the samples fail with probability ≤ δ."""

    def majority_fails(risk: float) -> float:
        return sum(
            math.comb(samples, bad) * risk**bad * (1 - risk) ** (samples - bad)
            for bad in range(samples // 2 + 1, samples + 1)
        )

    low, high = min(delta, 0.5), 0.5
    for _ in range(60):
        middle = (low + high) / 2
        low, high = (middle, high) if majority_fails(middle) <= delta else (low, middle)
    return low


def size_per_sample(goal: Goal, d: int, samples: int) -> int:
    """The size of each of PARMA's samples.

    >>> size_per_sample(Goal(), d=58, samples=5)
    1187997
    """
    if goal.task == "top-k":
        raise SettingError("PARMA does not offer top-K. Use the vc or the certified method.")
    return required_size(
        replace(goal, delta=risk_per_sample(check_samples(samples), goal.delta)), d
    )
