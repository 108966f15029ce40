import os
import shutil
from urllib.parse import urlsplit

import pytest

PATIENCE_MS = 90_000  # The first request may wait for the kernels to compile.
QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--disable-quic",
    "--disable-sync",
    "--disable-software-rasterizer",
    # Each new context would otherwise load the browser's own pages as well.
    "--disable-features=PreloadTopChromeWebUI,WebUIOmniboxPopup,WebUIOmniboxAimPopup",
    "--no-first-run",
    # What Playwright cannot intercept, such as the tab's icon, still finds no other host.
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]


@pytest.fixture(scope="module")
def browser():
    api = pytest.importorskip("playwright.sync_api")
    names = ("chromium", "chromium-browser", "google-chrome")
    program = next(filter(None, map(shutil.which, names)), None)
    if program is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("there is no Chromium on the PATH")
    api.expect.set_options(timeout=PATIENCE_MS)
    with api.sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=QUIET)


@pytest.fixture(scope="session")
def app_url():
    from tests.browser.serving import serve

    with serve() as url:
        yield url


@pytest.fixture
def outside_requests():
    """What the page asked of any host but the test's server. The test fails if there is any."""
    asked = []
    yield asked
    assert not asked


@pytest.fixture
def page(browser, outside_requests):
    def block(route):
        outside_requests.append(route.request.url)
        route.abort()

    context = browser.new_context(viewport={"width": 1366, "height": 1000})
    context.set_default_timeout(PATIENCE_MS)
    context.route(lambda url: urlsplit(url).hostname not in (None, "127.0.0.1"), block)
    yield context.new_page()
    context.close()
