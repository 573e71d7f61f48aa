import numpy as np
import pandas as pd
import pytest
from support.populations import column, noted, sources, tidy, together, value

from popmomentum import InputError, analyze
from popmomentum.demography.ages import AgeGrid, regroup


def regrouped(population, starts):
    """Single-year counts added up into wider groups."""
    by_sex = {
        sex: np.add.reduceat(column(population, "population", sex=sex), starts) for sex in ("female", "male")
    }
    return pd.concat(tidy(starts, sexes=[sex], population=counts) for sex, counts in by_sex.items())


def total(tables, **keys):
    return value(tables["momentum"], "total", sex="both", **keys)


def test_splitting_keeps_totals_and_gives_no_negative_count():
    random = np.random.default_rng(3)
    counts = random.lognormal(5, 3, (300, 10)) * (random.random((300, 10)) > 0.3)
    split = regroup(counts, AgeGrid.regular(10, 90), AgeGrid.regular(5, 90))
    assert split.min() >= 0
    assert np.add.reduceat(split, range(0, 19, 2), axis=1) == pytest.approx(counts, abs=1e-6)


@pytest.mark.quick_cases(2)
@pytest.mark.parametrize(
    ("starts", "tolerance"),
    [
        (range(0, 101, 5), 2e-3),
        ([0, 1, *range(5, 86, 5)], 2e-3),
        (range(0, 66), 1e-12),
        (range(0, 81, 10), 1e-2),
    ],
)
def test_coarser_population_groups_give_nearly_the_same_momentum(starts, tolerance):
    given = sources(1)
    fine = analyze(**given)
    coarse = analyze(**given | {"population": regrouped(given["population"], list(starts))})
    assert total(coarse) == pytest.approx(total(fine), abs=tolerance)
    assert coarse["age_structure"]["age"].max() == starts[-1]
    assert coarse["intrinsic_rates"]["e0_male"].tolist() == pytest.approx(
        fine["intrinsic_rates"]["e0_male"].tolist()
    )


def test_persons_of_unknown_age_are_spread_pro_rata():
    counts = sources()["population"]
    women = column(counts, "population", sex="female")
    unknown = pd.DataFrame(
        [{"region": "A", "year": 2000, "sex": "female", "age": "unknown", "population": women.sum() / 10}]
    )
    tables = analyze(population=pd.concat([counts, unknown]))
    assert column(tables["population"], "population", sex="female") == pytest.approx(1.1 * women)
    assert noted(tables, "spread pro rata", "assumption")


@pytest.mark.parametrize("births", [{"births": 9000}, {"crude_birth_rate": 0.0125}])
def test_an_age_pattern_is_scaled_to_total_births(births):
    given = sources()
    tables = analyze(**given, births=pd.DataFrame([{"region": "A", "year": 2000, **births}]))
    expected = births.get("births") or 0.0125 * given["population"]["population"].sum()
    assert tables["fertility"]["asfr"] @ column(given["population"], "population", sex="female")[
        3:10
    ] == pytest.approx(expected)
    assert (tables["fertility"]["asfr"] / given["fertility"]["asfr"]).tolist() == pytest.approx(
        tables["fertility"]["scaled_by"].tolist()
    )


def test_years_with_only_total_births_borrow_the_named_pattern():
    given = together(sources(year=1990), sources()) | {"fertility": sources()["fertility"]}
    births = pd.DataFrame([{"region": "A", "year": 1990, "births": 30_000}])
    assert "fertility_pattern" in value(analyze(**given, births=births)["coverage"], "reason", year=1990)
    tables = analyze(**given, births=births, fertility_pattern=2000, years=[1990])
    persons = given["population"].query("year == 1990")["population"].sum()
    assert value(tables["intrinsic_rates"], "crude_birth_rate") == pytest.approx(30_000 / persons)
    assert noted(tables, "age pattern of fertility is that of 2000")


def test_a_sex_ratio_source_applies_by_region():
    ratios = pd.DataFrame({"region": ["A", ""], "sex_ratio": [1.15, 1.0]})
    rates = analyze(**together(sources(), sources(region="B")), sex_ratio_at_birth=ratios)["intrinsic_rates"]
    assert rates["grr"].tolist() == pytest.approx([2.5 / 2.15, 2.5 / 2])


def test_combined_regions_add_their_persons_and_births():
    parts = sources(tfr=1.5, region="North"), sources(tfr=3, seed=1, region="South")
    apart = analyze(**together(*parts))
    whole = analyze(**together(*parts), combine_regions={"Both": ["North", "South"]})
    persons = column(apart["momentum"], "population", sex="both")
    assert value(whole["momentum"], "population", sex="both") == pytest.approx(persons.sum())
    for name in ("crude_birth_rate", "crude_death_rate"):
        assert value(whole["intrinsic_rates"], name) == pytest.approx(
            np.average(apart["intrinsic_rates"][name], weights=persons)
        )
    assert whole["coverage"]["region"].tolist() == ["Both"]


def test_a_combined_region_that_lacks_a_member_has_no_results():
    given = together(sources(region="North"), sources(region="South")) | {
        "fertility": sources(region="North")["fertility"]
    }
    tables = analyze(**given, combine_regions={"Both": ["North", "South"]})
    assert tables["momentum"].empty
    assert "Not all of North, South" in value(tables["coverage"], "reason")


def test_a_region_year_that_lacks_a_source_is_listed_with_the_reason():
    given = together(sources(), sources(region="B"), sources(region="C"))
    given["mortality"] = given["mortality"].query("region != 'B'")
    given["population"] = given["population"].query("region != 'C' or sex == 'female'")
    coverage = analyze(**given)["coverage"]
    assert coverage["status"].tolist() == ["complete", "incomplete", "incomplete"]
    assert coverage["reason"].tolist()[1:] == ["It has no mortality data.", "It has no men."]


def test_a_missing_age_group_stops_the_run_or_is_set_aside():
    given = together(sources(), sources(region="B"))
    given["population"] = given["population"].query("region == 'A' or age != '35-39'")
    with pytest.raises(InputError, match=r"B, 2000: .*gap or an overlap at age 35"):
        analyze(**given)
    tables = analyze(**given, on_invalid="skip")
    assert tables["coverage"]["status"].tolist() == ["complete", "invalid"]
    assert set(tables["momentum"]["region"]) == {"A"}


def test_a_population_cut_off_at_85_is_not_taken_as_whole():
    with pytest.raises(InputError, match="stops at age 85"):
        analyze(population=tidy(range(0, 85, 5), 85, population=100))


def test_fertility_that_omits_the_main_ages_is_refused():
    with pytest.raises(InputError, match="ages 25 to 49 only"):
        analyze(fertility=sources()["fertility"][2:])


def test_a_year_without_births_is_incomplete():
    tables = analyze(**together(sources(), sources(tfr=0, year=2001)))
    assert "no births" in value(tables["coverage"], "reason", year=2001)


def test_fertility_alone_gives_the_fertility_tables():
    tables = analyze(fertility=sources()["fertility"])
    assert {"fertility", "pearson", "coverage"} <= set(tables) and "momentum" not in tables
    assert value(tables["coverage"], "status") == "complete"


def test_later_years_are_marked_as_projected():
    tables = analyze(**together(sources(), sources(year=2030)), projected_after=2020)
    for name in (
        "coverage",
        "population",
        "life_tables",
        "fertility",
        "intrinsic_rates",
        "momentum",
        "age_structure",
    ):
        assert tables[name]["projected"].equals(tables[name]["year"] == 2030)
