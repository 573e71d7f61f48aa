import numpy as np
import pandas as pd
import pytest
from published.datasets import example
from support.populations import analysis_of, column, constructed, noted, sources, together, value
from world_counts import KEYS, as_sources, on_groups, results, world_counts

from popmomentum import InputError

WANTED = ["intrinsic_rates", "momentum", "intervals", "coverage", "migration", "fertility_moments"]
analyze = analysis_of(WANTED)
FIVES = [0, 1, *range(5, 101, 5)]


def error(tables, measure, **keys):
    return value(tables["intervals"], "standard_error", measure=measure, **keys)


def test_canada_s_births_of_1966_to_1970_give_a_tfr_of_2_505(shared_data):
    tables = example.__wrapped__(shared_data, "two-centuries", "canada")
    persons = tables["population"].query("1966 <= year <= 1970")[[*KEYS, "age", "population"]]
    yearly = tables["fertility"].merge(persons.query("sex == 'female'"))
    births = (
        (yearly["asfr"] * yearly["population"])
        .groupby(yearly["age"] // 5 * 5)
        .sum()
        .rename("births")
        .reset_index()
    )
    found = analyze(population=persons, fertility=births.assign(region="Canada", year="1966-1970"))
    assert value(found["fertility_moments"], "tfr") == pytest.approx(2.505, abs=0.002)


def test_a_period_with_only_its_first_count_gets_a_warning():
    given = as_sources(constructed(0))
    given["mortality"] = given["mortality"].assign(year="2000-2004", deaths=lambda rows: 5 * rows["deaths"])
    assert noted(analyze(**given), "do not span the years", "warning")


def test_pooled_rates_are_summed_events_over_summed_persons_and_are_surer():
    counts = on_groups(constructed(0, (2000, 2001, 2002), growth=0.1), FIVES)
    counts.loc[counts["year"] == 2002, ["births", "deaths"]] *= 1.5
    pooled, single = analyze(**as_sources(counts), pool_years=3), analyze(**as_sources(counts))
    cell = counts.query("sex == 'female' and age == 25")
    for year, years in ((2000, cell[:2]), (2001, cell)):
        rate = value(pooled["fertility"], "asfr", year=year, age=25)
        assert rate == pytest.approx(years["births"].sum() / years["population"].sum())
    assert noted(pooled, "pooled over 2000 to 2001, as the sources have no more")
    relative = [
        error(each, "tfr", year=2001) / value(each["intrinsic_rates"], "tfr", year=2001)
        for each in (single, pooled)
    ]
    births = counts.groupby("year")["births"].sum()
    assert relative[0] / relative[1] == pytest.approx(np.sqrt(births.sum() / births[2001]), rel=0.01)


def test_an_aggregate_of_all_leaves_out_other_aggregates_and_is_marked():
    counts = on_groups(pd.concat([constructed(seed) for seed in range(3)]), FIVES)
    tables = analyze(**as_sources(counts), aggregate_regions={"All": "all", "Two": ["R0", "R1"]})
    persons = value(tables["momentum"], "population", region="All", sex="both")
    assert persons == pytest.approx(counts["population"].sum())
    assert column(tables["coverage"], "region", aggregate=True).tolist() == ["All", "Two"]
    assert column(tables["region_members"], "member", region="All").tolist() == ["R0", "R1", "R2"]


def test_a_total_among_the_members_of_all_gets_a_warning():
    parts = pd.concat([constructed(seed) for seed in range(2)])
    whole = on_groups(parts.assign(region="Nation"), range(101))
    tables = analyze(
        population=as_sources(pd.concat([parts, whole]))["population"], aggregate_regions={"All": "all"}
    )
    assert noted(tables, "Nation is as large as the other members together", "warning")


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"aggregate_regions": {"N": ["A", "S"], "S": ["A", "B"]}}, 'would count "A" twice'),
        ({"aggregate_regions": {"N": ["S"], "S": ["N"]}}, "among its own members"),
        ({"aggregate_regions": {"N": ["A"]}, "combine_regions": {"C": ["A", "B"]}}, 'replaced by "C"'),
        ({"pool_years": 4}, "no middle year"),
    ],
)
def test_sums_that_make_no_sense_are_refused(settings, words):
    with pytest.raises(InputError, match=words):
        analyze(**sources(), **settings)


