import csv
import json
import os
import shutil
import subprocess
import sys

import pytest

import vcsample
from tests.awkward import LABELS, awkward_baskets, keys
from tests.ui.driving import ROOT
from vcsample.cli import commands
from vcsample_core.data.goal import Goal
from vcsample_core.reading.options import ReadOptions
from vcsample_core.results.filters import Filters, narrowed, passing
from vcsample_core.workflow.dataset import open_dataset
from vcsample_ui.explore.reproduce import python_script, shell_command
from vcsample_ui.shell.origin import Origin
from vcsample_ui.shell.settings import Settings

needs_bash = pytest.mark.skipif(not shutil.which("bash"), reason="there is no bash on the PATH")
BASKET_COLUMN = '-basket\'s "$id" `x`'
ITEM_COLUMN = "</script>\n:red[x] * \x07"
NAMES = [
    "-till.csv",
    "example:toy",
    "~",
    "-",
    'it\'s "$HOME" `touch made` *.csv',
    "two\nlines\x1b !x \\ :red[x].csv",
]
TOY = Origin("example", "toy")


def mined(settings, source):
    """What the app finds with these settings."""
    data = open_dataset(str(source), settings.origin.reading)
    how = ("method", "engine", "replicate", "seed", "verify", "sample_size", "samples")
    options = {name: settings.value(name) for name in how}
    return vcsample.mine(data, settings.goal, evidence=True, **options)


def run_python(script):
    names = {"print": lambda frame: None}
    exec(script, names)
    return names["frame"]


def run_shell(command, capsys):
    """bash splits the words, and the command line, in this process, runs them."""
    echo = "vcsample() { printf '%s\\0' \"$@\"; }\n"
    printed = subprocess.run(["bash", "-c", echo + command], capture_output=True, check=True).stdout
    capsys.readouterr()
    commands([*os.fsdecode(printed).split("\0")[:-1], "--json"], standalone_mode=False)
    return listed_patterns(capsys.readouterr().out)


def listed_patterns(output):
    summary = json.loads(output)
    if "rules" in summary:
        rules = summary["rules"]
        return [((set(r["antecedent"]), set(r["consequent"])), r["frequency"]) for r in rules]
    return [(set(itemset["items"]), itemset["frequency"]) for itemset in summary["itemsets"]]


def patterns(frame):
    return list(zip(keys(frame), frame["support"], strict=True))


def awkward_file(folder, name):
    with (folder / name).open("w", newline="", encoding="utf-8") as file:
        lines = [
            (row, item) for row, basket in enumerate(awkward_baskets(LABELS)) for item in basket
        ]
        csv.writer(file, delimiter=";").writerows([(BASKET_COLUMN, ITEM_COLUMN), *lines])
    reading = ReadOptions(
        "long",
        ";",
        "utf-8",
        (BASKET_COLUMN,),
        ITEM_COLUMN,
        "none",
        LABELS[2:15:2],
        True,
        None,
        True,
    )
    goal = Goal("rules", epsilon=0.05, theta=0.03, gamma=0.25)
    return Settings(Origin("upload", name, reading), goal, replicate=10**8, seed=7)


