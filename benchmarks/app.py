"""The app's slider delay: for one visitor on datasets of any size, and for a class of thirty."""

import asyncio
import random
import time
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import cycle

import numpy as np
import psutil

import vcsample
from benchmarks.common import machine, print_table
from benchmarks.server import serve
from benchmarks.visitor import Visitor, visit

EXAMPLE = "example=complete-journey"
PAGES = ["size", "mine", "explore", "study"]  # Those with the goal's sliders.
LESSON_SAMPLES = ["250", "4,000", "16,000", "1,000"]
DATASETS = ["toy", "complete-journey", "quest-1000000", "quest-10000000"]
EPSILONS = [0.008, 0.006, 0.015, 0.02]
ROUNDS = 8  # A closed tab's session lasts about five rounds, so memory can level only then.
ROUND_SECONDS = 25
SLIDING_VISITORS, LEARNING_VISITORS = 18, 6
MINING_GOALS = [
    "",
    "task=rules",
    "task=top-k&error=relative",
    "method=certified",
    "method=certified&task=top-k",
    "theta=0.002&epsilon=0.001",
]


@dataclass
class Round:
    delays: list[float] = field(default_factory=list)
    runs: list[float] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)
    queued: int = 0
    peak_bytes: int = 0


async def move_slider(visitor: Visitor, epsilon: float, d: int) -> float:
    size = vcsample.required_size(vcsample.Goal(epsilon=epsilon), d)
    return await visitor.slide("Accuracy ε", str(epsilon), f"{size:,}")


async def alone(port: int, example: str, d: int) -> list[float]:
    delays = []
    for page in PAGES:
        async with visit(port, page, f"example={example}") as visitor:
            for epsilon in EPSILONS:
                delays.append(await move_slider(visitor, epsilon, d))
                await asyncio.sleep(0.3)
    return delays


def one_visitor(port: int) -> Iterator[list[object]]:
    for example in DATASETS:
        found = vcsample.profile(f"example:{example}")
        delays = asyncio.run(alone(port, example, found.d_index))
        median, slow = np.percentile(delays, [50, 95]) * 1000
        yield [f"{found.baskets:,}", f"{median:.0f} ms", f"{slow:.0f} ms", _verdict(slow < 150)]


async def class_round(port: int, server: psutil.Process, d: int, number: int) -> Round:
    """Thirty visitors arrive together, work for a while, and leave."""
    seen, pace, end = Round(), random.Random(number), time.monotonic() + ROUND_SECONDS

    async def sliding(page: str) -> None:
        async with visit(port, page, EXAMPLE) as visitor:
            epsilons = cycle(EPSILONS)
            while time.monotonic() < end:
                await asyncio.sleep(pace.uniform(1, 3))
                seen.delays.append(await move_slider(visitor, next(epsilons), d))
            seen.errors += visitor.errors

    async def learning() -> None:
        async with visit(port, "learn", EXAMPLE) as visitor:
            sizes = cycle(LESSON_SAMPLES)
            while time.monotonic() < end:
                await asyncio.sleep(pace.uniform(1, 3))
                seen.delays.append(await visitor.slide("Baskets in a sample", next(sizes)))
            seen.errors += visitor.errors

    async def mining(goal: str) -> None:
        async with visit(port, "mine", f"{EXAMPLE}&{goal}") as visitor:
            while time.monotonic() < end:
                seen.runs.append(await visitor.press("Draw again"))
                await asyncio.sleep(pace.uniform(1, 3))
            seen.errors += visitor.errors
            seen.queued += visitor.was_queued

    sliders = (sliding(PAGES[place % len(PAGES)]) for place in range(SLIDING_VISITORS))
    learners = (learning() for _ in range(LEARNING_VISITORS))
    miners = map(mining, MINING_GOALS)
    everyone = asyncio.gather(*sliders, *learners, *miners, return_exceptions=True)
    while not everyone.done():
        seen.peak_bytes = max(seen.peak_bytes, server.memory_info().rss)
        await asyncio.sleep(0.1)
    seen.errors += [repr(failure) for failure in everyone.result() if failure is not None]
    return seen


def a_class(port: int, pid: int) -> Iterator[list[object]]:
    d = vcsample.profile("example:complete-journey").d_index
    asyncio.run(alone(port, "complete-journey", d))  # The lecturer has looked at every page.
    for number in range(1, ROUNDS + 1):
        seen = asyncio.run(class_round(port, psutil.Process(pid), d, number))
        median, slow = np.percentile(seen.delays, [50, 95])
        yield [
            number,
            len(seen.delays),
            f"{median:.2f} s",
            f"{slow:.2f} s",
            f"{len(seen.runs)} ({np.median(seen.runs):.1f} s)",
            seen.queued,
            "; ".join(set(seen.errors)) or "none",
            f"{seen.peak_bytes / 1e6:.0f} MB",
            _verdict(slow < 1 and not seen.errors),
        ]


def _verdict(met: bool) -> str:
    return "met" if met else "MISSED"


def main() -> None:
    print(machine(), end="\n\n")
    with serve() as (port, _):
        print_table(["Baskets", "Median", "95th percentile", "Under 150 ms"], one_visitor(port))
    print()
    with serve() as (port, pid):
        header = ["Round", "Slider moves", "Median", "95th percentile", "Runs (median)", "Queued"]
        print_table([*header, "Errors", "Peak memory", "Under 1 s"], a_class(port, pid))


if __name__ == "__main__":
    main()
