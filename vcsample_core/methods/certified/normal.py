"""The standard normal tail and its inverse, to three digits: enough for planning."""

import math

import numpy as np

from vcsample_core.data.arrays import Floats

_SCORES = np.linspace(0, 25, 501)
_MINUS_LOG_TAILS = -np.log([math.erfc(score / math.sqrt(2)) / 2 for score in _SCORES])


def normal_tail(scores: Floats) -> Floats:
    """The chance of passing each score.

    >>> normal_tail(np.array([0, 1.96])).round(3).tolist()
    [0.5, 0.025]
    """
    return np.asarray(np.exp(-np.interp(scores, _SCORES, _MINUS_LOG_TAILS)))


def normal_score(tails: Floats) -> Floats:
    """The score that is passed with each chance, and 0 from a half up."""
    return np.asarray(np.interp(-np.log(tails), _MINUS_LOG_TAILS, _SCORES))
