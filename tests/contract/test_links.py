"""The app writes its settings back into the link, so a parameter that is kept was understood."""

from contextlib import suppress
from urllib.parse import parse_qs

import pytest
from streamlit.testing.v1 import AppTest

from . import release
from .driving import ROOT

TOY = {"example": "toy"}


@pytest.fixture(autouse=True)
def _no_search_for_components(monkeypatch):
    """Each new AppTest reads every installed package's metadata, which outlasts the page itself."""
    manager = "streamlit.components.v2.component_manager.BidiComponentManager"
    with suppress(ImportError, AttributeError):  # Another Streamlit is then only slower.
        monkeypatch.setattr(f"{manager}.discover_and_register_components", lambda *_, **__: None)


def visit(query, path="/dimension"):
    app = AppTest.from_file(str(ROOT / "app.py"), default_timeout=120)
    app.switch_page(release.PAGES[path])
    app.query_params.update(query)
    app.run()
    assert not app.exception
    return app


def as_lists(query):
    return {name: value if isinstance(value, list) else [value] for name, value in query.items()}


def link(query, path="/dimension"):
    return as_lists(visit(query, path).query_params)


def assert_kept(query, path="/dimension"):
    after = link(query, path)
    assert {name: after.get(name) for name in query} == as_lists(query)


def defaults(parameters):
    return {name: default for name, (default, _) in parameters.items() if default}


def others(parameters):
    return {name: other for name, (_, other) in parameters.items()}


@pytest.mark.parametrize("path", release.PAGES)
def test_each_page_opens_and_keeps_its_link(path):
    assert_kept(TOY | {"theta": "0.3"}, path)


@pytest.mark.parametrize("without", ["method", "sample-size"])  # Each rules out the other.
def test_parameters_are_kept(without):
    query = others(release.PARAMETERS)
    del query[without]
    assert_kept(TOY | query, "/size")


@pytest.mark.parametrize("kind", ["file", "upload"])
def test_reading_parameters_are_kept(kind):
    assert_kept({kind: "orders.csv"} | others(release.READING_PARAMETERS))


@pytest.mark.parametrize(
    ("name", "choice"),
    [(name, choice) for name, choices in release.CHOICES.items() for choice in choices.split()[1:]],
)
def test_choices_are_kept(name, choice):
    assert_kept(TOY | {name: choice})


@pytest.mark.parametrize(
    ("query", "usual"),
    [
        ({}, release.FIRST_DATA),
        (TOY, defaults(release.PARAMETERS)),
        (TOY | {"error": "relative"}, {"epsilon": release.RELATIVE_EPSILON}),
        ({"upload": "orders.csv"}, defaults(release.READING_PARAMETERS)),
    ],
)
def test_giving_the_defaults_changes_nothing(query, usual):
    assert link(query | usual) == link(query)


def test_bad_and_unknown_parameters_fall_back():
    bad = dict.fromkeys([*release.PARAMETERS, "unknown"], "-x")
    assert link(TOY | bad, "/size") == link(TOY, "/size")


@pytest.mark.parametrize(("query", "size"), release.LINKED_SIZES.items())
def test_a_link_sets_the_sample_size(query, size):
    app = visit(parse_qs(query), "/size")
    shown = [str(getattr(part, "proto", "")) for area in (app.main, app.sidebar) for part in area]
    assert any(f"{size:,}" in text for text in shown)
