"""A real server on the loopback address, and waiting for its pages."""

from contextlib import contextmanager
from pathlib import Path

import pytest

from benchmarks import server

expect = pytest.importorskip("playwright.sync_api").expect
ROOT = Path(__file__).parents[2]


@contextmanager
def serve(*flags, folder=ROOT):
    with server.serve(*flags, cwd=folder) as (port, _):
        yield f"http://127.0.0.1:{port}"


def settle(page):
    """Wait until the page has run to its end, and check that it did not crash.

    A run may not have begun yet, so after a click first expect something that the run shows.
    """
    expect(page.locator(".st-key-navigation a").first).to_be_visible()
    page.wait_for_timeout(300)
    expect(page.get_by_test_id("stApp")).to_have_attribute("data-test-script-state", "notRunning")
    expect(page.get_by_test_id("stSkeleton")).to_have_count(0)
    expect(page.get_by_test_id("stException")).to_have_count(0)


def open_page(page, title):
    page.locator(".st-key-navigation a").filter(has_text=title).click()
    expect(page).to_have_title(f"{title} · vcsample")
    settle(page)
