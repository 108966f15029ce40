"""Folders whose names are columns, and Delta tables."""

import json
from random import Random

import pyarrow as pa
import pytest

import vcsample
from tests.core.reading.files.test_folders import folder_of
from tests.core.reading.writers import parquet, workbook
from vcsample import DataError
from vcsample_core.reading.detect.question import Question
from vcsample_core.reading.options import ReadOptions
from vcsample_core.reading.read import read_path

WRITERS = {
    "csv": lambda rows: "order,item\n" + "".join(f"{order},{item}\n" for order, item in rows),
    "jsonl": lambda rows: "".join(f"{json.dumps(record)}\n" for record in records(rows)),
    "parquet": lambda rows: parquet(pa.Table.from_pylist(records(rows))),
    "xlsx": lambda rows: workbook({"Sales": [("order", "item"), *rows]}),
}
NORTH, SOUTH = [(1, "tea"), (1, "jam"), (2, "tea"), (2, "gin")], [(1, "gin"), (1, "rum")]
APART = [["gin", "rum"], ["gin", "tea"], ["jam", "tea"]]


def records(rows):
    return [{"order": order, "item": item} for order, item in rows]


def baskets_of(path, **how):
    source = vcsample.read(path, **how).source
    return sorted(source.head(source.n).to_lists())


@pytest.mark.parametrize("stream", [False, True])
@pytest.mark.parametrize("kind", WRITERS)
def test_a_folders_name_may_hold_part_of_the_key(kind, stream, tmp_path):
    files = {f"shop=N%20E/0.{kind}": WRITERS[kind](NORTH), f"shop=S/0.{kind}": WRITERS[kind](SOUTH)}
    path = folder_of(tmp_path, files)
    assert baskets_of(path, basket_columns=["shop", "order"], stream=stream) == APART
    with pytest.raises(Question) as asked:
        vcsample.read(path, stream=stream)
    found = [read_path(path, choice.options).baskets.n for choice in asked.value.readings]
    assert found == [choice.baskets for choice in asked.value.readings] == [3, 2]


def days_of(shop, first):
    return {
        f"shop={shop}/day={day}/0.csv": WRITERS["csv"]([(first + day, "tea"), (first + day, "jam")])
        for day in range(12)
    }


def test_numbers_that_start_again_only_in_an_outer_folder_are_noticed(tmp_path):
    with pytest.raises(Question, match="comes in folders of different"):
        vcsample.read(folder_of(tmp_path, days_of("N", 100) | days_of("S", 100)))


def test_partitions_with_numbers_of_their_own_need_no_question(tmp_path):
    data = vcsample.read(folder_of(tmp_path, days_of("N", 100) | days_of("S", 200)))
    assert data.baskets == 24
    assert any(note.startswith("Did not use 'shop'") for note in data.notes)


def test_a_folders_name_is_an_item_of_a_table(tmp_path):
    files = {
        "kind=a/0.csv": "cap,smell\nred,none\nblue,sweet\n",
        "kind=__HIVE_DEFAULT_PARTITION__/0.csv": "cap,smell\nred,sweet\n",
    }
    assert baskets_of(folder_of(tmp_path, files), layout="table", header=True) == [
        ["cap=blue", "kind=a", "smell=sweet"],
        ["cap=red", "kind=a", "smell=none"],
        ["cap=red", "smell=sweet"],
    ]


@pytest.mark.parametrize("header", [True, False])
def test_the_chosen_options_read_partitions_again(header, tmp_path):
    top, order = ("beleg,ware\n", "beleg") if header else ("", "1")
    files = {"shop=N/0": f"{top}a,tea\na,jam\nb,tea\nb,gin\n", "shop=S/0": f"{top}a,gin\na,rum\n"}
    path = folder_of(tmp_path, files)
    reading = read_path(path, ReadOptions("long", basket_columns=("shop", order)))
    assert sorted(reading.baskets.to_lists()) == APART
    assert sorted(read_path(path, reading.options).baskets.to_lists()) == APART


def test_a_partitions_own_notes_are_kept(tmp_path):
    files = {"shop=N/0.csv": WRITERS["csv"]([*NORTH, (2, "crème brûlée")]).encode("cp1252")}
    notes = vcsample.read(folder_of(tmp_path, files), basket_columns=["shop", "order"]).notes
    assert sum("crème brûlée" in note for note in notes) == 1
    assert not any("column=value" in note or "table" in note for note in notes)


def test_all_sheets_are_not_dropped_for_a_partition(tmp_path):
    sheets = {"A": [("order", "item"), *NORTH], "B": [("order", "item"), (3, "gin"), (3, "rum")]}
    path = folder_of(tmp_path, {"shop=N/0.xlsx": workbook(sheets)})
    assert baskets_of(path, basket_columns=["shop", "order"], all_sheets=True) == APART


