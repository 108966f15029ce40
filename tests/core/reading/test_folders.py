import gzip

import pyarrow as pa
import pytest

from tests.core.reading.writers import parquet
from vcsample_core.data.errors import DataError
from vcsample_core.reading.read import read_path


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
