import csv
import re

from tests.browser.serving import expect, settle


def downloaded_runs(page):
    with page.expect_download() as download:
        page.get_by_role("button", name="Download CSV").click()
    return list(csv.DictReader(download.value.path().read_text("utf-8-sig").splitlines()))


def enter(page, label, text):
    page.get_by_label(label, exact=True).fill(text)
    page.keyboard.press("Enter")
    settle(page)


def test_a_study_runs_downloads_and_goes_stale(page, app_url):
    page.goto(f"{app_url}/study?example=toy")
    expect(page.get_by_text("Sizes to draw")).to_be_visible()
    enter(page, "Sample sizes", "10 1,000,000")
    page.get_by_role("button", name="Run the study").click()
    verdict = "A sample of 1,000,000 baskets, though not one of 10, would have done"
    expect(page.get_by_text(verdict)).to_be_visible()
    settle(page)
    runs = [(run["sample_size"], run["close"]) for run in downloaded_runs(page)]
    assert runs == [("10", "False"), ("1000000", "True")] * 5

    enter(page, "Exact Accuracy ε", "0.02")
    expect(page.get_by_text("This study is stale")).to_be_visible()


def test_points_appear_as_they_finish_and_cancelling_keeps_them(page, app_url):
    page.goto(f"{app_url}/study?task=rules&theta=0.005")
    expect(page.get_by_text("Sizes to draw")).to_be_visible()
    enter(page, "Runs of each", "50")
    page.get_by_role("button", name="Run the study").click()
    expect(page.get_by_text("Largest error").first).to_be_visible()
    page.get_by_role("button", name="Cancel").click()
    expect(page.get_by_role("button", name="Continue")).to_be_visible()
    settle(page)
    done = int(page.get_by_text(re.compile("of 400 runs are done")).inner_text().split()[0])
    assert 0 < len(downloaded_runs(page)) == done < 400
