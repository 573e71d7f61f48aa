"""The published examples of each method."""

import json

import numpy as np
import pandas as pd
import pytest
from support.populations import analysis_of, column, tidy, value

from popmomentum.demography import children
from popmomentum.demography.death_distribution import (
    IntercensalInterval,
    completeness_by_age,
    fit_growth_balance,
)

WANTED = ["undercoverage_effect", "age_heaping", "fertility_moments"]
analyze = analysis_of(WANTED)


@pytest.fixture
def worked(shared_data):
    def read(name):
        example = json.loads((shared_data / "worked" / f"{name}.json").read_text())
        return example["input"], example["expected"]

    return read


@pytest.mark.parametrize(("name", "tolerance"), [("pas", 0.001), ("ghana_1960", 0.3)])
def test_the_un_s_accuracy_index(worked, name, tolerance):
    given, expected = worked(f"age_sex_accuracy_{name}")
    counts = [tidy(given["age"], sexes=[sex], population=given[f"{sex}s"]) for sex in ("female", "male")]
    (row,) = analyze(population=pd.concat(counts))["census_quality"].itertuples()
    found = row.age_ratio_male, row.age_ratio_female, row.sex_ratio_score, row.age_sex_accuracy
    # Kpedekpo rounds Ghana's sex ratio score before he trebles it.
    assert found == pytest.approx(tuple(expected.values()), abs=tolerance)
    assert row.grade == ("accurate" if name == "pas" else "highly inaccurate")


@pytest.mark.parametrize("method", ["carrier_farrag", "karup_king_newton", "arriaga", "un", "strong"])
def test_the_census_bureau_s_smoothing(worked, method):
    given, expected = worked("smoothing_pas_agesmth")
    counts = tidy(given["age"], sexes=["male"], population=given["population"])
    found = analyze(population=counts, census={"smoothing": method})["population"]
    printed = np.array(expected["united_nations" if method == "un" else method], dtype=float)
    assert np.nanmax(np.abs(found["population"] - printed)) < 0.6
    assert found["population"].sum() == pytest.approx(sum(given["population"]))
    assert found["enumerated"].tolist() == given["population"]


def test_the_census_bureau_s_children_under_10(worked):
    given, expected = worked("basepop_pas")

    def before(dates, values):
        share = (given["date"] - np.array(children.YEARS_BEFORE)[:, None] - dates[0]) / (dates[1] - dates[0])
        first, last = np.nan_to_num(np.array(values, dtype=float), nan=1)
        return first + share * (last - first)

    girls, boys = (
        before(given["L_dates"], given[name]) / 1e5 for name in ("L_female_ages_0_to_55", "L_male_ages_0_1_5")
    )
    fertility = np.pad(before(given["fertility_dates"], given["fertility_15_to_45"]), ((0, 0), (1, 0)))
    births = children.estimate_past_births(np.array(given["females"][3:13]), girls[:, 3:], fertility) / 2.03
    assert children.estimate_surviving_children(births, girls[:, :3]) == pytest.approx(
        expected["females"], abs=0.5
    )
    assert children.estimate_surviving_children(1.03 * births, boys) == pytest.approx(
        expected["males"], abs=0.5
    )


def test_mozambique_s_growth_balance_and_extinct_generations(worked):
    given, expected = worked("ddm_mozambique_females_1997_2007")
    first, second, deaths = (np.array(given[name]) for name in ("pop1", "pop2", "annual_deaths"))
    interval = IntercensalInterval(first, second, deaths, 0 * deaths, np.array([given["years_between"]]))
    ages = np.array(given["age"][1:])
    found = fit_growth_balance(interval, (ages >= 25) & (ages <= 55))
    assert found.completeness == pytest.approx(expected["ggb"]["completeness"], rel=1e-9)
    assert found.relative_coverage == pytest.approx(expected["ggb"]["k1_over_k2"], rel=1e-9)
    by_age = completeness_by_age(interval, np.array(given["e_open"]))
    assert by_age[:-1] == pytest.approx(expected["seg"]["completeness_at_5_to_75"], rel=1e-9)


@pytest.mark.parametrize("migration", ["with_migration", "without_migration"])
def test_south_africa_s_growth_balance_from_its_files(worked, analyze_files, migration):
    given, expected = worked("ddm_south_africa_males_2001_2007")
    years = (pd.Timestamp(given["date2"]) - pd.Timestamp(given["date1"])).days / 365.25

    def men(year, **columns):
        return tidy(given["age"], sexes=["male"], year=year, **columns)

    # A year's mean events stand for the interval, at the year that is nearest its middle.
    files = {
        "population": [
            (
                men(int(given[f"date{n}"][:4]), population=given[f"pop{n}"]),
                {"reference_date": given[f"date{n}"][5:]},
            )
            for n in (1, 2)
        ],
        "mortality": [(men(2004, deaths=np.array(given["deaths"]) / years), {})],
    }
    if migration == "with_migration":
        files["migration"] = [
            (men(2004, migrants=np.array(given["net_migrants"]) / years, direction="net"), {})
        ]
    tables = analyze_files(files, census={"deaths": "growth_balance", "fit_ages": [5, 80]})
    found = value(tables["completeness"], "completeness", method="growth_balance")
    assert found == pytest.approx(expected["ggb"][migration], abs=0.002)


def test_manual_x_s_p_over_f_for_bangladesh(worked):
    given, expected = worked("brass_pf_bangladesh_1974")
    parity = np.array(given["children_ever_born"]) / given["women"]
    tables = analyze(
        population=tidy(
            [0, 5, 10, *given["age"], 50], sexes=["female"], population=[4e6] * 3 + given["women"] + [4e6]
        ),
        fertility=tidy(given["age"], 50, sexes=(), births=given["births"], children_ever_born=parity),
        census={"births": True},
    )
    assert column(tables["parity_ratios"], "equivalent") == pytest.approx(expected["F"], abs=0.001)
    assert value(tables["parity_ratios"], "factor", age=20) == pytest.approx(expected["K"], abs=0.002)
    assert value(tables["fertility_moments"], "tfr") == pytest.approx(expected["tfr_adjusted"], abs=0.005)
    assert value(tables["undercoverage_effect"], "unadjusted", measure="tfr") == pytest.approx(
        expected["tfr"], abs=0.005
    )
