import threading
from contextlib import ExitStack

import numpy as np
import pytest

from tests.ui.driving import click, control, go, metric, session, upload, visit, words
from vcsample import Cancelled, LimitError
from vcsample_ui.shell.cache import BoundedCache
from vcsample_ui.shell.launch import DATA_VARIABLE
from vcsample_ui.shell.work import HEAVY
from vcsample_ui.shell.work_queue import WorkQueue


@pytest.fixture
def served(tmp_path, monkeypatch):
    folder = tmp_path / "served"
    (folder / "leaky").mkdir(parents=True)
    (tmp_path / "private.csv").write_text("secret,thing\nsecret\n")
    (folder / "shop.csv").write_text("milk,tea\nmilk\nmilk\n")
    (folder / ".hidden.csv").write_text("secret,thing\nsecret\n")
    (folder / "link.csv").symlink_to(tmp_path / "private.csv")
    (folder / "to-hidden.csv").symlink_to(folder / ".hidden.csv")
    (folder / "loop.csv").symlink_to(folder / "loop.csv")
    (folder / "up").symlink_to(tmp_path)
    (folder / "leaky" / "link.csv").symlink_to(tmp_path / "private.csv")
    monkeypatch.setenv(DATA_VARIABLE, str(folder))
    return folder


def test_the_folders_files_are_listed_opened_and_read_again_when_they_change(served):
    app = visit(file="shop.csv")
    assert metric(app, "Baskets") == "3"
    listed = next(box for box in app.selectbox if "streamed" in box.label).options
    assert listed == ["leaky", "shop.csv"]
    (served / "shop.csv").write_text("milk,tea\nmilk\n")
    assert metric(visit(file="shop.csv"), "Baskets") == "2"


@pytest.mark.parametrize(
    "name",
    [
        "../private.csv",
        "{parent}/private.csv",
        "file://{parent}/private.csv",
        "link.csv",
        "loop.csv",
        "up/private.csv",
        "leaky",
        "leaky/link.csv",
        ".hidden.csv",
        "to-hidden.csv",
        "",
        "-",
        "example:toy",
        "*.csv",
        "a\x00b",
        "x" * 900,
    ],
)
def test_nothing_outside_the_folder_can_be_read(served, name):
    app = visit(file=name.format(parent=served.parent))
    assert session(app).data is None
    assert "offers no file" in words(app)


def test_without_a_folder_no_file_can_be_read():
    assert "offers no file" in words(visit(file="README.md"))


def test_messages_do_not_reveal_where_the_folder_is(served):
    (served / "empty.csv").touch()
    shown = words(visit(file="empty.csv"))
    assert "was not opened" in shown
    assert str(served) not in shown


def test_visitors_with_one_file_name_see_only_their_own():
    first = click(go(upload(visit(), "a.csv", b"milk,tea\nmilk\n"), "Mine"), "Mine")
    second = visit(upload="a.csv")
    assert (session(second).data, session(second).run) == (None, None)
    click(go(upload(second, "a.csv", b"nails,glue\nglue\n"), "Mine"), "Mine")
    assert set(session(first).run.result.patterns.labels) == {"milk", "tea"}
    assert set(session(second).run.result.patterns.labels) == {"nails", "glue"}


def test_a_streamed_file_is_compared_only_on_request(served, monkeypatch):
    monkeypatch.setattr("vcsample_core.streaming.open.STREAM_LINES_FROM", 0)
    app = visit(file="shop.csv", replicate=10**6)
    assert "not loaded into memory" in words(app)
    assert metric(go(app, "Dimension"), "d-index") == "1"
    assert session(click(go(app, "Mine"), "Mine")).run.comparison is None
    assert control(app.button, "Compare with the exact result")
    assert session(click(app, "Compare with the exact")).run.comparison.close


def test_the_cache_is_bounded_by_entries_and_by_bytes():
    cache = BoundedCache(max_entries=3, max_bytes=1000)
    for key in "abcad":
        cache.get(key, lambda: np.zeros(10))
    assert [key for key in "abcd" if key in cache] == ["a", "c", "d"]
    cache.get("large", lambda: (np.zeros(110), 1.0))
    assert [key for key in "abcd" if key in cache] == ["d"]


def test_runs_queue_in_order_with_their_place_and_can_leave():
    queue, places, queued = WorkQueue(slots=1, most_waiting=2), [], threading.Event()

    def second():
        with queue.turn(lambda place: queued.set()):
            places.append("second ran")

    def give_up(place):
        places.append(place)
        with pytest.raises(LimitError), queue.turn(places.append):
            pass
        raise Cancelled

    waiter = threading.Thread(target=second)
    with queue.turn(places.append):
        waiter.start()
        queued.wait()
        with pytest.raises(Cancelled), queue.turn(give_up):
            pass
    waiter.join()
    assert (places, len(queue)) == ([2, "second ran"], 0)


def test_a_series_of_runs_makes_way_for_one_that_waits():
    queue, order, queued = WorkQueue(slots=1, most_waiting=2), [], threading.Event()

    def second():
        with queue.turn(lambda place: queued.set()):
            order.append("other run")

    with queue.turn(lambda place: None) as make_way:
        threading.Thread(target=second).start()
        queued.wait()
        make_way()
        order.append("next of the series")
    assert order == ["other run", "next of the series"]


def test_a_small_upload_waits_for_no_heavy_run():
    app = visit(example="toy")
    with ExitStack() as busy:
        for _ in range(HEAVY._slots):
            busy.enter_context(HEAVY.turn(print))
        assert metric(upload(app, "a.csv", b"milk,tea\nmilk\n"), "Baskets") == "2"


def test_a_links_unusable_reading_options_fall_back_to_detection(served):
    app = visit(file="shop.csv", item_column="nope")
    assert metric(app, "Baskets") == "3"
    assert "reading options were not used" in words(app)
    assert list(app.query_params) == ["file"]


def test_a_streamed_file_that_has_changed_is_opened_again_by_mining(served, monkeypatch):
    monkeypatch.setattr("vcsample_core.streaming.open.STREAM_LINES_FROM", 0)
    app = click(visit("Mine", file="shop.csv", replicate=10**6), "Mine")
    (served / "shop.csv").write_text("milk,tea\nmilk\nmilk\njam\n")
    assert session(click(app, "Mine")).run.result.baskets == 4 * 10**6
