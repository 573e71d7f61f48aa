"""Counts at their dates, the balance between them, and the migrants that it leaves."""

import numpy as np
import pandas as pd
import pytest
from support.populations import analysis_of, noted, tidy, together, value, warnings_of
from support.steady import GROWTH, SIZE, counted, observed

WANTED = ["components_of_change", "migration", "spe"]
analyze = analysis_of(WANTED)
YEARLY = range(2000, 2007)


def flow(year, migrants, direction="net", name="net migration", scope="international"):
    keys = {"region": "A", "year": year, "flow": name, "direction": direction, "scope": scope}
    return pd.DataFrame([keys | {"migrants": migrants}])


def with_more_people(given, year, persons):
    """The count of a year with so many more aged 20 to 39."""
    counts = given["population"].copy()
    is_young = (counts["year"] == year) & counts["age"].isin(["20-24", "25-29", "30-34", "35-39"])
    counts.loc[is_young, "population"] += persons / is_young.sum()
    return given | {"population": counts}


@pytest.mark.parametrize(
    ("years", "days"),
    [
        (YEARLY, [f"{year}-01-01" for year in YEARLY]),
        (YEARLY, [f"{year}-12-31" for year in range(1999, 2007)]),
        ((2000, 2010), ["2000-11-15", "2010-02-01"]),
    ],
)
def test_a_closed_population_has_no_migrants_on_whatever_days_it_is_counted(years, days):
    tables = analyze(**observed(years) | {"population": counted(days)}, migration_from_counts=True)
    assert tables["migration_totals"]["migrants"].abs().max() < 1e-4 * SIZE
    between = np.diff(pd.to_datetime(days)) / pd.Timedelta(days=365.25)
    assert tables["components_of_change"].eval("date_to - date_from").to_numpy() == pytest.approx(
        between, abs=0.01
    )
    assert not warnings_of(tables)


def test_a_count_in_april_is_not_said_to_be_one_of_january():
    tables = analyze(**observed([2000]) | {"population": counted(["2000-04-01"])})
    assert not noted(tables, "January")


def test_the_components_are_those_of_a_population_that_grows_at_a_known_rate():
    row = analyze(**observed([2000, 2010]))["components_of_change"].iloc[0]
    assert row["births"] - row["deaths"] == pytest.approx(SIZE * np.expm1(10 * GROWTH), rel=0.005)
    assert row["interpolated"] and np.isnan(row["residual"])


@pytest.mark.parametrize(("stated", "residual"), [(6000, 0), (600, 5400)])
def test_migrants_that_do_not_lead_to_the_next_count_get_a_warning(stated, residual):
    given = with_more_people(observed([2000, 2001]), 2001, 6000)
    tables = analyze(**given, migration=pd.concat(flow(year, stated) for year in (2000, 2001)))
    assert value(tables["components_of_change"], "residual") == pytest.approx(residual, abs=5)
    assert noted(tables, "do not lead from one count to the next", "warning") == (residual > 0)


def test_a_population_taken_as_closed_gets_a_warning_if_its_counts_say_otherwise():
    tables = analyze(**with_more_people(observed([2000, 2001]), 2001, 6000))
    assert value(tables["components_of_change"], "implied_net_migrants") == pytest.approx(6000, abs=5)
    assert noted(tables, "taken as closed, but", "warning")


def test_a_flow_in_one_direction_gives_no_residual():
    arrivals = pd.concat(flow(year, 500, "in", "immigrants") for year in (2000, 2001))
    row = analyze(**observed([2000, 2001]), migration=arrivals)["components_of_change"].iloc[0]
    assert np.isnan(row["residual"]) and "migrants are not known" in row["remark"]


@pytest.mark.parametrize(("level", "expected"), [("counts", 2000), ("sources", 1500)])
def test_derived_migrants_take_their_level_from_the_counts_or_from_a_source(level, expected):
    given = with_more_people(observed([2000, 2005]), 2005, 10_000)
    tables = analyze(**given, migration=flow(2000, 1500), migration_from_counts=True, migration_level=level)
    by_age = tables["migration"].query("year == 2000")
    assert by_age["migrants"].sum() == pytest.approx(expected, rel=0.05)
    assert by_age.query("15 <= age < 40")["migrants"].sum() > 0.9 * expected


