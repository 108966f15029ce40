import pytest

from tests.ui.driving import (
    click,
    control,
    metric,
    session,
    set_to,
    upload,
    visit,
    words,
)
from vcsample_ui.shell.page import PAGES

SHOP = b"milk,bread,tea\nmilk,bread\nmilk,eggs\ntea\nmilk,bread\n" * 40


@pytest.mark.parametrize("page", PAGES)
def test_a_link_from_an_upload_never_shows_the_example(page):
    app = visit(page, upload="mine.csv")
    assert session(app).data is None
    assert not app.error


def test_the_link_from_an_upload_keeps_its_settings_for_the_file():
    app = visit(upload="shop.csv", replicate=40, exclude="tea", theta=0.3)
    assert "made from an upload, **shop.csv**" in words(app)
    settings = session(upload(app, "shop.csv", SHOP)).settings
    assert (settings.replicate, settings.goal.theta, metric(app, "Items")) == (40, 0.3, "3")


@pytest.mark.parametrize("content", [b"", bytes(range(256)) * 8])
def test_a_bad_upload_leaves_the_data_and_settings(content):
    app = upload(visit(theta=0.3), "shop.csv", SHOP)
    before = session(app).settings
    upload(app, "bad.csv", content)
    assert "was not opened" in app.error[0].value
    assert (session(app).settings, metric(app, "Baskets")) == (before, "200")


def test_reading_choices_apply_at_once():
    app = upload(visit(), "shop.csv", SHOP)
    assert control(app.selectbox, "Separator").value == ","
    assert metric(set_to(app, "multiselect", "Items to exclude", ["tea"]), "Items") == "3"
    assert metric(click(app, "Detect again"), "Items") == "4"


def test_pasted_and_generated_data():
    app = visit()
    app.text_area[0].set_value("a, b\nb, c\nc")
    assert metric(click(app, "Use this text"), "Baskets") == "3"
    assert metric(click(app, "Generate family"), "d-index") == "10"
