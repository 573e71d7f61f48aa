import numpy as np
import pytest
from scipy.optimize import brentq
from support.populations import analysis_of, column, leslie_projection, sources, textbook, together, value

from popmomentum.demography.ages import AgeGrid
from popmomentum.demography.stable import (
    Discount,
    generation_length,
    intrinsic_growth_rate,
    replacement_value,
    reproductive_value,
)

WANTED = ["age_structure", "intrinsic_rates"]
analyze = analysis_of(WANTED)
RATIOS = ["total", "nonstable", "stable", "offset"]


def test_egypt_1997_growth_rate_matches_preston_box_7_1(shared_data):
    given, expected = textbook(shared_data, "phg_box7_1_egypt_1997")
    ages, maternity = AgeGrid.of(given["age"], 50), given["L"] * given["m"]
    rate = intrinsic_growth_rate(maternity, ages)
    assert rate == pytest.approx(expected["r"], abs=1e-8)
    assert reproductive_value(Discount(rate, ages), maternity, given["L"])[1] == pytest.approx(
        expected["mean_age_stable"], abs=1e-5
    )


def test_western_asia_momentum_matches_preston_box_7_3(shared_data):
    given, expected = textbook(shared_data, "phg_box7_3_western_asia")
    worth, mean_age = replacement_value(given["L"] * given["m"], given["L"], AgeGrid.of(given["age"], 50))
    assert mean_age == pytest.approx(expected["mean_age_stationary"], abs=1e-5)
    assert worth * given["L"] / mean_age == pytest.approx(expected["weights"], abs=1e-7)
    assert (given["N"] * worth).sum() / mean_age * given["e0"] / given["N_total"] == pytest.approx(
        expected["momentum"], abs=1e-6
    )


def test_growth_rate_matches_a_bracketing_solver_for_any_schedule():
    random, ages = np.random.default_rng(2), AgeGrid.of(range(10, 55, 5), 55)
    maternity = random.random((200, 9)) ** 6 * 10 ** random.uniform(-4, 1, (200, 1))
    expected = [
        brentq(lambda r, phi=phi: np.exp(-r * ages.midpoints) @ phi - 1, -2, 2, xtol=1e-15)
        for phi in maternity
    ]
    assert intrinsic_growth_rate(maternity, ages) == pytest.approx(expected, abs=1e-13)


def test_generation_length_is_the_mean_age_at_replacement():
    assert generation_length(np.ones(1), np.zeros(1), np.array([28.0])) == 28


@pytest.mark.parametrize(("step", "tolerance"), [(1, 1e-4), (5, 2e-3)])
@pytest.mark.parametrize("tfr", [1.3, 2.1, 5])
def test_a_300_year_projection_confirms_s1_q_and_s2(step, tolerance, tfr):
    tables = analyze(**sources(step, tfr))
    women, men = (column(tables["population"], "population", sex=sex) for sex in ("female", "male"))
    years = [column(tables["life_tables"], "Lx", sex=sex) for sex in ("female", "male")]
    asfr = np.zeros(len(women))
    asfr[15 // step : 50 // step] = tables["fertility"]["asfr"]
    replacement = asfr * 2.05 / (asfr @ years[0])

    grown, later = (leslie_projection(women, men, *years, asfr, step, span) for span in (300, 600))
    growth = later[0].sum() / grown[0].sum()
    q = [each / growth for each in grown]
    s1, s2 = (leslie_projection(*start, *years, replacement, step) for start in ((women, men), q))
    # A step spreads each group's births over its two ends, so the matrix solves Lotka's sum x cosh(r n / 2).
    rate = np.log(growth) / 300
    rate -= np.log(np.cosh(rate * step / 2)) / value(tables["intrinsic_rates"], "generation_length")
    assert value(tables["intrinsic_rates"], "intrinsic_growth_rate") == pytest.approx(rate, abs=1e-5)
    tolerance += (rate * step) ** 2 / 4
    for name, projected in (("s1", s1), ("q", q), ("s2", s2)):
        for sex, size in (("female", projected[0].sum()), ("both", np.sum(projected))):
            assert value(tables["momentum"], name, sex=sex) == pytest.approx(size, rel=tolerance)


@pytest.mark.parametrize("step", [1, 5])
def test_stationary_population_has_no_momentum(step):
    given = sources(step)
    first = analyze(**given)
    given["population"]["population"] = (
        1e5 * first["life_tables"]["Lx"] * np.where(first["life_tables"]["sex"] == "male", 1.05, 1)
    )
    given["fertility"]["asfr"] /= value(first["intrinsic_rates"], "nrr")
    tables = analyze(**given)
    assert tables["momentum"][RATIOS].to_numpy() == pytest.approx(1, abs=1e-12)
    rates = tables["intrinsic_rates"]
    assert value(rates, "crude_birth_rate") == pytest.approx(value(rates, "crude_death_rate"))
    assert value(rates, "intrinsic_birth_rate") == pytest.approx(1 / value(rates, "e0_female"))


@pytest.mark.parametrize("seed", range(3))
def test_stable_population_has_no_nonstable_momentum(seed):
    given = sources(tfr=1.2 + 2 * seed, seed=seed)
    first = analyze(**given)
    lives, rate = first["life_tables"], value(first["intrinsic_rates"], "intrinsic_growth_rate")
    middle = lives["age"] + (lives["width"].astype(float) / 2).fillna(lives["ex"])
    given["population"]["population"] = (
        1e5 * np.exp(-rate * middle) * lives["Lx"] * np.where(lives["sex"] == "male", 1.05, 1)
    )
    tables = analyze(**given)
    assert tables["momentum"][["nonstable", "offset"]].to_numpy() == pytest.approx(1, abs=1e-10)
    assert tables["age_structure"]["observed"].tolist() == pytest.approx(
        tables["age_structure"]["stable"].tolist()
    )


def test_scale_changes_no_ratio():
    given = sources()
    small = analyze(**given)
    given["population"]["population"] *= 1234.5
    large = analyze(**given)
    assert large["momentum"][RATIOS].to_numpy() == pytest.approx(
        small["momentum"][RATIOS].to_numpy(), rel=1e-12
    )
    assert large["momentum"]["s1"].tolist() == pytest.approx((1234.5 * small["momentum"]["s1"]).tolist())


def test_a_region_has_exactly_the_same_results_alone_and_among_others():
    own = sources(region="B", seed=7)
    alone = analyze(**own)
    among = analyze(
        **together(sources(1, 6), own, sources(5, 1.1, region="C"), sources(5, open_age=70, region="D"))
    )
    for name in ("life_tables", "intrinsic_rates", "momentum", "age_structure"):
        assert among[name].query("region == 'B'").reset_index(drop=True).equals(alone[name])
