"""What the benchmarks share: the public data, the machine's description and tables."""

import os
import platform
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path


def public_file(name: str) -> Path:
    folder = os.environ.get("VCSAMPLE_TEST_DATA")
    if not folder:
        sys.exit("Set VCSAMPLE_TEST_DATA to the folder of public data (see docs/benchmarks.md).")
    return Path(folder) / "benchmarks" / name


def machine() -> str:
    cpu_info = Path("/proc/cpuinfo")
    lines = cpu_info.read_text().splitlines() if cpu_info.exists() else []
    names = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    processor = next(names, platform.processor())
    return f"{processor}, {os.cpu_count()} cores, Python {platform.python_version()}"


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print Markdown, a row at a time as each is measured."""
    print("|", " | ".join(header), "|")
    print("|" + "---|" * len(header))
    for row in rows:
        print("|", " | ".join(map(str, row)), "|", flush=True)
