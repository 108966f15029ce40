from dataclasses import replace

from tests.ui.driving import click, control, metric, rerun, session, set_to, upload, visit, words
from vcsample_core.reading.options import Upload
from vcsample_ui.shell.launch import DATA_VARIABLE

LINES = b"order,code\n1,a1\n1,b2\n2,a1\n3,a1\n3,b2\n3,c3\n"
NAMES = b"code,name,aisle\na1,tea,drinks\nb2,coffee,drinks\nc3,jam,spreads\n"


def items(app):
    return set(session(app).data.source.labels)


def test_a_look_up_names_the_items_and_rolls_them_up():
    app = upload(visit(example="toy"), "lines.csv", LINES)
    assert "look like codes" in words(app)
    origin = session(app).settings.origin
    reading = replace(origin.reading, names=Upload("names.csv", NAMES))
    session(app).request(replace(origin, reading=reading), LINES)
    assert items(rerun(app)) == {"tea", "coffee", "jam"}
    assert "look like codes" not in words(app)
    assert items(click(app, "Drop the names")) == {"a1", "b2", "c3"}


def test_a_link_finds_its_look_up_in_the_servers_folder_alone(tmp_path, monkeypatch):
    folder = tmp_path / "served"
    folder.mkdir()
    (folder / "lines.csv").write_bytes(LINES)
    for place in (folder, tmp_path):
        (place / "names.csv").write_bytes(NAMES)
    monkeypatch.setenv(DATA_VARIABLE, str(folder))
    rolled_up = visit(file="lines.csv", names="names.csv", name_column="aisle")
    assert items(rolled_up) == {"drinks", "spreads"}
    for outside in ("../names.csv", tmp_path / "names.csv"):
        app = visit(file="lines.csv", names=outside)
        assert items(app) == {"a1", "b2", "c3"}
        assert "not on this server" in words(app)


def test_weights_and_bins_apply_at_once_and_go_into_the_link():
    rows = "".join(f"{'ab'[n % 2]},{'xyz'[n % 3]},{n * 1.5},{1 + n % 2}\n" for n in range(20))
    app = upload(visit(example="toy"), "t.csv", f"sex,town,age,times\n{rows}".encode())
    set_to(app, "selectbox", "Layout", "table")
    assert metric(set_to(app, "selectbox", "Weight column", "times"), "Baskets") == "30"
    set_to(app, "selectbox", "Bins", 2)
    assert sum(label.startswith("age") for label in items(app)) == 2
    assert (app.query_params["bins"], app.query_params["weight-column"]) == ("2", "times")


def test_notes_name_controls_and_no_flags():
    app = upload(visit(example="toy"), "lines.csv", LINES + b"4,NONE\n")
    assert "--" not in words(app)
    assert control(app.selectbox, "Item column").value == "code"
