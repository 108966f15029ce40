"""A click can leave the browser before the answer to the one before has arrived."""

from streamlit.runtime.scriptrunner import get_script_run_ctx

from tests.ui.driving import control, session, set_to, visit
from tests.ui.learn.driving import grid_rows, lesson, open_step, tick
from vcsample_ui.shell import widgets


def test_a_quick_second_click_does_not_load_the_preset_again():
    app = tick(open_step(visit("Learn", upload="none.csv"), "2 Shatter"), 1, 2, 3)
    first, second, *_ = grid_rows(app)
    preset = control(app.selectbox, "Start from")
    preset.set_value(preset.value)  # What the browser goes on showing, and sending.
    first.set_value(first.value[:3]).run()
    second.set_value(second.options[:3]).run()
    grid = lesson(app).grid
    assert ([len(row) for row in grid.rows], grid.picked) == ([3, 3, 2, 1], {0, 1, 2})


def test_the_box_beside_a_slider_does_not_undo_a_quick_second_move():
    app = visit("Sample size", d=5)
    epsilon, delta = (control(app.select_slider, label) for label in ("Accuracy ε", "Risk δ"))
    control(app.text_input, "Exact Accuracy ε").set_value("0.01")
    epsilon.set_value(0.02).run()
    delta.set_value(0.05).run()
    goal = session(app).settings.goal
    assert (goal.epsilon, goal.delta) == (0.02, 0.05)


def test_an_edit_is_kept_when_a_newer_click_stops_its_run(monkeypatch):
    showing = widgets.showing

    def stopped_just_before(name, value, changed, argument=None):
        options = showing(name, value, changed, argument)

        def on_change():
            get_script_run_ctx().script_requests.request_stop()
            options["on_change"]()

        return options | {"on_change": on_change}

    monkeypatch.setattr(widgets, "showing", stopped_just_before)
    app = set_to(visit("Sample size", d=5), "select_slider", "Accuracy ε", 0.02)
    assert session(app).settings.goal.epsilon == 0.02
