"""How good the count is, and what mending it changed."""

from collections.abc import Iterator
from typing import Any

from popmomentum.catalog.census import STEPS
from popmomentum.demography.heaping import HIGHEST_USUAL_WHIPPLE
from popmomentum.report.finding import Finding, Section
from popmomentum.report.flags import Quote
from popmomentum.report.results import Results
from popmomentum.report.words import listed, signed

_STEP_NAMES = dict(
    zip(
        STEPS,
        ("smoothing ages", "the survey", "unrecorded deaths", "unreported births", "missed children"),
        strict=True,
    )
)
_MEASURES = {
    "e0_female": ("women's life expectancy", 1),
    "tfr": ("fertility", 2),
    "total": ("total momentum", 3),
}
_WHOSE = {"female": "women's", "male": "men's", "both": "all"}
_SETTING = "The census setting for that is called smoothing. "
_UNSEEN = (
    "The index cannot see missed children or unrecorded deaths and births, which other census settings can "
    "estimate."
)


def of_dataset(results: Results) -> Iterator[Finding]:
    if results.table("census_quality")["official"].any():
        text = (
            "Official estimates of population are not graded here. Where their ages are uneven, that is "
            "taken to reflect real waves of births and of migrants."
        )
        yield Finding(Section.DATA, text)


def of_regions(results: Results) -> Iterator[Finding]:
    heaped = {
        (row.region, row.year)
        for row in results.table("age_heaping").itertuples()
        if row.whipple > HIGHEST_USUAL_WHIPPLE
    }
    notes = results.table("notes").query("stage == 'smooth' and kind == 'correction'")
    smoothed = set(zip(notes["region"], notes["year"], strict=True))
    census = results.settings.census
    is_unmended = not (census.children or census.deaths or census.births)
    for row in results.table("census_quality").query("not official and not projected").itertuples():
        is_heaped = bool(row.heaped) or (row.region, row.year) in heaped
        text = _quality(row, is_heaped, (row.region, row.year) in smoothed, census.smoothing is not None)
        is_advised = census.smoothing is None and (is_heaped or row.grade != "accurate")
        basis = _SETTING if is_advised else ""
        if is_unmended:
            basis += _UNSEEN
        quotes = [Quote("census_quality", row.region, row.year)]
        yield Finding(Section.DATA, text, row.region, row.year, ("age_ratios",), basis.strip(), quotes=quotes)
    chosen = results.table("completeness")
    for row in chosen[chosen["method"] == census.deaths].itertuples():
        quotes = [Quote("completeness", row.region, row.year_to, year_from=row.year_from)]
        yield Finding(
            Section.DATA, _completeness(row), row.region, row.year_to, ("completeness",), quotes=quotes
        )
    for row in results.table("parity_ratios").query("applied and age == 20").itertuples():
        text = (
            f"The children that its women aged 20 to 34 have ever borne imply {row.factor:.2f} times the "
            "births that were reported, so those are scaled."
        )
        yield Finding(
            Section.DATA,
            text,
            row.region,
            row.year,
            ("parity_ratios",),
            "It assumes that fertility has not been changing.",
            quotes=[Quote("parity_ratios", row.region, row.year)],
        )
    for row in results.table("undercoverage_effect").itertuples():
        if row.measure in _MEASURES and abs(row.relative_difference) > 5e-4:
            quotes = [Quote("undercoverage_effect", row.region, row.year)]
            yield Finding(Section.DATA, _effect(row), row.region, row.year, quotes=quotes)


def _quality(row: Any, is_heaped: bool, is_smoothed: bool, asks_smoothing: bool) -> str:
    text = (
        f"By the UN's index, its count of {row.year} by age and sex is {row.grade}: it scores "
        f"{row.age_sex_accuracy:.0f}, where under 20 is accurate and over 40 highly inaccurate."
    )
    if is_heaped:
        text += " Its ages are heaped, as they are when many people give a round number."
    elif row.grade != "accurate":
        text += " Waves of births, migrant workers and chance in a small place raise the index too."
    if is_smoothed:
        return text + " The results rest on smoothed ages."
    if asks_smoothing:
        return text  # smoothing was refused, or this is a sum of regions that were smoothed apart
    if is_heaped or row.grade != "accurate":
        text += " Smoothing the ages would mend it" + ("." if is_heaped else ", if they were misstated.")
    return text


def _completeness(row: Any) -> str:
    deaths = f"of {_WHOSE[row.sex]} adult deaths were recorded from {row.year_from} to {row.year_to}"
    if not row.applied:
        return f"Its censuses give no plausible estimate of how many {deaths}, so those stand as they are."
    return f"By its two censuses, an estimated {row.completeness:.0%} {deaths}, so they are scaled."


def _effect(row: Any) -> str:
    name, digits = _MEASURES[row.measure]
    changes = {cause: getattr(row, f"by_{step}") for step, cause in _STEP_NAMES.items()}
    shown = [
        f"{signed(size, f'{abs(size):.{digits}f}')} from {cause}"
        for cause, size in changes.items()
        if abs(size) >= 10**-digits / 2
    ]
    text = (
        f"Without the adjustments to its data, {name} would be "
        f"{'overstated' if row.difference > 0 else 'understated'} by {abs(row.relative_difference):.1%}: "
        f"{row.unadjusted:.{digits}f} for {row.adjusted:.{digits}f}."
    )
    if len(shown) > 1:
        text += f" The change is {listed(shown)}."
    return text
