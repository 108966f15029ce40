import json
from importlib.metadata import version

import pytest


def test_profile(command, shop):
    found = command("profile", shop, "--json").json
    counts = ["baskets", "distinct_baskets", "items", "max_length", "d_bound", "d_index"]
    assert list(found) == [*counts, "antichain", "layout", "notes"]
    assert [found[name] for name in counts] == [5, 4, 4, 3, 2, 2]
    assert ["eggs", "milk"] in found["antichain"]
    assert "d-index           2" in command("profile", shop).out


@pytest.mark.parametrize(
    ("flags", "sample_size", "whole"),
    [
        ([], 1_206_052, False),
        (["--baskets", 88_162], 88_162, True),
        (["--baskets", 1_206_052], 1_206_052, True),
        (["--baskets", 88_162, "--replicate", 40], 1_206_052, False),
    ],
)
def test_size_from_a_typed_d(command, flags, sample_size, whole):
    found = command("size", "--d", 58, *flags, "--json").json
    assert found["required"] == 1_206_052
    assert (found["sample_size"], found["whole_dataset"]) == (sample_size, whole)


def test_relative_top_k_guesses_from_theta_or_from_the_data(command, shop):
    goal = ["--task", "top-k", "--error", "relative", "--json"]
    assert command("size", "--d", 58, *goal).json["required"] == 74_542_296
    typed = command("size", "--d", 2, "--theta", 0.6, *goal).json
    assert command("size", shop, "--k", 2, *goal).json["required"] == typed["required"]


def test_size_warns_of_an_epsilon_that_cannot_be_mined(command):
    ran = command("size", "--d", 5, "--epsilon", 0.1)
    assert (ran.code, "Use ε below 0.04" in ran.err) == (0, True)


def test_mine_lists_itemsets_and_limit_shortens_only_the_list(command, shop):
    found = command("mine", shop, "--theta", 0.4, "--limit", 2, "--json").json
    assert (found["exact"], found["count"], found["sample_size"]) == (True, 4, 5)
    assert found["itemsets"] == [
        {"items": ["milk"], "frequency": 0.8},
        {"items": ["bread"], "frequency": 0.6},
    ]
    assert {"read", "mine", "kernels"} <= set(found["seconds"])


def test_mine_lists_rules(command, shop):
    found = command("mine", shop, "--task", "rules", "--theta", 0.4, "--gamma", 0.9, "--json").json
    rule = {"antecedent": ["bread"], "consequent": ["milk"], "frequency": 0.6, "confidence": 1}
    assert found["rules"] == [rule | {"lift": 1.25}]


@pytest.mark.parametrize("method", ["vc", "certified", "parma"])
def test_every_method_samples_compares_and_verifies(command, shop, method):
    flags = ["mine", shop, "--theta", 0.3, "--replicate", 10**7, "--method", method, "--seed", 1]
    sampled = command(*flags, "--compare", "--json").json
    assert not sampled["exact"]
    assert sampled["comparison"]["recall"] == 1
    assert ("certain" in sampled["itemsets"][0]) == ("rounds" in sampled) == (method == "certified")
    verified = command(*flags, "--verify", "--json").json
    assert verified["itemsets"] == command("mine", shop, "--theta", 0.3, "--json").json["itemsets"]
    assert verified["verification"]["passes"] == 1
    assert "kept  Complete" in command(*flags, "--compare").out


def test_labels_cannot_steer_the_terminal(command, tmp_path):
    path = tmp_path / "odd.json"
    path.write_text(json.dumps([["[red]a[/red]", "b\x1b[2Jc"], ["[red]a[/red]"]]))
    ran = command("mine", path)
    assert "[red]a[/red], b\\x1b[2Jc" in ran.out
    assert "\x1b" not in ran.out + ran.err


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["size"], "--d 58"),
        (["size", "example:toy", "--d", 3], "either"),
        (["size", "--d", 0], "d-index"),
        (["size", "--d", 5, "--epsilon", 1], "below 1"),
        (["size", "--d", 5, "--theta", "nan"], "above 0"),
        (["profile", "no-such-file.csv"], "no-such-file.csv"),
        (["profile", "example:nothing"], "complete-journey"),
        (["profile", "example:toy", "--exclude", "a"], "not to an example"),
        (["mine", "example:toy", "--limit", -1], "--limit"),
        (["mine", "example:toy", "--max-patterns", 3], "--max-patterns"),
        (["mine", "example:toy", "--method", "parma", "--task", "top-k"], "top-K"),
        (["mine", "example:toy", "--replicate", 10**6, "--epsilon", 0.05], "Use ε below"),
        (["mine", "example:toy", "--output", "result.doc"], ".parquet"),
        (["app", "--data", "no-such-folder"], "not a folder"),
    ],
)
def test_refusals_exit_with_2_and_name_the_cause(command, arguments, cause):
    ran = command(*arguments)
    assert (ran.code, ran.out) == (2, "")
    assert cause in ran.err


@pytest.mark.parametrize("name", ["quest.dat", "quest.dat.gz"])
def test_generated_quest_baskets_read_back_and_follow_the_seed(command, tmp_path, name):
    path, contents = tmp_path / name, []
    for seed in (1, 1, 2):
        command("generate", "quest", "--baskets", 300, "--seed", seed, "--output", path)
        contents.append(path.read_bytes())
    assert contents[0] == contents[1] != contents[2]
    assert command("profile", path, "--json").json["baskets"] == 300


@pytest.mark.parametrize(
    ("d", "flags", "baskets"), [(6, [], 7), (6, ["--baskets", 90], 90), (1, [], 2)]
)
def test_the_generated_tight_family_has_its_d(command, tmp_path, d, flags, baskets):
    command("generate", "tight", "--d", d, *flags, "--output", tmp_path / "tight.dat")
    found = command("profile", tmp_path / "tight.dat", "--json").json
    assert (found["baskets"], found["d_index"]) == (baskets, d)


def test_an_empty_result_suggests_thresholds_that_give_one(command, shop):
    notes = command("mine", shop, "--theta", 0.99, "--json").json["notes"]
    (advice,) = (note for note in notes if note.startswith("Nothing reaches"))
    flags = advice.partition(" Try ")[2].rstrip(".").split()
    assert flags[0] == "--theta"
    assert command("mine", shop, *flags, "--json").json["count"] > 0


def test_the_version_is_the_distributions(command):
    assert command("--version").out.strip() == version("vcsample")


@pytest.mark.parametrize(
    ("flag", "needs"),
    [("--gamma=.9", "--task rules"), ("--k=3", "--task top-k"), ("--samples=3", "--method parma")],
)
def test_a_setting_with_no_effect_is_pointed_out(command, shop, flag, needs):
    assert f"has no effect without {needs}" in command("mine", shop, flag).err
    assert "no effect" not in command("mine", shop, flag, *needs.split()).err


@pytest.mark.parametrize(
    "arguments",
    [
        "postgresql://ana:s3c@127.0.0.1/shop",
        "mine shop postgresql://ana:it's/s3c@127.0.0.1/shop",
        "mine shop https://127.0.0.1/shop.csv?signature=s3c",
        "mine user=ana password=s3c",
    ],
)
def test_a_usage_error_shows_no_password(command, arguments):
    ran = command(*arguments.split())
    assert (ran.code, "…" in ran.err, "s3c" in ran.err) == (2, True, False)
