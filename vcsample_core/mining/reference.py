"""mlxtend's FP-Growth and Apriori, as a second opinion on the native search."""

import ctypes
from collections.abc import Callable
from threading import Event, Thread

import numpy as np

from vcsample_core.data.baskets import Baskets
from vcsample_core.data.errors import LimitError
from vcsample_core.data.messages import Setting
from vcsample_core.data.rows import rows_from_lists
from vcsample_core.mining.patterns import Itemsets
from vcsample_core.mining.ranked import Census
from vcsample_core.runtime.progress import REPORT_SECONDS, Progress

# mlxtend has no weights and takes a dense table; FP-Growth makes a Python object of each entry.
MOST_ROWS = 10_000_000
MOST_CELLS = 500_000_000
MOST_TREE_ENTRIES = 5_000_000


def check_fits(engine: str, baskets: Baskets, census: Census, min_count: int) -> None:
    """Refuse, before any long work, the data that mlxtend could not hold."""
    frequent = census.counts >= min_count
    rows, width = baskets.n // census.unit, int(np.count_nonzero(frequent))
    sizes = [
        (rows if width else 0, MOST_ROWS, "a row for each basket"),
        (rows * width, MOST_CELLS, "a cell for each basket and frequent item"),
    ]
    if engine == "fpgrowth":
        entries = int(np.count_nonzero(frequent[baskets.items]))
        sizes.append((entries, MOST_TREE_ENTRIES, "a node for each frequent item of each basket"))
    for size, most, need in sizes:
        if size > most:
            raise LimitError(
                f"The {engine} engine needs {need}: {size:,} here, and its limit is {most:,}. Use ",
                Setting("engine", "native"),
                ", which gives the same result.",
            )


def mine_with_mlxtend(
    engine: str,
    baskets: Baskets,
    census: Census,
    min_count: int,
    max_length: int | None,
    progress: Progress,
) -> Itemsets:
    """The itemsets in at least `min_count` baskets. At least one item must be that common."""
    import pandas as pd
    from mlxtend.frequent_patterns import apriori, fpgrowth

    def mine() -> Itemsets:
        codes, columns = census.ranking(np.flatnonzero(census.counts >= min_count))
        table = np.zeros((len(baskets), len(codes)), np.bool_)
        kept = columns[baskets.items] >= 0
        rows = np.repeat(np.arange(len(baskets), dtype=np.int32), baskets.lengths)
        table[rows[kept], columns[baskets.items[kept]]] = True
        frame = pd.DataFrame(np.repeat(table, baskets.weights // census.unit, axis=0), copy=False)
        # mlxtend compares floats, and would drop an itemset that sits exactly on the threshold.
        support = (-(-min_count // census.unit) - 0.5) / len(frame)
        longest = min(max_length or len(codes), len(codes))
        if engine == "fpgrowth":
            found = fpgrowth(frame, support, max_len=longest)
        else:
            found = apriori(frame, support, max_len=longest, low_memory=True)
        code_of = codes.tolist()
        sets = rows_from_lists([code_of[column] for column in row] for row in found["itemsets"])
        counts = np.rint(found["support"].to_numpy(float) * len(frame)).astype(np.int64)
        return Itemsets(sets.items, sets.offsets, counts * census.unit, baskets.n, baskets.labels)

    return _run_interruptibly(mine, f"Mining with {engine}", progress)


def _run_interruptibly(work: Callable[[], Itemsets], stage: str, progress: Progress) -> Itemsets:
    """mlxtend has no hook for progress, so it runs on a thread that can be told to exit."""
    outcome: list[Itemsets | BaseException] = []
    finished = Event()

    def run() -> None:
        try:
            outcome.append(work())
        except BaseException as error:
            outcome.append(error)
        finally:
            finished.set()

    progress(stage, None)
    thread = Thread(target=run, name="vcsample-miner", daemon=True)
    thread.start()
    try:
        while not finished.wait(REPORT_SECONDS):
            progress(stage, None)
    except BaseException:
        if thread.ident is not None and not outcome:
            raise_in_thread = ctypes.pythonapi.PyThreadState_SetAsyncExc
            raise_in_thread(ctypes.c_ulong(thread.ident), ctypes.py_object(SystemExit))
        raise
    if isinstance(outcome[0], BaseException):
        raise outcome[0]
    return outcome[0]
