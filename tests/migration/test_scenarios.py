import numpy as np
import pandas as pd
import pytest
from support.populations import (
    analysis_of,
    column,
    hazard,
    leslie_projection,
    noted,
    sources,
    tidy,
    together,
    value,
)

from popmomentum import InputError

WANTED = ["life_tables", "intrinsic_rates", "momentum_paths", "projection"]
analyze = analysis_of(WANTED)
AGES = np.arange(0, 101, 5)
YOUNG = 400 * np.exp(-(((AGES - 22) / 15) ** 2))


def projected(given, years=50, **scenarios):
    return analyze(**given, projection={"base_year": 2000, "years": years, "scenarios": scenarios})


def path(tables, name, scenario, table="projection", **keys):
    return column(tables[table], name, scenario=scenario, **keys)


def improving(year, step=5, **others):
    given = sources(step, tfr=2.5 - (year - 2000) / 50, year=year, **others)
    given["mortality"]["mx"] *= np.exp(-0.01 * (year - 2000))
    return given


def in_periods(years):
    """The base year's count, and rates for five-year periods with no counts of their own."""
    given = together(*(improving(year) for year in years))
    for role in ("mortality", "fertility"):
        given[role]["year"] = [f"{year}-{year + 4}" for year in given[role]["year"]]
    return given | {"population": sources()["population"]}


@pytest.fixture(scope="module")
def outlook():
    migration = pd.concat(
        tidy(AGES, migrants=YOUNG * times, year=year) for year, times in ((2000, 1), (2010, 3))
    )
    return projected(
        in_periods(range(2000, 2021, 5)) | {"migration": migration.assign(direction="in")},
        closed={"fertility": "sources", "mortality": "sources"},
        whole={"fertility": "sources", "mortality": "sources", "migration": "sources"},
        held={"fertility": "sources"},
        mean={"migration": [2000, 2010]},
        number={"migration": 1000},
    )


def test_each_step_has_its_period_s_rates_and_then_the_last(outlook):
    women, men = (outlook["schedules"][name].to_numpy() for name in ("women", "men"))
    sizes = []
    for year in np.minimum(np.arange(2000, 2050, 5), 2020):
        lived = (column(outlook["life_tables"], "Lx", year=year, sex=sex) for sex in ("female", "male"))
        asfr = np.pad(column(outlook["fertility"], "asfr", year=year), (3, 11))
        women, men = leslie_projection(women, men, *lived, asfr, 5, years=5)
        sizes.append(women.sum() + men.sum())
    assert path(outlook, "population", "closed")[1:] == pytest.approx(sizes, rel=1e-10)
    assert noted(outlook, "mortality stays as in 2024")


def test_the_causes_are_the_differences_of_four_projections(outlook):
    sizes = [
        path(outlook, "population", "replacement", migration="none"),
        *(path(outlook, "population", name) for name in ("held", "closed", "whole")),
    ]
    expected = np.diff([np.full(11, sizes[0][0]), *sizes], axis=0)
    for cause, differences in zip(("momentum", "fertility", "mortality", "migration"), expected, strict=True):
        assert path(outlook, cause, "whole", "growth_causes") == pytest.approx(differences, abs=1e-6)
    assert expected[2:, -1].min() > 0


def test_migrants_follow_the_sources_a_mean_or_a_number(outlook):
    one = 2 * YOUNG.sum()
    # The years 2000 to 2004 lie 0 to 4 tenths of the way to 2010.
    assert path(outlook, "net_migrants", "whole")[:4] == pytest.approx(np.array([1.4, 2.4, 3, 3]) * one)
    assert path(outlook, "net_migrants", "mean") == pytest.approx(2 * one)
    assert path(outlook, "net_migrants", "number") == pytest.approx(1000)


@pytest.mark.parametrize("step", [1, 5])
def test_paths_run_straight_through_their_points(step):
    both = {"female": {2020: 85}, "male": {2010: 80}}
    tables = projected(
        sources(step), a={"fertility": {2020: 1.5}, "mortality": both}, b={"mortality": {2030: 88}}
    )
    years, rates = path(tables, "year", "a"), tables["intrinsic_rates"]
    assert path(tables, "tfr", "a") == pytest.approx(np.interp(years, [2000, 2020], [2.5, 1.5]))
    for name, end, target in (("e0_female", 2020, 85), ("e0_male", 2010, 80)):
        assert path(tables, name, "a") == pytest.approx(
            np.interp(years, [2000, end], [value(rates, name), target])
        )
    assert (
        path(tables, "e0_female", "b")[-1] + 1.05 * path(tables, "e0_male", "b")[-1]
    ) / 2.05 == pytest.approx(88)


def test_a_trend_carries_on_each_age_s_own_decline_from_uneven_years():
    def at(year):
        given = sources(year=year)
        given["mortality"]["mx"] *= np.exp(-np.tile(0.03 - AGES / 4000, 2) * (year - 2000))
        return given

    tables = projected(together(*map(at, (1970, 1975, 1993, 2000))), trend={"mortality": "trend"})
    future = analyze(mortality=at(2040)["mortality"])["life_tables"]
    assert path(tables, "e0_male", "trend", year=2040) == pytest.approx(
        value(future, "ex", sex="male", age=0)
    )


