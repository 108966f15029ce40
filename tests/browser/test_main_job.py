import csv
import json
import re
import subprocess
import sys
import zipfile

import psutil
import pytest

from tests.browser.serving import ROOT, expect, open_page, serve, settle
from vcsample_ui.shell.page import PAGES

SHOP = b"milk,bread,tea\nmilk,bread\nmilk,eggs\ntea\nmilk,bread\n" * 40
ODD = [":red[x]", "**b** $1$ `c`", "<b>t</b>", ":smile: a -> b", "www.a.invalid", "=1+1", "![](x)"]


def upload(page, name, content):
    file = {"name": name, "mimeType": "text/plain", "buffer": content}
    page.locator("input[type=file]").first.set_input_files(file)
    expect(page.get_by_role("heading", name=name[-4:])).to_be_visible()
    settle(page)


def press(page, label):
    page.get_by_role("button").filter(has=page.get_by_text(label, exact=True)).click()


def test_upload_slide_mine_and_download(page, app_url):
    size = page.locator(".st-key-required-size")
    page.goto(f"{app_url}/?upload=shop.csv&theta=0.05")
    upload(page, "shop.csv", SHOP)
    open_page(page, "Mine")
    expect(size).to_contain_text("86,052")
    page.get_by_role("slider", name="Accuracy ε").press("ArrowRight")
    page.wait_for_url(re.compile("epsilon=0.015"))
    expect(size).to_contain_text("38,246")
    expect(page.get_by_text("The bound asks for 38,246 baskets")).to_be_visible()
    page.get_by_role("button", name=re.compile("Simulate .* copies")).click()
    expect(page.get_by_text("Violations (0)")).to_be_visible()
    settle(page)
    with page.expect_download() as download:
        press(page, "Download CSV")
    rows = list(csv.DictReader(download.value.path().read_text("utf-8-sig").splitlines()))
    assert (rows[0]["items"], float(rows[0]["exact_frequency"])) == ("{milk}", 0.8)
    press(page, "More")  # Its controls are first shown after several runs of the page.
    expect(page.get_by_label("Limit on patterns")).to_have_value("1,000,000")

    page.reload()
    expect(page.get_by_text("This link was made from an upload")).to_be_visible()


def test_labels_and_file_names_stay_text(page, app_url):
    page.goto(f"{app_url}/?example=toy")
    settle(page)
    name = " ".join(ODD).replace("</b>", "") + ".json"
    upload(page, name, json.dumps([ODD, ODD[:3]]).encode())
    heading = page.get_by_role("heading", name="json")
    assert heading.inner_text().replace("\u2060", "") == f"{name} · 2 baskets"
    expect(heading.locator("a, img, strong, code, .katex")).to_have_count(0)
    ticks = page.locator(".js-plotly-plot").last.locator(".ytick text")
    expect(ticks).to_have_count(len(ODD))
    assert sorted(ticks.all_text_contents()) == sorted(ODD)


@pytest.mark.parametrize("how", ["cancel", "change the goal", "close the tab"])
def test_a_long_run_stops(page, app_url, how):
    (server,) = (child for child in psutil.Process().children() if app_url[-5:] in child.cmdline())
    # By way of a page at rest: a new tab may not draw its sliders until its first run ends.
    page.goto(f"{app_url}/size?method=parma&samples=99&theta=0.002&epsilon=0.001&replicate=100000")
    settle(page)
    page.get_by_role("link", name="Mine").click()
    expect(page.get_by_test_id("stProgress")).to_contain_text(re.compile(r"· \d+ s"))
    if how == "close the tab":
        page.close()
    else:
        if how == "cancel":
            press(page, "Cancel")
        else:
            page.get_by_role("slider", name="Risk δ").press("ArrowRight")
        expect(page.get_by_text("Mining was stopped")).to_be_visible()
    assert any(server.cpu_percent(0.5) < 5 for _ in range(10))


def test_an_installed_wheel_serves_every_page_from_a_first_deep_link(page, tmp_path, monkeypatch):
    build = [sys.executable, "-m", "hatchling", "build", "--target", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "site")
        tops = {name.split("/")[0] for name in wheel.namelist() if "dist-info" not in name}
    assert tops == {"vcsample", "vcsample_core", "vcsample_ui"}
    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "site"))
    # The bytecode shows at the end that the wheel's modules ran, and not the checkout's.
    monkeypatch.delenv("PYTHONDONTWRITEBYTECODE", raising=False)
    monkeypatch.delenv("PYTHONPYCACHEPREFIX", raising=False)
    with serve(folder=tmp_path) as url:
        page.goto(f"{url}/size?example=toy&epsilon=0.013&error=relative")
        expect(page.get_by_label("Exact Accuracy ε")).to_have_value("0.013")
        expect(page.get_by_test_id("stSidebarNav")).to_have_count(0)
        for title in PAGES:
            open_page(page, title)
            assert "?example=toy&error=relative&epsilon=0.013" in page.url
    assert list((tmp_path / "site" / "vcsample_ui" / "__pycache__").glob("text.*"))


def test_back_leaves_the_page_however_many_sliders_were_moved(page, app_url):
    page.goto(f"{app_url}/dimension?example=toy")
    open_page(page, "Sample size")
    for epsilon in ("0.015", "0.02"):
        page.get_by_role("slider", name="Accuracy ε").press("ArrowRight")
        page.wait_for_url(re.compile(f"epsilon={epsilon}"))
    page.go_back()
    expect(page).to_have_title("Dimension · vcsample")
    page.wait_for_url(re.compile("epsilon=0.02"))
