import re

import pytest
from playwright.sync_api import expect
from support.pages import downloaded, plotted, published, settle, visit, write_explorer
from support.populations import column, sources, together, value

from popmomentum.report.explorer import render_explorer
from popmomentum.report.page import render_report

COUNTRIES = ["Japan", "Republic of Korea", "Brazil", "Niger", "Nigeria", "Malta", "<b>Atlantis</b>", "=$1+1$"]
YEARS = [2000, 2010, 2020, 2030]
SIX_DIGITS = 6e-6


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    each = [
        sources(tfr=1.3 + at / 2, seed=at + year, region=region, year=year)
        for at, region in enumerate(COUNTRIES)
        for year in YEARS
    ]
    given = together(*each)
    given["migration"] = given["fertility"][["region", "year"]].drop_duplicates()
    given["migration"] = given["migration"].assign(flow="net migration", direction="net", migrants=900)
    settings = {"projected_after": 2020, "aggregate_regions": {"Sum": "all"}, "constructed": True}
    return published(tmp_path_factory.mktemp("tables"), given, title="Eight lands", **settings)


@pytest.fixture(scope="module")
def file(results, tmp_path_factory):
    return write_explorer(tmp_path_factory.mktemp("sent"), results)


@pytest.mark.exhaustive
def test_the_same_tables_give_the_same_bytes(results, file):
    assert render_explorer(results.restrict_to(None), None) == file.read_text(encoding="utf-8")


def test_the_address_chooses_what_is_said_and_drawn(page, file, results):
    visit(page, file, region="Japan", year=2010)
    assert page.inner_text("h1") == "Eight lands"
    assert page.inner_text("#place").startswith("Japan 2010")
    own = results.table("momentum").query("region == 'Japan' and sex == 'both'")
    assert f"total momentum of {value(own, 'total', year=2010):.3f}" in page.inner_text("#sections")
    observed, projected = plotted(page, "momentum")[:2]
    assert observed == pytest.approx(own["total"][:3].tolist(), rel=SIX_DIGITS)
    assert projected == pytest.approx(own["total"][2:].tolist(), rel=SIX_DIGITS)
    women = results.table("age_structure").query("region == 'Japan' and year == 2010 and sex == 'female'")
    for shares, name in zip(
        plotted(page, "pyramid", "x")[3:], ("observed", "stable", "stationary"), strict=True
    ):
        assert shares == pytest.approx((100 * women[name] / 5).tolist(), rel=SIX_DIGITS)


def test_each_chart_s_csv_has_the_tables_numbers(page, file, results):
    visit(page, file, region="Niger", year=2020, sex="women", measure="nrr")
    own = results.restrict_to(["Niger"])
    women = own.table("momentum").query("sex == 'female'")
    accounts = own.table("spe").query("year == 2020")
    expected = {
        ("momentum", "Women's stable momentum"): women["stable"],
        ("plane", "Niger"): women["nonstable"],
        ("series", "Children per woman (TFR)"): own.table("intrinsic_rates")["tfr"],
        ("rates", "Death rate"): 1000 * own.table("intrinsic_rates")["crude_death_rate"],
        ("accounts", "Net migration"): 1000 * own.table("spe_flows")["relative_effect"],
        ("year-accounts", "Total"): accounts["total_effect"],
        ("atlas", "Net reproduction rate (NRR)"): results.table("intrinsic_rates")
        .query("year == 2020 and region != 'Sum'")["nrr"]
        .sort_values(ascending=False),
    }
    for (chart, series), values in expected.items():
        rows = downloaded(page, chart).set_index("series").loc[[series]]
        numbers = rows.drop(columns=["lower", "upper"], errors="ignore").select_dtypes("number").iloc[:, -1]
        assert numbers.tolist() == pytest.approx(values.tolist(), rel=2 * SIX_DIGITS), chart
        assert rows["constructed"].all()
    assert "'=$1+1$" in set(rows["region"])


