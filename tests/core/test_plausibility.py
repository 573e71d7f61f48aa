"""Sources that are each sound in form, and cannot be true together."""

import numpy as np
import pytest
from support.populations import analysis_of, noted, together, warnings_of
from support.steady import observed

WANTED = ["momentum", "projection"]
analyze = analysis_of(WANTED)


def scaled(given, role, factor, where):
    rows = given[role].copy()
    rows.loc[rows.eval(where), rows.columns.difference(["region", "year", "sex", "age"])] *= factor
    return given | {role: rows}


def test_a_consistent_population_gets_no_warning():
    assert not warnings_of(analyze(**observed(range(1998, 2001))))


@pytest.mark.parametrize(
    ("role", "factor", "words"),
    [
        ("mortality", 1 / 12, "far too few for its population"),
        ("fertility", 2, "far more births"),
        ("fertility", 0.5, "far fewer births"),
        ("mortality", 1.5, "crisis"),
    ],
)
def test_events_that_are_far_from_what_the_rest_suggests_get_a_warning(role, factor, words):
    given = scaled(observed(range(1998, 2001)), role, factor, "year == 2000")
    assert noted(analyze(**given), words, "warning")


@pytest.mark.parametrize(
    ("counted_in", "pool_years"), [(range(1995, 2001), 3), (range(1995, 2002), 5), ((1990, 2000), 1)]
)
def test_neither_pooling_nor_a_gap_between_counts_hides_a_crisis(counted_in, pool_years):
    given = scaled(observed(range(counted_in[0], counted_in[-1] + 1)), "mortality", 1.25, "year == 2000")
    if pool_years == 1:  # rates that fell over the decade hide it from the earlier count's year
        given = scaled(given, "mortality", 1.25, "year == 1990")
    given["population"] = given["population"].query("year in @counted_in")
    assert noted(analyze(**given, pool_years=pool_years), "2000, a year of crisis, last for ever", "warning")


def test_chance_in_villages_is_no_crisis():
    given = together(*(observed(range(1995, 2001), region=f"V{n}", size=300 * n) for n in range(1, 9)))
    given["mortality"]["deaths"] = np.random.default_rng(0).poisson(given["mortality"]["deaths"])
    assert not noted(analyze(**given, on_invalid="skip"), "crisis")


def test_students_who_take_the_nation_s_fertility_get_a_warning():
    given = observed([2000])
    rates = analyze(**given)["fertility"]
    rates = rates.assign(age=[f"{age}-{age + 4}" for age in rates["age"]])[["region", "year", "age", "asfr"]]
    town = scaled(given, "population", 4, "age in ('20-24', '25-29')") | {"fertility": rates}
    assert noted(analyze(**town), "Students", "warning")


def test_a_sum_of_regions_has_the_warnings_about_its_members():
    given = together(observed([2000]), observed([2000], region="B"))
    given = scaled(given, "mortality", 1 / 12, "region == 'B'")
    notes = analyze(**given, aggregate_regions={"Both": ["A", "B"]})["notes"].query("region == 'Both'")
    assert noted({"notes": notes}, "In a member: Its deaths are far too few", "warning")
