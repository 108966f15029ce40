"""Calling kernels, and the cache of their machine code."""

import os
import pickle
import subprocess
import sys
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

from tests.core.runtime import samples
from vcsample_core.runtime import compiled
from vcsample_core.runtime.kernels import store, workers
from vcsample_core.runtime.kernels.fingerprint import fingerprint

ROOT = Path(__file__).parents[3]
SOURCE = """
import numpy as np
from vcsample_core.runtime.compiled import intrinsic, kernel
STEP, TABLE = 2, np.zeros(2000)
def _bits(typing, word): return "ctpop"
bits = intrinsic(_bits)
@kernel
def inner(value): return bits(value) + STEP + TABLE[1000]
@kernel
def outer(value, times=3): return inner(value) * times
def unrelated(): return 1
"""


def digest(source, path="kernels.py"):
    names = {"__name__": "kernels"}
    exec(compile(source, path, "exec"), names)
    return fingerprint(names["outer"])


def fresh(kernel):
    """The kernel as a new process would have it."""
    return compiled.Kernel(kernel.py_func)


@pytest.mark.parametrize("order", ["C", "F"])
def test_arrays_and_numbers_go_in_and_come_back(order):
    table = np.arange(12, dtype=np.float32).reshape(3, 4).copy(order)
    view, numbers, cell = samples.echo(table, np.int8(-7), np.uint64(2**64 - 1), real=0.5)
    assert numbers == (-7, 2**64 - 1, 0.25, False)
    assert list(map(type, numbers)) == [int, int, float, bool]
    assert cell == 1.0
    assert view.base.owner is table
    assert view.tolist() == table[1:, ::-1].tolist()


def test_memory_is_freed_with_the_last_array_that_uses_it():
    samples.halves(1, np.array([3]))
    tracemalloc.start()
    try:
        first, second = samples.halves(1 << 20, np.array([3]))
        assert (first[0], second[0]) == (3, 4)
        del first
        assert tracemalloc.get_traced_memory()[0] >= 1 << 24
        del second
        assert tracemalloc.get_traced_memory()[0] < 1 << 20
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    ("size", "value", "error"),
    [(1, 0, ZeroDivisionError), (-1, 1, ValueError), (2**58, 1, MemoryError)],
)
def test_errors_reach_the_caller(size, value, error):
    with pytest.raises(error):
        samples.halves(size, np.array([value]))


def test_a_kernel_is_pickled_by_name():
    assert pickle.loads(pickle.dumps(samples.halves)) is samples.halves


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("* times", "+ times"),
        ("times=3", "times=4"),
        ("+ STEP", "- STEP"),
        ("= 2,", "= 3,"),
        ("np.zeros(2000)", "np.eye(1, 2000, 1000)[0]"),
        ("ctpop", "cttz"),
    ],
)
def test_the_fingerprint_follows_all_that_a_kernel_uses(old, new):
    assert digest(SOURCE.replace(old, new)) != digest(SOURCE)


def test_the_fingerprint_ignores_the_rest():
    moved = "# A comment.\n" + SOURCE.replace("return 1", "return 2")
    assert digest(moved, "elsewhere.py") == digest(SOURCE)


def test_a_damaged_or_unwritable_cache_is_compiled_again(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(compiled, "_workers", workers.Workers())
    compiled.compile_ahead(kernel := fresh(samples.halves))
    assert compiled.compiling() == 1
    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(lambda n: kernel(1, np.array([n]))[1][0], [1, 2, 3])) == [12, 6, 4]
    assert compiled.compiling() == 0
    [entry] = store.folder().iterdir()
    whole = entry.read_bytes()
    for damaged in (b"", whole[:-1], whole[:500] + bytes([whole[500] ^ 1]) + whole[501:]):
        entry.write_bytes(damaged)
        assert store.load(entry.name) is None

    compiled._workers._orders.clear()
    assert fresh(kernel)(1, np.array([3]))[1][0] == 4
    assert store.load(entry.name)

    compiled._workers._orders.clear()
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(entry))  # A file, which stops even root.
    assert fresh(kernel)(1, np.array([3]))[1][0] == 4


def test_what_cannot_stand_alone_is_left_to_numba():
    with pytest.warns(RuntimeWarning, match="from numba's runtime"):
        assert samples.spelled(1234) == 4


def test_numba_also_steps_in_where_no_process_can_be_started(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(compiled, "_workers", workers.Workers())
    monkeypatch.setattr(sys, "executable", str(tmp_path / "missing"))
    with pytest.warns(RuntimeWarning, match="process failed"):
        assert fresh(samples.halves)(1, np.array([3]))[1][0] == 4


def test_a_cached_kernel_runs_without_numba_or_a_compiler():
    samples.halves(1, np.array([3]))
    code = """
import sys, numpy
from tests.core.runtime.samples import halves
sys.executable = None
print(halves(1, numpy.array([3]))[1][0], "numba" in sys.modules)
"""
    done = subprocess.run(
        [sys.executable, "-c", code], cwd=ROOT, env=os.environ, capture_output=True
    )
    assert done.stdout.split() == [b"4", b"False"], done.stderr
