"""Flags in the report, the explorer and the workbook of a project that has been run."""

import shutil

import pandas as pd
import pytest
from support.pages import downloaded, visit
from support.projects import AWKWARD, configure, popmomentum, table

# The first is in focus, and the second has an apostrophe before its name in a CSV file.
FLAGGED, UNFLAGGED = AWKWARD[:2], AWKWARD[2]


@pytest.fixture(scope="module")
def flagged(built, tmp_path_factory):
    """Two regions have a warning on their momentum and SPE; a third has one on its Pearson curves alone."""
    project = shutil.copytree(built, tmp_path_factory.mktemp("flagged") / "copy")

    def warn_of(regions):
        check = {"type": "expect_column_values_to_not_be_in_set", "column": "region", "value_set": regions}
        return [check | {"severity": "warning"}]

    tables = {"momentum": warn_of(FLAGGED), "spe": warn_of(FLAGGED), "pearson": warn_of([UNFLAGGED])}
    configure(project, expectations=tables)
    popmomentum("run", "-C", project)
    return project


def own_warning(project, name):
    notes = table(project, "notes").query(f"stage == 'validation/{name}'")
    (text,) = set(notes.loc[notes["text"].str.contains("set"), "text"])
    return text


@pytest.fixture(scope="module")
def warning(flagged):
    assert own_warning(flagged, "momentum") == own_warning(flagged, "spe")
    return own_warning(flagged, "momentum")


def regions_with(warning, rows):
    has_it = rows["warnings"].astype("str").str.contains(warning, regex=False)
    return set(rows.loc[has_it, "region"].str.removeprefix("'"))


def test_each_sheet_ends_in_the_warnings_behind_its_table(flagged, warning):
    sheets = pd.read_excel(flagged / "results/areas/summary.xlsx", sheet_name=None, engine="openpyxl")
    del sheets["columns"]
    for name, rows in sheets.items():
        assert list(rows) == [*table(flagged, name), "warnings"]
    assert regions_with(warning, sheets["momentum"]) == regions_with(warning, sheets["spe"]) == set(FLAGGED)
    assert regions_with(warning, sheets["intrinsic_rates"]) == set()
    assert regions_with(own_warning(flagged, "pearson"), sheets["momentum"]) == set()
    assert sheets["spe"]["warnings"].dropna().map(lambda text: text.count(warning)).max() == 1


def test_the_report_gives_the_warning_with_each_flagged_figure_and_no_other(page, flagged, warning):
    page.set_viewport_size({"width": 375, "height": 800})
    page.goto((flagged / "results/areas/report.html").as_uri())
    for place, words, is_flagged in (
        (".statement", "That is a total momentum of", True),
        (".statement", "a net reproduction rate of", False),
        (".headlines > li", "momentum: the change", True),
        (".headlines > li", "children per woman", False),
        ("figcaption", "Total momentum is the final size", True),
        ("figcaption", "Curves with the moments", False),
        ("#region-table tr", FLAGGED[1], True),
        ("#region-table tr", AWKWARD[-1], False),
    ):
        # The warning itself names the flagged regions, so a row is found by its heading.
        own = page.locator(place).filter(has_text=words)
        if place.endswith("tr"):
            own = page.locator(place).filter(has=page.get_by_role("link", name=words))
        assert (warning in own.text_content()) == is_flagged, words
    assert own_warning(flagged, "pearson") not in page.text_content("#region-table")
    assert page.text_content("ul.notes >> nth=0").count(warning) == 1
    headline = page.locator(".headlines > li", has_text="momentum: the change")
    headline.get_by_text("flagged").click()
    assert warning in headline.inner_text()
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def test_a_picture_of_all_regions_names_the_flagged_ones(page, flagged, warning):
    page.goto((flagged / "results/areas/report.html").as_uri())
    caption = page.locator("figcaption", has_text="Births and each flow of migrants in the latest year")
    places = caption.locator("li", has_text=warning).locator("small").text_content()
    assert set(places.split("; ")) == {f"{region} 2005" for region in FLAGGED}


def test_the_explorer_flags_only_the_flagged_of_the_compared_regions(page, flagged, warning):
    visit(page, flagged / "results/areas/explorer.html", region=UNFLAGGED, year=2005, compare=FLAGGED)
    cells = page.locator("#comparison tr", has_text="Total momentum").locator("td").all_text_contents()
    assert [warning in cell for cell in cells] == [False, True, True]
    assert warning not in page.locator("#comparison tr", has_text="TFR").first.text_content()
    passages = page.locator(".passage", has_text="(its SPE)").all_text_contents()
    assert [passage.count(warning) for passage in passages] == [0, 1, 1]
    for chart in ("atlas", "momentum", "plane", "pyramid", "accounts"):
        assert regions_with(warning, downloaded(page, chart)) == set(FLAGGED), chart
        assert warning in page.text_content(f"#{chart} > div > .flags")
    assert warning not in page.text_content("#rates")
    page.locator("#momentum footer summary").click()
    page.wait_for_selector("#momentum table")
    assert page.locator("#momentum tbody tr", has_text=warning).count() == 4  # two regions in two years
    crosses = page.eval_on_selector("#momentum .plot", "plot => plot.data.at(-1).y")
    totals = table(flagged, "momentum").query("region in @FLAGGED and sex == 'both'")["total"]
    assert all(min(abs(cross - total) for cross in crosses) < 1e-5 for total in totals)


def test_the_explorer_gives_a_warning_once_in_a_passage_and_marks_headlines(page, flagged, warning):
    visit(page, flagged / "results/areas/explorer.html", region=FLAGGED[0], year=2005)
    passage = page.locator(".passage", has_text="(stable momentum)")
    assert passage.text_content().count(warning) == 1
    assert "flagged as above" in passage.locator(".statement", has_text="From 2000 to 2005").inner_text()
    assert warning in page.locator("#headlines > li", has_text="momentum: the change").text_content()
