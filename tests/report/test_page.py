import shutil

import pytest
from playwright.sync_api import sync_playwright
from support.projects import AWKWARD, popmomentum, table


@pytest.fixture(scope="module")
def browser():
    if not (chromium := shutil.which("chromium")):
        pytest.skip("Chromium is not installed")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture(params=[1280, 375], ids=["desktop", "phone"])
def page(browser, request):
    """A page that must end with no error and no request beyond its own file."""
    page, faults = browser.new_page(viewport={"width": request.param, "height": 800}, offline=True), []
    page.on("console", lambda message: faults.append(message.text))
    page.on("pageerror", lambda error: faults.append(error))
    page.on("request", lambda sent: sent.is_navigation_request() or faults.append(sent.url))
    yield page
    page.close()
    assert faults == []


def test_a_report_sent_on_its_own_shows_everything_within_the_screen(page, built, tmp_path):
    page.goto(shutil.copy(built / "results/areas/report.html", tmp_path / "sent.html").as_uri())
    assert page.locator("h2").all_inner_texts() == [
        "Where is it heading?",
        "Why?",
        "What does migration add?",
        "How good are the data?",
        "Regions",
        "More figures",
    ]
    drawn = len(list((built / "results/areas/figures").rglob("*.png")))
    assert page.evaluate("[...document.images].filter(image => image.naturalWidth).length") == drawn
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    assert page.locator("h3").first.inner_text() == "<b>Nord</b>, 2005"
    momentum = table(built, "spe").set_index(["region", "year"])["ratio"]["<b>Nord</b>", 2005]
    assert f"total momentum of {momentum:.3f}" in page.inner_text("main")


def test_the_regions_can_be_sorted_and_searched(page, built):
    page.goto((built / "results/index.html").as_uri())
    page.get_by_role("link", name="Read the report").first.click()
    names = page.locator("#region-table tbody th:visible")
    for expected in (AWKWARD, AWKWARD[::-1]):  # their fertility rises in this order
        page.get_by_role("button", name="TFR").click()
        assert names.all_inner_texts() == expected
    page.fill("#search", "edouard")
    assert names.all_inner_texts() == AWKWARD[-1:]


def test_snakemake_makes_its_own_report(project):
    popmomentum("run", "-C", project, "--report", "snakemake.html")
    assert "four_populations" in (project / "snakemake.html").read_text()
