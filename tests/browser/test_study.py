import csv
import re

from tests.browser.serving import expect, settle


def downloaded_runs(page):
    with page.expect_download() as download:
        page.get_by_role("button", name="Download CSV").click()
    return list(csv.DictReader(download.value.path().read_text("utf-8-sig").splitlines()))


def test_points_appear_as_they_finish_and_cancelling_keeps_them(page, app_url):
    page.goto(f"{app_url}/study?task=rules&theta=0.005")
    page.get_by_label("Runs of each", exact=True).fill("50")
    page.keyboard.press("Enter")
    expect(page.get_by_text("The study draws 50 samples")).to_be_visible()
    page.get_by_role("button", name="Run the study").click()
    expect(page.get_by_text("Largest error").first).to_be_visible()
    page.get_by_role("button", name="Cancel").click()
    expect(page.get_by_role("button", name="Continue")).to_be_visible()
    settle(page)
    done = int(page.get_by_text(re.compile("of 400 runs are done")).inner_text().split()[0])
    assert 0 < len(downloaded_runs(page)) == done < 400