def test_projections_and_their_causes_are_the_tables(page, file, results):
    visit(page, file, region="Japan", year=2020, projected="median_age")
    run = results.table("projection").query("region == 'Japan' and scenario == migration == 'current'")
    rows = downloaded(page, "projection").query("series == 'Current fertility, current migration'")
    assert rows["median age"].tolist() == pytest.approx(run["median_age"].tolist(), rel=SIX_DIGITS)
    visit(page, file, region="Japan", year=2020, compare="Niger")
    causes = results.table("growth_causes").query("scenario == 'current' and year == 2100")
    rows = downloaded(page, "causes").query("region == 'Japan'").set_index("series")
    for name in ("momentum", "fertility", "migration"):
        share = 100 * value(causes, name, region="Japan") / run["population"].iloc[0]
        cell = page.locator("#comparison tr", has_text=f"from {name}").locator("td").first.inner_text()
        assert float(cell.replace("−", "-").rstrip("%")) == pytest.approx(share, abs=0.5)
        assert rows.loc[name.capitalize(), "per cent of the starting population"] == pytest.approx(
            share, rel=3 * SIX_DIGITS
        )


def test_hovering_gives_the_exact_value(page, file, results):
    visit(page, file, region="Brazil", year=2020)
    page.locator("#momentum .point").first.hover(force=True)
    total = value(results.table("momentum"), "total", region="Brazil", year=2000, sex="both")
    expect(page.locator("#momentum .hovertext")).to_contain_text(f"{total:.6g}")


def test_projected_and_modelled_figures_are_marked_and_have_no_interval(page, file):
    visit(page, file, region="Niger", year=2030)
    assert "projected" in page.inner_text("#place")
    assert "interval" not in " ".join(page.locator(".passage").all_inner_texts())
    assert page.locator("#accounts h3 .tag").all_inner_texts() == ["modelled", "constructed"]
    assert "Rogers-Castro" in page.inner_text("#notes")
    rows = downloaded(page, "series")
    assert rows["lower"].isna().tolist() == rows["projected"].tolist() == [False, False, False, True]


def test_up_to_six_regions_are_compared(page, file, results):
    visit(page, file, region="Japan", year=2020, compare=COUNTRIES[1:7])
    assert "Up to 6" in page.inner_text("#notice")
    totals = [
        value(results.table("momentum"), "total", region=each, year=2020, sex="both") for each in COUNTRIES
    ]
    shown = page.locator("#comparison tr", has_text="Total momentum").locator("td").all_inner_texts()
    assert shown == [f"{total:.3f}" for total in totals[:6]]
    assert downloaded(page, "plane")["region"].unique().tolist() == COUNTRIES[:6]
    page.get_by_role("button", name="Remove Japan").click()
    expect(page.locator("#place")).to_contain_text("Republic of Korea and 4 others")
    page.go_back()
    expect(page.locator("#place")).to_contain_text("Japan and 5 others")


def test_the_map_chooses_regions_and_lists_those_that_it_lacks(page, file):
    visit(page, file, region="Japan", year=2020)
    assert page.inner_text("#atlas .lacking") == "Not on the map: <b>Atlantis</b>; =$1+1$."
    page.get_by_role("button", name="Compare with Republic of Korea").click()
    expect(page).to_have_url(re.compile("#region=Japan&year=2020&compare=Republic"))
    visit(page, file, region="Brazil", year=2020)
    brazil = page.locator("#atlas .chosen").bounding_box()
    visit(page, file, region="Japan", year=2020)
    page.mouse.click(brazil["x"] + 0.6 * brazil["width"], brazil["y"] + 0.4 * brazil["height"], delay=100)
    expect(page.locator("#place")).to_contain_text("Brazil 2020")


def test_a_sum_of_regions_can_be_seen_but_is_not_ranked(page, file, results):
    visit(page, file, region="Sum", year=2020, measure="population", **{"as": "ranking"})
    assert "sum of regions" in page.inner_text("#place")
    sizes = results.table("spe").query("year == 2020 and region != 'Sum'")["population"]
    assert plotted(page, "atlas", "x") == [pytest.approx(sorted(sizes, reverse=True), rel=SIX_DIGITS)]
    assert "of 8 regions" in page.inner_text("#sections")


def test_names_stay_text(page, file):
    visit(page, file, region="<b>Atlantis</b>", compare="=$1+1$", **{"as": "ranking"})
    assert page.inner_text("#place").startswith("<b>Atlantis</b> and =$1+1$")
    assert all(name in page.text_content("#atlas .plot") for name in COUNTRIES[-2:])
    assert page.locator("main b").count() == 0


