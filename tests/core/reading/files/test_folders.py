import gzip
from pathlib import Path

import pyarrow as pa
import pytest

from tests.core.reading.writers import parquet
from vcsample_core.data.errors import DataError
from vcsample_core.reading.files.find import find_files
from vcsample_core.reading.open_files import open_files
from vcsample_core.reading.options import ReadOptions
from vcsample_core.reading.read import read_path
from vcsample_core.runtime.progress import silent


def folder_of(place, files):
    for name, content in files.items():
        (place / name).parent.mkdir(parents=True, exist_ok=True)
        (place / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return str(place)


def test_files_are_read_in_order_of_name_whatever_their_encoding(tmp_path):
    files = {
        "a.csv": "café,tea\ntea,jam,gin\n",
        "b/c.csv.gz": gzip.compress("Café,jam\ncafé\n".encode("utf-16")),
        "d.csv": "ice tea\n",
        "empty.csv": "",
        "README.txt": "About these files",
        ".hidden": "x,y",
        "_SUCCESS": "",
    }
    reading = read_path(folder_of(tmp_path, files))
    assert reading.baskets.to_lists() == [
        ["café", "tea"], ["gin", "jam", "tea"], ["ice tea"], ["café", "jam"], ["café"],
    ]  # fmt: skip
    assert "Passed over 1 file: 'README.txt'." in reading.notes
    assert "Passed over 1 empty file: 'empty.csv'." in reading.notes
    assert read_path(str(tmp_path), reading.options).baskets.n == 5


def test_a_long_basket_may_span_files_with_columns_in_any_order(tmp_path):
    files = {
        "1.csv": "order,item\n1,tea\n2,jam\n",
        "2.csv": "ITEM;ORDER\ngin;2\n",
        "3.parquet": parquet(pa.table({"order": [3], "item": ["tea"]})),
    }
    reading = read_path(folder_of(tmp_path, files))
    assert reading.baskets.to_lists() == [["tea"], ["gin", "jam"], ["tea"]]
    assert any(note.startswith("Joined 1 basket whose rows") for note in reading.notes)


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("order,item\n1,tea\n1,jam\n2,jam\n", "3,tea\n3,gin\n"),
        ("order,item\n1,tea\n1,jam\n2,jam\n", "tea,jam\n1,0\n"),
        ("tea,jam\ntea,gin\ngin\njam,gin,tea\n", "order,item\n1,tea\n"),
        ("tea,jam\n1,0\n0,1\n1,1\n", "tea,gin\n1,0\n"),
    ],
)
def test_a_file_of_another_shape_is_refused_by_name(tmp_path, first, second):
    with pytest.raises(DataError, match=r"In 'b\.csv'"):
        read_path(folder_of(tmp_path, {"a.csv": first, "b.csv": second}))


def test_links_out_of_the_folder_are_not_followed(tmp_path):
    folder_of(tmp_path, {"in/a.csv": "tea,jam\n", "out/b.csv": "gin,rum\n"})
    (tmp_path / "in/file.csv").symlink_to(tmp_path / "out/b.csv")
    (tmp_path / "in/folder").symlink_to(tmp_path / "out")
    (tmp_path / "in/twice.csv").symlink_to(tmp_path / "in/a.csv")
    reading = read_path(str(tmp_path / "in"))
    assert reading.baskets.to_lists() == [["jam", "tea"]]
    assert any(note.startswith("Did not follow 2 links") for note in reading.notes)


def test_a_missing_path_and_an_empty_folder_are_refused(tmp_path):
    with pytest.raises(DataError, match="No such file"):
        read_path(str(tmp_path / "gone.csv"))
    with pytest.raises(DataError, match="no data file"):
        read_path(str(tmp_path))


def test_every_file_is_read_or_counted_in_a_note(tmp_path):
    data = ["_2024.csv", "_late/1.csv", "b/c/d", "reader.csv"]
    passed = {
        "2 files": ["LICENSE", "_temporary/0.csv"],
        "2 hidden names": [".old.csv", ".cache/1.csv"],
        "3 system files": ["_SUCCESS", ".1.csv.crc", "b/~$lock.xlsx"],
    }
    names = [*data, *(name for group in passed.values() for name in group)]
    reading = read_path(folder_of(tmp_path, dict.fromkeys(names, "tea,jam\n")))
    assert reading.baskets.n == len(data)
    for count in passed:
        assert any(note.startswith(f"Passed over {count}") for note in reading.notes)


def test_a_stray_file_that_reads_as_baskets_is_pointed_out(tmp_path):
    files = {"1.csv": "tea,jam\ngin,tea,rum\n", "2.CSV.gz": gzip.compress(b"tea,rum\n")}
    assert not any("endings" in note for note in read_path(folder_of(tmp_path, files)).notes)
    notes = read_path(folder_of(tmp_path, {"to do.txt": "call, pay\n"})).notes
    assert any("endings" in note and "'to do.txt'" in note for note in notes)


def test_a_further_files_notes_are_kept(tmp_path):
    files = {"1.csv": "tea,jam\ngin,tea,rum\n" * 9, "2.csv": "crème brûlée,tea\n".encode("cp1252")}
    notes = read_path(folder_of(tmp_path, files)).notes
    assert any("2.csv" in note and "crème brûlée" in note for note in notes)


@pytest.mark.parametrize(
    ("pattern", "items"),
    [("*.csv", "a[x]"), ("?.*", "ab"), ("**/[cd].csv", "cd"), ("old*", "cd"), ("[x].csv", "[x]")],
)
def test_a_wildcard_reads_what_it_matches(tmp_path, pattern, items):
    names = ["a.csv", "b.txt", "old/c.csv", "old/er/d.csv", "[x].csv"]
    folder_of(tmp_path, {name: f"tea,{Path(name).stem}\n" for name in names})
    baskets = read_path(f"{tmp_path}/{pattern}").baskets
    assert sorted("".join(set(baskets.labels) - {"tea"})) == sorted(items)
    assert baskets.n == len(baskets.labels) - 1


def test_a_wildcard_that_matches_nothing_is_refused(tmp_path):
    with pytest.raises(DataError, match="No file matches"):
        read_path(f"{tmp_path}/*.csv")


def test_parquet_files_of_one_schema_share_a_recipe(tmp_path):
    def sales(first, columns=("order", "item")):
        rows = {"order": [first, first, first + 1], "item": ["tea", "jam", "tea"]}
        return parquet(pa.table(rows).select(columns))

    none = parquet(pa.table({"order": [0], "item": ["tea"]}).slice(0, 0))
    files = {"1": sales(1), "2": sales(3), "3": sales(5, ("item", "order")), "4": none}
    path = folder_of(tmp_path, files)
    assert read_path(path).baskets.to_lists() == [["jam", "tea"], ["tea"]] * 3
    first, second, _ = open_files(find_files(path), ReadOptions(), silent).files
    assert first.recipe.plan is second.recipe.plan
