import numpy as np
import pandas as pd
import pytest
from spoil_world import EVERY_STEP, YEARS, errors, heaped, with_all_three, without_children, without_deaths
from support.populations import analysis_of, column, hazard, noted, value
from world_counts import KEYS, as_sources, on_groups, world_counts

from popmomentum import InputError
from popmomentum.config.load import parse_dataset
from popmomentum.demography.smoothing import smooth_counts
from popmomentum.report.findings.census import describe_dataset, describe_regions
from popmomentum.report.results import Results

WANTED = ["life_tables", "undercoverage_effect", "age_heaping", "intrinsic_rates", "momentum"]
analyze = analysis_of(WANTED)
GROWTH, FIVES = 0.02, [0, 1, *range(5, 91, 5)]
DEATHS = {"deaths": "growth_balance", "deaths_from_age": 15}
OF_FIVE_YEAR_GROUPS = 0.03  # the published formulas are about 2% high on an exactly stable population


def stable(years=YEARS, region="A", starts=FIVES, arrivals=0.0):
    """A stable population in tenths of a year, whose fertility gives its own births.

    Those aged 40 to 59 are joined by migrants at the yearly rate `arrivals`.
    """
    age, parts = np.arange(0.05, 115, 0.1), []
    joining = arrivals * ((age > 40) & (age < 60))
    for sex, born, excess in (("female", 1, 1), ("male", 1.05, 1.4)):
        leaving = excess * hazard(age) - joining
        persons = 1e4 * born * np.exp(0.05 * leaving - 0.1 * np.cumsum(leaving) - GROWTH * age)
        mothers = persons * np.exp(-(((age - 28) / 8) ** 2)) * ((age > 15) & (age < 50))
        counts = {
            "population": persons,
            "deaths": persons * excess * hazard(age),
            "migrants": persons * joining,
        }
        counts["births"] = 2.05e5 * mothers / mothers.sum() * (sex == "female")
        for year in years:
            grown = {name: each * np.exp(GROWTH * (year - YEARS[0])) for name, each in counts.items()}
            parts.append(pd.DataFrame({"region": region, "year": year, "sex": sex, "age": age, **grown}))
    return on_groups(pd.concat(parts), starts)


def mended(counts, **others):
    return analyze(**as_sources(counts) | {"fertility": None, "census": DEATHS} | others)


def completeness(tables, method="growth_balance", name="completeness"):
    return column(tables["completeness"], name, method=method)


@pytest.mark.parametrize("method", ["carrier_farrag", "karup_king_newton", "arriaga", "un", "strong"])
@pytest.mark.parametrize("groups", [6, 13, 16])
def test_smoothing_keeps_totals_and_gives_no_negative_count(method, groups):
    random = np.random.default_rng(groups)
    counts = random.lognormal(5, 2, (500, groups)) * (random.random((500, groups)) > 0.3)
    found, _ = smooth_counts(counts, method)
    assert found.min() >= 0
    assert found.sum(axis=-1) == pytest.approx(counts.sum(axis=-1))


def test_smoothing_removes_heaping_on_single_years():
    true = stable((2000,), starts=range(101))
    weights = np.where(true["age"].between(20, 79), np.where(true["age"] % 5 == 0, 1.8, 0.8), 1)
    counts = true.assign(population=true["population"] * weights)
    tables = analyze(population=as_sources(counts)["population"], census={"smoothing": "arriaga"})
    assert tables["age_heaping"]["whipple"].min() > 1.7
    relative = (tables["population"]["population"] / true["population"])[true["age"] < 70]
    assert relative.to_numpy() == pytest.approx(1, abs=0.04)


def test_a_heaped_census_is_flagged_and_left_as_it_is_but_an_estimate_gets_no_alarm(analyze_files):
    counts = as_sources(heaped(stable((2000,))))["population"]
    census, estimate = (
        analyze_files({"population": [(counts, {"adjusted": each})]}) for each in (False, True)
    )
    assert noted(census, "heaped on tens", "warning") and not noted(estimate, "heaped")
    assert census["population"]["population"].tolist() == pytest.approx(counts["population"].tolist())
    assert "undercoverage_effect" not in census


@pytest.mark.parametrize("starts", [range(0, 91, 5), range(91)])
def test_a_tenth_of_young_children_is_restored(starts):
    true = stable(starts=starts)
    found = analyze(**as_sources(without_children(true)), census={"children": True})["population"]
    assert found["population"].to_numpy() == pytest.approx(true["population"].to_numpy(), rel=0.01)
    assert found.query("age < 5")["undercoverage_rate"].to_numpy() == pytest.approx(0.1, abs=0.01)


