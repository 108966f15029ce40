"""Exact mining, from baskets in memory to a result, against PyFIM, rusket and mlxtend.

    python -m benchmarks.mining [--skip-mlxtend]

Each peer is given its best input, built outside the timing. Times are wall-clock, the best of a
few runs, and every peer's itemsets and counts must equal ours.
"""

import argparse
import gc
import math
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from statistics import geometric_mean
from typing import Any

import fim
import numpy as np
import pandas as pd
import rusket
from mlxtend.frequent_patterns import fpgrowth
from scipy.sparse import csr_matrix

from benchmarks.common import machine, print_table, public_file
from vcsample_core.data.baskets import Baskets
from vcsample_core.data.thresholds import min_count
from vcsample_core.mining.miner import Miner
from vcsample_core.mining.warm import warm_up
from vcsample_core.reading.read import read_path

CASES = (  # The file, θ, and whether mlxtend is measured.
    ("groceries.csv", 0.001, True),
    ("retail.dat", 0.001, True),
    ("retail.dat", 0.0002, False),
    ("T10I4D100K.dat", 0.001, True),
    ("mushroom.dat", 0.1, True),
    ("chess.dat", 0.6, True),
)
COMPILED_PEERS = ("PyFIM eclat", "PyFIM fpgrowth", "rusket")
RUNS = 7
SECONDS_PER_MINER = 1.0
MOST_DENSE_CELLS = 100_000_000

Answer = dict[frozenset[int], int]


def best_time(work: Callable[[], Any]) -> tuple[float, Any]:
    """The collector is off, or it would slow the peers that return Python objects."""
    times: list[float] = []
    gc.disable()
    while len(times) < RUNS and sum(times) < SECONDS_PER_MINER:
        result = None  # Freeing the last result is no part of mining.
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    gc.enable()
    return min(times), result


def as_answer(itemsets: Iterable[Iterable[int]], counts: Iterable[float]) -> Answer:
    return {frozenset(items): round(count) for items, count in zip(itemsets, counts, strict=True)}


@dataclass
class Case:
    baskets: Baskets
    least: int

    @property
    def support(self) -> float:
        """Half a basket low, so that comparing floats keeps what is on the threshold."""
        return (self.least - 0.5) / self.baskets.n

    @cached_property
    def matrix(self) -> Any:
        ones = np.ones(len(self.baskets.items), np.uint8)
        return csr_matrix((ones, self.baskets.items, self.baskets.offsets))

    def ours(self) -> tuple[float, Answer]:
        seconds, found = best_time(lambda: Miner().itemsets(self.baskets, self.least))
        rows = (found.row(index).tolist() for index in range(len(found)))
        return seconds, as_answer(rows, found.counts.tolist())

    def pyfim(self, mine: Any) -> tuple[float, Answer]:
        tracts = [self.baskets.row(index).tolist() for index in range(len(self.baskets))]
        seconds, found = best_time(
            partial(mine, tracts, target="s", supp=-self.least, zmin=1, report="a")
        )
        return seconds, as_answer(*zip(*found, strict=True))

    def rusket(self) -> tuple[float, Answer]:
        forms = [self.matrix]
        if math.prod(self.matrix.shape) <= MOST_DENSE_CELLS:
            forms.append(self.matrix.toarray())
        mine = partial(rusket.fpgrowth, min_support=self.support, use_colnames=False)
        timed = (best_time(partial(mine, form)) for form in forms)
        seconds, found = min(timed, key=lambda pair: pair[0])
        return seconds, as_answer(found["itemsets"].tolist(), found["support"] * self.baskets.n)

    def mlxtend(self) -> tuple[float, Answer]:
        frequent = np.flatnonzero(self.baskets.item_counts() >= self.least)
        frame = pd.DataFrame(self.matrix[:, frequent].toarray().astype(bool), copy=False)
        seconds, found = best_time(partial(fpgrowth, frame, self.support))
        itemsets = (frequent[list(columns)].tolist() for columns in found["itemsets"])
        return seconds, as_answer(itemsets, found["support"] * self.baskets.n)


def measure(name: str, theta: float, with_mlxtend: bool) -> tuple[int, dict[str, float]]:
    """The number of itemsets, and each miner's seconds."""
    baskets = read_path(str(public_file(name))).baskets
    baskets = baskets.take(np.repeat(np.arange(len(baskets)), baskets.weights))
    baskets.weights[:] = 1  # Like the peers, we start from one row for each basket.
    case = Case(baskets, min_count(theta, baskets.n))
    peers: dict[str, Callable[[], tuple[float, Answer]]] = {
        "PyFIM eclat": partial(case.pyfim, fim.eclat),
        "PyFIM fpgrowth": partial(case.pyfim, fim.fpgrowth),
        "rusket": case.rusket,
    }
    if with_mlxtend:
        peers["mlxtend"] = case.mlxtend
    seconds = {}
    seconds["vcsample"], ours = case.ours()
    for peer, run in peers.items():
        seconds[peer], theirs = run()
        # PyFIM leaves out the itemsets that are in every basket.
        left_out = baskets.n if peer.startswith("PyFIM") else None
        if theirs != {itemset: count for itemset, count in ours.items() if count != left_out}:
            sys.exit(f"{peer} and vcsample disagree on {name} at θ = {theta}.")
    return len(ours), seconds


def main() -> None:
    parser = argparse.ArgumentParser(description="Time exact mining against other miners.")
    parser.add_argument("--skip-mlxtend", action="store_true", help="leave out the slowest peer")
    skip_mlxtend = parser.parse_args().skip_mlxtend
    miners = ("vcsample", *COMPILED_PEERS, "mlxtend")
    over_compiled: list[float] = []
    over_mlxtend: list[float] = []

    def rows() -> Iterator[list[str]]:
        for name, theta, with_mlxtend in CASES:
            size, seconds = measure(name, theta, with_mlxtend and not skip_mlxtend)
            ours = seconds["vcsample"]
            over_compiled.append(min(seconds[peer] for peer in COMPILED_PEERS) / ours)
            ratios = [f"{over_compiled[-1]:.1f}×", "–"]
            if "mlxtend" in seconds:
                over_mlxtend.append(seconds["mlxtend"] / ours)
                ratios[1] = f"{over_mlxtend[-1]:,.0f}×"
            times = [f"{seconds[who] * 1000:,.1f}" if who in seconds else "–" for who in miners]
            yield [name, str(theta), f"{size:,}", *times, *ratios]
        means = (
            f"{geometric_mean(one):,.1f}×" if one else "–" for one in (over_compiled, over_mlxtend)
        )
        yield ["geometric mean", *[""] * (2 + len(miners)), *means]

    warm_up()
    print(f"{machine()}. Times are in milliseconds.\n")
    print_table(["data", "θ", "itemsets", *miners, "over the fastest", "over mlxtend"], rows())


if __name__ == "__main__":
    main()
