import csv
import json
from itertools import islice

import pytest

from vcsample_core.study import summary

SIZES = ["--sample-size", 100_000, "--sample-size", 3, "--runs", 2, "--seed", 1]


def rows(path):
    return list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))


def test_json_and_csv_hold_every_run(command, shop, tmp_path):
    answer = command("study", shop, *SIZES, "--output", tmp_path / "runs.csv", "--json").json
    keys = ["baskets", "seed", "required", "certified", "sufficient", "runs", "notes"]
    assert list(answer) == keys
    assert (answer["baskets"], answer["sufficient"]) == (5, 100_000)
    assert answer["required"] == command("size", shop, "--json").json["required"]
    assert [run["close"] for run in answer["runs"]] == [False, True] * 2
    assert rows(tmp_path / "runs.csv") == [
        {name: "" if value is None else str(value) for name, value in run.items()}
        for run in answer["runs"]
    ]


def test_mine_repeats_a_run_from_its_seed(command, shop):
    run = command("study", shop, *SIZES, "--json").json["runs"][1]
    flags = ["--sample-size", run["sample_size"], "--seed", run["seed"], "--json"]
    milk = command("mine", shop, *flags).json["itemsets"][0]
    assert milk["items"] == ["milk"]
    assert 0 < abs(milk["frequency"] - 0.8) <= run["largest_frequency_error"]
    assert command("mine", shop, *flags).json["count"] == run["count"]


@pytest.mark.parametrize("error", ["absolute", "relative"])
@pytest.mark.parametrize("task", ["itemsets", "top-k", "rules"])
def test_the_default_sizes_end_at_the_bound(command, shop, task, error):
    goal = ["--task", task, "--error", error, "--k", 3]
    required = command("size", shop, *goal, "--json").json["required"]
    ran = command("study", shop, *goal, "--seed", 0)
    assert ran.out.splitlines()[-1].split()[:4] == [f"{required:,}", "5", "of", "5"]
    assert ("in confidence" in ran.out) == (task == "rules")


def test_runs_that_fail_are_shown_and_explained(command):
    ran = command("study", "example:toy", "--task", "top-k", *SIZES)
    assert ran.code == 0
    assert ran.out.splitlines()[-1].split() == ["100,000", "0", "of", "2", *"----"]
    assert "4 runs at sizes from 3 to 100,000" in ran.err


def test_streamed_data_says_what_it_costs(command, tmp_path):
    path = tmp_path / "many.dat"
    path.write_text("1 2 3\n1 2\n1 4\n3\n1 2\n" * 100)
    ran = command("study", path, "--stream", *SIZES, "--json")
    assert "each of the 4 draws is a pass" in ran.err
    assert [run["close"] for run in ran.json["runs"]] == [False, True] * 2
    assert "12 runs makes one or more passes" in command("study", path, "--stream", "--timing").err


def test_timing(command, shop):
    answer = command("study", shop, "--timing", "--json").json
    assert list(answer) == ["baskets", "seed", "runs", "notes"]
    assert [run["method"] for run in answer["runs"]] == ["exact", "vc", "certified"] * 4
    assert command("study", shop, "--timing").out.splitlines()[-1].endswith(" -")


def test_ctrl_c_keeps_the_finished_runs(command, shop, tmp_path, monkeypatch):
    whole = summary.run_trials

    def interrupted(*arguments):
        yield from islice(whole(*arguments), 3)
        raise KeyboardInterrupt

    monkeypatch.setattr(summary, "run_trials", interrupted)
    ran = command("study", shop, *SIZES, "--output", tmp_path / "runs.csv", "--json")
    assert ran.code == 130
    assert len(json.loads(ran.out)["runs"]) == len(rows(tmp_path / "runs.csv")) == 3
    assert "stopped after 3 runs" in ran.err


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--runs", 0], "number of runs is 0"),
        (["--sample-size", -5], "sample size is -5"),
        (["--epsilon", 0.1], "Use ε below 0.04"),
        (["--timing", "--runs", 2], "Leave out"),
        (["--output", "runs.xlsx"], ".csv"),
        (["--max-patterns", 2], "More than 2"),
    ],
)
def test_refusals(command, shop, flags, message):
    ran = command("study", shop, *flags)
    assert (ran.code, ran.out) == (2, "")
    assert message in ran.err


def test_the_input_is_never_overwritten(command, shop):
    before = shop.read_bytes()
    assert command("study", shop, "--output", shop).code == 2
    assert shop.read_bytes() == before