@pytest.mark.quick_cases(1)
@pytest.mark.parametrize("years", [(2000, 2004, 2008), (2000, 2010, 2011), (2000, 2003, 2006, 2009)])
def test_each_interval_has_its_own_migrants_though_it_borrows_their_ages(years):
    tables = analyze(**with_more_people(observed(years), years[-1], 12_000), migration_from_counts=True)
    found = tables["migration_totals"].set_index("year")["migrants"]
    last = 12_000 / (years[-1] - years[-2])
    assert found[list(years[:-2])].abs().max() < 0.05 * last
    assert found[list(years[-2:])].to_numpy() == pytest.approx(last, rel=0.05)


def test_deaths_that_stop_before_the_oldest_ages_are_not_taken_for_all_deaths():
    given = observed(range(2000, 2006))
    every_death = given["mortality"].query("year == 2002 or year == 2003")["deaths"].sum() / 2
    given["mortality"] = given["mortality"].query("age not in ('90-94', '95-99', '100+')")
    found = value(analyze(**given)["components_of_change"], "deaths", year_from=2002)
    assert found == pytest.approx(every_death, rel=0.02)  # those cut off are a tenth


def test_an_aggregate_has_all_the_migrants_of_members_that_were_counted_in_different_years():
    members = [observed([2000, 2005, 2010]), observed([2000, 2010], region="B")]
    given = together(*(with_more_people(each, 2010, 20_000) for each in members))
    tables = analyze(**given, migration_from_counts=True, aggregate_regions={"Both": "all"})
    net = tables["components_of_change"].groupby("region")["net_migrants"].sum()
    assert net["Both"] == pytest.approx(net["A"] + net["B"], rel=1e-3)
    assert net["Both"] == pytest.approx(40_000, rel=0.1)


@pytest.mark.quick_cases(1)
@pytest.mark.parametrize("smoothing", ["arriaga", "strong"])
def test_smoothing_the_counts_keeps_the_number_of_derived_migrants(smoothing):
    given = with_more_people(observed(range(2000, 2006)), 2005, 15_000)
    given["population"] = given["population"].query("year in (2000, 2005)")
    given["population"].loc[given["population"]["age"] == "5-9", "population"] *= 1.1
    row = analyze(**given, migration_from_counts=True, census={"smoothing": smoothing})[
        "components_of_change"
    ]
    assert row["net_migrants"].item() == pytest.approx(15_000, rel=0.05)


def test_internal_moves_alone_do_not_pass_for_all_migration():
    moves = pd.DataFrame({"origin": list("AB"), "destination": list("BA"), "year": 2000, "migrants": 900})
    given = together(*(observed([2000, 2005], region=name) for name in "AB"))
    tables = analyze(**given, migration=moves, migration_from_counts=True)
    assert noted(tables, "from abroad count as 0", "warning")


def test_a_flow_of_the_working_ages_alone_gets_a_warning():
    workers = tidy(np.arange(15, 65, 5), 65, migrants=50.0).assign(direction="net")
    tables = analyze(**observed([2000]), migration=workers)
    assert noted(tables, "nobody under 10", "warning") and noted(tables, "nobody aged 65", "warning")


def test_a_year_of_crisis_does_not_pass_for_the_decade_before_it_in_silence():
    given = observed([2000, 2010])
    given["mortality"].loc[given["mortality"]["year"] == 2010, "deaths"] *= 2
    assert noted(analyze(**given, migration_from_counts=True), "crisis", "warning")


def test_rates_from_far_away_give_no_events_and_doubtful_migrants():
    given = observed([2020]) | {"population": counted(["1985-07-01", "1995-07-01", "2020-07-01"])}
    tables = analyze(**given, migration_from_counts=True)
    assert value(tables["migration_totals"], "doubtful", year=1985) and noted(tables, "rates", "warning")
    assert np.isnan(value(tables["components_of_change"], "deaths", year_from=1985))


@pytest.mark.parametrize(("name", "counted_once"), [("total immigrants", True), ("students", False)])
def test_a_flow_that_equals_the_others_is_dropped_as_their_total_or_else_doubted(name, counted_once):
    flows = [("workers", 700, "in"), ("families", 500, "in"), (name, 1200, "in"), ("emigrants", 200, "out")]
    migration = pd.concat(flow(2000, size, direction, each) for each, size, direction in flows)
    tables = analyze(**observed([2000]), migration=migration)
    assert value(tables["spe_scopes"], "net_migrants", scope="all") == (1000 if counted_once else 2200)
    assert noted(tables, "twice", "warning")
