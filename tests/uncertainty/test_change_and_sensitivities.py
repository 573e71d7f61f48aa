from dataclasses import replace

import numpy as np
import pytest
from support.populations import analysis_of, column, sources, together, value

from popmomentum import InputError, compare
from popmomentum.demography.gradients import compute_gradients
from popmomentum.stages.common.batches import batch_schedules

WANTED = ["intrinsic_rates", "momentum_change", "sensitivities", "spe"]
analyze = analysis_of(WANTED)
CAUSES = {"population": "age_structure", "mortality": "mortality", "fertility": "fertility"}
PARTS = ["change", *CAUSES.values()]


def other(**keys):
    given = sources(tfr=1.4, seed=1, **keys)
    given["mortality"]["mx"] *= 0.7
    return given


@pytest.mark.parametrize("role", CAUSES)
def test_a_change_in_one_source_is_put_down_to_it_alone(role):
    later = sources(year=2005) | {role: other(year=2005)[role]}
    rows = analyze(**together(sources(), later))["momentum_change"].set_index("measure")
    assert abs(rows["change"]["nonstable"]) > 1e-3
    for cause in CAUSES.values():
        assert rows[cause].to_numpy() == pytest.approx(rows["change"] * (cause == CAUSES[role]), abs=1e-12)


def test_the_level_of_fertility_shows_in_stable_momentum_but_not_in_the_total():
    rows = analyze(**together(sources(tfr=3), sources(tfr=1.5, year=2005)))["momentum_change"].set_index(
        "measure"
    )
    assert rows["fertility"]["total"] == pytest.approx(0, abs=1e-12)
    assert rows["fertility"]["stable"] < -0.3 < 0.3 < rows["fertility"]["nonstable"]


def test_regions_years_and_revisions_compare_alike_and_the_way_back_is_the_opposite():
    years = analyze(**together(sources(), other(year=2005)))["momentum_change"][PARTS].to_numpy()
    regions = analyze(**together(sources(), other(region="B")))
    assert compare(regions, region="A", to_region="B")[PARTS].to_numpy() == pytest.approx(years)
    assert compare(regions, region="B", to_region="A")[PARTS].to_numpy() == pytest.approx(-years)
    assert compare(analyze(**sources()), analyze(**other()))[PARTS].to_numpy() == pytest.approx(years)
    with pytest.raises(InputError, match="No pair"):
        compare(regions, region="A", to_region="C")


def test_years_on_different_age_groups_still_add_up_to_the_published_change():
    tables = analyze(**together(sources(5, open_age=85), other(step=1, year=2005)))
    change = value(tables["momentum_change"], "change", measure="total")
    assert change == pytest.approx(np.diff(column(tables["momentum"], "total", sex="both"))[0])


def test_every_gradient_matches_finite_differences():
    ((_, given),) = batch_schedules(analyze(**sources(tfr=4)))
    direction = np.random.default_rng(0).normal(size=(5, *given.women.shape))
    names = ("fertility", "female_years", "male_years", "women", "men")

    def moved(step):
        changed = {
            name: getattr(given, name) * np.exp(step * each)
            for name, each in zip(names, direction, strict=True)
        }
        return {
            name: size if "rate" in name else np.log(size)
            for name, size, _ in compute_gradients(replace(given, **changed))
        }

    up, down = moved(1e-5), moved(-1e-5)
    for name, _, gradient in compute_gradients(given):
        assert (gradient * direction).sum() == pytest.approx((up[name] - down[name])[0] / 2e-5, rel=1e-5), (
            name
        )


@pytest.mark.parametrize(
    ("role", "measure", "sex", "age", "of_r", "of_spe"),
    [
        ("fertility", "asfr", None, 20, "r_fertility", "spe_fertility"),
        ("mortality", "mx", "female", 0, "r_mortality", "spe_female_mortality"),
        ("mortality", "mx", "female", 27, "r_mortality", "spe_female_mortality"),
        ("mortality", "mx", "female", 85, "r_mortality", "spe_female_mortality"),
        ("mortality", "mx", "male", 100, None, "spe_male_mortality"),
    ],
)
def test_elasticities_match_finite_differences_of_the_whole_pipeline(role, measure, sex, age, of_r, of_spe):
    changed = sources(1, region="B")
    rows = changed[role]
    rows.loc[(rows["age"].str.rstrip("+") == str(age)) & (sex is None or rows["sex"] == sex), measure] *= (
        1.001
    )
    tables = analyze(**together(sources(1), changed))
    ours = tables["sensitivities"].query("region == 'A' and age == @age").iloc[0]
    moves = np.diff(tables["intrinsic_rates"]["intrinsic_growth_rate"]), np.diff(np.log(tables["spe"]["spe"]))
    assert [ours[of_r] if of_r else 0, ours[of_spe]] == pytest.approx(
        1000 * np.concatenate(moves), rel=0.02, abs=1e-12
    )


def test_one_more_woman_adds_her_value_to_the_spe():
    more = sources(region="B")
    more["population"].loc[4, "population"] += 1
    tables = analyze(**together(sources(), more))
    assert value(tables["sensitivities"], "migrant_value", region="A", age=20) == pytest.approx(
        np.diff(tables["spe"]["spe"])[0]
    )
