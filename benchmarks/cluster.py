"""The passes on one worker and on two, the bytes that travel, and what that implies at scale.

python -m benchmarks.cluster [--baskets N]

Each worker is pinned to a core, so this needs Linux. Run it with nothing else on the loopback
interface, whose counters give the bytes.
"""

import argparse
import math
import os
import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import psutil

from benchmarks.common import machine, print_table
from benchmarks.large_data import write_baskets
from benchmarks.loopback import START_SECONDS, loopback_cluster
from vcsample_core.data.goal import Goal
from vcsample_core.methods import verify
from vcsample_core.methods.certified import rounds
from vcsample_core.methods.job import Job
from vcsample_core.reading.options import ReadOptions
from vcsample_core.streaming.cluster import connect
from vcsample_core.streaming.open import open_source
from vcsample_core.streaming.shards import LARGEST_SHARD
from vcsample_core.streaming.source import StreamedSource

SPEED_TARGET, MOST_GROWTH = 1.6, 1.5
ESTIMATE_BASKETS, ESTIMATE_WORKERS = 10**10, 100
PASSES = ("count", "dimension", "certified", "verify")


class Cost(NamedTuple):
    seconds: float
    megabytes: float


class Measured(NamedTuple):
    costs: dict[str, Cost]
    source: StreamedSource
    answer: dict[frozenset[str], int]


def timed(work: Callable[[], Any]) -> tuple[Any, Cost]:
    sent, start = psutil.net_io_counters(pernic=True)["lo"].bytes_sent, time.perf_counter()
    answer = work()
    seconds = time.perf_counter() - start
    return answer, Cost(
        seconds, (psutil.net_io_counters(pernic=True)["lo"].bytes_sent - sent) / 1e6
    )


def run_passes(path: Path, client: Any) -> Measured:
    """Open the file, find its dimension, run the certified method and verify its result."""
    reading, count = timed(partial(open_source, str(path), ReadOptions(), client=client))
    assert isinstance(reading.source, StreamedSource)
    job = Job(reading.source, Goal(), np.random.default_rng(0))
    _, dimension = timed(reading.source.dimension)
    sampled, sampling = timed(partial(rounds.solve, job))
    proved, verifying = timed(partial(verify.verify, job, replace(sampled, exact=False)))
    found = proved.patterns
    answer = {frozenset(found.names(row)): int(found.counts[row]) for row in range(len(found))}
    costs = dict(zip(PASSES, (count, dimension, sampling, verifying), strict=True))
    return Measured(costs, reading.source, answer)


def measure(path: Path, client: Any, repeats: int) -> Measured:
    runs = [run_passes(path, client) for _ in range(repeats)]
    costs = {
        name: Cost(*map(statistics.median, zip(*(run.costs[name] for run in runs), strict=True)))
        for name in PASSES
    }
    return runs[0]._replace(costs=costs)


def print_measured(one: Measured, two: Measured, tenth: Measured) -> None:
    rows = []
    for name in PASSES:
        alone, paired, small = one.costs[name], two.costs[name], tenth.costs[name]
        times = f"{alone.seconds:.2f}", f"{paired.seconds:.2f}"
        traffic = f"{small.megabytes:.1f}", f"{paired.megabytes:.1f}"
        rows.append([name, *times, f"{alone.seconds / paired.seconds:.2f}×", *traffic])
    sizes = [f"MB sent, {run.source.n:,} baskets" for run in (tenth, two)]
    print_table(["pass", "seconds, 1 worker", "seconds, 2 workers", "speed-up", *sizes], rows)
    gain = one.costs["verify"].seconds / two.costs["verify"].seconds
    growth = two.costs["verify"].megabytes / tenth.costs["verify"].megabytes
    print(
        f"\nVerifying is {gain:.2f}× faster on two workers; the target is {SPEED_TARGET}×: ", end=""
    )
    print("met." if gain >= SPEED_TARGET else "MISSED.")
    print(
        f"It sends {growth:.2f}× the bytes for ten times the data; level is {MOST_GROWTH}×: ",
        end="",
    )
    print("met." if growth <= MOST_GROWTH else "MISSED.")


def print_estimate(two: Measured) -> None:
    source = two.source
    size = source.size_bytes / source.n * ESTIMATE_BASKETS
    parts = math.ceil(size / LARGEST_SHARD)
    print(
        f"\nEstimate, not a measurement: {ESTIMATE_BASKETS:,} such baskets ({size / 1e9:,.0f} GB, "
        f"{parts:,} parts) on {ESTIMATE_WORKERS} such workers, each at the rate measured above.\n"
    )
    rows = []
    for name, cost in two.costs.items():
        rate = source.n / cost.seconds / 2
        seconds = ESTIMATE_BASKETS / rate / ESTIMATE_WORKERS
        # A sample is the same size on any data. Every other answer comes once from each part.
        sent = cost.megabytes * (1 if name == "certified" else parts / len(source.shards))
        figures = f"{seconds:,.0f}", f"{size / seconds / 1e9:,.1f}", f"{sent:,.0f}"
        rows.append([name, f"{rate:,.0f}", *figures])
    header = ["pass", "baskets a second per worker", "estimated seconds"]
    print_table([*header, "GB/s that storage must give for one scan", "MB sent"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--baskets", type=int, default=10_000_000)
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    cores = sorted(os.sched_getaffinity(0))
    if len(cores) < 2:
        sys.exit("Two workers need two cores.")
    print(f"{machine()}. Median of {arguments.repeats} runs.\n")
    with (
        tempfile.TemporaryDirectory(prefix="vcsample-benchmark-") as folder,
        loopback_cluster() as cluster,
        connect(cluster.address) as client,
    ):
        small = write_baskets(Path(folder) / "small.dat", arguments.baskets // 10)
        large = write_baskets(Path(folder) / "large.dat", arguments.baskets)
        measured = []
        for workers, core in enumerate(cores[:2], start=1):
            cluster.start_worker(core)
            client.wait_for_workers(workers, START_SECONDS)
            run_passes(large, client)  # Lets the new worker load its kernels.
            measured.append(measure(large, client, arguments.repeats))
        tenth = measure(small, client, arguments.repeats)
    one, two = measured
    if one.answer != two.answer:
        sys.exit("One worker and two give different results.")
    print_measured(one, two, tenth)
    print_estimate(two)


if __name__ == "__main__":
    main()
