"""The measures of a rule, under mlxtend's names and in its order."""

import numpy as np

from vcsample_core.arrays import Floats
from vcsample_core.mining.patterns import Rules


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
