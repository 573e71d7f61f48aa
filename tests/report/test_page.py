import shlex
import shutil

import pytest
from support.pages import settle
from support.projects import AWKWARD, popmomentum, table

from popmomentum.cli import main


@pytest.mark.parametrize("width", [1280, 375])
def test_a_report_sent_on_its_own_shows_everything_within_the_screen(page, built, tmp_path, width):
    page.set_viewport_size({"width": width, "height": 800})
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


def test_a_row_leads_to_the_explorer_whose_commands_run(page, built, capsys, monkeypatch):
    page.goto((built / "results/areas/report.html").as_uri())
    page.get_by_role("link", name=AWKWARD[-1]).click()
    settle(page)
    assert page.inner_text("#place").startswith(f"{AWKWARD[-1]} 2005")
    page.eval_on_selector_all(".chart:not([hidden]) details", "all => all.forEach(each => each.open = true)")
    page.wait_for_selector("#accounts pre")
    commands = {line for text in page.locator(".chart pre").all_inner_texts() for line in text.splitlines()}
    assert len(commands) > 4
    monkeypatch.chdir(built)
    for command in commands:
        assert not main(shlex.split(command)[1:])
        assert AWKWARD[-1] in capsys.readouterr().out


def test_snakemake_makes_its_own_report(project):
    popmomentum("run", "-C", project, "--report", "snakemake.html")
    assert "four_populations" in (project / "snakemake.html").read_text()
