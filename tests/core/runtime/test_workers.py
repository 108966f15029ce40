"""Compiling among other threads, processes and signals, and what happens where it cannot work."""

import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

import psutil
import pytest

from tests.core.runtime import samples
from vcsample_core.runtime import compiled
from vcsample_core.runtime.kernels import calling, store, workers

pytestmark = pytest.mark.skipif(not calling.is_supported(), reason="this system uses plain numba")

PRELUDE = """
import os, sys, time, psutil
from tests.core.runtime.samples import ones
from vcsample_core.runtime.compiled import compile_ahead
"""


@pytest.fixture(autouse=True)
def first_run(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(compiled, "_workers", workers.Workers())


@pytest.fixture
def script(tmp_path, monkeypatch):
    """Starts a script with no main guard, where start-up code prints, and warnings are errors."""
    (tmp_path / "sitecustomize.py").write_text("import sys\nif '-c' in sys.argv: print('Banner')")
    monkeypatch.setenv("PYTHONPATH", f"{Path(__file__).parents[3]}:{tmp_path}")
    started = []

    def start(code):
        path = tmp_path / f"script{len(started)}.py"
        path.write_text(PRELUDE + code)
        command = [sys.executable, "-u", "-W", "error::RuntimeWarning", path]
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        started.append(psutil.Popen(command, cwd=tmp_path, process_group=0, **pipes))
        return started[-1]

    yield start
    for process in started:
        with process, suppress(psutil.NoSuchProcess):
            process.kill()


def fresh():
    """The kernel as a new process would have it."""
    compiled._workers._orders.clear()
    return compiled.Kernel(samples.ones.py_func)


def eventually(condition):
    deadline = time.monotonic() + 60
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.01)
    return found


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def new_child(start):
    before = set(psutil.Process().children())
    start()
    [child] = eventually(lambda: set(psutil.Process().children()) - before)
    return child


def test_threads_share_a_worker_which_mends_the_cache_and_then_ends(monkeypatch):
    kernel = fresh()
    worker = new_child(kernel.compile_ahead)
    assert compiled.compiling() == 1
    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(kernel, [1, 3, 7])) == [1, 2, 3]
    assert compiled.compiling() == 0
    [entry] = store.folder().iterdir()
    entry.write_bytes(entry.read_bytes()[:-1])
    assert fresh()(7) == 3
    assert store.load(entry.name)

    monkeypatch.setattr(workers, "IDLE_SECONDS", 0.01)
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(entry))  # A file, which stops even root.
    assert fresh()(7) == 3
    eventually(lambda: has_ended(worker))


def test_processes_at_once_compile_once_and_none_imports_numba(script):
    code = """
print(); input()
print(ones(7), "numba" in sys.modules, len(psutil.Process().children()))
"""
    processes = [script(code) for _ in range(3)]
    for process in processes:
        process.stdout.readline()
    for process in processes:
        print(file=process.stdin, flush=True)
    printed = sorted(process.stdout.read() for process in processes)
    assert printed == ["3 False 0\n", "3 False 0\n", "3 False 1\n"]


def test_a_fork_in_the_midst_of_compiling_gets_its_kernel(script):
    code = """
compile_ahead(ones)
while not psutil.Process().children(): time.sleep(0.01)
if os.fork(): os.wait()
print(ones(7))
"""
    assert script(code).stdout.read() == "3\n3\n"


def test_ctrl_c_stops_the_wait_and_a_notebook_can_go_on(script):
    code = """
import signal; signal.signal(signal.SIGINT, signal.default_int_handler)
try: ones(7)
except KeyboardInterrupt: print("stopped")
print(ones(7))
"""
    process = script(code)
    [worker] = eventually(process.children)
    eventually(lambda: os.getpgid(worker.pid) == worker.pid)
    os.killpg(process.pid, signal.SIGINT)
    assert process.stdout.read() == "stopped\n3\n"
    assert not worker.is_running()


def test_even_a_busy_worker_ends_when_its_parent_is_killed(script):
    process = script("ones(7)")
    [worker] = eventually(process.children)
    eventually(lambda: "-c" in worker.cmdline() and "llvmlite" in str(worker.memory_maps()))
    worker.suspend()  # So that it cannot notice a closed pipe.
    process.kill()
    eventually(lambda: has_ended(worker))


def test_another_processor_has_other_entries(monkeypatch):
    kernel = fresh()
    ours = kernel.name(kernel.annotated)
    assert calling.processor().count("+") > 5  # Its features, and not only its name.
    monkeypatch.setattr(compiled, "processor", lambda: calling.processor().replace("+", "-", 1))
    monkeypatch.setattr(compiled, "_toolchain", compiled._toolchain.__wrapped__)
    assert kernel.name(kernel.annotated) != ours


def test_numba_steps_in_for_a_worker_that_dies():
    kernel = fresh()
    new_child(kernel.compile_ahead).kill()
    with pytest.warns(RuntimeWarning, match="process failed"):
        assert kernel(7) == 3


@pytest.mark.parametrize("program", [None, "/usr/bin/uwsgi", "/missing/python"])
def test_numba_steps_in_where_no_worker_can_be_started(program, monkeypatch):
    monkeypatch.setattr(sys, "executable", program)
    with pytest.warns(RuntimeWarning, match="process failed"):
        assert fresh()(7) == 3


def test_other_systems_use_numba_with_the_same_cache(monkeypatch, recwarn):
    monkeypatch.setattr(compiled, "is_supported", lambda: False)
    compiled.load(fresh())
    assert not compiled._workers._orders
    [entry] = store.folder().iterdir()
    kernel = fresh()
    assert (kernel(7), sum(kernel.by_numba.stats.cache_hits.values())) == (3, 1)
    entry.write_bytes(entry.read_bytes()[:-1])
    kernel = fresh()
    assert (kernel(7), sum(kernel.by_numba.stats.cache_hits.values())) == (3, 0)
    assert not recwarn
