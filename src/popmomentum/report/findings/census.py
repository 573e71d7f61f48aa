"""How good the count is, and what mending it changed."""

from collections.abc import Iterator
from typing import Any

from popmomentum.catalog.census import MENDING_INPUTS
from popmomentum.demography.heaping import HIGHEST_USUAL_WHIPPLE
from popmomentum.report.finding import Finding, Section
from popmomentum.report.flags import Quote
from popmomentum.report.results import Results
from popmomentum.report.words import add_sign, join_with_and

_ADJUSTMENT_NAMES = dict(
    zip(
        MENDING_INPUTS,
        ("smoothing ages", "the survey", "unrecorded deaths", "unreported births", "missed children"),
        strict=True,
    )
)
# Each measure's name, and the digits that it is given to.
_MEASURES = {
    "e0_female": ("women's life expectancy", 1),
    "tfr": ("fertility", 2),
    "total": ("total momentum", 3),
}
_WHOSE = {"female": "women's", "male": "men's", "both": "all"}
_SMALLEST_EFFECT = 5e-4  # as a share: a smaller one would be written as 0.0%
_SMOOTHING_HINT = "The census setting for that is called smoothing. "
_INDEX_LIMITS = (
    "The index cannot see missed children or unrecorded deaths and births, which other census settings can "
    "estimate."
)


def describe_dataset(results: Results) -> Iterator[Finding]:
    """Yield a word on official estimates, if the dataset has any."""
    if results.table("census_quality")["official"].any():
        text = (
            "Official estimates of population are not graded here. Where their ages are uneven, that is "
            "taken to reflect real waves of births and of migrants."
        )
        yield Finding(Section.DATA, text)


def describe_regions(results: Results) -> Iterator[Finding]:
    """Yield each count's grade, the estimates by which it was mended, and what that changed."""
    yield from _grade_counts(results)
    estimates = results.table("completeness")
    for row in estimates[estimates["method"] == results.settings.census.deaths].itertuples():
        yield _describe_completeness(row)
    for row in results.table("parity_ratios").query("applied and age == 20").itertuples():
        yield _describe_parity_ratio(row)
    for row in results.table("undercoverage_effect").itertuples():
        if row.measure in _MEASURES and abs(row.relative_difference) > _SMALLEST_EFFECT:
            yield _describe_effect(row)


def _grade_counts(results: Results) -> Iterator[Finding]:
    """Yield a finding for each count that is neither an official estimate nor projected."""
    heaped = {
        (row.region, row.year)
        for row in results.table("age_heaping").itertuples()
        if row.whipple > HIGHEST_USUAL_WHIPPLE
    }
    notes = results.table("notes").query("stage == 'smooth' and kind == 'correction'")
    smoothed = set(zip(notes["region"], notes["year"], strict=True))
    census = results.settings.census
    asks_smoothing = census.smoothing is not None
    asks_mending = census.children or census.deaths or census.births
    for row in results.table("census_quality").query("not official and not projected").itertuples():
        is_heaped = bool(row.heaped) or (row.region, row.year) in heaped
        text = _write_grade(row, is_heaped, (row.region, row.year) in smoothed, asks_smoothing)
        basis = ""
        if not asks_smoothing and (is_heaped or row.grade != "accurate"):
            basis += _SMOOTHING_HINT
        if not asks_mending:
            basis += _INDEX_LIMITS
        quotes = [Quote("census_quality", row.region, row.year)]
        yield Finding(Section.DATA, text, row.region, row.year, ("age_ratios",), basis.strip(), quotes=quotes)


def _write_grade(row: Any, is_heaped: bool, is_smoothed: bool, asks_smoothing: bool) -> str:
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
    if is_heaped:
        return text + " Smoothing the ages would mend it."
    if row.grade != "accurate":
        return text + " Smoothing the ages would mend it, if they were misstated."
    return text


def _describe_completeness(row: Any) -> Finding:
    deaths = f"of {_WHOSE[row.sex]} adult deaths were recorded from {row.year_from} to {row.year_to}"
    if row.applied:
        text = f"By its two censuses, an estimated {row.completeness:.0%} {deaths}, so they are scaled."
    else:
        text = f"Its censuses give no plausible estimate of how many {deaths}, so those stand as they are."
    quotes = [Quote("completeness", row.region, row.year_to, year_from=row.year_from)]
    return Finding(Section.DATA, text, row.region, row.year_to, ("completeness",), quotes=quotes)


def _describe_parity_ratio(row: Any) -> Finding:
    text = (
        f"The children that its women aged 20 to 34 have ever borne imply {row.factor:.2f} times the "
        "births that were reported, so those are scaled."
    )
    return Finding(
        Section.DATA,
        text,
        row.region,
        row.year,
        figures=("parity_ratios",),
        basis="It assumes that fertility has not been changing.",
        quotes=[Quote("parity_ratios", row.region, row.year)],
    )


def _describe_effect(row: Any) -> Finding:
    """Return what the adjustments did to one measure, with each one's part if several are large enough."""
    name, digits = _MEASURES[row.measure]
    parts = []
    for adjustment, cause in _ADJUSTMENT_NAMES.items():
        change = getattr(row, f"by_{adjustment}")
        if abs(change) >= 10**-digits / 2:
            magnitude = f"{abs(change):.{digits}f}"
            parts.append(f"{add_sign(change, magnitude)} from {cause}")
    error = "overstated" if row.difference > 0 else "understated"
    text = (
        f"Without the adjustments to its data, {name} would be {error} by "
        f"{abs(row.relative_difference):.1%}: {row.unadjusted:.{digits}f} for {row.adjusted:.{digits}f}."
    )
    if len(parts) > 1:
        text += f" The change is {join_with_and(parts)}."
    quotes = [Quote("undercoverage_effect", row.region, row.year)]
    return Finding(Section.DATA, text, row.region, row.year, quotes=quotes)
