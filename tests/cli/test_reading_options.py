"""The options that reshape data, as flags. Their rules are tested with the core."""

import pytest

from tests.core.reading.writers import workbook

FILES = {
    "weights.csv": b"times,tea,jam\n3,1,1\n2,1,0\n",
    "ages.csv": b"age,hue\n31,red\n23,red\n58,blue\n47,blue\n",
    "codes.dat": b"1 2\n1 3\n1\n",
    "names.csv": b"code,name,aisle\n1,tea,drinks\n2,jam,spreads\n3,honey,spreads\n",
    "months.xlsx": workbook({"May": [["tea", "jam"], ["tea"]], "June": [["tea", "jam"]]}),
}


@pytest.mark.parametrize("way", ["--no-stream", "--stream"])
@pytest.mark.parametrize(
    ("given", "item", "partners"),
    [
        ("weights.csv --weight-column times", "tea", {"jam": 3}),
        ("ages.csv --bins 2", "hue=red", {"age=23 to 31": 2}),
        ("codes.dat --names names.csv", "tea", {"jam": 1, "honey": 1}),
        ("codes.dat --names names.csv --name-column aisle", "drinks", {"spreads": 2}),
        ("months.xlsx --all-sheets", "tea", {"jam": 2}),
    ],
)
def test_each_flag_acts(command, tmp_path, monkeypatch, way, given, item, partners):
    monkeypatch.chdir(tmp_path)
    for name, content in FILES.items():
        (tmp_path / name).write_bytes(content)
    found = command("partners", *given.split(), item, way, "--min-count", 1, "--json").json
    assert {one["item"]: one["count"] for one in found["partners"]} == partners
