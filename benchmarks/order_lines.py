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
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import Any, NamedTuple

from benchmarks.common import machine, print_table
from benchmarks.postgres import Meter, postgres_server

THETA, EPSILON = 0.02, 0.01
FILES = {
    "csv": (10**6, "in-order.csv"),
    "csv-shuffled": (10**6, "shuffled.csv"),
    "parquet": (10**6, "shuffled.parquet"),
    "parquet-text-keys": (10**6, "shuffled-text.parquet"),
    "ten-million": (10**7, "shuffled.parquet"),
}
CASES = (*FILES, "postgres")
HEADER = ("data", "work", "ours", "against", "theirs", "ratio", "target", "met", "× bare scan")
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


class Bench:
    def __init__(self, folder: Path, repeats: int, methods: list[str], scale: float) -> None:
        self.folder, self.repeats, self.methods, self.scale = folder, repeats, methods, scale

    def file(self, baskets: int, name: str) -> tuple[int, str]:
        baskets = round(baskets * self.scale)
        path = self.folder / f"{baskets}-{name}"
        if not path.exists():  # In a process of its own, since a child inherits the peak memory.
            script = "import sys, benchmarks.order_lines as b; b.write(*sys.argv[1:])"
            once("-c", script, str(path), str(baskets))
        return baskets, str(path)

    def best(self, *arguments: str) -> Run:
        return min(once(*arguments) for _ in range(self.repeats))

    def peer(self, *arguments: str) -> Run:
        return self.best("-m", "benchmarks.order_lines_peers", *arguments)

    def warm_up(self) -> None:
        """Compile every kernel that the timed runs need."""
        for name in ("shuffled.csv", "shuffled.parquet"):
            _, path = self.file(round(100_000 / self.scale), name)
            for method in self.methods:
                once(*mining(path, method), "--stream")

    def files(self, case: str) -> Iterator[tuple[object, ...]]:
        n, path = self.file(*FILES[case])
        bare, expert = self.peer("bare_scan", path), self.peer("expert", path, str(THETA))
        large = case == "ten-million"
        for method in ["certified"] if large else self.methods:
            ours = self.best(*mining(path, method))
            check(ours, truth_of(expert), n)
            most = 0.25 if large else 1 if method == "certified" else 2
            yield row(case, method, ours.seconds, "the script", expert.seconds, "s", most, bare)
            if large:
                yield row(case, method, ours.megabytes, "1 GB", 1000, "MB", 1)

    def postgres(self) -> Iterator[tuple[object, ...]]:
        n, path = self.file(*FILES["csv-shuffled"])
        truth = truth_of(once("-m", "benchmarks.order_lines_peers", "expert", path, str(THETA)))
        with (
            postgres_server() as server,
            server.connect() as owner,
            closing(Meter(server)) as meter,
        ):
            fill(owner, path)
            direct, metered = server.url(), server.url(port=meter.port)
            copy = "COPY lines (order_id, product) TO STDOUT"
            once("-m", "benchmarks.order_lines_peers", "ask", metered, copy)
            everything, meter.bytes = meter.bytes, 0
            check(once(*mining(metered, "certified"), "--table", "lines"), truth, n)
            moved = meter.bytes / 1e6
            yield row("postgres", "certified", moved, "two columns", everything / 1e6, "MB", 0.05)
            grouping = "SELECT max(n) FROM (SELECT count(*) n FROM lines GROUP BY order_id) baskets"
            scan = "SELECT count(product) FROM lines WHERE order_id % 40 = 0"
            for case, most in (("postgres", 2), ("postgres, indexed", None)):
                if most is None:
                    owner.execute("CREATE INDEX ON lines (order_id)")
                bare, grouped = self.peer("ask", direct, scan), self.peer("ask", direct, grouping)
                ours = self.best(*mining(direct, "certified"), "--table", "lines")
                check(ours, truth, n)
                yield row(
                    case, "certified", ours.seconds, "GROUP BY", grouped.seconds, "s", most, bare
                )
                if most:
                    copied = self.peer("ask", direct, copy).seconds
                    yield row(
                        case, "certified", ours.seconds, "two columns", copied, "s", None, bare
                    )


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
    return ("-m", "vcsample", "mine", source, "--method", method, *goal, "--json")


def once(*arguments: str) -> Run:
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        start = time.perf_counter()
        command = [sys.executable, *arguments]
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
    parser.add_argument("--repeats", type=int, default=2, help="the fastest run counts")
    parser.add_argument("--methods", nargs="+", default=["certified", "vc", "exact"])
    parser.add_argument("--scale", type=float, default=1, help="times as many baskets")
    given = parser.parse_args()
    if unknown := set(given.cases).difference(CASES):
        parser.error(f"there is no case {min(unknown)}")
    given.folder.mkdir(parents=True, exist_ok=True)
    bench = Bench(given.folder, given.repeats, given.methods, given.scale)
    bench.warm_up()
    print(f"{machine()}; θ = {THETA}, ε = {EPSILON}\n")
    cases = (
        bench.files(case) if case in FILES else bench.postgres() for case in given.cases or CASES
    )
    print_table(HEADER, (line for case in cases for line in case))


if __name__ == "__main__":
    main()
