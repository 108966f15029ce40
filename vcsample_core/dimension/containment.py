"""Which baskets lie inside which: the widest anti-chain and the smallest cover by chains."""

import numpy as np

from vcsample_core.data.arrays import Codes, Integers
from vcsample_core.data.rows import Rows, offsets_of
from vcsample_core.runtime.compiled import kernel
from vcsample_core.runtime.progress import Progress, silent


class Containment:
    """The order of distinct baskets, given longest first. Queries are about the first `count`."""

    def __init__(self, baskets: Rows, progress: Progress = silent) -> None:
        self._baskets = baskets
        self._progress = progress
        self._supersets: list[Integers] = []

    def supersets(self, count: int) -> list[Integers]:
        for row in range(len(self._supersets), count):
            if row % 32 == 0:
                self._progress("Finding the anti-chain", None)
            self._supersets.append(_supersets(self._baskets.items, self._baskets.offsets, row))
        return self._supersets[:count]

    def widest_antichain(self, count: int) -> Integers:
        """König: the baskets that alternating paths from unmatched ones leave but never enter."""
        supersets, parent = self.supersets(count), self._matching(count)
        child = np.full(count, -1)
        child[parent[parent >= 0]] = np.flatnonzero(parent >= 0)
        left, entered = parent < 0, np.zeros(count, bool)
        waiting = np.flatnonzero(left).tolist()
        while waiting:
            above = supersets[waiting.pop()]
            above = above[~entered[above]]
            entered[above] = True
            left[child[above]] = True
            waiting += child[above].tolist()
        return np.flatnonzero(left & ~entered)

    def fewest_chains(self, count: int) -> list[list[int]]:
        """Dilworth: as many chains as the widest anti-chain has baskets, each longest first."""
        chain_of: dict[int, list[int]] = {}
        chains: list[list[int]] = []
        for row, parent in enumerate(self._matching(count).tolist()):
            if parent < 0:
                chains.append([])
            chain_of[row] = chains[-1] if parent < 0 else chain_of[parent]
            chain_of[row].append(row)
        return chains

    def _matching(self, count: int) -> Integers:
        """Each basket's partner among its supersets in a maximum matching, or -1."""
        supersets = self.supersets(count)
        offsets = offsets_of(np.array([len(above) for above in supersets], np.int64))
        if offsets[-1] == 0:
            return np.full(count, -1)
        from scipy.sparse import csr_array
        from scipy.sparse.csgraph import maximum_bipartite_matching

        edges = (np.ones(offsets[-1], np.int8), np.concatenate(supersets), offsets)
        graph = csr_array(edges, shape=(count, count))
        return np.asarray(maximum_bipartite_matching(graph, perm_type="column"), np.int64)


@kernel
def _supersets(items: Codes, offsets: Integers, row: int) -> Integers:
    found = np.empty(row, np.int64)
    count = 0
    for other in range(row):
        needed, offered = offsets[row], offsets[other]
        while needed < offsets[row + 1] and offered < offsets[other + 1]:
            if items[offered] > items[needed]:
                break
            if items[offered] == items[needed]:
                needed += 1
            offered += 1
        if needed == offsets[row + 1]:
            found[count] = other
            count += 1
    return found[:count].copy()
