"""The shattering grid, clicked in a real browser."""

import re

from tests.browser.serving import expect, open_page


def cell(page, basket, item):
    row = page.get_by_role("toolbar", name=f"Items of basket {basket}")
    return row.get_by_role("button", name=item, exact=True)


def press(page, text):
    page.get_by_test_id("stMain").get_by_text(text, exact=True).click()


def expect_vc_dimension(page, value):
    metric = page.get_by_test_id("stMetric").filter(has_text="VC-dimension")
    expect(metric.get_by_test_id("stMetricValue")).to_have_text(str(value))


def test_editing_the_grid_shatters_three_baskets_and_the_edits_last(page, app_url):
    page.goto(f"{app_url}/learn?example=toy&step=shatter")
    cards, blocked = page.locator(".learn-card"), page.locator(".learn-blocked")
    expect(page.get_by_text("All 4 subsets of baskets 2 and 3")).to_be_visible()
    expect(cards).to_have_count(4)
    expect_vc_dimension(page, 2)

    # A held item is filled in, and pointing at a card marks its itemset in the ticked baskets.
    expect(cell(page, 2, "eggs")).to_have_css("background-color", "rgb(0, 114, 178)")
    expect(cell(page, 2, "jam")).not_to_have_css("background-color", "rgb(0, 114, 178)")
    cards.filter(has_text="{eggs} is in basket 2 only").hover()
    expect(cell(page, 3, "eggs")).not_to_have_css("box-shadow", "none")
    expect(cell(page, 3, "bread")).to_have_css("box-shadow", "none")
    expect(cell(page, 4, "eggs")).to_have_css("box-shadow", "none")

    press(page, "Basket 1")
    expect(cards).to_have_count(8)
    expect(blocked).to_have_count(4)
    expect(page.get_by_text("Basket 1 holds all that basket 2 does.")).to_be_visible()

    # With no pause between clicks, as a quick hand would.
    for basket, item in [(1, "milk"), (2, "milk"), (3, "milk"), (4, "rice"), (4, "tea")]:
        cell(page, basket, item).click()
    expect(page.get_by_text("All 8 subsets of baskets 1, 2 and 3")).to_be_visible()
    expect(blocked).to_have_count(0)
    expect_vc_dimension(page, 3)

    press(page, "Next")
    expect(page.get_by_text("3 is reached")).to_be_visible()
    press(page, "Back")
    page.wait_for_url(re.compile("step=shatter"))
    open_page(page, "Dimension")
    page.get_by_role("link", name="See why, in the lesson").click()
    expect(page.get_by_text("All 8 subsets of baskets 1, 2 and 3")).to_be_visible()
    page.reload()
    expect(page.get_by_text("All 8 subsets of baskets 1, 2 and 3")).to_be_visible()
    expect(cell(page, 1, "milk")).to_have_attribute("aria-pressed", "false")
    for item in ("milk", "rice", "tea"):
        expect(cell(page, 4, item)).to_have_attribute("aria-pressed", "true")
