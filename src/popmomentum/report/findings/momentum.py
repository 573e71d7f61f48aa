"""Momentum, and the rates and ages behind it."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import pandas as pd

from popmomentum.frames.latest import select_latest_by_region
from popmomentum.report.claims import drop_modelled_intervals, select_whole_population
from popmomentum.report.finding import Finding, Headline, Section
from popmomentum.report.flags import Quote, quote_rows
from popmomentum.report.results import Results
from popmomentum.report.words import add_sign, format_per_cent, format_persons, join_with_and, name_year

_CAUSES = {
    "age_structure": "the ages",
    "mortality": "mortality",
    "fertility": "the timing and sex ratio of births",
}
_INTERVAL_CAVEAT = (
    "An interval allows only for chance in births and deaths, and any stated error of undercoverage."
)
_SMALLEST_RANGE_OF_REPLACEMENT = 0.01  # children per woman: the last digit that is written


def describe_regions(results: Results) -> Iterator[Finding]:
    """Yield each year's total momentum, rates and two parts of momentum, and then its changes."""
    intervals = _format_intervals(results)
    rates = results.table("intrinsic_rates").drop(columns="projected")
    momentum = select_whole_population(results.table("momentum"))
    for row in momentum.merge(rates, on=["region", "year"]).itertuples():
        yield _describe_total(row, intervals.get((row.region, row.year, "total"), ""))
        yield _describe_rates(row, intervals.get((row.region, row.year, "nrr"), ""))
        yield _describe_parts(row)
    for row in results.table("momentum_change").query("measure == 'total'").itertuples():
        yield _describe_change(row)


def _format_intervals(results: Results) -> dict[tuple[str, int, str], str]:
    """Return the intervals in brackets, by region, year and measure, where their ends differ as written."""
    level = f"{100 * results.settings.interval_level:g}% interval"
    rows = drop_modelled_intervals(results.table("intervals")).query("measure in ('total', 'nrr')")
    intervals = {}
    for row in rows.itertuples():
        lower, upper = f"{row.lower:.3f}", f"{row.upper:.3f}"
        if lower != upper:
            intervals[row.region, row.year, row.measure] = f" ({level} {lower} to {upper})"
    return intervals


def _describe_total(row: Any, interval: str) -> Finding:
    who = "people" if row.sex == "both" else "women and girls"
    verb = "grow" if row.total >= 1 else "shrink"
    population = format_persons(row.population)
    text = (
        f"Its ages alone would make it {verb} by {format_per_cent(row.total - 1)}. If fertility moved to "
        f"replacement in {name_year(row.year, row.projected)}, mortality stayed as it was and nobody "
        f"migrated, its {population} {who} would settle at {format_persons(row.s1)}, the stationary "
        f"population equivalent (SPE). That is a total momentum of {row.total:.3f}{interval}."
    )
    quotes = [Quote("momentum", row.region, row.year)]
    words = f"momentum: the change built into the ages of its {population} {who}"
    headline = Headline(_format_growth(row.total), words, quotes)
    finding = Finding(
        Section.HEADING, text, row.region, row.year, ("momentum",), headline=headline, quotes=quotes
    )
    return _cite_interval(finding) if interval else finding


def _describe_rates(row: Any, interval: str) -> Finding:
    growth = 1000 * row.intrinsic_growth_rate
    natural_increase = 1000 * (row.crude_birth_rate - row.crude_death_rate)
    replacement_tfr = row.tfr / row.nrr
    verb = "grow" if growth > 0 else "shrink"
    text = (
        f"At the rates of {name_year(row.year, row.projected)}, a woman has {row.tfr:.2f} children, "
        f"where {replacement_tfr:.2f} would replace her generation: a net reproduction rate of "
        f"{row.nrr:.3f}{interval}. If these rates lasted, the population would in the end "
        f"{verb} by {abs(growth):.1f} per 1,000 a year, migration aside."
    )
    if abs(natural_increase) > 0:  # and so not null
        excess = "births exceed deaths" if natural_increase > 0 else "deaths exceed births"
        text += f" With the ages of {row.year}, {excess} by {abs(natural_increase):.1f} per 1,000."
    quotes = [Quote("intrinsic_rates", row.region, row.year)]
    words = f"children per woman, where replacement takes {replacement_tfr:.2f}"
    headline = Headline(f"{row.tfr:.2f}", words, quotes)
    finding = Finding(
        Section.WHY, text, row.region, row.year, ("rates", "stable_ages"), headline=headline, quotes=quotes
    )
    return _cite_interval(finding) if interval else finding


def _cite_interval(finding: Finding) -> Finding:
    """Return a finding with its interval's caveat and warnings. Its headline gives no interval."""
    quotes = [*finding.quotes, Quote("intervals", finding.region, finding.year)]
    return replace(finding, basis=_INTERVAL_CAVEAT, quotes=quotes)


