"""Association rules, from a family of itemsets that holds every subset of each member."""

from fractions import Fraction

import numpy as np

from vcsample_core.data.arrays import Codes, Integers
from vcsample_core.data.errors import SettingError
from vcsample_core.mining.intrinsics import int64, is_spent, popcount, spend
from vcsample_core.mining.jobs import PAID_TOGETHER, new_budget, run_jobs
from vcsample_core.mining.patterns import Itemsets, Rules
from vcsample_core.mining.ranked import item_key, usual
from vcsample_core.mining.tree import enlarged
from vcsample_core.runtime.compiled import compile_ahead, kernel
from vcsample_core.runtime.progress import Progress

STAGE = "Finding rules"
BRIEF_ITEMSETS = 2048
SHARES = 32
BIGINT_BATCH = 100_000
NOT_CLOSED = "Rules need every subset of each itemset. Give all the itemsets that were mined."


def find_rules(
    itemsets: Itemsets, min_confidence: Fraction, limit: int, progress: Progress
) -> Rules | None:
    """The rules of at least `min_confidence`, or None if there are over `limit`."""

    def split(wholes: range) -> Integers:
        found, closed = _split(
            items, offsets, counts, needed, keys, table, wholes.start, wholes.stop, budget
        )
        if not closed:
            raise SettingError(NOT_CLOSED)
        return found

    compile_ahead(*KERNELS)
    size = len(itemsets)
    if int(itemsets.lengths.max(initial=0)) > size.bit_length():
        raise SettingError(NOT_CLOSED)
    items, offsets, counts = usual(itemsets.items), usual(itemsets.offsets), usual(itemsets.counts)
    needed = _needed_counts(counts, min_confidence, progress)
    budget, brief = new_budget(limit), size <= BRIEF_ITEMSETS
    [(keys, table)] = run_jobs(
        lambda _: _index(items, offsets, budget), [None], budget, STAGE, progress, brief=brief
    )
    step = max(BRIEF_ITEMSETS, size // SHARES + 1)
    shares = [range(start, min(start + step, size)) for start in range(0, size + 1, step)]
    parts = run_jobs(split, shares, budget, STAGE, progress, brief=brief)
    if sum(map(len, parts)) > 3 * limit:
        return None
    return Rules(itemsets, *(np.concatenate([part[at::3] for part in parts]) for at in range(3)))


def _needed_counts(counts: Integers, min_confidence: Fraction, progress: Progress) -> Integers:
    """⌈confidence × count⌉: how many baskets a rule needs, for each itemset as its antecedent."""
    above, below = min_confidence.numerator, min_confidence.denominator
    if above <= 0:
        return np.zeros_like(counts)
    # A rule whose antecedent never occurs has confidence 0, so it needs a basket like any other.
    counts = np.maximum(counts, 1)
    if max(above * int(counts.max(initial=1)), below) < 2**63:
        return -(-above * counts // below)
    for start in range(0, len(counts), BIGINT_BATCH):
        progress(STAGE, None)
        batch = counts[start : start + BIGINT_BATCH]
        batch[:] = -(-above * batch.astype(object) // below)
    return counts


@kernel
def _index(items: Codes, offsets: Integers, budget: Integers) -> tuple[Integers, Integers]:
    """Each itemset's key, and an open-addressed table of the itemsets' numbers, plus one."""
    slots = 4
    while slots < 2 * len(offsets):
        slots *= 2
    keys, table = np.zeros(len(offsets) - 1, np.int64), np.zeros(slots, np.int64)
    for row in range(len(keys)):
        if is_spent(budget):
            break
        for item in items[offsets[row] : offsets[row + 1]]:
            keys[row] ^= item_key(int64(item))
        slot = keys[row] & (slots - 1)
        while table[slot]:
            slot = (slot + 1) & (slots - 1)
        table[slot] = row + 1
    return keys, table


@kernel
def _find_subset(
    items: Codes,
    offsets: Integers,
    keys: Integers,
    table: Integers,
    key: int,
    start: int,
    mask: int,
) -> int:
    """The itemset made of `items[start + bit]` for each bit of `mask`, or -1."""
    slot = key & (len(table) - 1)
    while table[slot]:
        row = table[slot] - 1
        if keys[row] == key and offsets[row + 1] - offsets[row] == popcount(mask):
            position, rest = offsets[row], mask
            while rest and items[position] == items[start + popcount((rest & -rest) - 1)]:
                position, rest = position + 1, rest & (rest - 1)
            if not rest:
                return int(row)
        slot = (slot + 1) & (len(table) - 1)
    return -1


@kernel
def _split(
    items: Codes,
    offsets: Integers,
    counts: Integers,
    needed: Integers,
    keys: Integers,
    table: Integers,
    first: int,
    last: int,
    budget: Integers,
) -> tuple[Integers, bool]:
    """Each rule's whole, antecedent and consequent in turn, and whether every subset was there.

    Moving an item to the consequent never raises the confidence, so only rules that hold are
    extended. `masks` is the stack of consequents still to extend, each by later items only.
    """
    found, size = np.zeros(0, np.int64), 0
    masks, mask_keys = np.zeros(64 * 64, np.int64), np.zeros(64 * 64, np.int64)
    for whole in range(first, last):
        start, length = offsets[whole], offsets[whole + 1] - offsets[whole]
        masks[0], mask_keys[0], height = 0, 0, 1
        while height and not is_spent(budget):
            height -= 1
            moved, moved_key = masks[height], mask_keys[height]
            for bit in range(length - 1, -1, -1):
                if moved >> bit:
                    break
                right, key = moved | (1 << bit), moved_key ^ item_key(int64(items[start + bit]))
                left = (1 << length) - 1 - right
                if not left:
                    continue
                before = _find_subset(items, offsets, keys, table, keys[whole] ^ key, start, left)
                if before >= 0 and counts[whole] < needed[before]:
                    continue
                after = _find_subset(items, offsets, keys, table, key, start, right)
                if before < 0 or after < 0:
                    return found[:size], False
                if size + 3 > len(found):
                    found = enlarged(found, size + 3)
                found[size], found[size + 1], found[size + 2] = whole, before, after
                masks[height], mask_keys[height] = right, key
                size, height = size + 3, height + 1
                if size % (3 * PAID_TOGETHER) == 0:
                    spend(budget, PAID_TOGETHER)
    return found[:size], True


KERNELS = _split, _index
