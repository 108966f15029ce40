"""The cache's folder, when it is damaged, full, out of reach or in use."""

import errno
import subprocess
import sys
import time
from pathlib import Path

import pytest

from vcsample_core.runtime.kernels import store


@pytest.fixture(autouse=True)
def empty(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    store._report_once.cache_clear()


def test_an_entry_is_whole_or_absent():
    store.save("one", b"machine code")
    assert store.load("one") == b"machine code"
    whole = (store.folder() / "one").read_bytes()
    (store.folder() / "another").write_bytes(whole)
    assert store.load("another") is None
    for place in range(len(whole)):
        for damaged in (
            whole[:place],
            whole[:place] + bytes([whole[place] ^ 1]) + whole[place + 1 :],
        ):
            (store.folder() / "one").write_bytes(damaged)
            assert store.load("one") is None


def fail(error):
    def call(*_, **__):
        raise error

    return call


def full_disk(monkeypatch):
    def write(path, content):
        path.write_text("the first half")
        raise OSError(errno.ENOSPC, "No space left")

    monkeypatch.setattr(Path, "write_bytes", write)


def read_only_home(monkeypatch):
    monkeypatch.setattr(Path, "mkdir", fail(OSError(errno.EROFS, "Read-only")))


def no_home(monkeypatch):
    for variable in ("NUMBA_CACHE_DIR", "XDG_CACHE_HOME", "LOCALAPPDATA"):
        monkeypatch.delenv(variable, raising=False)
    monkeypatch.setattr(Path, "home", fail(RuntimeError()))


@pytest.mark.parametrize(
    ("trouble", "reason"),
    [(full_disk, "No space left"), (read_only_home, "Read-only"), (no_home, "no home")],
)
def test_what_cannot_be_kept_is_said_once(trouble, reason, tmp_path, monkeypatch, caplog):
    trouble(monkeypatch)
    for name in ("one", "another"):
        with store.claimed(name):
            store.save(name, b"machine code")
        assert store.load(name) is None
    [said] = caplog.messages
    assert reason in said
    assert "NUMBA_CACHE_DIR" in said
    assert not list(tmp_path.glob("vcsample/*"))


@pytest.mark.skipif(sys.platform != "linux", reason="only the compiler's processes claim entries")
def test_a_claim_that_is_never_given_up_is_waited_for_only_so_long(monkeypatch):
    monkeypatch.setattr(store, "PATIENCE_SECONDS", 0.2)
    code = f"import {store.__name__} as s\nwith s.claimed('one'): print(flush=True); input()"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", code], **pipes) as other:
        other.stdout.readline()
        start = time.monotonic()
        with store.claimed("one"):
            assert time.monotonic() - start >= 0.2
            assert other.poll() is None
        other.communicate(b"\n")
