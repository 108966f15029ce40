"""Scripts read columns by place as well as by name, so these must stay exactly equal."""

import csv
import json
from pathlib import Path

import pyarrow.parquet as pq
import pytest
from python_calamine import CalamineWorkbook

import vcsample

from . import release
from .driving import answer, missing, output_of

pytestmark = pytest.mark.usefixtures("_in_empty_folder")

# Four baskets are mined whole by any method. Four million are sampled.
RUNS = {
    "exact": {"method": "exact"},
    "vc": {"method": "vc", "replicate": 10**6},
    "parma": {"method": "parma", "replicate": 10**6},
    "certified": {"method": "certified", "replicate": 10**6},
    "certified-whole": {"method": "certified"},
    "certified-verified": {"method": "certified", "replicate": 10**6, "verify": True},
}
each_task = pytest.mark.parametrize("task", ["itemsets", "rules"])


def rows(name, task="itemsets"):
    """A file's rows, under the names of its columns."""
    path = Path(name)
    if path.suffix == ".csv":
        return list(csv.reader(path.read_text("utf-8-sig").splitlines()))
    if path.suffix == ".xlsx":
        return CalamineWorkbook.from_path(name).get_sheet_by_name(task).to_python()
    if path.suffix == ".parquet":
        records = pq.read_table(path).to_pylist()
    else:
        records = json.loads(path.read_bytes())[task]
    return [list(records[0]), *(list(record.values()) for record in records)]


def export_columns(suffix, task, run, compared=False):
    parts = [(release.JSON_COLUMNS if suffix == "json" else release.TABLE_COLUMNS)[task]]
    parts += [release.EXPORT_INTERVALS[task]] if run == "certified" else []
    parts += [release.EXPORT_COMPARED[task]] if compared else []
    return ",".join(parts).split(",")


def check_columns(suffix, task, run, compared=False):
    """A table is read by position too, and so is fixed. A JSON object may gain keys."""
    found, released = rows(f"out.{suffix}", task)[0], export_columns(suffix, task, run, compared)
    if suffix == "json":
        found = [key for key in found if key in released]
    assert found == released, suffix


@pytest.mark.parametrize("run", RUNS)
@each_task
def test_frames_and_saved_files(task, run):
    result = vcsample.mine("example:toy", vcsample.Goal(task), seed=1, **RUNS[run])
    intervals = release.FRAME_INTERVALS[task].split(",") if run == "certified" else []
    assert list(result.to_frame()) == release.FRAME_COLUMNS[task].split(",") + intervals
    for suffix in release.ITEM_CELLS:
        vcsample.save(result, f"out.{suffix}")
        check_columns(suffix, task, run)


@pytest.mark.parametrize("compare", ["", "--compare"])
@pytest.mark.parametrize("run", ["exact", "vc", "certified"])
@each_task
def test_the_command_lines_files(task, run, compare):
    flags = " ".join(f"--{name} {value}" for name, value in RUNS[run].items())
    for suffix in release.ITEM_CELLS:
        command = f"mine example:toy --task {task} --seed 1 {flags} {compare} --output out.{suffix}"
        printed = answer(command)
        check_columns(suffix, task, run, compare)
    assert not set(export_columns("json", task, run, compare)) - set(printed[task][0])
    assert not missing(release.MINE[""], json.loads(Path("out.json").read_bytes()))


@pytest.mark.parametrize(("suffix", "cell"), release.ITEM_CELLS.items())
def test_how_items_are_spelled(suffix, cell):
    result = vcsample.mine([["salt, coarse", "milk"]], method="exact")
    vcsample.save(result, f"out.{suffix}")
    assert rows(f"out.{suffix}")[-1][0] == cell
    assert result.to_frame()["itemsets"].iloc[-1] == frozenset({"milk", "salt, coarse"})


def test_what_files_hold_beside_their_columns():
    for suffix in ("csv", "xlsx", "parquet", "html"):
        promise = answer(f"mine example:toy --output out.{suffix}")["promise"]
    assert Path("out.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    assert CalamineWorkbook.from_path("out.xlsx").sheet_names[0] == "itemsets"
    assert not missing(release.ABOUT_SHEET, dict(rows("out.xlsx", "about")))
    assert pq.read_schema("out.parquet").metadata[b"promise"].decode() == promise
    assert b"<html" in Path("out.html").read_bytes()


@pytest.mark.parametrize(("flags", "columns"), release.STUDY_COLUMNS.items(), ids=["error", "time"])
@each_task
def test_a_studys_file(task, flags, columns):
    output_of(f"study example:toy --task {task} {flags} --seed 1 --output runs.csv")
    assert rows("runs.csv")[0] == columns.split()
