import threading

import pytest

from vcsample_ui.shell import drawing_turns
from vcsample_ui.shell.drawing_turns import DrawingTurns


def page(turns, ending):
    """A page's thread, which draws until `ending` is set. Gives the sign that it has begun."""
    drawing = threading.Event()

    def run():
        turns.take(lambda: None)
        drawing.set()
        ending.wait()

    threading.Thread(target=run, daemon=True).start()
    return drawing


@pytest.fixture
def endless_turns(monkeypatch):
    monkeypatch.setattr(drawing_turns, "LONGEST_TURN_SECONDS", 600)
    return DrawingTurns()


def test_a_page_waits_until_the_one_before_has_ended(endless_turns):
    ending = threading.Event()
    assert page(endless_turns, ending).wait(30)
    second = page(endless_turns, ending)
    assert not second.wait(0.2)
    ending.set()
    assert second.wait(30)


def test_a_page_that_goes_on_to_other_work_lets_the_next_one_draw(endless_turns):
    ending = threading.Event()
    endless_turns.take(lambda: None)
    endless_turns.end()
    assert page(endless_turns, ending).wait(30)
    ending.set()


def test_a_slow_page_does_not_hold_up_the_rest():
    turns, ending = DrawingTurns(), threading.Event()
    assert page(turns, ending).wait(30)
    assert page(turns, ending).wait(30)
    ending.set()
