"""Cases at a method's limits, and figures that no identity ties to others."""

import numpy as np
import pandas as pd
import pytest
from support.populations import analysis_of, column, noted, sources, tidy, together, value
from support.steady import at

from popmomentum.demography.moments import apply_criteria
from popmomentum.frames.keys import find_positions

WANTED = ["intrinsic_rates"]
analyze = analysis_of(WANTED)


def test_an_open_group_at_90_is_still_corrected_for_its_growth():
    given = at(2000.5, 2000, growth=0.1, starts=np.arange(0, 91, 5))
    tables = analyze(population=given["population"], mortality=given["mortality"], tables=["life_tables"])
    assert value(tables["life_tables"], "extended", sex="female", age=90)


def test_an_open_fertility_group_is_as_wide_as_its_only_neighbour():
    fertility = tidy([15, 30], sexes=(), asfr=[0.1, 0.04])
    assert value(analyze(**sources() | {"fertility": fertility})["intrinsic_rates"], "tfr") == pytest.approx(
        2.1
    )


def test_stuart_and_ord_accept_type_iii_up_to_a_beta1_of_1_8():
    accepted = apply_criteria("III", np.array([1.75, 1.85]), np.array([2.9, 2.9]))["stuart_ord"]
    assert accepted.tolist() == [True, False]


def test_a_sum_of_regions_weights_its_members_sex_ratios_by_their_young_girls():
    given = together(sources(region="A"), sources(region="B"))
    given["population"].loc[given["population"]["region"] == "B", "population"] *= 3
    ratios = pd.DataFrame({"region": ["A", "B"], "year": 2000, "sex_ratio": [1.02, 1.14]})
    rates = analyze(**given, sex_ratio_at_birth=ratios, combine_regions={"AB": ["A", "B"]})["intrinsic_rates"]
    assert value(rates, "tfr") / value(rates, "grr") == pytest.approx(1 + (1.02 + 3 * 1.14) / 4)


def test_associations_are_pearson_s_correlations_and_null_where_one_side_is_constant():
    varying = [sources(tfr=tfr, seed=year, year=year) for year, tfr in enumerate((2, 3.5, 2.5, 5), 2000)]
    level = [
        sources(tfr=2.5 + year % 2 * 1e-13, region="B", year=year, seed=year) for year in range(2000, 2008)
    ]  # but for rounding
    tables = analyze(**together(*varying, *level), tables=["associations"])
    rows, found = (
        tables["transition"].query("region == 'A'"),
        tables["associations"].query("against == 'tfr'"),
    )
    assert len(found)
    for measure, correlation in found.query("region == 'A'")[["measure", "correlation"]].to_numpy():
        assert correlation == pytest.approx(np.corrcoef(rows[measure], rows["tfr"])[0, 1])
    assert np.isnan(column(found, "correlation", region="B")).all()


def test_rates_on_unadjusted_counts_are_doubted_only_where_there_is_no_count(analyze_files):
    def sources_with(years):
        fertility = [
            (sources(year=year)["fertility"], {"unadjusted_rates": year == 2000}) for year in (2000, 2010)
        ]
        counts = together(*(sources(year=year) for year in years))["population"]
        return {"fertility": fertility, "population": [(counts, {})], "undercoverage": [(rate, {})]}

    rate = pd.DataFrame({"rate": [0.04]})
    counted, uncounted = (
        analyze_files(sources_with([year]), tables=["fertility_moments"]) for year in (2000, 2010)
    )
    assert column(counted["fertility_moments"], "tfr") == pytest.approx([2.5 * 0.96, 2.5])
    assert not noted(counted, "for want of a population")
    assert noted(uncounted, "for want of a population", "warning")


def test_too_few_deaths_are_doubted_up_to_the_last_observed_year_and_no_later():
    given = at(2000.5, 2000)
    given["mortality"]["deaths"] /= 10
    assert noted(analyze(**given, projected_after=2000), "far too few")
    assert not noted(analyze(**given, projected_after=1999), "far too few")


def test_an_unknown_key_does_not_match_a_null_one():
    among = pd.DataFrame({"region": ["A", None]})
    assert find_positions(pd.DataFrame({"region": ["X", None, "A"]}), among).tolist() == [-1, 1, 0]
