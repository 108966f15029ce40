"""Whole processes on a small file, against a script that imports mlxtend and mines the same file.

    python -m benchmarks.startup

The runs take turns, and each time is the median. Both must find the same itemsets and counts.
"""

import compileall
import json
import os
import subprocess
import sys
import time
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from benchmarks.common import machine, print_table, public_file

THETA = "0.01"
ROUNDS = 3
PACKAGES = [Path(__file__).parents[1] / name for name in ("vcsample", "vcsample_core")]
SCRIPT = """
import csv, json, sys
import pandas as pd
from mlxtend.frequent_patterns import fpgrowth
from mlxtend.preprocessing import TransactionEncoder
baskets = [[item.strip() for item in row] for row in csv.reader(open(sys.argv[1]))]
encoder = TransactionEncoder()
table = pd.DataFrame(encoder.fit_transform(baskets), columns=encoder.columns_)
found = fpgrowth(table, float(sys.argv[2]), use_colnames=True).itertuples(index=False)
print(json.dumps({"itemsets": [{"items": list(row[1]), "frequency": row[0]} for row in found]}))
"""
PEER, FIRST, WARM, SIZE = "the mlxtend script", "first `mine`", "warm `mine`", "`size --d 80`"


def run(arguments: list[str], cache: str) -> tuple[float, str]:
    start = time.perf_counter()
    done = subprocess.run(
        [sys.executable, *arguments],
        env=os.environ | {"NUMBA_CACHE_DIR": cache},
        capture_output=True,
        text=True,
    )
    if done.returncode:
        sys.exit(done.stderr)
    return time.perf_counter() - start, done.stdout


def itemsets(printed: str) -> dict[frozenset[str], float]:
    found = json.loads(printed)["itemsets"]
    return {frozenset(one["items"]): round(one["frequency"], 9) for one in found}


def main() -> None:
    for package in PACKAGES:  # As pip does on installing, and has done for the peer.
        compileall.compile_dir(package, quiet=1)
    file = str(public_file("groceries.csv"))
    mine = ["-m", "vcsample", "mine", file, "--theta", THETA, "--json"]
    commands = {
        PEER: ["-c", SCRIPT, file, THETA],
        FIRST: mine,
        WARM: mine,
        SIZE: ["-m", "vcsample", "size", "--d", "80"],
    }
    rounds = []
    for _ in range(ROUNDS):
        with TemporaryDirectory() as cache:
            runs = {name: run(arguments, cache) for name, arguments in commands.items()}
        if not itemsets(runs[PEER][1]) == itemsets(runs[FIRST][1]) == itemsets(runs[WARM][1]):
            sys.exit("mlxtend and vcsample disagree.")
        rounds.append(runs)
    seconds = {name: median(runs[name][0] for runs in rounds) for name in commands}

    def against_peer(time: float) -> str:
        ratio = time / seconds[PEER]
        return f"{ratio:.1f}× its time" if ratio >= 1 else f"{1 / ratio:.1f}× faster"

    print(f"{machine()}. groceries.csv at θ = {THETA}.\n")
    print_table(
        ["run", "time", "against the script"],
        (
            [name, f"{time:.2f} s", against_peer(time) if name in (FIRST, WARM) else ""]
            for name, time in seconds.items()
        ),
    )


if __name__ == "__main__":
    main()
