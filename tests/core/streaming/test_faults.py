import os
import signal
import subprocess
import sys
import tempfile

import pytest

import vcsample
from tests.core.streaming.forms import BASKETS, FORMS, lines, text_file
from vcsample import Cancelled, DataError, Goal


def mine(data, **how):
    return vcsample.mine(data, Goal(theta=0.2, epsilon=0.1), replicate=1000, seed=0, **how)


@pytest.mark.parametrize("form", ["gzip", "parquet lists", "parquet long"])
def test_a_file_that_is_cut_short_is_refused(form, tmp_path):
    path = FORMS[form](tmp_path)
    path.write_bytes(path.read_bytes()[:-30])
    with pytest.raises(DataError, match=f"{path.name}.* damaged or cut short"):
        mine(vcsample.read(path, stream=True))


@pytest.mark.parametrize(
    ("bad", "cause"),
    [(b"milk,\0\0\0\n", "not text"), (b"\xff\xfe\xfd,tea\n", "not UTF-8"), (b'"tea\n', "quote")],
)
def test_a_corrupt_line_is_refused_even_if_it_would_not_be_drawn(bad, cause, tmp_path):
    path = tmp_path / "shop.csv"
    path.write_bytes(lines(BASKETS * 5).encode() + bad + lines(BASKETS).encode())
    with pytest.raises(DataError, match=f"shop.csv.*Line 4,501 .*{cause}"):
        vcsample.read(path, stream=True)


def test_an_unreadable_part_of_a_folder_is_named(tmp_path):
    folder = FORMS["folder"](tmp_path)
    (folder / "1.csv.gz").write_bytes((folder / "1.csv.gz").read_bytes()[:-9])
    with pytest.raises(DataError, match=r"1\.csv\.gz"):
        vcsample.read(folder, stream=True)


@pytest.mark.parametrize("method", ["vc", "certified", "exact"])
@pytest.mark.parametrize("change", ["grown", "shrunk", "disguised"])
def test_a_file_that_changes_between_passes_is_refused(change, method, tmp_path):
    path = FORMS["plain"](tmp_path)
    data, before, content = vcsample.read(path, stream=True), path.stat(), path.read_bytes()
    altered = content.replace(b"milk", b"silk")
    path.write_bytes({"grown": content * 2, "shrunk": content[:-99], "disguised": altered}[change])
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    with pytest.raises(DataError, match=r"shop\.csv.*changed"):
        mine(data, method=method)


def test_a_file_that_is_removed_between_passes_is_refused(tmp_path):
    path = text_file(lines(BASKETS))(tmp_path)
    data = vcsample.read(path, stream=True)
    path.unlink()
    with pytest.raises(DataError, match=r"shop\.csv"):
        mine(data)


@pytest.mark.parametrize("form", ["plain", "long folder"])
def test_every_stage_can_be_cancelled_and_leaves_no_file(form, tmp_path, monkeypatch):
    path, scratch, stages = FORMS[form](tmp_path), tmp_path / "scratch", {}
    scratch.mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))

    def work(progress):
        mine(vcsample.read(path, stream=True, progress=progress), verify=True, progress=progress)

    work(lambda stage, done: stages.setdefault(stage))
    assert {"Drawing the sample", "Finding the longest baskets"} <= set(stages)
    for last in stages:

        def stop(stage, done, last=last):
            if stage == last:
                raise Cancelled("Stopped.")

        with pytest.raises(Cancelled):
            work(stop)
        assert not list(scratch.iterdir())


@pytest.mark.parametrize("stream", [True, False])
@pytest.mark.parametrize("name", ["9.csv.gz", "9.parquet"])
def test_a_part_that_was_never_written_is_not_passed_over(name, stream, tmp_path):
    folder = FORMS["folder"](tmp_path)
    (folder / name).touch()
    with pytest.raises(DataError, match=name):
        vcsample.read(folder, stream=stream)


@pytest.mark.parametrize("sign", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_a_stopped_command_leaves_no_temporary_file(sign, tmp_path):
    path, scratch = FORMS["parquet long"](tmp_path), tmp_path / "scratch"
    scratch.mkdir()
    script = f"""
import os, signal, sys, time
from vcsample.cli import main
from vcsample_core.streaming.order_lines.sql.duck import DuckLink
signal.signal(signal.SIGINT, signal.default_int_handler)
signal.signal(signal.SIGHUP, signal.SIG_DFL)
def stop(*_):
    assert os.listdir({str(scratch)!r})
    os.kill(os.getpid(), {sign.value})
    time.sleep(60)
DuckLink.kinds = stop
main(["profile", {str(path)!r}, "--stream"])
"""
    done = subprocess.run([sys.executable, "-c", script], env=os.environ | {"TMPDIR": str(scratch)})
    assert (done.returncode, list(scratch.iterdir())) == (128 + sign, [])
