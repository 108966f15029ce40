"""Generated baskets."""

from collections.abc import Iterator

import numpy as np

from vcsample_core.data.baskets import Baskets
from vcsample_core.data.errors import SettingError
from vcsample_core.data.goal import whole_number
from vcsample_core.data.rows import Rows, join_rows, offsets_of, rows_from_lists
from vcsample_core.runtime.progress import Progress, silent

QUEST_ITEMS = 1000
QUEST_PATTERNS = 400
BLOCK = 200_000
MAX_TIGHT_D = 2000


def quest_baskets(n: int, rng: np.random.Generator, progress: Progress = silent) -> Baskets:
    return _joined(list(quest_blocks(n, rng, progress)))


def quest_blocks(
    n: int, rng: np.random.Generator, progress: Progress = silent
) -> Iterator[Baskets]:
    """Baskets of about ten items, in the style of IBM Quest (Agrawal and Srikant, 1994).

    A basket is a few hidden patterns of about four items, some far more popular than others, each
    with part of its items left out, and one item more at random.
    """
    n = whole_number("The number of baskets", n)
    patterns = _hidden_patterns(rng)
    popularity = rng.exponential(size=len(patterns))
    keeps_item = rng.normal(0.75, 0.1, len(patterns)).clip(0.3, 1)
    labels = [str(code) for code in range(QUEST_ITEMS)]
    for start in range(0, n, BLOCK):
        progress("Generating baskets", start / n)
        picks = offsets_of(1 + rng.poisson(2.1, min(BLOCK, n - start)))
        picked = rng.choice(len(patterns), picks[-1], p=popularity / popularity.sum())
        codes, offsets = patterns.gather(picked)
        codes[rng.random(len(codes)) > np.repeat(keeps_item[picked], np.diff(offsets))] = -1
        ends = offsets[picks]
        codes = np.insert(codes, ends[1:], rng.integers(QUEST_ITEMS, size=len(ends) - 1))
        yield Baskets.from_codes(codes, ends + np.arange(len(ends)), labels)


def tight_family(d: int) -> Baskets:
    """The d + 1 baskets whose VC-dimension and d-index are both exactly d.

    >>> tight_family(2).to_lists()
    [['0', '2'], ['0', '1'], ['3']]
    """
    d = whole_number("The dimension d", d, most=MAX_TIGHT_D)
    rows = [[item for item in range(d + 1) if item != left_out] for left_out in range(1, d + 1)]
    family = rows_from_lists([*rows, [d + 1]])
    return Baskets.from_codes(family.items, family.offsets, map(str, range(d + 2)))


def tight_blocks(
    d: int, n: int, rng: np.random.Generator, progress: Progress = silent
) -> Iterator[Baskets]:
    """The tight family, filled up to `n` with random baskets of at most d items, which keep d."""
    family = tight_family(d)
    if whole_number("The number of baskets", n) < len(family):
        raise SettingError(
            f"The tight family for d = {d} has {d + 1} baskets. Ask for at least that."
        )
    yield family
    block = max(1, BLOCK // d)
    for start in range(len(family), n, block):
        progress("Generating baskets", start / n)
        offsets = offsets_of(rng.integers(1, d + 1, min(block, n - start)))
        codes = rng.integers(d + 2, size=offsets[-1], dtype=np.int32)
        yield Baskets.from_codes(codes, offsets, family.labels)


def as_text(baskets: Baskets) -> bytes:
    """A line for each basket, with spaces between its labels. Generated labels hold none."""
    import pyarrow as pa
    import pyarrow.compute as pc

    names = pa.array(baskets.labels).take(pa.array(baskets.items))
    lines = pc.binary_join(pa.LargeListArray.from_arrays(baskets.offsets, names), " ")
    return "\n".join([*lines.to_pylist(), ""]).encode()


def _hidden_patterns(rng: np.random.Generator) -> Rows:
    """Each pattern borrows about half of its items from the one before."""
    patterns: list[list[int]] = [[]]
    for length in 1 + rng.poisson(3, QUEST_PATTERNS):
        borrowed = rng.permutation(patterns[-1])[: int(length * min(1, rng.exponential(0.5)))]
        fresh = rng.integers(QUEST_ITEMS, size=length - len(borrowed))
        patterns.append([*borrowed.tolist(), *fresh.tolist()])
    return rows_from_lists(patterns[1:])


def _joined(blocks: list[Baskets]) -> Baskets:
    rows = join_rows(blocks)
    return Baskets(rows.items, rows.offsets, np.ones(len(rows), np.int64), blocks[0].labels)