def test_an_address_that_cannot_be_met_says_so(page, file):
    visit(page, file, region="Mu")
    assert page.inner_text("#notice") == "This page has no region “Mu”."
    visit(page, file, region="japan", year=2012)
    assert page.inner_text("#notice") == "Japan has nothing for 2012 here, so 2010 is shown."


def test_it_works_by_keyboard(page, file):
    visit(page, file, region="Japan", year=2020)
    page.focus("#region")
    page.keyboard.type("niger\n")
    page.keyboard.press("Tab")
    page.keyboard.type("korea\n")
    for key in ("Tab", "Tab", "Home"):
        page.keyboard.press(key)
    expect(page.locator("#place")).to_contain_text("Niger and Republic of Korea 2000")
    page.keyboard.press("Shift+Tab")
    page.keyboard.press("Enter")
    expect(page.locator("#place")).to_contain_text("2010")
    expect(page.locator("#play")).to_have_text("Play")
    expect(page).to_have_url(re.compile("region=Niger&year=2030&compare="))


def test_it_fits_a_phone(page, file):
    page.set_viewport_size({"width": 360, "height": 740})
    visit(page, file, region="Japan", year=2020, compare=COUNTRIES[1:6])
    settle(page)
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    edges = page.eval_on_selector_all(
        ".main-svg", "all => all.map(each => each.getBoundingClientRect().right)"
    )
    assert 300 < max(edges) < 360


def test_women_alone_in_one_region(page, tmp_path):
    given = {
        role: rows.query("sex == 'female'") if "sex" in rows else rows for role, rows in sources().items()
    }
    results = published(tmp_path, given)
    visit(page, write_explorer(tmp_path, results))
    assert "women only" in page.inner_text("#place")
    assert plotted(page, "momentum", "x")[0] == pytest.approx(
        column(results.table("momentum"), "total") - 1, abs=SIX_DIGITS
    )
    assert "women and girls would settle" in page.inner_text("#sections")
    assert not re.search(r"\b(nan|NaN|undefined|null|Men)\b", page.inner_text("main"))
    assert page.locator("#atlas").is_hidden()


@pytest.mark.quick_cases(1)
@pytest.mark.parametrize(
    ("role", "label"), [("population", "Population"), ("mortality", "Women's life expectancy")]
)
def test_one_source_alone_can_be_explored(page, tmp_path, role, label):
    given = together(sources(region="Aa"), sources(region="Bb", seed=1))[role]
    results = published(tmp_path, {role: given})
    visit(page, write_explorer(tmp_path, results))
    if role == "population":
        expected = given.groupby("region")["population"].sum()
    else:
        expected = column(results.table("life_tables"), "ex", age=0, sex="female")
    rows = downloaded(page, "atlas").sort_values("region")
    assert set(rows["series"]) == {label}
    assert rows.select_dtypes("number").iloc[:, -1].tolist() == pytest.approx(list(expected), rel=SIX_DIGITS)
    assert label.replace("'", "&#39;") in render_report(results)


def test_a_large_dataset_says_what_is_left_out(page, tmp_path, monkeypatch):
    limits = {"REGIONS": 2, "REGION_YEARS": 4, "ROWS_BY_AGE": 10, "PROJECTED_ROWS": 400}
    monkeypatch.setattr("popmomentum.report.results._BATCH", 303)  # so that a group of ages is split
    for name, most in limits.items():
        monkeypatch.setattr(f"popmomentum.report.limits.MOST_{name}", most)
    each = [
        sources(1, seed=year, region=region, year=year) for region in ("Aa", "Bb", "Cc") for year in YEARS
    ]
    results = published(tmp_path, together(*each), focus=["Cc"])
    visit(page, write_explorer(tmp_path, results))
    said = page.inner_text("#left-out")
    assert all(
        words in said for words in ("2 of the 3 regions", "At most 2", "groups of five", "one step in")
    )
    assert page.inner_text("#place").startswith("Cc 2030")
    assert downloaded(page, "series")["year"].tolist() == YEARS
    ages = results.table("age_structure").query("region == 'Cc' and year == 2030 and sex == 'male'")
    shown = downloaded(page, "pyramid").query("series == 'Actual, men'")["per cent of the sex"]
    assert shown.tolist() == pytest.approx(
        (100 * ages.groupby(ages["age"] // 5)["observed"].sum()).tolist(), rel=SIX_DIGITS
    )
