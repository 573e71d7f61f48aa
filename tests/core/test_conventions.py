"""Half years, signs, sexes and dates: conventions in which a slip leaves every identity standing."""

import numpy as np
import pandas as pd
import pytest
from support.populations import analysis_of, column, life_table, noted, sources, tidy, value
from support.steady import GROWTH, SIZE, counted, observed

from popmomentum.demography.ages import AgeGrid
from popmomentum.demography.moments import modal_age
from popmomentum.demography.trajectories import interpolate_points

WANTED = ["intrinsic_rates", "projection", "spe", "transition"]
analyze = analysis_of(WANTED)


def test_deaths_by_age_at_the_start_of_the_year_happen_half_a_year_older(analyze_files):
    ages = np.arange(101)
    # A cohort aged x at the start is on average x + 1 when it dies, and those who die aged x are x + 0.5.
    deaths = tidy(ages, deaths=1e5 * 2e-5 * np.exp(0.1 * (ages + 1)))
    files = {
        "population": [(tidy(ages, population=1e5), {})],
        "mortality": [(deaths, {"age_at_start": True})],
    }
    table = analyze_files(files, tables=["life_tables"])["life_tables"]
    assert value(table, "mx", sex="female", age=70) == pytest.approx(2e-5 * np.exp(7.05), rel=0.005)


def test_a_stable_population_s_intrinsic_rates_are_its_crude_rates_among_women():
    given = observed([2000])
    women = given["population"].query("sex == 'female'")["population"].sum()
    deaths = given["mortality"].query("sex == 'female'")["deaths"].sum()
    row = analyze(**given)["intrinsic_rates"].iloc[0]
    assert row["intrinsic_birth_rate"] == pytest.approx(deaths / women + GROWTH, rel=0.005)
    assert row["intrinsic_death_rate"] == pytest.approx(deaths / women, rel=0.01)


@pytest.mark.parametrize(
    ("sex", "m0", "a0"),
    # By the formulas in Andreev and Kingkade, "Average age at death in infancy and infant mortality level".
    [("female", 0.01, 0.12848), ("male", 0.01, 0.12934), ("female", 0.05, 0.24071), ("male", 0.05, 0.19133)],
)
def test_infants_of_each_sex_die_at_andreev_and_kingkade_s_mean_age(sex, m0, a0):
    mortality = sources(1)["mortality"]
    mortality.loc[mortality["age"] == "0", "mx"] = m0
    assert life_table(mortality, sex)["ax"][0] == pytest.approx(a0, abs=1e-5)


@pytest.mark.parametrize("days", [["2000-01-01", "2001-01-01"], ["1999-10-01", "2000-10-01"]])
def test_the_population_of_a_year_is_that_of_1_july(days):
    found = value(analyze(**observed([2000]) | {"population": counted(days)})["spe"], "population", year=2000)
    assert found == pytest.approx(SIZE, abs=SIZE * GROWTH / 100)  # under four days' growth


def test_fertility_reaches_replacement_on_a_straight_line_from_the_base_year_to_the_stated_year():
    tables = analyze(**sources(1, tfr=4), projection={"years": 15, "replacement_in": [10]})
    replacement = 4 / value(tables["intrinsic_rates"], "nrr")
    found = column(tables["projection"], "tfr", scenario="replacement_in_10")
    assert found == pytest.approx(np.interp(np.arange(16), [0, 10], [4, replacement]))


def test_past_fertility_is_the_mean_of_the_twenty_years_before():
    given = sources()
    history = [sources(tfr=2.5 + (2000 - year) / 10, year=year)["fertility"] for year in (1970, 1990, 2000)]
    tables = analyze(**given | {"fertility": pd.concat(history)})
    assert value(tables["transition"], "past_tfr") == pytest.approx(2.5 + 1.05)


def test_the_modal_age_of_a_parabola_is_its_top():
    ages = AgeGrid.of(range(15, 50, 5), 50)
    rates = 1 - ((ages.midpoints - 28.7) / 25) ** 2
    assert modal_age(rates[None, :], ages) == pytest.approx([28.7])


def test_a_straight_line_over_a_step_is_its_value_at_the_middle():
    line = interpolate_points([0, 10], [np.array([0.0]), np.array([10.0])])
    assert line(2, 4) == pytest.approx([4.0])


@pytest.mark.parametrize(("factor", "is_warned"), [(0.7, True), (1.05, False), (1.4, True)])
def test_total_births_far_from_those_of_the_rates_get_a_warning(factor, is_warned):
    given = sources()
    women = given["population"].query("sex == 'female'").merge(given["fertility"], on="age")
    total = factor * (women["population"] * women["asfr"]).sum()
    births = pd.DataFrame({"region": ["A"], "year": [2000], "births": [total]})
    assert noted(analyze(**given, births=births), "by more than a fifth", "warning") == is_warned
