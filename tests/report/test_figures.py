import re
import warnings

import pandas as pd
import pytest
from matplotlib import font_manager
from support.pages import drawn, published
from support.populations import sources, together

from popmomentum.catalog.figures import FIGURES
from popmomentum.report.canvas import Canvas, use_figure_style
from popmomentum.report.figures.swirls import find_turning_points
from popmomentum.report.page import render_report

YEARS = [1980, 1990, 2000, 2010, 2020, 2030]


def lands(names, years=YEARS):
    falling = (
        sources(tfr=2 + at / 2 - (year - 1980) / 60, seed=at, region=name, year=year)
        for at, name in enumerate(names)
        for year in years
    )
    return together(*falling)


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    given = lands("ABCDEFG")
    given["migration"] = given["fertility"][["region", "year"]].drop_duplicates()
    given["migration"] = given["migration"].assign(flow="net migration", direction="net", migrants=900)
    scenarios = {"more": {"quota": [0, 0.3], "immigrant_ages": ["initial", [0, 100, 0]]}}
    settings = {
        "aggregate_regions": {"Sum": "all"},
        "income": {"region": "A", "year": 2020, "scenarios": scenarios},
    }
    return published(tmp_path_factory.mktemp("tables"), given, projected_after=2020, focus=["A"], **settings)


@pytest.mark.parametrize("name", ["transition", "swirls", "replacement_grr", "spe_regions", "beta_chart"])
def test_sums_of_regions_are_not_drawn_among_regions(results, name):
    regions = set(drawn(results, name)[1]["region"])
    assert "A" in regions
    assert "Sum" not in regions


@pytest.mark.parametrize("name", ["rates", "momentum", "fertility_trends"])
def test_only_counted_rates_have_intervals(results, name, tmp_path):
    numbers = drawn(results, name, "A")[1]
    assert numbers.filter(like="_lower").notna().any(axis=1).tolist() == [year <= 2020 for year in YEARS]
    given = lands("A", [2000])
    canvas, numbers = drawn(published(tmp_path, given, projected_after=1990), name, "A")
    assert numbers.filter(like="_lower").empty
    assert "intervals" not in " ".join(canvas.remarks)


def test_the_papers_figures_hold_the_tables_numbers(results):
    women = results.table("momentum").query("sex == 'female'")
    for numbers in (drawn(results, "women", "B")[1], drawn(results, "swirls")[1]):
        assert len(numbers.merge(women)) == len(numbers) > 0
    assert drawn(results, "stable_ages", "A")[1]["year"].unique().tolist() == [1980, 1990, 2010, 2020]
    needed = drawn(results, "replacement_grr")[1]
    assert needed["replacement_grr"].tolist() == pytest.approx((needed["grr"] / needed["nrr"]).tolist())


def test_the_swirl_labels_ends_and_turning_points():
    rows = pd.DataFrame(
        {"year": YEARS, "nrr": [1.5, 1.2, 0.9, 0.8, 0.8, 0.8], "total": [1.2, 1.4, 1.3, 1.1, 1.05, 0.9]}
    )
    assert find_turning_points(rows.assign(projected=rows["year"] > 2020)) == {
        1980: "",
        1990: "momentum peaks",
        2000: "fertility has fallen below replacement",
        2020: "latest observed",
        2030: "momentum has fallen below 1",
    }


def test_women_alone_get_figures_and_a_report(tmp_path):
    given = {
        role: rows.query("sex == 'female'") if "sex" in rows else rows
        for role, rows in lands("ABCDEFG", YEARS[:2]).items()
    }
    results = published(tmp_path, given, focus=["A"])
    for name in (
        "rates",
        "pyramid",
        "stable_ages",
        "four_populations",
        "momentum",
        "swirl",
        "swirls",
        "replacement_grr",
    ):
        assert len(drawn(results, name, "A" * FIGURES[name].of_region)[1]), name
    report = render_report(results)
    assert "women and girls would settle" in report
    assert not re.search(r"\bnan\b", report)


def test_the_report_speaks_plainly_and_says_what_its_numbers_rest_on(results, tmp_path):
    text = re.sub(r"<(style|script)>.*?</\1>|<.*?>", "", render_report(results), flags=re.DOTALL)
    for name in ("income", "income_tradeoff"):
        drawn(results, name, folder=tmp_path)
        text += " ".join(
            re.findall(r">([^<]+)</text>", (tmp_path / f"{name}.svg").read_text(encoding="utf-8"))
        )
    assert not re.search(r"\w_\w|quota|0/100/0|initial", text)
    assert "immigration of 30% a generation and all immigrants aged 20–39" in text
    assert re.search(
        r"a model&#39;s ages, its SPE would hold steady[^\n]*\s*These are net figures[^\n]*not counted",
        text,
    )
    assert "of 7 regions" in text


def test_chinese_japanese_and_korean_names_use_a_system_font(results, tmp_path):
    if not any("cjk" in path.lower() for path in font_manager.findSystemFonts()):
        pytest.skip("no CJK font is installed")
    with use_figure_style():
        warnings.simplefilter("error")  # Matplotlib warns of each letter that it draws as a box
        canvas = Canvas("Ages", "東京都", results.settings, [])
        (axes,) = canvas.add_panels()
        axes.set_yticks([0, 1], ["서울", "广东"])
        canvas.save(tmp_path / "a.png", tmp_path / "a.svg")
    assert canvas.remarks == []
