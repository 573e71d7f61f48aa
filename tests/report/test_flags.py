"""Which warnings flag which figures, on invented notes."""

import pandas as pd
import pytest

from popmomentum.config.load import parse_dataset
from popmomentum.report.finding import Finding, Section, flag_statement
from popmomentum.report.flags import Flag, Flags, Quote

EMPTIED = "Projected with the base year's net migrants, it has age groups that departures empty."
STAGES_BEHIND = {
    "momentum": ["sources/mortality", "life_tables", "momentum", "validation/momentum"],
    "momentum_change": ["life_tables", "momentum_change", "validation/momentum_change"],
    "income": ["life_tables"],
    **{table: ["projection"] for table in ("projection", "growth_causes", "replacement_migration")},
}


def flags_from(*notes, kind="warning", **settings):
    rows = pd.DataFrame(notes, columns=["region", "year", "stage", "text"]).astype({"year": "Int32"})
    return Flags(rows.assign(kind=kind), STAGES_BEHIND, parse_dataset(settings))


@pytest.mark.parametrize(
    ("region", "year", "stage", "is_flagged"),
    [
        ("A", 2000, "sources/mortality", True),
        ("A", 2000, "validation/momentum", True),
        ("A", None, "life_tables", True),
        (None, 2000, "life_tables", True),
        (None, None, "life_tables", True),
        ("B", 2000, "life_tables", False),
        ("A", 2005, "life_tables", False),
        (None, 2005, "life_tables", False),
        ("A", 2000, "validation/pearson", False),
        ("A", 2000, "intervals", False),
    ],
)
def test_a_warning_flags_its_region_and_year_in_the_tables_after_it(region, year, stage, is_flagged):
    flags = flags_from((region, year, stage, "Odd."))
    assert bool(flags.find_texts([Quote("momentum", "A", 2000)])) == is_flagged


def test_an_assumption_flags_nothing():
    flags = flags_from(("A", 2000, "life_tables", "Assumed."), kind="assumption")
    assert flags.find_texts([Quote("momentum", "A", 2000)]) == ()


def test_a_text_from_two_stages_is_given_once():
    flags = flags_from(("A", 2000, "life_tables", "Odd."), ("A", 2000, "validation/momentum", "Odd."))
    assert flags.find_texts([Quote("momentum", "A", 2000)]) == ("Odd.",)


def test_a_projection_has_the_warnings_of_its_base_year_and_its_own_run():
    own, current = 'In the scenario "low", odd.', 'In the scenario "current", odd.'
    notes = [("A", 2000, "projection", text) for text in (own, current, EMPTIED)]
    scenarios = {"low": {"migration": "current"}, "lower": {}}
    flags = flags_from(*notes, ("A", 2050, "projection", "Later."), projection={"scenarios": scenarios})
    expected = {
        ("low", "current"): (own,),
        ("lower", "none"): (),
        ("current", "none"): (current,),
        ("current", "current"): (current, EMPTIED),
        ("replacement", "current"): (EMPTIED,),
    }
    runs = pd.DataFrame(expected.keys(), columns=["scenario", "migration"])
    runs = runs.assign(region="A", base_year=2000, year=2050)
    assert flags.find_texts_by_row("projection", runs) == list(expected.values())
    causes = runs.assign(run=runs["migration"], migration=1234.5)
    assert flags.find_texts_by_row("growth_causes", causes) == list(expected.values())
    needs = pd.DataFrame({"region": "A", "scenario": "current", "year": [2000, 2050]})
    assert flags.find_texts_by_row("replacement_migration", needs) == [(current,), (current,)]


def test_a_change_has_the_warnings_of_both_years_but_not_of_the_period_before():
    flags = flags_from(("A", 2005, "life_tables", "Year."), ("A", 2005, "momentum_change", "Period."))
    periods = pd.DataFrame({"region": "A", "year_from": [2000, 2005, 2010], "year_to": [2005, 2010, 2015]})
    assert flags.find_texts_by_row("momentum_change", periods) == [("Year.", "Period."), ("Year.",), ()]


def test_income_has_the_warnings_of_the_region_and_year_that_it_starts_from():
    notes = ("A", 2000, "life_tables", "Own."), ("B", 2000, "life_tables", "Other.")
    flags = flags_from(*notes, income={"region": "A", "year": 2000, "scenarios": {"s": {"quota": 0}}})
    assert flags.find_texts_by_row("income", pd.DataFrame({"scenario": ["s"], "generation": [1]})) == [
        ("Own.",)
    ]


def test_a_count_of_regions_gives_the_warnings_of_those_named_and_the_number_flagged():
    flags = flags_from(
        ("A", 2000, "momentum", "Of A."),
        ("B", 2000, "momentum", "Of B."),
        (None, None, "momentum", "Of all."),
    )
    quotes = [Quote("momentum", region, 2000) for region in "ABC"]
    assert flag_statement(Finding(Section.WHY, "", quotes=quotes[:1], counted=quotes), flags) == [
        Flag("Of A.", "A 2000"),
        Flag("Of all."),
        Flag("This counts figures that have warnings, in 2 of the regions.", "A; B"),
    ]
