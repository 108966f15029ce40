import pytest

from tests.ui.driving import (
    click,
    control,
    figures,
    go,
    metric,
    required,
    rerun,
    session,
    set_to,
    upload,
    visit,
    words,
)
from vcsample_ui.shell.origin import Origin
from vcsample_ui.study import times as study_times

RUN = "Run the study"


def toy(**query):
    return visit("Error study", example="toy", **query)


def line(figure, name):
    (trace,) = (trace for trace in figure["data"] if trace.get("name") == name)
    return dict(zip(trace["x"], trace["y"], strict=True))


def marks(figure):
    shapes = figure["layout"]["shapes"]
    return {s["label"]["text"].strip(): s["x0" if "yref" in s else "y0"] for s in shapes}


def test_before_the_first_click_it_shows_the_sizes_and_the_bound():
    app = toy(replicate=1000)
    (figure,) = figures(app)
    assert max(line(figure, "Sizes to draw")) == required(app)
    assert marks(figure) == {"ε": 0.01, "VC bound": required(app), "the data": 4}


@pytest.mark.parametrize("error", ["absolute", "relative"])
@pytest.mark.parametrize("task", ["itemsets", "top-k", "rules"])
def test_each_task(task, error):
    app = click(toy(task=task, error=error, k=3), RUN)
    *errors, quality = figures(app)
    bound = marks(errors[0])["VC bound"]
    assert len(errors) == (2 if task == "rules" else 1)
    for figure in errors:
        largest, mean = line(figure, "Largest error"), line(figure, "Mean error")
        assert mean[bound] < largest[bound] < marks(figure)["ε"]
    assert line(quality, "Runs that were ε-close")[bound] == 1
    assert "would have done" in app.subheader[0].value


def test_a_study_outlasts_the_page_and_is_stale_only_while_its_settings_differ():
    app = click(set_to(toy(), "text_input", "Sample sizes", "10, 2,000 1e6"), RUN)
    drawn = figures(app)
    assert list(line(drawn[0], "Mean error")) == [10, 2000, 1_000_000]
    assert "certified" in marks(drawn[0])
    go(go(app, "Dimension"), "Error study")
    session(app).change(replicate=50)
    rerun(app)
    assert "stale" not in words(app)
    for kind, label, other in [
        ("select_slider", "Accuracy ε", 0.02),
        ("number_input", "Runs of each", 2),
        ("text_input", "Sample sizes", "10"),
        ("text_input", "Seed", "7"),
    ]:
        before = control(getattr(app, kind), label).value
        assert "stale" in words(set_to(app, kind, label, other))
        assert figures(app) == drawn
        assert "stale" not in words(set_to(app, kind, label, before))
    assert "stale" in words(upload(app, "other.csv", b"a,b\na\n"))


def test_an_unfinished_study_continues_where_it_stopped():
    app = click(toy(), RUN)
    study = app.session_state["error-study"]
    whole = list(study.runs)
    del study.runs[3:]
    assert "3 of 40 runs are done" in words(rerun(app))
    click(app, "Continue")
    assert study.runs == whole


@pytest.mark.parametrize(
    ("text", "message"),
    [("lots", "no whole number"), ("0", "sample size is 0"), ("5 " * 13, "at most 12")],
)
def test_bad_sizes_are_refused(text, message):
    app = set_to(toy(), "text_input", "Sample sizes", text)
    assert message in words(app)
    assert control(app.button, RUN).disabled


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ({"task": "top-k"}, "No sample could be mined"),
        ({"theta": 0.95}, "The exact result has no itemset"),
        ({"max_patterns": 2}, "more than 2 patterns"),
        ({"epsilon": 1e-12}, "No size tried was enough"),
    ],
)
def test_dead_ends_are_explained(query, message):
    app = click(toy(**query), RUN)
    assert message in words(app)
    assert all(any(trace["x"] for trace in figure["data"]) for figure in figures(app))


def test_errors_of_zero_are_not_lost_on_the_log_axis():
    app = click(upload(toy(), "same.csv", b"a,b\n" * 5), RUN)
    assert "exactly 0" in words(app)
    assert set(app.dataframe[0].value["Largest error"]) == {0}


def test_an_epsilon_that_allows_no_sample_has_a_remedy():
    app = toy(epsilon=0.1)
    assert control(app.button, RUN).disabled
    assert not control(click(app, "Use ε = 0.01").button, RUN).disabled


def test_timing_ignores_replication():
    app = click(toy(replicate=10**9), "Time this data")
    assert "4 baskets, all real" in words(app)
    assert metric(app, "VC bound") == metric(app, "Certified") == "no sample"


def test_one_click_opens_generated_data_and_times_it(monkeypatch):
    monkeypatch.setattr(study_times, "LARGE", Origin("example", "quest-60000"))
    app = click(toy(epsilon=0.05, theta=0.05), "Open 3,000,000")
    assert session(app).data.source.n == 60_000
    assert list(line(figures(app)[-1], "VC bound")) == [0.2, 0.13, 0.079, 0.05]
    assert "×" in metric(app, f"VC bound, {required(app):,} baskets")


def test_without_data_it_points_to_the_data_page():
    assert "Upload it" in words(visit("Error study", upload="x.csv"))
