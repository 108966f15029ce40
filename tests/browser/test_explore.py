import csv
import json
import re
from dataclasses import replace

import vcsample
from tests.awkward import LABELS, awkward_baskets
from tests.browser.serving import expect, settle
from vcsample_ui.report.html import html_report


def download(page, title, folder):
    button = page.get_by_role("button", name=title, exact=True)
    if not button.is_visible():
        page.get_by_test_id("stPopoverButton").filter(has_text="Download").click()
    with page.expect_download() as started:
        button.click()
    path = folder / started.value.suggested_filename
    started.value.save_as(path)
    return path


def open_offline(page, path):
    """Returns whatever the file asked for besides itself, and every complaint of the browser."""
    trouble = []
    page.on("request", lambda request: request.url == path.as_uri() or trouble.append(request.url))
    page.on("pageerror", trouble.append)
    page.on("console", lambda message: message.type == "error" and trouble.append(message.text))
    page.goto(path.as_uri())
    for place in page.locator("[data-figure]").all():
        expect(place.locator(".point").first).to_be_attached()
    return trouble


def test_a_filtered_download(page, app_url, tmp_path):
    page.goto(f"{app_url}/explore?example=toy")
    expect(page.locator("h1")).to_have_text("Explore 11 of 15 itemsets")
    page.get_by_role("button", name="Find rules").first.click()
    expect(page.locator("h1")).to_contain_text("rules")
    settle(page)
    page.get_by_role("combobox", name="Then").click()
    page.get_by_role("option", name="a", exact=True).click()
    page.keyboard.press("Escape")
    expect(page.locator("h1")).to_contain_text("19 of")
    settle(page)
    page.get_by_test_id("stPopoverButton").filter(has_text="More filters").click()
    page.get_by_role("slider", name="Items in the pattern").last.press("ArrowLeft")
    expect(page.locator("h1")).to_contain_text("12 of")
    page.keyboard.press("Escape")

    page.get_by_role("link", name="Sample size").click()
    expect(page.locator("h1")).not_to_contain_text("Explore")
    page.get_by_role("link", name="Explore").click()
    page.wait_for_url(re.compile("explore.*then=a"))
    page.reload()
    expect(page.locator("h1")).to_contain_text("12 of")
    settle(page)

    path = download(page, "CSV", tmp_path)
    assert path.name == "rules-filtered.csv"
    rows = list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))
    assert len(rows) == 12
    assert all("a" in row["consequent"] for row in rows)
    summary = json.loads(download(page, "JSON", tmp_path).read_bytes())
    assert summary["filters"] == ["with a on the right", "length at most 3"]

    assert open_offline(page, download(page, "HTML report", tmp_path)) == []
    expect(page.locator(".promise")).to_contain_text("filtered, so it is not complete")
    expect(page.locator("[data-figure]")).to_have_count(5)


def test_a_click_on_a_row_or_a_mark_shows_its_baskets(page, app_url):
    page.goto(f"{app_url}/explore?example=toy&theta=0.5")
    expect(page.get_by_role("tab", name="2 baskets with it")).to_be_visible()
    settle(page)
    table = page.get_by_test_id("stDataFrame").first.bounding_box()
    assert table["y"] + 33 * 3 < page.viewport_size["height"]
    page.mouse.click(table["x"] + 60, table["y"] + 33 * 2.5)
    expect(page.get_by_role("heading", name="a, c")).to_be_visible()

    page.get_by_role("tab", name="Matrix").click()
    settle(page)
    page.locator(".scatterlayer .trace").first.locator(".point").first.click(force=True)
    expect(page.get_by_role("heading", name="a, b")).to_be_visible()


def test_the_report_opens_offline_and_keeps_labels_as_text(page, tmp_path):
    few = ["=1+1", *LABELS[17:]]  # Few enough that the plots show them all.
    data = replace(vcsample.read(awkward_baskets(few)), name=LABELS[17])
    goal = vcsample.Goal("rules", epsilon=0.02, theta=0.03, gamma=0.25)
    result = vcsample.mine(data, goal, replicate=10**8, seed=0)
    path = tmp_path / "report.html"
    path.write_bytes(
        html_report(result, data, vcsample.profile(data), vcsample.compare(result, data))
    )

    assert open_offline(page, path) == []
    expect(page.locator("[data-figure]")).to_have_count(7)
    assert page.title() == f"What goes together in {LABELS[17]}"
    expect(page.locator("img")).to_have_count(0)
    drawn = page.locator("svg text").all_text_contents()
    assert {":red[x]", "%{x}", "<r>rich & raw</r>", "=1+1"} <= set(drawn)
