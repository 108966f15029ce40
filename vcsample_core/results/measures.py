"""The measures of a rule, under mlxtend's names and in its order."""

from typing import NamedTuple

import numpy as np

from vcsample_core.data.arrays import Floats
from vcsample_core.mining.patterns import Rules


class Measure(NamedTuple):
    title: str
    meaning: str
    guaranteed: bool = False


# For a rule A ⇒ B. An error within ε in each frequency can be far larger in a ratio of them.
MEASURES = {
    "frequency": Measure("Frequency", "The share of baskets that hold all of its items.", True),
    "confidence": Measure("Confidence", "Of the baskets with A, the share that hold B too.", True),
    "lift": Measure("Lift", "How many times likelier B is with A than overall. 1 means unrelated."),
    "leverage": Measure("Leverage", "The frequency, less what unrelated sides would give."),
    "conviction": Measure(
        "Conviction",
        "How many times more often the rule would fail if its sides were unrelated. "
        "It is infinite if the rule never fails.",
    ),
    "zhangs_metric": Measure("Zhang's metric", "From −1, if A rules B out, to 1, if B needs A."),
    "jaccard": Measure("Jaccard", "Of the baskets with A or B, the share that hold both."),
    "certainty": Measure(
        "Certainty factor", "How much of the way from B's own frequency to 1 the confidence goes."
    ),
    "kulczynski": Measure("Kulczynski", "The mean of the confidences of A ⇒ B and B ⇒ A."),
}


def rule_measures(rules: Rules) -> dict[str, Floats]:
    """Only support and confidence carry the guarantee; the rest are worked out from estimates."""
    frequencies = rules.itemsets.frequencies
    left, right = frequencies[rules.antecedent], frequencies[rules.consequent]
    both, confidence = rules.frequencies, rules.confidences
    leverage = both - left * right
    return {
        "antecedent support": left,
        "consequent support": right,
        "support": both,
        "confidence": confidence,
        "lift": rules.lifts,
        "representativity": np.ones(len(rules)),
        "leverage": leverage,
        "conviction": _ratio(1 - right, 1 - confidence, otherwise=np.inf),
        "zhangs_metric": _ratio(leverage, np.maximum(both * (1 - left), left * (right - both))),
        "jaccard": _ratio(both, left + right - both),
        "certainty": _ratio(confidence - right, 1 - right),
        "kulczynski": (confidence + _ratio(both, right)) / 2,
    }


def _ratio(above: Floats, below: Floats, otherwise: float = 0.0) -> Floats:
    ratio = np.full(len(above), otherwise)
    np.divide(above, below, out=ratio, where=below != 0)
    return ratio
