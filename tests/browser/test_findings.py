"""An analyst drops a file in, and touches no setting."""

import os
import re
from pathlib import Path

import pytest

from tests.browser.serving import expect, settle


def drop(page, app_url, name):
    if not (folder := os.environ.get("VCSAMPLE_TEST_DATA")):
        pytest.skip("VCSAMPLE_TEST_DATA does not name the folder of public data")
    page.set_viewport_size({"width": 1366, "height": 768})
    page.goto(f"{app_url}/?example=toy")
    settle(page)
    page.locator("input[type=file]").first.set_input_files(next(Path(folder).glob(f"*/{name}")))
    expect(page.get_by_role("heading", name=name)).to_be_visible()
    expect(page.get_by_text("Proposed from the data")).to_be_visible()
    settle(page)


def ask(page, item):
    page.get_by_role("combobox", name="What goes with").click()
    page.keyboard.type(item)
    page.get_by_role("option", name=item, exact=True).click()


@pytest.mark.parametrize(
    ("name", "coffee", "answer"),
    [
        ("bakery-long.csv", "Coffee", "Of 4,528 baskets with Coffee, 224 also had Toast"),
        ("groceries.csv", "coffee", "Of 571 baskets with coffee"),
        ("online-retail-day1.csv", "RETRO COFFEE MUGS ASSORTED", "Of 7 baskets with RETRO COFFEE"),
    ],
)
def test_ten_findings_with_no_click_and_partners_in_two(page, app_url, name, coffee, answer):
    drop(page, app_url, name)
    findings = page.locator(".findings li")
    expect(findings.filter(has_text="also had")).to_have_count(10)
    expect(findings.first).to_be_in_viewport(ratio=1)
    expect(findings.first).to_contain_text("significant")
    ask(page, coffee)
    expect(findings.first).to_contain_text(answer)
    expect(page.get_by_role("option")).to_have_count(0)
    expect(findings.first).to_be_in_viewport(ratio=1)


def test_groceries_is_sampled_and_its_error_plotted_with_no_simulation(page, app_url):
    drop(page, app_url, "groceries.csv")
    page.get_by_role("link", name="See the error").click()
    expect(page.get_by_role("heading", name="from a sample of")).to_contain_text("of 9,835 baskets")
    expect(page.get_by_text("Violations (0)")).to_be_visible()
    expect(page.locator(".xtitle").first).to_be_in_viewport(ratio=1)
    assert "replicate" not in page.url

    # A popover's controls are first drawn when it opens, which is after the page has run again.
    page.get_by_role("button", name="Draw again").click()
    page.wait_for_url(re.compile("seed=1"))
    settle(page)
    page.get_by_test_id("stPopoverButton").click()
    expect(page.get_by_role("textbox", name="Limit on patterns")).to_have_value("1,000,000")
    expect(page.get_by_role("switch", name="Compare with exact")).to_be_checked()
