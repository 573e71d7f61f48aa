import pandas as pd
import pytest
from published.datasets import example
from support.paths import CHECKOUT
from support.populations import KEYS, analysis_of, column, constructed, noted, sources, value
from world_counts import as_sources

from popmomentum.api.inmemory import analyze_dataset
from popmomentum.config.load import parse_dataset

WANTED = ["transition", "fertility_moments"]
analyze = analysis_of(WANTED)


@pytest.mark.parametrize("sexes", [{"female": 1 / 2.05}, {"male": 1.05 / 2.05}, {"female": 0.4, "male": 0.6}])
@pytest.mark.parametrize("role", ["fertility", "births"])
def test_births_by_the_child_s_sex_give_the_same_nrr(sexes, role):
    given = as_sources(constructed(0))
    births = (
        given["fertility"]
        if role == "fertility"
        else given["fertility"].drop(columns="age").groupby(["region", "year"], as_index=False).sum()
    )
    marked = pd.concat(
        births.assign(sex=sex, births=births["births"] * share) for sex, share in sexes.items()
    )
    tables = analyze(**given | {role: marked})
    women = given["population"].query("sex == 'female'").merge(given["fertility"])
    assert value(tables["intrinsic_rates"], "tfr") == pytest.approx(
        (women["births"] / women["population"]).sum()
    )
    assert noted(tables, "scaled to both sexes", "warning") == (len(sexes) == 1)


@pytest.mark.parametrize("roles", [["population", "mortality"], ["mortality"]])
def test_women_alone_have_their_nrr_growth_rate_and_momentum(roles):
    given = sources()
    whole, alone = (
        analyze(**given),
        analyze(**given | {role: given[role].query("sex == 'female'") for role in roles}),
    )
    for name in ("nrr", "intrinsic_growth_rate", "e0_female"):
        assert value(alone["intrinsic_rates"], name) == value(whole["intrinsic_rates"], name)
    assert value(alone["momentum"], "total") == value(whole["momentum"], "total", sex="female")
    assert alone["intrinsic_rates"][["e0_male", "crude_death_rate"]].isna().all(axis=None)
    assert noted(alone, "for women alone", "warning")


@pytest.mark.parametrize(
    ("role", "level"), [("fertility", {"tfr": 2.0}), ("births", {"crude_birth_rate": 0.02})]
)
def test_a_level_on_unadjusted_counts_falls_with_undercoverage(analyze_files, role, level):
    given = sources()
    given["fertility"] = (
        given["fertility"].assign(share=lambda rows: 2 * rows.pop("asfr")).drop(columns="year")
    )
    files = {each: [(frame, {})] for each, frame in given.items()}
    files.setdefault(role, []).append((pd.DataFrame([KEYS | level]), {"unadjusted_rates": True}))
    tables = analyze_files(files | {"undercoverage": [(pd.DataFrame([KEYS | {"rate": 0.1}]), {"per": 1})]})
    ((name, published),) = level.items()
    assert value(tables["intrinsic_rates"], name) == pytest.approx(0.9 * published)
    assert noted(tables, "multiplied by 1 - undercoverage")


def test_china_s_children_of_2000_give_1_162_boys_per_girl_and_momentum_of_1_28():
    files = {role: f"raw/world/{role}.csv.gz" for role in ("population", "mortality", "fertility", "births")}
    chosen = {"regions": ["China"], "years": [2000], "sex_ratio_at_birth": "from_children"}
    tables = analyze_dataset(CHECKOUT, parse_dataset(files | chosen))
    assert value(tables["intrinsic_rates"], "sex_ratio_at_birth") == pytest.approx(1.162, abs=0.001)
    assert value(tables["momentum"], "total", sex="both") == pytest.approx(1.28, abs=0.005)


def test_a_sex_ratio_from_children_is_held_within_a_plausible_range():
    given = sources()
    given["population"].loc[given["population"]["sex"] == "male", "population"] *= 2
    tables = analyze(**given, sex_ratio_at_birth="from_children")
    assert value(tables["intrinsic_rates"], "sex_ratio_at_birth") == 1.2
    assert noted(tables, "the nearer limit is used", "warning")


def test_a_famine_is_no_step_in_the_transition():
    given = sources(tfr=3.4)
    given["mortality"]["mx"] += 0.04
    assert value(analyze(**given)["transition"], "stage") == 1


@pytest.mark.exhaustive
def test_sweden_is_before_the_transition_in_1773_and_past_it_in_2000(shared_data):
    stages = example.__wrapped__(shared_data, "transition", "sweden")["transition"]
    assert [column(stages, "stage", year=year).item() for year in (1773, 2000)] == [1, 5]


def test_mothers_by_age_at_the_start_of_the_year_are_half_a_year_older(analyze_files):
    rates = sources(1)["fertility"]
    plain, shifted = (
        analyze_files({"fertility": [(rates, {"age_at_start": each})]})["fertility_moments"]
        for each in (False, True)
    )
    assert value(shifted, "tfr") == pytest.approx(value(plain, "tfr"))
    assert value(shifted, "mean_age") == pytest.approx(value(plain, "mean_age") + 0.5, abs=0.02)


def test_a_tfr_with_no_age_pattern_falls_with_undercoverage_too(analyze_files):
    files = {
        "population": [(sources()["population"], {})],
        "fertility": [(pd.DataFrame([KEYS | {"tfr": 2.0}]), {"unadjusted_rates": True})],
        "undercoverage": [(pd.DataFrame([KEYS | {"rate": 0.1}]), {"per": 1})],
    }
    assert value(analyze_files(files)["fertility_moments"], "tfr") == pytest.approx(1.8)