def test_children_are_restored_on_top_of_a_survey_and_in_each_member_of_a_region():
    true = pd.concat([stable(region=name) for name in "AB"])
    counts = without_children(true.assign(population=0.96 * true["population"]))
    survey = pd.DataFrame({"rate": ["4%"]})
    tables = analyze(
        **as_sources(counts),
        undercoverage=survey,
        census={"children": True},
        combine_regions={"AB": ["A", "B"]},
    )
    infants = value(tables["population"], "undercoverage_rate", year=2010, sex="male", age=0)
    assert infants == pytest.approx(1 - 0.96 * 0.9, abs=0.005)


@pytest.mark.parametrize("years", [YEARS, range(2000, 2011), (2010,)])
def test_both_methods_find_that_three_deaths_in_ten_are_missing(years):
    tables = mended(stable(), mortality=as_sources(without_deaths(stable(years)))["mortality"])
    assert tables["completeness"]["completeness"].to_numpy() == pytest.approx(0.7, rel=OF_FIVE_YEAR_GROUPS)
    assert completeness(tables, name="relative_coverage") == pytest.approx(1, abs=0.01)
    assert not noted(tables, "disagree")


@pytest.mark.parametrize("measures", [["mx"], ["lx", "Lx"]])
def test_published_rates_and_tables_are_mended_as_deaths_are(measures):
    counts = without_deaths(stable())
    rates = counts[[*KEYS, "age"]].assign(mx=counts["deaths"] / counts["population"])
    published = analyze(mortality=rates)["life_tables"]
    found = mended(counts, mortality=published[[*KEYS, "age", *measures]])["life_tables"]
    expected = np.where(found["age"] < 15, 1, 0.7)
    assert (published["mx"] / found["mx"]).to_numpy() == pytest.approx(expected, rel=OF_FIVE_YEAR_GROUPS)


@pytest.mark.parametrize("census", [{}, {"deaths": "extinct_generations", "level_generations": True}])
def test_a_worse_second_census_is_found_and_allowed_for(census):
    counts = without_deaths(stable())
    counts.loc[counts["year"] == 2010, "population"] *= 0.9
    tables = mended(counts, census=DEATHS | census)
    assert tables["completeness"]["relative_coverage"].to_numpy() == pytest.approx(1 / 0.9, abs=0.01)
    by_year = column(tables["death_adjustment"], "completeness", sex="male")
    assert by_year == pytest.approx([0.7, 0.7 / 0.9], rel=OF_FIVE_YEAR_GROUPS)
    assert noted(tables, "disagree", "warning") == (not census)


def test_migrants_are_allowed_for_where_they_are_given():
    counts = without_deaths(stable(arrivals=0.01))
    tables = mended(counts, migration=counts[[*KEYS, "age", "migrants"]].assign(direction="net"))
    assert tables["completeness"]["completeness"].to_numpy() == pytest.approx(0.7, rel=OF_FIVE_YEAR_GROUPS)
    assert np.abs(completeness(mended(counts), "extinct_generations") - 0.7).min() > 0.05


def test_arrivals_that_are_stated_beside_their_origins_are_allowed_for_once(analyze_files):
    given = as_sources(without_deaths(pd.concat([stable(), stable(region="B")])))
    moves = pd.concat(
        pd.DataFrame({"origin": list("AB"), "destination": list("BA"), "year": year, "migrants": 1e5})
        for year in YEARS
    )
    arrivals = moves.drop(columns="origin").rename(columns={"destination": "region"})
    files = {role: [(given[role], {})] for role in ("population", "mortality")}
    files["migration"] = [(moves, {}), (arrivals.assign(direction="in", scope="internal"), {})]
    found = analyze_files(files, census=DEATHS)["completeness"]["completeness"]
    assert found.to_numpy() == pytest.approx(0.7, rel=OF_FIVE_YEAR_GROUPS)


