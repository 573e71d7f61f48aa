import numpy as np
import pandas as pd
import pytest
from support.populations import analysis_of, column, leslie_projection, noted, sources, tidy, together, value

WANTED = ["migration_balance", "projection", "spe"]
analyze = analysis_of(WANTED)
AGES = np.arange(101)
ARRIVING = 60 * np.exp(-(((AGES - 26) / 12) ** 2)) + 30 * np.exp(-AGES / 10)
BRIEF = {"projection": {"years": 5}}
THREE = together(*(sources(tfr=1.6, region=name, seed=seed) for seed, name in enumerate("ABC")))


def two_counts(years, step, children=1.0):
    """A count, and that to which a plain yearly projection with known migrants leads."""
    given = sources(1, tfr=1.8)
    given["population"]["population"] = np.tile(1e4 * np.exp(-((AGES / 72) ** 4)), 2)
    women, men, *rates = (
        analyze(**given, **BRIEF)["schedules"][["women", "men", "female_years", "male_years", "fertility"]]
        .to_numpy()
        .T
    )
    for _ in range(years):
        women, men = np.add(
            leslie_projection(women + ARRIVING / 2, men + ARRIVING / 2, *rates, 1, 1), ARRIVING / 2
        )
    later = np.concatenate([women, men]) * np.tile(np.where(AGES < 5, children, 1), 2)
    counts = pd.concat([given["population"], given["population"].assign(year=2000 + years, population=later)])
    groups = np.tile(AGES // step * step, 4)
    sums = counts.groupby(["year", "sex", groups])["population"].sum()
    keys = ((year, sex) for year in (2000, 2000 + years) for sex in ("female", "male"))
    given["population"] = pd.concat(
        tidy(np.unique(groups), sexes=[sex], year=year, population=sums[year, sex].to_numpy())
        for year, sex in keys
    )
    return given


@pytest.mark.quick_cases(2)
@pytest.mark.parametrize(("years", "step"), [(10, 1), (7, 5), (1, 1), (5, 5), (10, 5)])
def test_the_residual_gives_back_known_migrants_and_their_effect(years, step):
    given = two_counts(years, step)
    derived = analyze(**given, **BRIEF, migration_from_counts=True)
    true = analyze(**given, **BRIEF, migration=tidy(AGES, migrants=ARRIVING).assign(direction="net"))
    for year in (2000, 2000 + years):
        assert value(derived["migration_totals"], "migrants", year=year) == pytest.approx(
            2 * ARRIVING.sum(), rel=0.03
        )
    assert value(derived["spe"], "migration_effect") == pytest.approx(
        value(true["spe"], "migration_effect"), rel=0.04 if years % step == 0 else 0.1
    )
    assert value(derived["spe_flows"], "derived") and value(derived["spe"], "arrival_ages") == "derived"


def test_children_whom_a_census_missed_do_not_become_emigrants():
    tables = analyze(**two_counts(10, 5, children=0.7), **BRIEF, migration_from_counts=True)
    assert column(tables["migration"], "migrants", year=2000, age=0).min() > -2 * ARRIVING[:5].sum()
    assert noted(tables, "points to an error")


def test_one_count_gives_no_migrants_and_says_so():
    tables = analyze(**sources(), **BRIEF, migration_from_counts=True)
    assert noted(tables, "takes two counts", "warning")
    assert np.isnan(value(tables["spe"], "migration_effect"))


def totals(*rows, names=("region", "flow", "direction", "scope", "migrants")):
    return pd.DataFrame(rows, columns=list(names)).assign(year=2000)


def test_with_no_arrivals_the_model_pattern_gives_those_that_cancel_the_loss():
    leaving = ("A", "emigrants", "out", "international", 900)
    row = analyze(**sources(tfr=1.6), **BRIEF, migration=totals(leaving))["spe"].iloc[0]
    assert (row["arrivals_basis"], row["arrival_ages"]) == ("none", "model")
    assert row["replacement_net_migration"] == pytest.approx(row["replacement_in_migration"] - 900)
    filled = totals(leaving, ("A", "immigrants", "in", "international", row["replacement_in_migration"]))
    row = analyze(**sources(tfr=1.6), **BRIEF, migration=filled)["spe"].iloc[0]
    assert (row["total_effect"], row["arrivals_basis"]) == (pytest.approx(0, abs=1e-6), "gross")


def test_a_combined_region_keeps_a_flow_that_one_member_lacks():
    flows = totals(
        ("A", "immigrants", "in", "international", 300),
        ("A", "emigrants", "out", "international", 100),
        ("B", "net migration", "net", "international", 50),
    )
    tables = analyze(**THREE, **BRIEF, migration=flows, combine_regions={"AB": ["A", "B"]})
    assert value(tables["spe_scopes"], "net_migrants", region="AB", scope="all") == pytest.approx(250)
    assert noted(tables, '"immigrants" counts as 0 for B', "warning")


@pytest.mark.parametrize("grouping", ["aggregate_regions", "combine_regions"])
def test_moves_between_members_cancel(grouping):
    moves = totals(
        ("A", "B", 700),
        ("B", "A", 500),
        ("A", "C", 30),
        ("C", "B", 80),
        names=("origin", "destination", "migrants"),
    )
    tables = analyze(**THREE, **BRIEF, migration=moves, **{grouping: {"AB": ["A", "B"]}})
    row = tables["spe_scopes"].query("region == 'AB' and scope == 'internal'").iloc[0]
    assert (row["arrivals"], row["departures"]) == pytest.approx((80, 30))
    assert not noted(tables, "internal flows cancel")


def test_without_origins_an_aggregate_has_only_the_balance_of_internal_moves():
    sizes = {"A": (500, 730), "B": (780, 500), "C": (30, 80)}
    flows = totals(
        *(
            (name, way, way, "internal", size)
            for name in sizes
            for way, size in zip(("in", "out"), sizes[name], strict=True)
        )
    )
    tables = analyze(**THREE, **BRIEF, migration=flows, aggregate_regions={"AB": ["A", "B"]})
    row = tables["spe_scopes"].query("region == 'AB' and scope == 'internal'").iloc[0]
    assert (row["arrivals"], row["net_migrants"]) == pytest.approx((0, 50))


def test_rates_by_age_apply_to_their_own_ages():
    given = sources()
    rates = given["population"].drop(columns="population").assign(migration_rate=0.004, direction="out")
    tables = analyze(**given, **BRIEF, migration=rates)
    assert value(tables["migration_totals"], "migrants") == pytest.approx(
        0.004 * value(tables["spe"], "population")
    )


def test_migrants_of_one_sex_are_warned_of():
    women = tidy(AGES, sexes=["female"], migrants=ARRIVING).assign(direction="net")
    assert noted(analyze(**sources(), **BRIEF, migration=women), "has no men", "warning")


@pytest.mark.parametrize("measure", ["migration_rate", "migrants"])
def test_a_rate_per_1000_with_no_unit_is_warned_of(measure):
    india = pd.DataFrame([{"region": "A", "year": 2000, "direction": "net", measure: -0.053}])
    notes = analyze(**sources(), **BRIEF, migration=india)["notes"].query("stage == 'migration'")
    assert noted({"notes": notes}, "`per", "warning")
