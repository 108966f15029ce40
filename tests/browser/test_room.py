"""What a room needs of every page: it fits the screen, keeps up with a hand, and stays offline."""

from tests.browser.serving import expect, open_page, settle
from vcsample import Goal, required_size
from vcsample_ui.shell.page import PAGES

TOPS = "links => new Set(links.map(link => Math.round(link.getBoundingClientRect().top))).size"
CUT_OFF = """parts => parts
    .filter(part => part.checkVisibility() && part.getBoundingClientRect().right > innerWidth)
    .map(part => part.innerText)"""


def test_every_page_fits_a_phone_and_asks_nothing_of_another_host(page, app_url, outside_requests):
    page.set_viewport_size({"width": 390, "height": 800})
    page.goto(f"{app_url}/?example=toy&replicate=1000000")
    for title in PAGES:
        open_page(page, title)
        assert page.locator(".st-key-navigation a").evaluate_all(TOPS) == 1
        assert not page.locator(".stMain :is(a, [role=tab], [role=radio])").evaluate_all(CUT_OFF)
        # The browser fetches the tab's icon by itself, unseen by any route.
        icon = page.locator("link[rel~=icon]").evaluate("link => link.href")
        assert icon.startswith(("data:", app_url))
    expect(page.locator(".js-plotly-plot")).to_have_count(2)
    assert not outside_requests

    # The same server under another name stands for the outside, to show that it would be noticed.
    elsewhere = app_url.replace("127.0.0.1", "localhost") + "/"
    assert (
        page.evaluate("url => fetch(url).then(() => 'sent', () => 'blocked')", elsewhere)
        == "blocked"
    )
    assert outside_requests.pop() == elsewhere


def test_the_size_follows_a_slider_before_it_is_let_go(page, app_url):
    page.goto(f"{app_url}/size?baskets=1e9&longest=200")
    expect(page.get_by_text("What moves it")).to_be_visible()
    settle(page)
    slider = page.get_by_role("slider", name="Accuracy ε")
    figures = page.locator(
        ":is(.st-key-live-chosen, .st-key-live-bound) [data-testid=stMetricValue]"
    )
    thumb = slider.bounding_box()
    x, y = thumb["x"] + thumb["width"] / 2, thumb["y"] + thumb["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + 20, y, steps=4)
    expect(slider).not_to_have_attribute("aria-valuetext", "0.01")
    epsilon = slider.get_attribute("aria-valuetext")
    size = f"{required_size(Goal(epsilon=float(epsilon)), 200):,}"
    for figure in figures.all():
        expect(figure).to_have_attribute("data-live", size)
    assert "epsilon" not in page.url

    page.mouse.up()
    expect(figures).to_have_text([size, size])
    expect(page.locator("[data-live]")).to_have_count(0)
    assert f"epsilon={epsilon}" in page.url