def _describe_parts(row: Any) -> Finding:
    """Return the finding on stable and nonstable momentum."""
    stable_ages = "a younger" if row.stable >= 1 else "an older"
    share = "larger" if row.nonstable >= 1 else "smaller"
    text = (
        f"These rates lead to {stable_ages} population than replacement would, with a momentum of "
        f"{_format_growth(row.stable)} (stable momentum). The past has left a {share} share of girls and "
        "women than that population would have, when each is weighted by the births still ahead of her. "
        f"That is worth {_format_growth(row.nonstable)} (nonstable momentum)."
    )
    quotes = [Quote("momentum", row.region, row.year)]
    return Finding(Section.WHY, text, row.region, row.year, ("pyramid", "swirl"), quotes=quotes)


def _describe_change(row: Any) -> Finding:
    """Return the finding on the causes of the change in momentum, from a row of `momentum_change`.

    The row must be that of the measure `total`.
    """
    parts = {cause: getattr(row, column) for column, cause in _CAUSES.items()}
    largest_first = sorted(parts.items(), key=lambda part: -abs(part[1]))
    causes = [f"{size:+z.3f} from {cause}".replace("-", "−") for cause, size in largest_first]
    if round(row.change, 3) == 0:
        change = "changed by under 0.001"
    else:
        verb = "rose" if row.change > 0 else "fell"
        change = f"{verb} by {abs(row.change):.3f}"
    text = (
        f"From {row.year_from} to {name_year(row.year_to, row.projected)}, total momentum {change}: "
        f"{join_with_and(causes)}."
    )
    quote = Quote("momentum_change", row.region, row.year_to, year_from=row.year_from)
    return Finding(Section.WHY, text, row.region, row.year_to, ("momentum_change",), quotes=[quote])


def _format_growth(ratio: float) -> str:
    """Return a ratio of sizes as a change, such as "+20%" for 1.2."""
    return add_sign(ratio - 1, format_per_cent(ratio - 1))


def describe_dataset(results: Results) -> Iterator[Finding]:
    """Yield the range of momentum and of replacement fertility over the regions, in their latest years."""
    rows = select_latest_by_region(select_whole_population(results.table("momentum")))
    rows = rows[~rows["region"].isin(results.aggregates)].sort_values("total", kind="stable")
    if len(rows) < 2 or not results.has_table("intrinsic_rates"):
        return
    rates = rows[["region", "year"]].merge(results.table("intrinsic_rates"))
    yield _describe_range(rows, rates, has_aggregates=bool(results.aggregates))
    rates = rates.assign(replacement_tfr=rates["tfr"] / rates["nrr"])
    extremes = rates.sort_values("replacement_tfr").iloc[[0, -1]]
    low, high = extremes.itertuples()
    if high.replacement_tfr - low.replacement_tfr >= _SMALLEST_RANGE_OF_REPLACEMENT:
        text = (
            f"In {_name_years(rows)}, replacement took from {low.replacement_tfr:.2f} children per woman in "
            f"{low.region} to {high.replacement_tfr:.2f} in {high.region}. It takes more where more girls "
            "and women die young, or where more of the births are boys."
        )
        quotes = quote_rows("intrinsic_rates", extremes)
        yield Finding(Section.WHY, text, figures=("replacement_grr", "swirls"), quotes=quotes)


def _describe_range(rows: pd.DataFrame, rates: pd.DataFrame, has_aggregates: bool) -> Finding:
    """Return the range of momentum. `rows` has one year of each region, from the lowest to the highest."""
    below_replacement = int((rates["nrr"] < 1).sum())
    growing = int((rows["total"] > 1).sum())
    extremes = rows.iloc[[0, -1]]
    low, high = extremes.itertuples()
    with_year = rows["year"].nunique() != 1
    text = (
        f"In {_name_years(rows)}, fertility was below replacement in {below_replacement:,} of {len(rows):,} "
        f"regions, and {growing:,} had growth built into their ages. Momentum ranged from "
        f"{_name_extreme(low, with_year)} to {_name_extreme(high, with_year)}."
    )
    counted = quote_rows("intrinsic_rates", rates)
    words = "regions have fertility below replacement"
    return Finding(
        Section.HEADING,
        text,
        figures=("transition",),
        basis="Sums of regions are not counted." if has_aggregates else "",
        headline=Headline(f"{below_replacement:,} of {len(rows):,}", words, counted=counted),
        quotes=quote_rows("momentum", extremes),
        counted=[*counted, *quote_rows("momentum", rows)],
    )


def _name_extreme(row: Any, with_year: bool) -> str:
    words = f"{_format_growth(row.total)} in {row.region}"
    return f"{words} ({row.year})" if with_year else words


def _name_years(rows: pd.DataFrame) -> str:
    when = str(rows["year"].iloc[0]) if rows["year"].nunique() == 1 else "each region's latest year"
    if rows["projected"].all():
        return f"{when} (projected)"
    if rows["projected"].any():
        return f"{when} (projected for some)"
    return when
