"""Momentum, and the rates and ages behind it."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import pandas as pd

from popmomentum.frames.latest import latest_by_region
from popmomentum.report.claims import of_everyone, real_intervals
from popmomentum.report.finding import Finding, Headline, Section
from popmomentum.report.flags import Quote, quote_rows
from popmomentum.report.results import Results
from popmomentum.report.words import listed, name_year, per_cent, persons, signed

_CAUSES = {
    "age_structure": "the ages",
    "mortality": "mortality",
    "fertility": "the timing and sex ratio of births",
}
_CHANCE = "An interval allows only for chance in births and deaths, and any stated error of undercoverage."


def of_regions(results: Results) -> Iterator[Finding]:
    level = f"{100 * results.settings.interval_level:g}% interval"
    intervals = {
        (row.region, row.year, row.measure): f" ({level} {row.lower:.3f} to {row.upper:.3f})"
        for row in real_intervals(results.table("intervals"))
        .query("measure in ('total', 'nrr')")
        .itertuples()
        if f"{row.lower:.3f}" != f"{row.upper:.3f}"
    }
    rates = results.table("intrinsic_rates").drop(columns="projected")
    for row in of_everyone(results.table("momentum")).merge(rates, on=["region", "year"]).itertuples():
        yield _momentum(row, intervals.get((row.region, row.year, "total"), ""))
        yield _rates(row, intervals.get((row.region, row.year, "nrr"), ""))
        yield _ages(row)
    for row in results.table("momentum_change").query("measure == 'total'").itertuples():
        yield _change_of_momentum(row)


def _change_of_momentum(row: Any) -> Finding:
    parts = {cause: getattr(row, column) for column, cause in _CAUSES.items()}
    largest_first = sorted(parts.items(), key=lambda part: -abs(part[1]))
    causes = [f"{size:+.3f} from {cause}".replace("-", "−") for cause, size in largest_first]
    change = f"{'rose' if row.change > 0 else 'fell'} by {abs(row.change):.3f}"
    if round(row.change, 3) == 0:
        change = "changed by under 0.001"
    text = (
        f"From {row.year_from} to {name_year(row.year_to, row.projected)}, total momentum {change}: "
        f"{listed(causes)}."
    )
    quote = Quote("momentum_change", row.region, row.year_to, year_from=row.year_from)
    return Finding(Section.WHY, text, row.region, row.year_to, ("momentum_change",), quotes=[quote])


def _momentum(row: Any, interval: str) -> Finding:
    who = "people" if row.sex == "both" else "women and girls"
    text = (
        f"Its ages alone would make it {'grow' if row.total >= 1 else 'shrink'} by "
        f"{per_cent(row.total - 1)}. If fertility moved to replacement in "
        f"{name_year(row.year, row.projected)}, mortality stayed as it was and nobody migrated, its "
        f"{persons(row.population)} {who} would settle at {persons(row.s1)}, the stationary population "
        f"equivalent (SPE). That is a total momentum of {row.total:.3f}{interval}."
    )
    quote = Quote("momentum", row.region, row.year)
    words = f"momentum: the change built into the ages of its {persons(row.population)} {who}"
    headline = Headline(_change(row.total), words, [quote])
    finding = Finding(Section.HEADING, text, row.region, row.year, ("momentum",), "", headline, [quote])
    return _with_interval(finding) if interval else finding


def _rates(row: Any, interval: str) -> Finding:
    growth, natural = 1000 * row.intrinsic_growth_rate, 1000 * (row.crude_birth_rate - row.crude_death_rate)
    replacement = row.tfr / row.nrr
    text = (
        f"At the rates of {name_year(row.year, row.projected)}, a woman has {row.tfr:.2f} children, "
        f"where {replacement:.2f} would replace her generation: a net reproduction rate of "
        f"{row.nrr:.3f}{interval}. If these rates lasted, the population would in the end "
        f"{'grow' if growth > 0 else 'shrink'} by {abs(growth):.1f} per 1,000 a year, migration aside."
    )
    if abs(natural) > 0:
        excess = "births exceed deaths" if natural > 0 else "deaths exceed births"
        text += f" With the ages of {row.year}, {excess} by {abs(natural):.1f} per 1,000."
    quote = Quote("intrinsic_rates", row.region, row.year)
    words = f"children per woman, where replacement takes {replacement:.2f}"
    headline = Headline(f"{row.tfr:.2f}", words, [quote])
    finding = Finding(
        Section.WHY, text, row.region, row.year, ("rates", "stable_ages"), "", headline, [quote]
    )
    return _with_interval(finding) if interval else finding


def _with_interval(finding: Finding) -> Finding:
    """The sentence gives an interval, and the headline does not."""
    quotes = [*finding.quotes, Quote("intervals", finding.region, finding.year)]
    return replace(finding, basis=_CHANCE, quotes=quotes)


def _ages(row: Any) -> Finding:
    text = (
        f"These rates lead to {'a younger' if row.stable >= 1 else 'an older'} population than replacement "
        f"would, with a momentum of {_change(row.stable)} (stable momentum). The past has left a "
        f"{'larger' if row.nonstable >= 1 else 'smaller'} share of girls and women than that population "
        "would have, when each is weighted by the births still ahead of her. That is worth "
        f"{_change(row.nonstable)} (nonstable momentum)."
    )
    quotes = [Quote("momentum", row.region, row.year)]
    return Finding(Section.WHY, text, row.region, row.year, ("pyramid", "swirl"), quotes=quotes)


def _change(ratio: float) -> str:
    return signed(ratio - 1, per_cent(ratio - 1))


def of_dataset(results: Results) -> Iterator[Finding]:
    rows = latest_by_region(of_everyone(results.table("momentum")))
    rows = rows[~rows["region"].isin(results.aggregates)].sort_values("total", kind="stable")
    if len(rows) < 2 or not results.has("intrinsic_rates"):
        return
    rates = rows[["region", "year"]].merge(results.table("intrinsic_rates"))
    yield _range_of_momentum(rows, rates, has_sums=bool(results.aggregates))
    ends = rates.assign(needed=rates["tfr"] / rates["nrr"]).sort_values("needed").iloc[[0, -1]]
    least, most = ends.itertuples()
    if most.needed - least.needed >= 0.01:
        text = (
            f"In {_name_years(rows)}, replacement took from {least.needed:.2f} children per woman in "
            f"{least.region} to {most.needed:.2f} in {most.region}. It takes more where more girls and women "
            "die young, or where more of the births are boys."
        )
        quotes = quote_rows("intrinsic_rates", ends)
        yield Finding(Section.WHY, text, figures=("replacement_grr", "swirls"), quotes=quotes)


def _range_of_momentum(rows: pd.DataFrame, rates: pd.DataFrame, has_sums: bool) -> Finding:
    """`rows` has one year of each region, from the lowest momentum to the highest."""
    below, ends = int((rates["nrr"] < 1).sum()), rows.iloc[[0, -1]]
    one_year = rows["year"].nunique() == 1
    low, high = (
        f"{_change(row.total)} in {row.region}{'' if one_year else f' ({row.year})'}"
        for row in ends.itertuples()
    )
    text = (
        f"In {_name_years(rows)}, fertility was below replacement in {below:,} of {len(rows):,} regions, and "
        f"{int((rows['total'] > 1).sum()):,} had growth built into their ages. Momentum ranged from {low} to "
        f"{high}."
    )
    counted = quote_rows("intrinsic_rates", rates)
    words = "regions have fertility below replacement"
    return Finding(
        Section.HEADING,
        text,
        figures=("transition",),
        basis="Sums of regions are not counted." if has_sums else "",
        headline=Headline(f"{below:,} of {len(rows):,}", words, counted=counted),
        quotes=quote_rows("momentum", ends),
        counted=[*counted, *quote_rows("momentum", rows)],
    )


def _name_years(rows: pd.DataFrame) -> str:
    when = str(rows["year"].iloc[0]) if rows["year"].nunique() == 1 else "each region's latest year"
    if rows["projected"].all():
        return f"{when} (projected)"
    if rows["projected"].any():
        return f"{when} (projected for some)"
    return when