def day_of_sales(seed):
    random, goods = Random(seed), ["tea", "jam", "gin", "rum", "ham", "oil", "egg", "pie"]
    return [(order, item) for order in range(1, 31) for item in random.sample(goods, 4)]


@pytest.mark.parametrize("stream", [False, True])
@pytest.mark.parametrize("kind", [*WRITERS, "sheets"])
def test_numbers_that_start_again_in_each_file_or_sheet_are_asked_about(kind, stream, tmp_path):
    days, how = {"mon": day_of_sales(1), "tue": day_of_sales(2)}, {"stream": stream}
    if kind == "sheets":
        files = {"week.xlsx": workbook({day: [("order", "item"), *days[day]] for day in days})}
        how["all_sheets"] = True
    else:
        files = {f"{day}.{kind}": WRITERS[kind](rows) for day, rows in days.items()}
    path = folder_of(tmp_path, files)
    with pytest.raises(Question, match="'order' comes in several") as asked:
        vcsample.read(path, **how)
    found = [read_path(path, choice.options).baskets.n for choice in asked.value.readings]
    assert found == [choice.baskets for choice in asked.value.readings] == [60, 30]
    lines = [item for rows in days.values() for _, item in rows]
    expected = sorted(sorted(lines[at : at + 4]) for at in range(0, 240, 4))
    assert baskets_of(path, basket_columns=["(file)", "order"], **how) == expected


@pytest.mark.parametrize("shuffled", [False, True])
def test_lines_that_were_dealt_out_to_files_need_no_question(shuffled, tmp_path):
    lines = Random(0).sample(day_of_sales(1), 120) if shuffled else day_of_sales(1)
    files = {f"part-{at}.csv": WRITERS["csv"](lines[at::2]) for at in range(2)}
    assert vcsample.read(folder_of(tmp_path, files)).baskets == 30


def commit(version, *actions):
    return {f"_delta_log/{version:020}.json": "\n".join(map(json.dumps, actions))}


def add(path, **more):
    return {"add": {"path": path, **more}}


ROWS = {
    "old.parquet": WRITERS["parquet"]([*NORTH, (9, "deleted")]),
    "new one.parquet": WRITERS["parquet"](NORTH),
    "never committed.parquet": WRITERS["parquet"]([(8, "stray")]),
}
CREATED = commit(0, add("old.parquet"))
REWRITTEN = commit(1, {"remove": {"path": "old.parquet"}}, add("new%20one.parquet"))
CHECKPOINT = {
    f"_delta_log/{0:020}.checkpoint.parquet": parquet(pa.Table.from_pylist([add("old.parquet")]))
}


@pytest.mark.parametrize("stream", [False, True])
@pytest.mark.parametrize("start", [CREATED, CHECKPOINT], ids=["commits", "checkpoint"])
def test_a_delta_table_is_read_without_its_deleted_rows(start, stream, tmp_path):
    folder_of(tmp_path / "sales", ROWS | start | REWRITTEN)
    for path in (tmp_path / "sales", tmp_path):
        assert baskets_of(path, stream=stream) == APART[1:]
    assert any("not the 2 other files" in note for note in vcsample.read(tmp_path).notes)


def test_a_delta_tables_log_gives_its_partitions(tmp_path):
    files = {"a/0.parquet": WRITERS["parquet"](NORTH), "b/0.parquet": WRITERS["parquet"](SOUTH)}
    log = commit(0, *(add(path, partitionValues={"shop": path[0]}) for path in files))
    assert baskets_of(folder_of(tmp_path, files | log), basket_columns=["shop", "order"]) == APART


@pytest.mark.parametrize(
    ("log", "below", "cause"),
    [
        (commit(0, add("old.parquet", deletionVector={"cardinality": 1})), "", "deletion vectors"),
        (CREATED | commit(1, {"protocol": {"readerFeatures": ["new"]}}), "", "has 'new'"),
        (REWRITTEN, "", "versions missing"),
        (commit(0, add("gone.parquet")), "", "which its folder lacks"),
        ({name: text[:-3] for name, text in CREATED.items()}, "", "damaged"),
        (CREATED, "*.parquet", "piece of a Delta table"),
        ({"metadata/v1.metadata.json": "{}"}, "", "Iceberg"),
        ({".hoodie/hoodie.properties": ""}, "", "Hudi"),
    ],
)
def test_a_table_whose_current_rows_cannot_be_told_is_refused(log, below, cause, tmp_path):
    with pytest.raises(DataError, match=cause):
        vcsample.read(f"{folder_of(tmp_path, ROWS | log)}/{below}")
