"""A command imports, and loads, only what its job uses."""

import json
import subprocess
import sys

from vcsample_core.runtime.kernels.calling import is_supported

HEAVY = {
    *("numba", "scipy", "pandas", "pyarrow", "duckdb", "sqlalchemy", "fsspec", "mlxtend"),
    *("streamlit", "plotly", "dask", "distributed", "charset_normalizer", "python_calamine"),
    *("xlsxwriter", "rich.console", "numpy", "llvmlite"),
}
SCRIPT = """
import gc, json, sys
from vcsample.cli import main

def report():
    kernels = [one for one in gc.get_objects() if type(one).__name__ == "Kernel"]
    print(json.dumps([list(sys.modules), [one.__name__ for one in kernels if one._routines]]))

try:
    main(sys.argv[1:])
finally:
    report()
"""


def used_by(*arguments):
    command = [sys.executable, "-c", SCRIPT, *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    modules, kernels = json.loads(done.stdout.splitlines()[-1])
    return HEAVY & set(modules), set(kernels)


def test_a_plain_mine_needs_numpy_and_one_search(tmp_path):
    shop = tmp_path / "shop.csv"
    # As in most real data, no long basket lies inside another. Matching those takes SciPy.
    shop.write_text("milk,bread,tea\nmilk,jam\njam,eggs,tea\nbread,eggs\nmilk,jam\n")
    modules, kernels = used_by("mine", shop, "--theta", 0.3)
    assert modules == {"numpy", "llvmlite"} or not is_supported()
    assert len(kernels & {"search_lists", "search_bitsets"}) == 1
    assert not kernels & {"count_block", "_split"}


def test_the_default_example_adds_only_arrow():
    modules, _ = used_by("mine", "example:complete-journey", "--method", "certified")
    assert modules == {"numpy", "llvmlite", "pyarrow"} or not is_supported()


def test_a_size_needs_nothing_heavy():
    assert used_by("size", "--d", 80) == (set(), set())
