"""Order lines in files and in PostgreSQL, against an expert's script. Whole processes are timed.

    python -m benchmarks.order_lines [CASE ...] [--folder DIR] [--repeats N]

The data is made once, and kept in the folder. Every answer is checked against the script's.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Mapping
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from benchmarks.common import machine, print_table
from benchmarks.postgres import Meter, postgres_server, programs

THETA, EPSILON = 0.02, 0.01
MILLION = {"certified": 1, "vc": 2, "exact": 2}
FILES: dict[str, tuple[int, str, Mapping[str, float | None]]] = {
    # Baskets, the file, and for each method the most that it may take of the script's time.
    "csv": (10**6, "in-order.csv", MILLION),
    "csv-shuffled": (10**6, "shuffled.csv", MILLION),
    "parquet": (10**6, "shuffled.parquet", {**MILLION, "certified --verify": None}),
    "parquet-text-keys": (10**6, "shuffled-text.parquet", {"certified": None}),
    "csv-middling": (400_000, "shuffled.csv", {"certified": None}),  # Just small enough to load.
    "ten-million": (10**7, "shuffled.parquet", {"certified": 0.25}),
}
CASES = (*FILES, "postgres")
HEADER = ("data", "work", "ours", "against", "theirs", "ratio", "target", "met", "× bare scan")
LONG_SECONDS = 15  # A longer run is not repeated.
PEER = (sys.executable, "-m", "benchmarks.order_lines_peers")
COPYING = "COPY lines (order_id, product) TO STDOUT"
GROUPING = "SELECT max(n) FROM (SELECT count(*) n FROM lines GROUP BY order_id) baskets"
SCANNING = "SELECT count(product) FROM lines WHERE order_id % 40 = 0"
AS_INSTALLED = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}  # Python keeps what it compiles.

Truth = dict[tuple[str, ...], int]


class Run(NamedTuple):
    seconds: float
    megabytes: float
    output: str


def write(path: str, baskets: str) -> None:
    """Quest baskets, as rows of order, store, product, quantity and price."""
    import numpy as np
    import pyarrow as pa
    import pyarrow.compute
    import pyarrow.csv
    import pyarrow.parquet

    from vcsample_core.sources.generate import quest_baskets

    rng = np.random.default_rng(0)
    made = quest_baskets(int(baskets), rng)
    orders, items = np.repeat(np.arange(len(made), dtype=np.int32), made.lengths), made.items
    if "shuffled" in Path(path).name:
        order = rng.permutation(len(items))
        orders, items = orders[order], items[order]
    names = pa.array([f"product {label}" for label in made.labels])

    def table(rows: slice) -> Any:
        order_id, item = orders[rows].astype(np.int64) + 10**7, items[rows]
        key = pa.array(order_id)
        if "text" in Path(path).name:
            key = pyarrow.compute.binary_join_element_wise("INV", key.cast("string"), "-")
        columns = {"order_id": key, "store": order_id % 50, "product": names.take(item)}
        amounts = {"quantity": rng.integers(1, 5, len(item)), "price": (item % 97 * 10 + 99) / 100}
        return pa.table(columns | amounts)

    draft, schema = Path(f"{path}.draft"), table(slice(0)).schema
    if path.endswith(".parquet"):
        writer = pyarrow.parquet.ParquetWriter(draft, schema)
    else:
        unquoted = pyarrow.csv.WriteOptions(quoting_style="none")
        writer = pyarrow.csv.CSVWriter(draft, schema, write_options=unquoted)
    with writer:
        for start in range(0, len(items), 2**20):
            writer.write_table(table(slice(start, start + 2**20)))
    draft.replace(path)


@dataclass(frozen=True)
class Bench:
    folder: Path
    repeats: int
    scale: float

    def file(self, baskets: int, name: str) -> str:
        path = self.folder / f"{baskets}-{name}"
        if not path.exists():  # In a process of its own, since a child inherits the peak memory.
            script = "import sys, benchmarks.order_lines as b; b.write(*sys.argv[1:])"
            once(sys.executable, "-c", script, str(path), str(baskets))
        return str(path)

    def best(self, *command: str) -> Run:
        first = once(*command)
        more = self.repeats - 1 if first.seconds < LONG_SECONDS else 0
        return min([first, *(once(*command) for _ in range(more))])

    def warm_up(self) -> None:
        """Compile the kernels that the timed runs need."""
        for name, method in (("shuffled.csv", "vc"), ("shuffled.parquet", "certified --verify")):
            once(*mining(self.file(100_000, name), method), "--stream")

    def files(self, case: str) -> Iterator[tuple[object, ...]]:
        baskets, name, targets = FILES[case]
        n = round(baskets * self.scale)
        path = self.file(n, name)
        bare = self.best(*PEER, "bare_scan", path)
        expert = self.best(*PEER, "expert", path, str(THETA))
        for method, most in targets.items():
            ours = self.best(*mining(path, method))
            check(ours, truth_of(expert), n)
            yield row(case, method, ours.seconds, "the script", expert.seconds, "s", most, bare)
            if case == "ten-million":
                yield row(case, method, ours.megabytes, "the script", expert.megabytes, "MB", None)
                yield row(case, method, ours.megabytes, "1 GB", 1000, "MB", 1)

    def postgres(self) -> Iterator[tuple[object, ...]]:
        n = round(10**6 * self.scale)
        path = self.file(n, "shuffled.csv")
        truth = truth_of(once(*PEER, "expert", path, str(THETA)))

        def certified(url: str) -> Run:
            ours = once(*mining(url, "certified"), "--table", "lines")
            check(ours, truth, n)
            return ours

        with postgres_server() as server, server.connect() as owner:
            fill(owner, path)
            with closing(Meter(server)) as meter:
                once(*psql(server.url(port=meter.port), COPYING))
                everything, meter.bytes = meter.bytes / 1e6, 0
                certified(server.url(port=meter.port))
            moved = meter.bytes / 1e6
            yield row("postgres", "certified", moved, "two columns", everything, "MB", 0.05)
            for case, most in (("postgres", 2), ("postgres, indexed", None)):
                bare, grouped = (once(*psql(server.url(), sql)) for sql in (SCANNING, GROUPING))
                ours = certified(server.url()).seconds
                yield row(case, "certified", ours, "GROUP BY", grouped.seconds, "s", most, bare)
                if most:
                    copied = once(*psql(server.url(), COPYING)).seconds
                    yield row(case, "certified", ours, "two columns", copied, "s", None, bare)
                    owner.execute("CREATE INDEX ON lines (order_id)")


def fill(owner: Any, path: str) -> None:
    columns = "order_id bigint, store int, product text, quantity int, price numeric"
    owner.execute(f"CREATE UNLOGGED TABLE lines ({columns})")
    with Path(path).open("rb") as file, owner.cursor() as cursor:  # noqa: SIM117
        with cursor.copy("COPY lines FROM STDIN (FORMAT csv, HEADER)") as copy:
            while block := file.read(2**20):
                copy.write(block)
    owner.execute("VACUUM ANALYZE lines")


def mining(source: str, method: str) -> tuple[str, ...]:
    goal = ("--theta", str(THETA), "--epsilon", str(EPSILON), "--seed", "1")
    command = (sys.executable, "-m", "vcsample", "mine", source)
    return (*command, "--method", *method.split(), *goal, "--json")


def psql(url: str, sql: str) -> tuple[str, ...]:
    return (f"{programs()}/psql", "--no-psqlrc", "--output", os.devnull, "--command", sql, url)


def once(*command: str) -> Run:
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=output, stderr=errors, env=AS_INSTALLED)
        _, status, usage = os.wait4(process.pid, 0)
        seconds, process.returncode = time.perf_counter() - start, os.waitstatus_to_exitcode(status)
        output.seek(0)
        errors.seek(0)
        if process.returncode:
            sys.exit(errors.read())
        kilobytes = usage.ru_maxrss / (1024 if sys.platform == "darwin" else 1)
        return Run(seconds, kilobytes * 1024 / 1e6, output.read())


def truth_of(expert: Run) -> Truth:
    return {tuple(items): count for items, count in json.loads(expert.output)}


def check(ours: Run, truth: Truth, n: int) -> None:
    """Every true itemset is there and close, and no other is said to be far above θ."""
    result = json.loads(ours.output)
    found = {tuple(sorted(one["items"])): one["frequency"] for one in result["itemsets"]}
    slack = 1e-9 if result["exact"] else EPSILON
    close = all(abs(found.get(items, -1) - count / n) <= slack for items, count in truth.items())
    others = [frequency for items, frequency in found.items() if items not in truth]
    too_high = 0 if result["exact"] else THETA + EPSILON
    if not (truth and close and result["baskets"] == n and all(f < too_high for f in others)):
        sys.exit(f"The answer of {result['method']} is wrong.")


def row(
    case: str,
    work: str,
    ours: float,
    against: str,
    theirs: float,
    unit: str,
    most: float | None,
    bare: Run | None = None,
) -> tuple[object, ...]:
    ratio = ours / theirs
    figures = (f"{ours:,.1f} {unit}", against, f"{theirs:,.1f} {unit}", f"{ratio:.3f}")
    verdict = ("", "") if most is None else (f"≤ {most}", "yes" if ratio <= most else "NO")
    return (case, work, *figures, *verdict, f"{ours / bare.seconds:.1f}" if bare else "")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", metavar="CASE", help=f"of {', '.join(CASES)}")
    parser.add_argument(
        "--folder", type=Path, default=Path(tempfile.gettempdir(), "vcsample-lines")
    )
    parser.add_argument("--repeats", type=int, default=2, help="for files; the fastest counts")
    parser.add_argument("--scale", type=float, default=1, help="times as many baskets")
    given = parser.parse_args()
    if unknown := set(given.cases).difference(CASES):
        parser.error(f"there is no case {min(unknown)}")
    given.folder.mkdir(parents=True, exist_ok=True)
    bench = Bench(given.folder, given.repeats, given.scale)
    bench.warm_up()
    print(f"{machine()}; θ = {THETA}, ε = {EPSILON}\n")
    cases = (
        bench.files(case) if case in FILES else bench.postgres() for case in given.cases or CASES
    )
    print_table(HEADER, (line for case in cases for line in case))


if __name__ == "__main__":
    main()