@needs_bash
@pytest.mark.parametrize("name", NAMES)
def test_awkward_names_give_the_same_patterns(name, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    settings = awkward_file(tmp_path, name)
    result = mined(settings, tmp_path / name)
    expected = patterns(result.to_frame())
    assert not result.exact
    assert len(expected) > 10
    assert not {item for (left, _), _ in expected for item in left} & set(LABELS[2:15:2])

    command, script = (
        shell_command(settings, Filters(), False),
        python_script(settings, Filters(), False),
    )
    assert run_shell(command, capsys) == expected
    assert patterns(run_python(script)) == expected
    assert (command + script).replace("\n", "").isprintable()
    assert [file.name for file in tmp_path.iterdir()] == [name]


@needs_bash
def test_the_command_runs_as_it_is_printed(tmp_path):
    settings = awkward_file(tmp_path, NAMES[-1])
    program = f'vcsample() {{ "{sys.executable}" -m vcsample "$@"; }}\n'
    printed = subprocess.run(
        ["bash", "-c", f"{program}{shell_command(settings, Filters())} --json"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(ROOT)},
        capture_output=True,
        check=True,
    ).stdout
    assert listed_patterns(printed) == patterns(mined(settings, tmp_path / NAMES[-1]).to_frame())


@needs_bash
@pytest.mark.parametrize(
    "changes",
    [
        {"theta": 0.25, "max_length": 2, "c": 0.7, "delta": 1e-5},
        {"task": "top-k", "k": 3, "error": "relative", "epsilon": 0.2, "c_relative": 2},
        {"task": "rules", "method": "certified", "theta": 0.3, "gamma": 0.6},
        {"method": "parma", "samples": 3, "engine": "apriori"},
        {"sample_size": 9, "seed": 3},
        {"verify": True, "theta": 0.251},
        {"method": "exact"},
    ],
)
def test_every_setting_is_carried(changes, capsys):
    settings = Settings(TOY, replicate=10**8).changed(**changes)
    expected = patterns(mined(settings, "example:toy").to_frame())
    assert run_shell(shell_command(settings, Filters()), capsys) == expected
    assert patterns(run_python(python_script(settings, Filters()))) == expected


@needs_bash
@pytest.mark.parametrize("method", ["exact", "certified"])
@pytest.mark.parametrize(
    ("task", "filters"),
    [
        ("itemsets", Filters(items=("a",), length=(2, 3), sort_by="length")),
        ("itemsets", Filters(items=("b",), condensed="closed", frequency=(0.25, 0.6))),
        ("itemsets", Filters(without=("e",), condensed="maximal", length=(2, None))),
        ("itemsets", Filters(items=("b", "d"), any_item=True, certain=True)),
        ("rules", Filters(right=("a",), condensed="non-redundant", sort_by="kulczynski")),
        ("rules", Filters(left=("b",), confidence=(0.5, 0.9), lift=(1.01, None), sort_by="lift")),
        ("rules", Filters(significant=True)),
    ],
)
def test_both_repeat_a_filtered_view(task, filters, method, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "till.csv").write_text("a,b,c,d\na,b\na,c\nd,e\na,b,c\n" * 40)
    goal = Goal(task, epsilon=0.05, theta=0.15)
    settings = Settings(Origin("upload", "till.csv"), goal, replicate=10**6, method=method)
    result = mined(settings, "till.csv")
    filters = filters.fitted(result)
    expected = patterns(narrowed(result, filters, passing(result, filters)).to_frame())
    assert 0 < len(expected) < len(result)
    assert patterns(run_python(python_script(settings, filters))) == expected
    assert run_shell(shell_command(settings, filters), capsys) == expected


def test_awkward_labels_in_filters_stay_text(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    settings = awkward_file(tmp_path, "till.csv")
    result = mined(settings, "till.csv")
    labels = result.patterns.labels
    filters = Filters(left=labels[1:], any_item=True, without=labels[-1:])
    expected = narrowed(result, filters, passing(result, filters)).to_frame()
    assert 0 < len(expected) < len(result)
    assert patterns(run_python(python_script(settings, filters))) == patterns(expected)


def test_no_command_is_given_for_a_null_character():
    settings = Settings(Origin("upload", "x", ReadOptions(exclude="a\0")))
    assert shell_command(settings, Filters()) is None


def test_a_database_is_named_by_a_variable():
    settings = Settings(Origin("database", "shop", ReadOptions(table="lines")))
    command = shell_command(settings, Filters())
    assert command.startswith('vcsample mine "$DATABASE_URL"')
    assert "--table lines" in command
    assert "read(os.environ['DATABASE_URL'], table='lines')" in python_script(settings, Filters())