def test_a_stationary_population_has_the_ages_and_deaths_of_its_life_table():
    given, fine = sources(1), np.arange(0.005, 130, 0.01)
    lived = analyze(**given)["schedules"]
    given["mortality"]["mx"] = np.tile(hazard(np.arange(101) + 0.5), 2)
    given["population"]["population"] = np.concatenate(
        [1e3 * lived["female_years"], 1050 * lived["female_years"]]
    )
    row = projected(given)["projection"].query("scenario == 'replacement' and year == 2030").iloc[0]
    alive = np.exp(-np.cumsum(hazard(fine)) / 100)
    children, working, old = (alive[(fine > a) & (fine < b)].sum() for a, b in ((0, 15), (15, 65), (65, 200)))
    assert (row["deaths"], row["mean_births"]) == pytest.approx((2050, 2050), rel=1e-6)
    assert row["median_age"] == pytest.approx(
        fine[np.searchsorted(alive.cumsum(), alive.sum() / 2)], abs=0.05
    )
    assert row["share_65_and_over"] == pytest.approx(old / alive.sum(), rel=0.003)
    assert row["dependency_ratio"] == pytest.approx((children + old) / working, rel=0.003)


def test_departures_as_rates_shrink_with_the_population_where_numbers_empty_it():
    given = sources()
    migration = given["population"].rename(columns={"population": "migrants"}).assign(direction="out")
    given["migration"] = migration.assign(migrants=migration["migrants"] * 0.03)
    tables = projected(
        given, rates={"migration": "current", "departures": "rates"}, numbers={"migration": "current"}
    )
    closed = path(tables, "population", "current", migration="none")
    assert path(tables, "population", "rates") == pytest.approx(closed * np.exp(-0.03 * np.arange(0, 51, 5)))
    assert not path(tables, "emptied", "rates").any()
    assert path(tables, "emptied", "numbers")[[0, -1]].tolist() == [False, True]
    assert noted(tables, '"numbers", departures empty', "warning")


@pytest.mark.parametrize(
    ("target", "held"), [("total", "population"), ("support_ratio", "old_age_dependency_ratio")]
)
def test_replacement_migrants_hold_their_target_in_an_ordinary_projection(target, held):
    given = sources(tfr=1.0)
    given["population"]["population"] *= np.tile(np.exp(AGES / 80), 2)
    needed = path(projected(given), "net_migrants", "current", "replacement_migration", target=target)[0]
    assert needed > 0
    reached = path(projected(given, filled={"migration": needed}), held, "filled")
    assert reached[1] == pytest.approx(reached[0])


def test_a_growing_population_needs_no_replacement_migrants():
    tables = projected(sources(tfr=5))
    assert not path(tables, "net_migrants", "current", "replacement_migration", target="working_ages").any()


def test_two_years_to_replacement_add_as_much_on_five_year_groups_as_on_single_years():
    gains = []
    for step in (1, 5):
        tables = analyze(**sources(step, tfr=5), projection={"replacement_in": [2]})
        at_once, slowly = column(tables["momentum_paths"], "momentum", start="p")
        gains.append(slowly / at_once - 1)
    assert gains[1] == pytest.approx(gains[0], rel=0.2)
    assert gains[1] > 0.02


def test_a_region_s_projection_does_not_depend_on_the_others():
    own = [improving(year) for year in (1990, 1995, 2000, 2020)]
    other = [improving(year, seed=3, region="B") for year in (1980, 1990, 1997, 2000, 2003)]
    scenarios = {"a": {"fertility": "sources", "mortality": "trend"}, "b": {"mortality": "sources"}}
    alone, beside = (projected(together(*each), **scenarios) for each in (own, own + other))
    for name in ("projection", "growth_causes", "replacement_migration"):
        pd.testing.assert_frame_equal(alone[name], beside[name].query("region == 'A'"), check_exact=True)


@pytest.mark.parametrize(
    ("scenario", "words"),
    [
        ({"fertility": "sources"}, "no fertility after 2000"),
        ({"mortality": "sources"}, "no mortality after 2000"),
        ({"mortality": "trend"}, "3 years or more"),
        ({"mortality": {"held_at": 1990}}, "no life tables for 1990"),
        ({"mortality": "trends"}, "'current', 'sources' or 'trend'"),
        ({"mortality": {2050: 300}}, "less than or equal to 110"),
        ({"mortality": {"female": {2050: 90}}}, "both female and male"),
        ({"migration": "current"}, "needs a migration source"),
        ({"fertility": {2050: -1}}, "greater than 0"),
        ({"fertility": {1990: 2}}, "before the base year"),
        ({"fertility": "sorces"}, 'Did you mean "sources"'),
        ({"until": 1999}, "after the base year"),
    ],
)
def test_a_scenario_that_cannot_be_is_refused_with_the_reason(scenario, words):
    with pytest.raises(InputError, match=words):
        projected(sources(), wrong=scenario)


def test_a_built_in_name_is_refused():
    with pytest.raises(InputError, match="built-in"):
        projected(sources(), replacement={})
