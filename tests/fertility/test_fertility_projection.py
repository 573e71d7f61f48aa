import numpy as np
import pandas as pd
import pytest
from published.fertility import projections
from support.paths import CHECKOUT
from support.populations import column, sources, together, value

from popmomentum import InputError, analyze
from popmomentum.demography.fertility_paths import ryder_slope

MOMENTS = pd.read_csv(CHECKOUT / "raw" / "canada-fertility-1993" / "moments.csv")


def projected(scenario, **settings):
    given = {"nation": "Canada", "horizon": 2016, "scenarios": {"only": scenario}, **settings}
    return analyze(fertility=MOMENTS, fertility_projection=given)["fertility_projection"]


def test_the_default_run_reproduces_tables_a5_to_a7():
    rows = projections().rows
    assert [row for row in rows if row.reproduces == bool(row.cause)] == []
    assert all(row.reproduces for row in rows if "A6" not in row.group)


def test_the_decay_solved_from_the_target_is_the_paper_s():
    steps = np.diff(column(projected({"tfr": 1.9, "tfr_slope": 0.0438}), "tfr", region="Canada"))
    assert steps[0] == pytest.approx(0.0438)
    assert 1 - steps[1:] / steps[:-1] == pytest.approx(0.2182, abs=1e-4)


def test_ryder_s_slope_is_the_printed_formula():
    ages, x = column(MOMENTS.dropna(), "mean_age", region="Canada")[-10:], np.arange(1, 11)
    assert ryder_slope(ages) == pytest.approx((x**2 @ ages - 7 * x @ ages) / 330)
    assert ryder_slope(ages) == pytest.approx(0.0718, abs=5e-5)


def test_a_yearly_slope_is_the_first_year_s_change():
    ages = column(
        projected({"mean_age": 28.5}, mean_age_slope_per_year=0.08, horizon=2193), "mean_age", region="Canada"
    )
    assert ages[1] - ages[0] == pytest.approx(0.08, rel=0.02)
    assert ages[-1] == pytest.approx(28.5)


@pytest.mark.parametrize(
    ("scenario", "settings", "cause"),
    [
        ({"tfr": 3, "tfr_slope": 0.01}, {}, "cannot take the TFR from 1.700 to 3"),
        ({"tfr": 1.5, "tfr_slope": 0.04}, {}, "cannot take the TFR"),
        ({"tfr_slope": -0.2, "tfr_decay": 0}, {}, "no population can have"),
        ({"mean_age": 29}, {"slope_years": 25}, "history is too short"),
        ({}, {"nation": "Canadá"}, 'Did you mean "Canada"'),
        ({}, {"horizon": 1990}, "must come after the base year"),
    ],
)
def test_impossible_settings_are_refused(scenario, settings, cause):
    with pytest.raises(InputError, match=cause):
        projected(scenario, **settings)


def test_births_are_projected_where_women_are_given_and_the_population_follows_the_scenario():
    given = together(*(sources(1, year=year) for year in (1998, 1999, 2000)))
    given["population"] = pd.concat([given["population"], sources(1, year=2005)["population"]])
    scenarios = {"same": {}, "low": {"tfr": 1.2}}
    tables = analyze(**given, fertility_projection={"nation": "A", "horizon": 2030, "scenarios": scenarios})
    women = column(tables["population"], "population", year=2005, sex="female")[10:55]
    rates = column(tables["fertility_projection_by_age"], "asfr", scenario="low", year=2005)
    assert value(tables["fertility_projection"], "births", scenario="low", year=2005) == pytest.approx(
        women @ rates
    )
    assert np.isnan(value(tables["fertility_projection"], "births", scenario="low", year=2006))
    sizes = tables["projection"].query("year == 2080").set_index("scenario")["population"]
    assert sizes["projected_same"] == pytest.approx(sizes["current"], rel=0.01)
    assert sizes["projected_low"] < 0.6 * sizes["current"]
