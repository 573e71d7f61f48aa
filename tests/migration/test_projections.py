import numpy as np
import pandas as pd
import pytest
from support.populations import (
    analysis_of,
    column,
    leslie_projection,
    sources,
    textbook,
    tidy,
    together,
    value,
)

WANTED = ["momentum_paths", "projection", "transition", "ultimate_populations"]
analyze = analysis_of(WANTED)
AGES = np.arange(101)
ARRIVING = 60 * np.exp(-(((AGES - 24) / 14) ** 2))


def dependency(women, men, step=1):
    persons = women + men
    return persons.sum() / persons[20 // step : 60 // step].sum() - 1


def test_sweden_1993_matches_preston_box_6_1(shared_data):
    given, expected = textbook(shared_data, "phg_box6_1_sweden_1993")
    keys = {"region": "Sweden", "year": 1993}
    tables = analyze(
        population=tidy(given["age"], population=given["N"], **keys),
        mortality=tidy(given["age"], Lx=given["L"], **keys),
        fertility=tidy(given["age"][3:10], 50, sexes=(), asfr=given["asfr"][3:10], **keys),
        focus=["Sweden"],
    )
    for year in (1998, 2003):
        women = column(tables["projection_by_age"], "population", scenario="current", sex="female", year=year)
        assert women == pytest.approx(expected[f"N{year}"], abs=1)


@pytest.mark.parametrize("step", [1, 5])
def test_the_paths_end_at_s1_and_s2_and_peak_where_a_plain_projection_does(step):
    tables = analyze(**sources(step, tfr=4), projection={"years": 400})
    for scenario, size in (("replacement", "s1"), ("replacement_from_stable", "s2")):
        end = value(tables["projection"], "population", scenario=scenario, year=2400)
        assert end == pytest.approx(value(tables["momentum"], size, sex="both"), rel=1e-6)
    women, men, female, male, asfr = (
        tables["schedules"][["women", "men", "female_years", "male_years", "fertility"]].to_numpy().T
    )
    replacement = asfr * 2.05 / (female @ asfr)
    sizes = [
        np.sum(leslie_projection(women, men, female, male, replacement, step, years))
        for years in range(0, 100, step)
    ]
    path = tables["momentum_paths"].query("start == 'p' and years_to_replacement == 0")
    assert (value(path, "peak"), value(path, "peak_year")) == pytest.approx(
        (max(sizes), 2000 + step * np.argmax(sizes))
    )


def test_gradual_momentum_follows_li_and_tuljapurkar():
    """A straight fall over t years multiplies momentum by about NRR^(t / 2T)."""
    tables = analyze(**sources(1, tfr=3), projection={"replacement_in": [10]})
    at_once, slowly = column(tables["momentum_paths"], "momentum", start="p")
    rate = value(tables["intrinsic_rates"], "intrinsic_growth_rate")
    assert slowly / at_once == pytest.approx(np.exp(rate * 10 / 2), rel=0.015)


@pytest.mark.parametrize("model", ["replacement_migration", "fill_the_gap"])
def test_an_ultimate_population_with_migration_is_where_a_long_projection_ends(model):
    migration = pd.concat(
        [
            tidy(AGES, migrants=ARRIVING * share).assign(direction=way)
            for way, share in (("in", 1), ("out", 0.2))
        ]
    )
    tables = analyze(**sources(1, tfr=1.5), migration=migration)
    women, men, female, male, asfr = (
        tables["schedules"][["women", "men", "female_years", "male_years", "fertility"]].to_numpy().T
    )
    spe, net = tables["spe"].iloc[0], 0.8 * ARRIVING
    if model == "fill_the_gap":
        asfr = asfr * spe["fill_the_gap_births"] / spe["births"]
    else:
        net = ARRIVING * (spe["replacement_in_migration"] / spe["arrivals"] - 0.2)
    matrix = np.column_stack(
        [
            np.concatenate(leslie_projection(*np.split(unit, 2), female, male, asfr, 1, 1))
            for unit in np.eye(202)
        ]
    )
    persons, half = np.concatenate([women, men]), np.tile(net, 2) / 2
    for _ in range(4000):
        persons = matrix @ (persons + half) + half
    ours = tables["ultimate_populations"].set_index("model").loc[model]
    assert ours["size"] == pytest.approx(persons.sum(), rel=1e-3)
    assert ours["dependency_ratio"] == pytest.approx(dependency(*np.split(persons, 2)), rel=1e-3)


def test_the_projection_with_migration_ends_at_the_ultimate_population():
    migration = tidy(AGES, migrants=ARRIVING).assign(direction="in")
    needed = analyze(**sources(1, tfr=1.2), migration=migration)["spe"].iloc[0]
    migration["migrants"] *= needed["replacement_in_migration"] / needed["arrivals"]
    tables = analyze(**sources(1, tfr=1.2), migration=migration, projection={"years": 600})
    end = value(tables["projection"], "population", scenario="current", migration="current", year=2600)
    assert end == pytest.approx(
        value(tables["ultimate_populations"], "size", model="replacement_migration"), rel=1e-3
    )


def test_the_closed_models_are_where_closed_projections_end_and_the_others_say_why_not():
    tables = analyze(**sources(tfr=3))
    women, men, female, male, asfr = (
        tables["schedules"][["women", "men", "female_years", "male_years", "fertility"]].to_numpy().T
    )
    ours = tables["ultimate_populations"].set_index("model")
    for model, rates in (
        ("current_fertility", asfr),
        ("replacement_fertility", asfr * 2.05 / (female @ asfr)),
    ):
        end = leslie_projection(women, men, female, male, rates, 5, 600)
        assert ours["dependency_ratio"][model] == pytest.approx(dependency(*end, 5), rel=1e-3)
    assert np.isnan(ours["dependency_ratio"]["fill_the_gap"])
    assert ours["remark"]["fill_the_gap"]


def test_past_fertility_is_the_mean_of_twenty_years_and_correlations_are_numpy_s():
    years = range(1950, 2001, 10)
    tables = analyze(
        **together(*(sources(tfr=6 - (year - 1950) / 20, seed=year, year=year) for year in years))
    )
    rows = tables["transition"]
    assert rows["past_tfr"].to_numpy() == pytest.approx(
        [np.nan, np.nan, *(rows["tfr"][2:] + 10.5 / 20)], nan_ok=True
    )
    for pair in tables["associations"].itertuples():
        both = rows[[pair.measure, pair.against]].dropna().to_numpy()
        assert (pair.years, pair.correlation) == pytest.approx((len(both), np.corrcoef(both.T)[0, 1]))
