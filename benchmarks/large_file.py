"""From a large text file to its itemsets: whole processes, against the best plain script.

python -m benchmarks.large_file [--baskets N] [--hundred-million] [--no-peer]
"""

import argparse
import gzip
import json
import math
import os
import shutil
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
TARGETS = {"certified": 35, "vc": 20}
HEADER = ["file", "run", "drawn", "seconds", "peak MB", "faster than the script", "time ÷ `wc -l`"]

# Eclat is the fastest of PyFIM's miners on this data. Leaving at once spares freeing the tuples.
PEER = """
import gc, json, os, sys, fim
gc.disable()
with open(sys.argv[1], "rb") as file:
    baskets = [tuple(map(int, line.split())) for line in file]
found = fim.eclat(baskets, supp=-int(sys.argv[2]), report="a")
itemsets = [{"items": list(map(str, items)), "frequency": n / len(baskets)} for items, n in found]
print(json.dumps({"itemsets": itemsets}), flush=True)
os._exit(0)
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
        return "all" if result.get("exact", True) else f"{result['sample_size']:,}"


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


def sampled(path: Path, truth: Run, repeats: int) -> dict[str, Run]:
    runs = {method: mine(path, method, repeats) for method in TARGETS}
    for method, run in runs.items():
        if not is_close(run, truth.itemsets):
            print(f"The {method} result for {path.name} is not ε-close, as δ allows it to be.")
    return runs


def rows(
    file: str, runs: dict[str, Run], peer: Run | None = None, wc: Run | None = None
) -> Iterator[list[str]]:
    for name, run in runs.items():
        gain = f"{peer.seconds / run.seconds:.1f}×" if peer else ""
        slower = f"{run.seconds / wc.seconds:.0f}" if wc else ""
        yield [file, name, run.drawn, f"{run.seconds:.2f}", f"{run.megabytes:,.0f}", gain, slower]


def packed(path: Path) -> Path:
    with path.open("rb") as plain, gzip.open(f"{path}.gz", "wb", compresslevel=1) as copy:
        shutil.copyfileobj(plain, copy, 2**22)
    return Path(f"{path}.gz")


def compare(folder: Path, n: int, arguments: argparse.Namespace) -> None:
    path, repeats = write_baskets(folder / "large.dat", n), arguments.repeats
    print(f"{machine()}. {n:,} baskets in {path.stat().st_size / 1e6:,.0f} MB, ", end="")
    print(f"θ = {THETA}, ε = {EPSILON}. Sampled runs are the median of {repeats}.\n")
    # These compile the kernels, and let the system cache the file.
    truth = mine(path, "exact", 1, round(THETA - EPSILON, 9))
    sampled(path, truth, 1)
    runs, peer = {**sampled(path, truth, repeats), "exact": mine(path, "exact", 1)}, None
    wc = sorted(measure("wc", "-l", path) for _ in range(repeats))[repeats // 2]
    if not arguments.no_peer:
        peer = measure(sys.executable, "-c", PEER, path, math.ceil(round(THETA * n, 6)))
        if peer.itemsets != runs["exact"].itemsets:
            sys.exit("The exact result differs from PyFIM's.")
        runs["the script"] = peer
    table = [*rows("plain", runs, peer, wc), *rows("gzip", sampled(packed(path), truth, repeats))]
    if arguments.hundred_million:
        larger = write_baskets(path, 10**8)
        table += rows("100,000,000", {method: mine(larger, method, 1) for method in TARGETS})
    print_table(HEADER, table)
    print(f"\n`wc -l` takes {wc.seconds:.2f} s.")
    for method, target in TARGETS.items():
        if peer and peer.seconds < target * runs[method].seconds:
            print(f"MISSED: {method} should be {target}× faster than the script.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--baskets", type=int, default=10_000_000)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--hundred-million", action="store_true", help="also, once; needs 6 GB")
    parser.add_argument("--no-peer", action="store_true", help="the script needs gigabytes")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory(prefix="vcsample-benchmark-") as folder:
        # An installation has its bytecode. Without it, each process would compile every import.
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
        os.environ.setdefault("PYTHONPYCACHEPREFIX", str(Path(folder) / "bytecode"))
        compare(Path(folder), arguments.baskets, arguments)


if __name__ == "__main__":
    main()