def test_p_over_f_restores_births_by_age_at_birth():
    fine = stable((2000,), starts=range(91)).query("sex == 'female' and 10 <= age < 55")
    rates = fine["births"] / fine["population"]
    parity = (rates.cumsum() - rates / 2).groupby(fine["age"] // 5 * 5).mean().to_numpy()
    given = as_sources(stable((2000,)))
    given["fertility"] = given["fertility"].assign(
        births=lambda rows: 0.75 * rows["births"], children_ever_born=parity
    )
    tables = analyze(**given, census={"births": True, "mothers_age_at": "birth"})
    # The coefficients of ages 20-24 suit earlier childbearing than this.
    assert column(tables["parity_ratios"], "ratio")[2:] == pytest.approx(1 / 0.75, rel=0.005)
    assert value(tables["fertility"], "scaled_by", age=25) == pytest.approx(1 / 0.75, rel=0.02)
    assert not tables["notes"]["text"].str.contains("its factor").any()


@pytest.mark.parametrize(
    ("change", "census", "reason"),
    [
        (lambda rows: rows[rows["year"] == 2000], DEATHS, "needs two successive censuses"),
        (lambda rows: rows.assign(deaths=rows["deaths"] / 10), DEATHS, "is outside 30% to 125%"),
        (lambda rows: rows.assign(deaths=0.0), DEATHS, "Mending deaths is refused"),
        (lambda rows: on_groups(rows, FIVES[:12]), DEATHS | {"fit_ages": [40, 70]}, "too few of the ages"),
        (
            lambda rows: rows.assign(births=2 * rows["births"]),
            {"children": True},
            "over a third would have been",
        ),
        (lambda rows: rows.assign(births=0.7 * rows["births"]), {"children": True}, "None are taken away"),
        (lambda rows: on_groups(rows, FIVES[:12]), {"children": True}, "women by age up to 60"),
        (lambda rows: rows, {"births": True}, "it needs children ever born"),
    ],
)
def test_a_method_that_cannot_be_trusted_is_refused_with_the_reason(change, census, reason):
    counts = change(stable())
    tables = (
        mended(counts, census=census) if "deaths" in census else analyze(**as_sources(counts), census=census)
    )
    assert noted(tables, reason, "warning")
    assert tables["undercoverage_effect"]["difference"].abs().max() == 0


def test_a_method_without_its_source_stops_the_run():
    with pytest.raises(InputError, match="`deaths` needs a source of mortality"):
        analyze(population=as_sources(stable())["population"], census=DEATHS)


@pytest.mark.exhaustive
def test_spoiled_countries_come_much_nearer_the_truth_when_mended():
    counts = world_counts(YEARS)
    counts = counts[counts["region"].isin(counts["region"].unique()[::3])]
    truth = analyze(**as_sources(counts), intervals=False)
    before, after = (errors(with_all_three(counts), truth, census=each).median() for each in ({}, EVERY_STEP))
    assert (after < before / [3, 3, 2]).all()


def test_a_dataset_of_one_year_uses_the_census_before_it():
    tables = mended(without_deaths(stable((1990, 2000, 2010))), years=[2010])
    assert set(tables["completeness"]["year_from"]) == {2000}
    assert tables["death_adjustment"]["year"].tolist() == [2010, 2010]


@pytest.mark.parametrize("official", [False, True])
def test_the_report_advises_smoothing_for_a_heaped_census_and_never_for_an_estimate(
    analyze_files, tmp_path, official
):
    counts = as_sources(heaped(stable((2000,))))["population"]
    path = tmp_path / "census_quality.parquet"
    analyze_files({"population": [(counts, {"adjusted": official})]})["census_quality"].to_parquet(path)
    built = Results({}, parse_dataset({}), {"tables/census_quality": [path]}, {})
    said = " ".join(
        f"{each.text} {each.basis}" for each in (*describe_dataset(built), *describe_regions(built))
    )
    for words in (
        "highly inaccurate",
        "round number",
        "Smoothing the ages would mend it.",
        "called smoothing",
    ):
        assert (words in said) != official
    assert ("real waves" in said) == official


def test_two_censuses_are_compared_up_to_the_earlier_of_their_open_ages():
    early, late = stable(YEARS[:1], starts=FIVES[:-6]), stable(YEARS[1:])
    found = mended(pd.concat([early, late]), mortality=as_sources(stable())["mortality"])
    assert completeness(found) == pytest.approx([1, 1], abs=OF_FIVE_YEAR_GROUPS)
    assert found["completeness_by_age"]["age"].max() < early["age"].max()


def test_deaths_that_are_unknown_from_age_100_do_not_spoil_an_estimate():
    counts = stable(starts=[*FIVES, 95, 100])
    given = as_sources(counts)["mortality"]
    given.loc[given["age"].astype("str").str.startswith("100"), "deaths"] = np.nan
    assert completeness(mended(counts, mortality=given)) == pytest.approx([1, 1], abs=OF_FIVE_YEAR_GROUPS)


def test_a_year_that_only_touches_an_interval_keeps_the_completeness_of_its_own():
    counts = as_sources(stable((2000, 2010, 2020)))["population"]
    counts["year"] = counts["year"].astype("str") + "-01-01"
    deaths = as_sources(stable((2005, 2009, 2015)))["mortality"]
    deaths["deaths"] *= np.where(deaths["year"] < 2010, 0.7, 1)
    tables = analyze(population=counts, mortality=deaths, census=DEATHS)
    notes = tables["notes"].query("text.str.startswith('Deaths of women from age')")
    percent = notes.set_index("year")["text"].str.extract(r"([\d.]+)%")[0].astype(float)
    assert percent[2009] == pytest.approx(percent[2005], abs=1)
    assert percent[2015] > percent[2005] + 10
