import numpy as np
import pandas as pd
import pytest
from interval_coverage import coverage
from support.populations import analysis_of, column, sources, value

WANTED = ["intervals", "intrinsic_rates", "spe"]
analyze = analysis_of(WANTED)


def counted(given):
    """The same rates as births and deaths."""
    persons = given["population"]["population"]
    return {
        "population": given["population"],
        "mortality": given["mortality"].assign(deaths=lambda rows: rows.pop("mx") * persons),
        "fertility": given["fertility"].assign(
            births=lambda rows: rows.pop("asfr") * persons[3:10].to_numpy()
        ),
    }


def by_measure(tables, name):
    return tables["intervals"].set_index("measure")[name]


@pytest.mark.parametrize("size", [20_000, 1_000_000])
def test_intervals_hold_the_truth_95_times_in_100(size):
    shares = coverage(size, 2000)
    assert len(shares) == 9
    assert shares.between(0.93, 0.97).all(), shares


def test_the_tfr_s_standard_error_is_the_closed_form():
    given = sources()
    women = column(given["population"], "population", sex="female")[3:10]
    expected = 5 * np.sqrt((given["fertility"]["asfr"] / women).sum())
    assert by_measure(analyze(**given), "standard_error")["tfr"] == pytest.approx(expected)


def test_rates_and_counts_give_the_same_intervals_and_a_lower_level_narrows_them():
    of_rates, of_counts = analyze(**sources()), analyze(**counted(sources()), interval_level=0.5)
    assert by_measure(of_counts, "standard_error").to_numpy() == pytest.approx(
        by_measure(of_rates, "standard_error").to_numpy()
    )
    widths = [
        (by_measure(each, "upper") - by_measure(each, "lower"))["intrinsic_growth_rate"]
        for each in (of_rates, of_counts)
    ]
    assert widths[0] / widths[1] == pytest.approx(1.959964 / 0.674490)


@pytest.mark.parametrize("form", [counted, dict])
def test_each_row_s_undercoverage_error_adds_what_moving_its_rate_does(form):
    given = form(sources())
    rates = pd.DataFrame({"age": ["0-19", "20+"], "rate": [0.02, 0.05]})
    plain, unsure = (
        analyze(**given, undercoverage=each) for each in (rates, rates.assign(standard_error=0.01))
    )
    moved = [
        analyze(**given, undercoverage=rates.assign(rate=rates["rate"] + step)) for step in 1e-5 * np.eye(2)
    ]
    expected = sum(
        ((by_measure(each, "estimate") - by_measure(plain, "estimate")) * 1000) ** 2 for each in moved
    )
    added = by_measure(unsure, "standard_error") ** 2 - by_measure(plain, "standard_error") ** 2
    assert np.sqrt(added.abs()).to_numpy() == pytest.approx(np.sqrt(expected).to_numpy(), rel=0.1, abs=1e-6)
    assert value(unsure["intervals"], "standard_error", measure="spe") > value(
        plain["intervals"], "standard_error", measure="spe"
    )
