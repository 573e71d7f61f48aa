"""Momentum, and the rates and ages behind it."""

from collections.abc import Iterator
from typing import Any

from popmomentum.frames.latest import latest_by_region
from popmomentum.report.claims import of_everyone, real_intervals
from popmomentum.report.finding import Finding, Section
from popmomentum.report.results import Results
from popmomentum.report.words import listed, per_cent, persons, signed

_CAUSES = {"age_structure": "the ages", "mortality": "mortality", "fertility": "the timing of births"}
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
        parts = {cause: getattr(row, column) for column, cause in _CAUSES.items()}
        largest_first = sorted(parts.items(), key=lambda part: -abs(part[1]))
        causes = [f"{size:+.3f} from {cause}".replace("-", "−") for cause, size in largest_first]
        text = (
            f"From {row.year_from} to {row.year_to}, total momentum {'rose' if row.change > 0 else 'fell'} "
            f"by {abs(row.change):.3f}: {listed(causes)}."
        )
        yield Finding(Section.WHY, text, row.region, row.year_to, ("momentum_change",))


def _momentum(row: Any, interval: str) -> Finding:
    who = "people" if row.sex == "both" else "women and girls"
    text = (
        f"Its ages alone would make it {'grow' if row.total >= 1 else 'shrink'} by "
        f"{per_cent(row.total - 1)}. If fertility moved to replacement in {row.year} and nobody migrated, "
        f"its {'projected ' * row.projected}{persons(row.population)} {who} would settle at "
        f"{persons(row.s1)}, the stationary population equivalent (SPE). That is a total momentum of "
        f"{row.total:.3f}{interval}."
    )
    headline = (
        _change(row.total),
        f"momentum: the change built into the ages of its {persons(row.population)} {who}",
    )
    return Finding(
        Section.HEADING, text, row.region, row.year, ("momentum",), _CHANCE * bool(interval), headline
    )


def _rates(row: Any, interval: str) -> Finding:
    growth, natural = 1000 * row.intrinsic_growth_rate, 1000 * (row.crude_birth_rate - row.crude_death_rate)
    replacement = row.tfr / row.nrr
    text = (
        f"At the {'projected ' * row.projected}rates of {row.year}, a woman has {row.tfr:.2f} children, "
        f"where {replacement:.2f} would replace her generation: a net reproduction rate of "
        f"{row.nrr:.3f}{interval}. If these rates lasted, the population would in the end "
        f"{'grow' if growth > 0 else 'shrink'} by {abs(growth):.1f} per 1,000 a year, migration aside."
    )
    if abs(natural) > 0:
        excess = "births exceed deaths" if natural > 0 else "deaths exceed births"
        text += f" With the ages of {row.year}, {excess} by {abs(natural):.1f} per 1,000."
    headline = f"{row.tfr:.2f}", f"children per woman, where replacement takes {replacement:.2f}"
    return Finding(
        Section.WHY, text, row.region, row.year, ("rates", "stable_ages"), _CHANCE * bool(interval), headline
    )


def _ages(row: Any) -> Finding:
    text = (
        f"These rates lead to {'a young' if row.stable >= 1 else 'an old'} population, with a momentum of "
        f"{_change(row.stable)} (stable momentum). The past has left a "
        f"{'larger' if row.nonstable >= 1 else 'smaller'} share of girls and young women than that "
        f"population would have, which is worth {_change(row.nonstable)} (nonstable momentum)."
    )
    return Finding(Section.WHY, text, row.region, row.year, ("pyramid", "swirl"))


def _change(ratio: float) -> str:
    return signed(ratio - 1, per_cent(ratio - 1))


def of_dataset(results: Results) -> Iterator[Finding]:
    rows = latest_by_region(of_everyone(results.table("momentum")))
    rows = rows[~rows["region"].isin(results.aggregates)].sort_values("total", kind="stable")
    if len(rows) < 2:
        return
    rates = rows[["region", "year"]].merge(results.table("intrinsic_rates"))
    below = int((rates["nrr"] < 1).sum())
    one_year = rows["year"].nunique() == 1
    low, high = (
        f"{_change(row.total)} in {row.region}{'' if one_year else f' ({row.year})'}"
        for row in rows.iloc[[0, -1]].itertuples()
    )
    when = str(rows["year"].iloc[0]) if one_year else "each one's latest year"
    text = (
        f"In {when}{' (projected)' * bool(rows['projected'].all())}, fertility was below replacement in "
        f"{below:,} of {len(rows):,} regions, and {int((rows['total'] > 1).sum()):,} had growth built into "
        f"their ages. Momentum ranged from {low} to {high}."
    )
    basis = "Sums of regions are not counted." * bool(results.aggregates)
    headline = f"{below:,} of {len(rows):,}", "regions have fertility below replacement"
    yield Finding(Section.HEADING, text, figures=("transition",), basis=basis, headline=headline)
    least, most = (
        rates.assign(needed=rates["tfr"] / rates["nrr"]).sort_values("needed").iloc[[0, -1]].itertuples()
    )
    text = (
        f"Replacement takes {least.needed:.2f} children per woman in {least.region} and {most.needed:.2f} in "
        f"{most.region}. It takes more where more girls die young, or where more of the births are boys."
    )
    if most.needed - least.needed >= 0.01:
        yield Finding(Section.WHY, text, figures=("replacement_grr", "swirls"))
