"""Calling kernels, and the fingerprint under which they are cached."""

import pickle
import tracemalloc

import numpy as np
import pytest

from tests.core.runtime import samples
from vcsample_core.runtime.kernels.calling import is_supported
from vcsample_core.runtime.kernels.fingerprint import fingerprint

pytestmark = pytest.mark.skipif(not is_supported(), reason="this system uses plain numba")

SOURCE = """
import types
import numpy as np
from vcsample_core.runtime.compiled import intrinsic, kernel
limits = types.ModuleType("limits")
limits.MOST, limits.UNUSED = 9, 5
STEP, TABLE = 2, np.zeros(2000)
def _bits(typing, word): return "ctpop"
bits = intrinsic(_bits)
@kernel
def inner(value): return bits(value) + STEP + TABLE[1000]
@kernel
def outer(value, times=3): return inner(value) * times % limits.MOST
def unrelated(): return 1
"""


def digest(source, path="kernels.py"):
    names = {"__name__": "kernels"}
    exec(compile(source, path, "exec"), names)
    return fingerprint(names["outer"])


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


def test_a_kernel_can_call_the_c_library():
    assert samples.logarithm(np.e**3) == pytest.approx(3)


def test_a_number_that_is_too_large_is_not_cut_short():
    with pytest.warns(RuntimeWarning, match="64-bit"), pytest.raises(Exception, match=r"(?i)int"):
        samples.logarithm(2**64 + 1)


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
        ("= 9,", "= 8,"),
    ],
)
def test_the_fingerprint_follows_all_that_a_kernel_uses(old, new):
    assert digest(SOURCE.replace(old, new)) != digest(SOURCE)


def test_the_fingerprint_ignores_the_rest():
    moved = "# A comment.\n" + SOURCE.replace("return 1", "return 2").replace("9, 5", "9, 6")
    assert digest(moved, "elsewhere.py") == digest(SOURCE)


def test_what_cannot_stand_alone_is_left_to_numba():
    with pytest.warns(RuntimeWarning, match="from numba's runtime"):
        assert samples.spelled(1234) == 4
