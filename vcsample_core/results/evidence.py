"""Whether a pattern would show in other baskets from the same source, judged on true counts."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from vcsample_core.data.arrays import Flags, Floats, Integers
from vcsample_core.data.rows import Rows
from vcsample_core.mining.patterns import Patterns, Rules
from vcsample_core.results.urn import Draws, Urn, next_ratio
from vcsample_core.runtime.progress import Progress, silent
from vcsample_core.sources.source import Source

ALPHA = 0.05  # The chance that any significant rule has independent sides.
NEGLIGIBLE = 1e-14  # A part of a sum, at which its terms stop mattering.
RULES_AT_ONCE = 2048


@dataclass(frozen=True, eq=False)
class Evidence:
    """Each pattern's count among the real `baskets`, in which `items` different items occur.

    The other arrays are for rules only.
    """

    baskets: int
    items: int
    counts: Integers
    left_counts: Integers | None = None
    right_counts: Integers | None = None
    p_values: Floats | None = None
    significant: Flags | None = None

    def take(self, chosen: Integers | Flags) -> "Evidence":
        parts: dict[str, Any] = {
            name: part[chosen] for name, part in vars(self).items() if isinstance(part, np.ndarray)
        }
        return replace(self, **parts)


def weigh_evidence(patterns: Patterns, source: Source, progress: Progress = silent) -> Evidence:
    """One counting pass over the source that the patterns were mined from."""
    n = source.n // source.copies
    if not isinstance(patterns, Rules):
        tally = source.tally(patterns, progress)
        return Evidence(n, int(np.count_nonzero(tally.items)), tally.itemsets // source.copies)
    sides = np.stack([patterns.whole, patterns.antecedent, patterns.consequent])
    used, places = np.unique(sides.ravel(), return_inverse=True)
    tally = source.tally(Rows(*patterns.itemsets.gather(used)), progress)
    both, left, right = tally.itemsets[places].reshape(sides.shape) // source.copies
    items = int(np.count_nonzero(tally.items))
    tested = significance(both, left, right, patterns.lengths, n, items, progress)
    return Evidence(n, items, both, left, right, *tested)


def significance(
    both: Integers,
    left: Integers,
    right: Integers,
    lengths: Integers,
    baskets: int,
    items: int,
    progress: Progress = silent,
) -> tuple[Floats, Flags]:
    """Each rule's p-value, and whether it is significant after correcting for the whole search."""
    log_p = fisher_log_p(both, left, right, baskets, progress)
    return np.exp(log_p), log_p <= log_critical_value(lengths, items)


def log_critical_value(lengths: Integers, items: int) -> Floats:
    """Webb's layered critical values: α spread over every split of every possible itemset."""
    by_length = np.full(int(lengths.max(initial=1)) + 1, -np.inf)
    for length in range(2, min(len(by_length), items + 1)):
        tests = math.comb(int(items), length) * (2 ** (length - 1) - 1)
        by_length[length] = math.log(ALPHA) - math.log(2 ** (length - 1) * tests)
    return by_length[lengths]


def fisher_log_p(
    both: Integers, left: Integers, right: Integers, n: int, progress: Progress = silent
) -> Floats:
    """ln P[X ≥ both], for X hypergeometric: Fisher's exact one-sided test.

    SciPy's `sf` underflows on the strongest rules, and its `logsf` takes them one at a time.
    """
    # In this order, A ⇒ B and B ⇒ A agree to the last digit.
    few, many = np.minimum(left, right).astype(float), np.maximum(left, right).astype(float)
    high = both * float(n) > few * many
    # At or below the mean, sum the other tail: too many of `few` fall outside `many`.
    least, marked = np.where(high, both, few - both + 1), np.where(high, many, n - many)
    log_p = np.empty(len(both))
    for start in range(0, len(both), RULES_AT_ONCE):
        part = slice(start, start + RULES_AT_ONCE)
        log_p[part] = _log_upper_tail(least[part], few[part], marked[part], n, progress)
    log_p[~high] = np.log1p(-np.exp(log_p[~high]))
    return log_p


def _log_upper_tail(
    least: Floats, drawn: Floats, marked: Floats, n: int, progress: Progress
) -> Floats:
    """`least` is above the mean, so the terms fall, and each is a ratio of the one before."""
    urn = Urn(n, with_replacement=False)
    sums, term, rows = np.ones(len(least)), np.ones(len(least)), np.arange(len(least))
    done, steps = 0, 8
    while len(rows):
        progress("Testing the rules", None)
        counts = least[rows] + np.arange(done, done + steps)[:, None]
        terms = term * next_ratio(counts, drawn[rows], marked[rows], urn).cumprod(axis=0)
        sums[rows] += terms.sum(axis=0)
        going = terms[-1] > NEGLIGIBLE * sums[rows]
        rows, term, done = rows[going], terms[-1, going], done + steps
        steps = min(2 * steps, 8 * RULES_AT_ONCE // max(1, len(rows)))
    return np.asarray(Draws(least, drawn, marked, urn).log_chance() + np.log(sums))
