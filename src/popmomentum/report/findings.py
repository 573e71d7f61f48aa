"""The findings in plain sentences, made from the numbers."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from popmomentum.frames.latest import latest, latest_by_region
from popmomentum.report.results import Results

_CAUSES = {
    "age_structure": "the age structure",
    "mortality": "mortality",
    "fertility": "the timing of fertility",
}
_MOST_SCENARIOS = 6


def findings(results: Results) -> dict[str, list[str]]:
    """Sentences under their headings."""
    sections = {region: list(_of_region(results, region)) for region in results.regions_in_focus}
    sections["Income per head"] = [*sections.get("Income per head", ()), *_of_income(results)]
    sections["The whole dataset"] = [*sections.get("The whole dataset", ()), *_of_dataset(results)]
    return {heading: sentences for heading, sentences in sections.items() if sentences}


def persons(count: float) -> str:
    count = abs(count)
    if count >= 1e6:
        return f"{count / 1e9:,.2f} billion" if count >= 1e9 else f"{count / 1e6:,.1f} million"
    return f"{float(f'{count:.3g}'):,.0f}"


def _of_region(results: Results, region: str) -> Iterator[str]:
    for rates in latest(results.table("intrinsic_rates", region)).itertuples():
        yield from _of_stable_model(results, region, rates)
    if results.table("intrinsic_rates", region).empty:
        for row in latest(results.table("fertility_moments", region).dropna(subset="tfr")).itertuples():
            timing = "" if np.isnan(row.mean_age) else f", at a mean age of {row.mean_age:.1f}"
            yield f"In {row.year}, the total fertility rate was {row.tfr:.2f} births per woman{timing}."
    paths = results.table("fertility_projection", region)
    if len(ends := paths[paths["year"] == paths["year"].max()].sort_values("tfr")[:_MOST_SCENARIOS]):
        listed = ", ".join(f"{row.tfr:.2f} in scenario {row.scenario}" for row in ends.itertuples())
        yield f"By {ends['year'].iloc[0]}, the projected total fertility rate is {listed}."


def _of_stable_model(results: Results, region: str, rates: Any) -> Iterator[str]:
    def rows(table: str, query: str = "year == year") -> Iterator[Any]:
        own = results.table(table, region)
        return own[own["year"] == rates.year].query(query).itertuples()

    def interval(measure: str) -> str:
        level = f"{100 * results.settings.interval_level:g}% interval"
        return "".join(
            f" ({level} {row.lower:.3f} to {row.upper:.3f})"
            for row in rows("intervals", f"measure == '{measure}'")
        )

    growth = 1000 * rates.intrinsic_growth_rate
    yield (
        f"In {rates.year}{' (projected)' * rates.projected}, fertility was {rates.tfr:.2f} births per "
        f"woman, and the net reproduction rate {rates.nrr:.3f}{interval('nrr')}. At these rates and without "
        f"migration, the population would in the end {'grow' if growth > 0 else 'shrink'} by "
        f"{abs(growth):.1f} per 1,000 a year; its natural increase in that year was "
        f"{1000 * (rates.crude_birth_rate - rates.crude_death_rate):.1f}."
    )
    for spe in rows("spe"):
        yield (
            f"Its total momentum was {spe.ratio:.3f}{interval('total')}. Had fertility moved to replacement "
            f"at once, with no migration, its {persons(spe.population)} people would have ended as "
            f"{persons(spe.spe)}: the stationary population equivalent (SPE)."
        )
        has_flows = any(True for _ in rows("spe_flows"))
        migration = f", and its migration {_moved(spe.migration_effect)}" if has_flows else ""
        yield f"That year's births {_moved(spe.births_effect)}{migration}."
        if not np.isnan(spe.replacement_in_migration):
            yield (
                f"To hold the SPE steady it needed {persons(spe.replacement_in_migration)} arrivals a year, "
                f"and it had {persons(spe.arrivals)}."
            )
    changes = results.table("momentum_change", region)
    for change in changes[(changes["year_to"] == rates.year) & (changes["measure"] == "total")].itertuples():
        causes = sorted(_CAUSES, key=lambda name: -abs(getattr(change, name)))
        parts = [f"{getattr(change, name):+.3f} from {_CAUSES[name]}" for name in causes]
        yield (
            f"From {change.year_from} to {change.year_to}, total momentum "
            f"{'rose' if change.change > 0 else 'fell'} by {abs(change.change):.3f}: {parts[0]}, {parts[1]} "
            f"and {parts[2]}."
        )
    for effect in rows("undercoverage_effect", "measure == 'tfr' and abs(relative_difference) > 5e-4"):
        way = "overstated" if effect.difference > 0 else "understated"
        yield (
            f"Without the adjustment for undercoverage, fertility would be {way} by "
            f"{abs(effect.relative_difference):.1%}."
        )


def _moved(effect: float) -> str:
    return f"{'raised' if effect >= 0 else 'lowered'} the SPE by {persons(effect)}"


def _of_income(results: Results) -> Iterator[str]:
    rows = results.table("income").query("generation > 0")
    if rows.empty:
        return
    generation = rows.groupby("scenario")["generation"].max().min()
    ends = rows[rows["generation"] == generation].sort_values("per_capita_index")
    low, high = (f"{row.per_capita_index:.1f} in “{row.scenario}”" for row in ends.iloc[[0, -1]].itertuples())
    span = f"lies between {low} and {high}" if len(ends) > 1 else f"is {low}"
    yield f"In the model, income per head starts at 100, and after {20 * generation} years {span}."
    quotas = results.table("income_quota").dropna(subset="smallest_quota").query("smallest_quota > 0")
    for row in quotas.sort_values("smallest_quota")[:1].itertuples():
        yield (
            "Where immigration is needed to hold it at 100, the smallest quota that does is "
            f"{row.smallest_quota:.1%} of the population in each generation, in “{row.scenario}”."
        )


def _of_dataset(results: Results) -> Iterator[str]:
    momentum = latest_by_region(results.table("spe")).sort_values("ratio")
    if len(momentum) > 1:
        below = int((latest_by_region(results.table("intrinsic_rates"))["nrr"] < 1).sum())
        low, high = (
            f"{row.ratio:.2f} in {row.region} ({row.year})" for row in momentum.iloc[[0, -1]].itertuples()
        )
        yield (
            f"In each region's latest year, {below:,} of {len(momentum):,} regions were below replacement, "
            f"and {int((momentum['ratio'] > 1).sum()):,} had momentum above 1. It ranged from {low} to "
            f"{high}."
        )
    status = results.table("coverage")["status"]
    if len(status):
        lacking = (
            ""
            if (status == "complete").all()
            else " The table coverage gives the reason for each of the others."
        )
        yield (
            f"Region-years with complete results: {(status == 'complete').sum():,} of "
            f"{len(status):,}.{lacking}"
        )
