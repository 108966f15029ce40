import json

import pytest

import vcsample

RULES = ["--task", "rules", "--theta", "1/5", "--gamma", "0.2"]


@pytest.mark.parametrize(
    ("flags", "arguments"),
    [
        (["--if", "MILK", "--sort", "lift"], {"if_items": "milk", "sort": "lift"}),
        (["--then", "milk", "--without", "tea"], {"then_items": "milk", "without_items": "tea"}),
        (["--with", "tea", "--with", "milk"], {"with_items": ["tea", "milk"]}),
        (["--min-lift", "1", "--non-redundant"], {"min_lift": 1, "non_redundant": True}),
        (["--max-items", "2", "--max-confidence", ".9"], {"max_items": 2, "max_confidence": 0.9}),
    ],
)
def test_flags_filter_as_python_does(command, shop, tmp_path, flags, arguments):
    whole = vcsample.mine(shop, vcsample.Goal("rules", theta=0.2, gamma=0.2))
    vcsample.save(whole.filter(**arguments), tmp_path / "python.json")
    saved = json.loads((tmp_path / "python.json").read_text("utf-8"))
    printed = command("mine", shop, *RULES, *flags, "--compare", "--json").json
    for key in ("count", "exact", "guaranteed", "filters", "unfiltered"):
        assert printed[key] == saved[key]
    assert 0 < printed["count"] < printed["unfiltered"]["count"] == len(whole)
    assert printed["exact"] is False
    for one, other in zip(printed["rules"], saved["rules"], strict=True):
        assert one.pop("exact_frequency") == one["frequency"]
        assert one.pop("exact_confidence") == one["confidence"]
        assert one.items() < other.items()


def test_evidence_adds_its_keys_only_when_asked(command, shop):
    plain, weighed = (
        command("mine", shop, *RULES, *more, "--json").json["rules"][0]
        for more in ([], ["--evidence"])
    )
    assert weighed == plain | {"count": 3, "p_value": pytest.approx(0.4), "significant": False}
    assert command("mine", shop, *RULES, "--significant", "--json").json["count"] == 0


@pytest.mark.parametrize(
    ("flags", "advice"),
    [
        (["--min-lift", "9"], "because of the filter “lift at least 9”"),
        (["--if", "MILK", "--gamma", "1", "--theta", ".4"], "gets past the minimum confidence"),
    ],
)
def test_an_empty_list_names_its_cause(command, shop, flags, advice):
    assert advice in command("mine", shop, *RULES, *flags).err


def test_a_frequent_item_with_no_frequent_partner_is_not_blamed_on_theta(command, shop):
    asked = ["mine", shop, "--theta", 0.4, "--with", "tea"]
    assert "because of the filter" in command(*asked, "--min-frequency", 0.5).err
    assert "gets past the minimum frequency" in command(*asked, "--min-items", 2).err


def test_a_filter_that_does_not_fit_is_refused_before_reading(command):
    assert "--then does not apply" in command("mine", "missing.csv", "--then", "tea").err


def test_partners(command, shop):
    found = command("partners", shop, "Milk", "--min-count", 2, "--json").json
    assert (found["items"], found["count"]) == (["milk"], 4)
    measures = {"count": 3, "confidence": 0.75, "lift": 1.25, "p_value": pytest.approx(0.4)}
    assert found["partners"] == [{"item": "bread", **measures, "significant": False}]
    assert "2 more" in command("partners", shop, "milk", "--limit", 1).out


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        (["partners", "bred"], "'bread'"),
        (["mine", "--without", "bred"], "'bread'"),
        (["mine", "--if", "milk"], "--if does not apply"),
        (["mine", "--certain"], "--method certified"),
        (["mine", "--theta", "5/0"], "5/7"),
        (["mine", "--min-count", "6"], "--min-count"),
    ],
)
def test_refusals_name_the_remedy(command, shop, arguments, named):
    ran = command(arguments[0], shop, *arguments[1:])
    assert (ran.code, ran.out) == (2, "")
    assert named in ran.err
