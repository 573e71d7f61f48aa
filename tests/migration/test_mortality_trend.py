"""The trend of mortality, on constructed deaths whose decline is known."""

import numpy as np
import pandas as pd
import pytest
from support.populations import analysis_of, column, hazard, noted, together
from support.steady import at

WANTED = ["projection"]
analyze = analysis_of(WANTED)
YEARS = range(1981, 2001)


def declining(pace=0.02, random=None, years=YEARS, **how):
    """A stationary population whose death rates fall at one pace; with `random`, deaths are drawn."""
    given = at(2000.5, 2000, growth=0, **how)
    given = together(*({role: rows.assign(year=year) for role, rows in given.items()} for year in years))
    deaths = given["mortality"]["deaths"] * np.exp(-pace * (given["mortality"]["year"] - 2000))
    given["mortality"]["deaths"] = random.poisson(deaths) if random else deaths
    return given


def with_trend(given, **settings):
    projection = {"base_year": 2000, "years": 40, "scenarios": {"s": {"mortality": "trend"}}}
    return analyze(**given, **settings, projection=projection)


def e0_in_2040(tables, sex="female"):
    return column(tables["projection"], f"e0_{sex}", scenario="s", year=2040)


def true_e0(pace, excess=1):
    ages = np.arange(0.005, 140, 0.01)
    return np.exp(-np.cumsum(excess * hazard(ages) * np.exp(-40 * pace)) / 100).sum() / 100


@pytest.mark.parametrize("seed", [1, 2])
def test_ten_towns_are_each_within_two_years_of_the_truth_forty_years_on(seed):
    random = np.random.default_rng(seed)
    tables = with_trend(together(*(declining(random=random, region=f"T{n}", size=1e5) for n in range(10))))
    assert e0_in_2040(tables) == pytest.approx([true_e0(0.02)] * 10, abs=2)
    assert e0_in_2040(tables, "male") == pytest.approx([true_e0(0.02, 1.4)] * 10, abs=2)
    assert noted(tables, "shares that of the dataset's small regions", "assumption")


def test_countries_with_ample_deaths_keep_their_own_trends():
    random, paces = np.random.default_rng(3), {"A": 0.005, "B": 0.02}
    countries = [declining(pace, random, region=name, size=2e7) for name, pace in paces.items()]
    tables = with_trend(together(*countries))
    assert e0_in_2040(tables) == pytest.approx([true_e0(pace) for pace in paces.values()], abs=0.4)
    assert (tables["mortality_trend"]["own_share"] == 1).all()


@pytest.mark.parametrize("starts", [np.arange(86), np.arange(0, 101, 5)], ids=["to 85", "in groups"])
def test_earlier_years_on_other_ages_give_the_same_trend(starts):
    early, late = declining(years=YEARS[:10], starts=starts), declining(years=YEARS[10:], starts=range(101))
    assert e0_in_2040(with_trend(together(early, late))) == pytest.approx(true_e0(0.02), abs=0.4)


def test_pooling_does_not_flatten_the_trend():
    tables = with_trend(declining(years=YEARS[10:]), pool_years=5)
    assert e0_in_2040(tables) == pytest.approx(true_e0(0.02), abs=0.4)


def test_deaths_after_the_base_year_do_not_touch_the_trend():
    later = declining(-0.1, years=range(2001, 2004))
    alone, followed = (with_trend(each) for each in (declining(), together(declining(), later)))
    pd.testing.assert_frame_equal(alone["mortality_trend"], followed["mortality_trend"])


def test_a_lone_village_is_told_that_chance_may_set_its_trend():
    tables = with_trend(declining(random=np.random.default_rng(4), years=YEARS[8:], size=1e4))
    assert noted(tables, "chance may set it", "warning")


def test_a_trend_of_three_census_years_gets_a_warning():
    assert noted(with_trend(declining(years=[1980, 1990, 2000])), "one odd year can set it", "warning")


def test_a_year_with_its_deaths_missing_casts_doubt_on_the_trend():
    given = declining()
    given["mortality"].loc[given["mortality"]["year"] == 1985, "deaths"] /= 10
    assert noted(with_trend(given), '"s", mortality rests on years with warnings: 1985', "warning")


@pytest.mark.parametrize(("pace", "is_doubted"), [(0.02, False), (-0.02, True)])
def test_a_trend_towards_shorter_lives_gets_a_warning(pace, is_doubted):
    tables = with_trend(declining(pace, years=YEARS[-10:], size=2e7))
    assert noted(tables, "ends in shorter lives", "warning") == is_doubted


def test_mortality_goes_on_falling_to_a_horizon_of_any_length():
    projection = {"base_year": 2000, "years": 8, "scenarios": {"s": {"mortality": "trend"}}}
    tables = analyze(**declining(years=YEARS[-10:], size=2e7, starts=range(101)), projection=projection)
    gains = np.diff(column(tables["projection"], "e0_female", scenario="s"))
    assert gains == pytest.approx(gains[0], rel=0.1)
