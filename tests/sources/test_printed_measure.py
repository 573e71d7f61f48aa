"""Headings of the figures that are not read, but can check a reading."""

import pytest

from popmomentum.sources.labels.printed import printed_measure


@pytest.mark.parametrize(
    ("heading", "measure"),
    [
        ("ex", "ex"),
        ("e(x)", "ex"),
        ("e0", "ex"),
        ("Expectation of life at age x", "ex"),
        ("Espérance de vie (ex)", "ex"),
        ("Tx", "Tx"),
        ("ndx", "dx"),
        ("Number of deaths d(x,n)", "dx"),
        ("px", "px"),
        ("Total fertility rate", "tfr"),
    ],
)
def test_heading_names_a_printed_figure(heading, measure):
    assert printed_measure(heading) == measure


@pytest.mark.parametrize(
    "heading",
    ["Sex", "Dx", "lx", "Exposure (Ex)", "Margin of error of the life expectancy (m.e.(ex))", "dx and ex"],
)
def test_other_heading_names_none(heading):
    assert printed_measure(heading) is None
