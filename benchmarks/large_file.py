"""From a large text file to its itemsets: whole processes, against Python and PyFIM.

python -m benchmarks.large_file [--baskets N] [--hundred-million] [--no-peer]
"""

import argparse
import json
import math
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from benchmarks.common import machine, print_table
from benchmarks.large_data import write_baskets

THETA, EPSILON = 0.02, 0.01
METHODS = ("vc", "certified", "exact")
SPEED_TARGETS = {"vc": 15, "certified": 30}
MOST_MEGABYTES, MOST_GROWTH = 1000, 1.5

PEER = """
import json, sys, fim
with open(sys.argv[1]) as file:
    baskets = [line.split() for line in file]
found = fim.fpgrowth(baskets, supp=-int(sys.argv[2]), report="a")
itemsets = [{"items": items, "frequency": count / len(baskets)} for items, count in found]
print(json.dumps({"itemsets": itemsets}))
"""


class Run(NamedTuple):
    seconds: float
    megabytes: float
    output: str

    @property
    def itemsets(self) -> dict[frozenset[str], float]:
        found = json.loads(self.output)["itemsets"]
        return {frozenset(itemset["items"]): itemset["frequency"] for itemset in found}

    @property
    def drawn(self) -> str:
        result = json.loads(self.output)
        return "all" if result["exact"] else f"{result['sample_size']:,}"


def measure(*command: object) -> Run:
    start = time.perf_counter()
    words = [str(word) for word in command]
    with (
        tempfile.TemporaryFile("w+") as notes,
        subprocess.Popen(words, stdout=subprocess.PIPE, stderr=notes, text=True) as process,
    ):
        assert process.stdout is not None
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
        if status:
            notes.seek(0)
            sys.exit(f"This failed: {' '.join(words)}\n{notes.read()}")
    peak_bytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return Run(time.perf_counter() - start, peak_bytes / 1e6, output)


def mine(path: Path, method: str, repeats: int, theta: float = THETA) -> Run:
    """The run with the median time, and the highest peak of all."""
    command = (sys.executable, "-m", "vcsample", "mine", path, "--json", "--method", method)
    goal = ("--theta", theta, "--epsilon", EPSILON)
    runs = sorted(measure(*command, *goal, "--seed", seed) for seed in range(repeats))
    return runs[len(runs) // 2]._replace(megabytes=max(run.megabytes for run in runs))


def is_close(run: Run, truth: dict[frozenset[str], float]) -> bool:
    """`truth` is every itemset with a frequency of at least θ − ε."""
    found = run.itemsets
    complete = all(itemset in found for itemset, true in truth.items() if true >= THETA)
    return complete and all(abs(found[key] - truth.get(key, math.inf)) <= EPSILON for key in found)


def mine_all(path: Path, repeats: int) -> dict[str, Run]:
    truth = mine(path, "exact", 1, round(THETA - EPSILON, 9)).itemsets
    runs = {method: mine(path, method, repeats) for method in METHODS}
    for method, run in runs.items():
        if not is_close(run, truth):
            print(f"The {method} result for {path.name} is not ε-close, as δ allows it to be.")
    return runs


def verdict(met: bool) -> str:
    return "met" if met else "MISSED"


def speed_rows(runs: dict[str, Run], peer: Run | None, wc: Run) -> Iterator[list[str]]:
    if peer:
        yield ["Python and PyFIM", f"{peer.seconds:.1f}", f"{peer.megabytes:,.0f}", *[""] * 4]
    for method, run in runs.items():
        gain = f"{peer.seconds / run.seconds:.1f}×" if peer else ""
        target = SPEED_TARGETS.get(method)
        met = (
            f"{target}×: {verdict(peer.seconds >= target * run.seconds)}" if peer and target else ""
        )
        others = (f"{run.seconds / other.seconds:.2f}×" for other in (wc, runs["exact"]))
        yield [method, f"{run.seconds:.2f}", f"{run.megabytes:,.0f}", gain, met, *others]
    yield ["wc -l", f"{wc.seconds:.2f}", *[""] * 5]


def growth_rows(by_size: dict[int, dict[str, Run]], judged: int) -> Iterator[list[str]]:
    for method in METHODS:
        smallest = by_size[min(by_size)][method]
        for n, runs in by_size.items():
            run = runs[method]
            growth = run.megabytes / smallest.megabytes
            met = verdict(run.megabytes < MOST_MEGABYTES and growth <= MOST_GROWTH)
            figures = (f"{run.seconds:.2f}", f"{run.megabytes:,.0f}", f"{growth:.2f}×")
            is_target = n == judged and method in SPEED_TARGETS
            yield [method, f"{n:,}", run.drawn, *figures, met if is_target else ""]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--baskets", type=int, default=10_000_000)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--hundred-million", action="store_true", help="also, once; needs 6 GB")
    parser.add_argument("--no-peer", action="store_true", help="PyFIM needs minutes and 11 GB")
    arguments = parser.parse_args()
    n = arguments.baskets
    with tempfile.TemporaryDirectory(prefix="vcsample-benchmark-") as folder:
        # An installation has its bytecode. Without it, each process would compile every import.
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
        os.environ.setdefault("PYTHONPYCACHEPREFIX", str(Path(folder) / "bytecode"))
        small = write_baskets(Path(folder) / "small.dat", n // 10)
        path = write_baskets(Path(folder) / "large.dat", n)
        print(f"{machine()}. {n:,} baskets in {path.stat().st_size / 1e6:,.0f} MB, ", end="")
        print(f"θ = {THETA}, ε = {EPSILON}, median of {arguments.repeats} runs.\n")
        for method in METHODS:  # Compile the kernels, and let the system cache the file.
            mine(path, method, 1)
        by_size = {
            n // 10: mine_all(small, arguments.repeats),
            n: mine_all(path, arguments.repeats),
        }
        wc, peer = measure("wc", "-l", path), None
        if not arguments.no_peer:
            peer = measure(sys.executable, "-c", PEER, path, math.ceil(round(THETA * n, 6)))
            if peer.itemsets != by_size[n]["exact"].itemsets:
                sys.exit("The exact result differs from PyFIM's.")
        header = ["run", "seconds", "peak MB", "faster than PyFIM", "target"]
        print_table([*header, "time / wc -l", "time / exact"], speed_rows(by_size[n], peer, wc))
        if arguments.hundred_million:
            by_size[10**8] = mine_all(write_baskets(path, 10**8), 1)
    print()
    header = ["method", "baskets", "drawn", "seconds", "peak MB", "peak / smallest file's"]
    target = f"under {MOST_MEGABYTES:,} MB and {MOST_GROWTH}×"
    print_table([*header, target], growth_rows(by_size, n))


if __name__ == "__main__":
    main()
