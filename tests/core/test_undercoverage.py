import numpy as np
import pandas as pd
import pytest
from support.populations import analysis_of, column, noted, sources, textbook, tidy, together, value

from popmomentum.demography.heaping import myers, whipple

WANTED = ["age_heaping", "undercoverage_effect"]
analyze = analysis_of(WANTED)


def adjusted(rows, population=None):
    undercoverage = pd.DataFrame(rows, columns=["region", "year", "sex", "age", "rate"])
    return analyze(
        population=sources()["population"] if population is None else population, undercoverage=undercoverage
    )


def rate(tables, **keys):
    return value(tables["population"], "undercoverage_rate", **{"sex": "female", "age": 0, **keys})


@pytest.mark.parametrize("missed", [0.2, -0.05])
def test_the_rate_is_a_share_of_the_true_population(missed):
    counts = adjusted([("", "", "", "", missed)])["population"]
    assert (1 - counts["enumerated"] / counts["population"]).tolist() == pytest.approx([missed] * 42)


def test_the_most_specific_row_applies():
    tables = adjusted(
        [
            ("A", "2000", "male", "20-24", 0.09),
            ("A", "2000", "", "15-34", 0.05),
            ("A", "2000", "male", "", 0.03),
            ("A", "", "", "", 0.02),
            ("", "", "", "", 0.01),
        ]
    )
    expected = {
        ("male", 20): 0.09,
        ("male", 30): 0.05,
        ("female", 20): 0.05,
        ("male", 60): 0.03,
        ("female", 100): 0.02,
    }
    assert {key: rate(tables, sex=key[0], age=key[1]) for key in expected} == expected


def test_rates_are_interpolated_between_censuses_and_held_beyond_them():
    population = together(*(sources(year=year) for year in (1990, 1996, 1998, 2001, 2010)))["population"]
    tables = adjusted([("A", "1996", "", "", 0.01), ("A", "2001", "", "", 0.06)], population)
    assert column(tables["population"], "undercoverage_rate", sex="male", age=0) == pytest.approx(
        [0.01, 0.01, 0.03, 0.06, 0.06]
    )
    assert tables["notes"].query("text.str.contains('nearest census')")["year"].tolist() == [1990, 2010]


def test_a_national_age_pattern_is_scaled_to_each_region_s_rate():
    population = together(sources(), sources(region="B", seed=1), sources(region="C"))["population"]
    pattern = [("", "", "", "", 0.02), ("", "", "", "20-34", 0.08)]
    tables = adjusted([*pattern, ("A", "2000", "", "", 0.01), ("B", "2000", "", "", 0.07)], population)
    sums = tables["population"].groupby("region")[["enumerated", "population"]].sum()
    assert (1 - sums["enumerated"] / sums["population"])[["A", "B"]].tolist() == pytest.approx(
        [0.01, 0.07], abs=1e-12
    )
    assert rate(tables, region="B", age=25) == pytest.approx(4 * rate(tables, region="B"))
    assert rate(tables, region="C", age=25) == 0.08


def test_a_pattern_is_not_turned_upside_down_to_meet_a_negative_rate():
    tables = adjusted([("", "", "", "20-34", 0.08), ("A", "2000", "", "", -0.01)])
    assert set(tables["population"]["undercoverage_rate"]) == {-0.01}
    assert noted(tables, "cannot give the region's rate", "warning")


def test_a_region_with_no_rate_gets_a_warning():
    tables = adjusted([("Elsewhere", "2000", "", "", 0.05)])
    assert rate(tables) == 0
    assert noted(tables, "stands unadjusted", "warning")


def test_an_unadjusted_count_overstates_fertility_from_births_but_not_published_rates():
    given, undercoverage = sources(), pd.DataFrame({"rate": [0.04]})
    published = analyze(**given, undercoverage=undercoverage)["undercoverage_effect"]
    assert value(published, "difference", measure="tfr") == 0
    assert value(published, "relative_difference", measure="population") == pytest.approx(-0.04)

    given["fertility"] = (
        given["fertility"].assign(births=lambda rows: 4e4 * rows["asfr"]).drop(columns="asfr")
    )
    counted = analyze(**given, undercoverage=undercoverage)["undercoverage_effect"]
    assert value(counted, "relative_difference", measure="tfr") == pytest.approx(1 / 0.96 - 1)
    assert value(counted, "difference", measure="intrinsic_growth_rate") > 0
    assert value(counted, "difference", measure="total") == pytest.approx(0, abs=1e-12)


def test_whipple_matches_the_pas_example(shared_data):
    given, expected = textbook(shared_data, "whipple_pas_males")
    assert whipple(given["pop"]) == pytest.approx(expected["whipple"], abs=0.005)


def test_myers_matches_siegel_and_swanson_table_7_7(shared_data):
    given, expected = textbook(shared_data, "myers_philippines_1990")
    assert myers(given["pop"]) == pytest.approx(expected["myers"], abs=1e-6)


def test_heaping_gets_a_warning_and_even_counts_do_not():
    ages = np.arange(91)
    even = analyze(population=tidy(ages, population=1000))
    assert even["age_heaping"][["whipple", "myers"]].to_numpy() == pytest.approx(np.array([[1, 0]] * 2))
    assert not noted(even, "age_heaping")
    heaped = analyze(population=tidy(ages, population=np.where(ages % 5, 1000, 2500)))
    assert noted(heaped, "Whipple", "warning") and noted(heaped, "Myers", "warning")