def test_a_combined_region_keeps_a_flow_that_one_member_lacks():
    flow = {"year": 2000, "direction": "in", "scope": "international"}
    flows = pd.DataFrame([{"region": "A", "flow": "refugees", "migrants": 70.0, **flow}])
    given = together(sources(), sources(region="B"))
    tables = analyze(**given, migration=flows, combine_regions={"Both": ["A", "B"]})
    assert value(tables["migration_totals"], "migrants", region="Both") == 70
    assert noted(tables, "counts as 0 for B", "warning")


@pytest.mark.parametrize(("regions", "share"), [(["A", "B"], np.sqrt(0.5)), ([""], 1)])
def test_a_combined_region_keeps_the_standard_error_of_undercoverage(regions, share):
    given = together(sources(), sources(region="B"))
    given["population"]["population"] *= 1e6
    survey = pd.DataFrame({"region": regions, "rate": 0.2, "standard_error": 0.01})
    tables = analyze(**given, undercoverage=survey, combine_regions={"Both": ["A", "B"]})
    assert error(tables, "spe") / value(tables["intervals"], "estimate", measure="spe") == pytest.approx(
        share * 0.01 / 0.8, rel=1e-3
    )


def test_intervals_mark_the_measures_that_rest_on_a_model():
    pattern = (
        sources()["fertility"].rename(columns={"asfr": "share"}).assign(share=lambda rows: rows["share"] * 2)
    )
    level = pd.DataFrame([{"region": "A", "year": 2000, "crude_birth_rate": 0.02}])
    rows = analyze(**sources() | {"fertility": pattern}, births=level)["intervals"]
    assert set(column(rows, "measure", modelled=False)) == {"e0_female", "e0_male"}
    assert analyze(**sources(), projected_after=1999)["intervals"]["modelled"].all()


@pytest.mark.parametrize(
    ("open_age", "worst", "usual"), [(85, 0.25, 0.115), (80, 0.69, 0.36), (75, 2.54, 0.62)]
)
def test_an_early_open_group_gives_nearly_the_true_e0_or_a_warning(open_age, worst, usual):
    def life_tables(last):
        given = as_sources(on_groups(world_counts((2020,)), FIVES[: last // 5 + 2]))
        tables = analyze(population=given["population"], mortality=given["mortality"])
        return tables["life_tables"].query("age == 0").set_index(["sex", "region"])["ex"], tables["notes"]

    (truth, _), (found, notes) = life_tables(100), life_tables(open_age)
    errors = (found - truth).abs()
    assert errors["female"].max() < worst + 0.005 and errors["female"].quantile(0.9) < usual
    warned = notes.loc[notes["text"].str.contains("e0 may be off"), "region"]
    assert errors.drop(index=warned, level="region").max() < 0.5


def test_korea_s_crude_death_rate_is_its_deaths_over_its_population_at_75_and_over():
    counts = world_counts((2020,))
    korea = on_groups(counts[counts["region"].isin(["Republic of Korea", "South Korea"])], FIVES[:17])
    rate = results(analyze(**as_sources(korea)))["crude_death_rate"].item()
    assert rate == pytest.approx(korea["deaths"].sum() / korea["population"].sum())
    assert rate == pytest.approx(0.00617, abs=3e-5)


def test_a_crude_death_rate_that_rests_on_a_spread_open_group_says_so():
    given = sources() | {"population": sources(open_age=65)["population"]}
    assert noted(analyze(**given), "crude death rate is partly modelled", "warning")


def test_the_crude_rates_of_a_period_are_its_events_over_its_person_years():
    counts = on_groups(constructed(0, (2000, 2001, 2002, 2003, 2004)), FIVES)
    counts["population"] *= 1.1 ** ((counts["year"] - 2000) * counts["age"].between(20, 29))
    events = as_sources(on_groups(counts.assign(year="2000-2004"), FIVES))
    (found,) = results(analyze(**events | {"population": as_sources(counts)["population"]})).itertuples()
    expected = counts[["births", "deaths"]].sum() / counts["population"].sum()
    # The two sexes' death rates are weighted by their first counts.
    assert [found.crude_birth_rate, found.crude_death_rate] == pytest.approx(expected.tolist(), rel=1e-4)
