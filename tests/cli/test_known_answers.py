"""Files kept outside the project, each with its right values in an `expected.json`.

VCSAMPLE_TEST_DATA names the folder of public data. Beside it may lie `cases`, small files in
shapes that are easily misread.
"""

import json
import os
from pathlib import Path

import pytest

DATA = Path(os.environ.get("VCSAMPLE_TEST_DATA", os.devnull))
CASES = DATA.parent / "cases"


def rows_of(folder):
    if not (expected := folder / "expected.json").is_file():
        reason = "VCSAMPLE_TEST_DATA does not lead to this folder"
        return [pytest.param(None, marks=pytest.mark.skip(reason=reason))]
    rows = json.loads(expected.read_text("utf-8"))
    return [pytest.param(row, id=" ".join([row["source"], *row["flags"]])) for row in rows]


@pytest.mark.parametrize("row", rows_of(DATA))
def test_public_data_gives_its_profile_and_its_numbers_of_patterns(row, command, monkeypatch):
    monkeypatch.chdir(DATA)
    given = (row["source"], *row["flags"], "--json")
    found = command("profile", *given).json
    mine = ("mine", *given, "--method", "exact", "--theta", row["theta"], "--limit", 1)
    found["itemsets"] = command(*mine).json["count"]
    found["rules"] = command(*mine, "--task", "rules", "--gamma", row["gamma"]).json["count"]
    expected = {key: row[key] for key in row.keys() - {"source", "flags", "theta", "gamma"}}
    assert {key: found[key] for key in expected} == expected


@pytest.mark.parametrize("way", ["--no-stream", "--stream"])
@pytest.mark.parametrize("row", rows_of(CASES))
def test_a_case_gives_its_right_values_or_is_refused(row, way, command, monkeypatch):
    monkeypatch.chdir(CASES)
    given = (row["source"], *row["flags"], way, "--json")
    ran = command("profile", *given)
    if ran.code or row["must"] == "refuse":
        assert "refuse" in row["must"], ran.err
        assert (ran.code, ran.out) == (2, "")
        assert ran.err.count(". ") + ran.err.count("\n") > 1, "It names a cause and a remedy."
        return
    assert (ran.json["baskets"], ran.json["items"]) == (row["baskets"], row["items"])
    if "--bins" in row["what"]:
        assert "--bins" in ran.err
    if pair := row.get("pair"):
        one, other = pair["items"]
        partners = command("partners", *given, one, "--min-count", 1).json["partners"]
        assert {found["item"]: found["count"] for found in partners}[other] == pair["count"]
