"""What a year's births and migrants add to the SPE, and the migration that would hold it steady."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from popmomentum.frames.keys import REGION_YEAR
from popmomentum.frames.latest import latest
from popmomentum.report.finding import Finding, Section
from popmomentum.report.results import Results
from popmomentum.report.words import persons, signed


def of_regions(results: Results) -> Iterator[Finding]:
    flows = results.table("spe_flows")
    kinds = flows.assign(gross=flows["direction"] == "in", has_flows=True)
    kinds = kinds.groupby(REGION_YEAR, observed=True)[["gross", "modelled", "has_flows"]].any()
    accounts = results.table("spe").set_index(REGION_YEAR)
    for row in accounts.join(kinds.reindex(accounts.index, fill_value=False)).reset_index().itertuples():
        births = (
            f"The {'projected ' * row.projected}births of {row.year}, being "
            f"{'above' if row.births_effect >= 0 else 'below'} replacement, {_moved(row.births_effect)}"
        )
        if row.has_flows:
            yield _accounts(row, births)
        else:
            text = f"{births}. There are no figures for migration, so its part is unknown."
            yield Finding(Section.MIGRATION, text, row.region, row.year, ("spe_effects",))


def _accounts(row: Any, births: str) -> Finding:
    text = f"{births}. That year's migration {_moved(row.migration_effect, 'it')}."
    if pd.notna(row.replacement_in_migration):
        inflow = "arrivals" if row.gross else "net migrants"
        had = f"it had {persons(row.arrivals)}" if row.arrivals else "it had no inflow"
        needed = persons(row.replacement_in_migration)
        text += f" Holding it steady would take about {needed} {inflow} a year; {had}."
    basis = [
        "These are net figures: arrivals less departures." * (not row.gross),
        "The migrants' ages and sexes are not counted but modelled or derived, and other ages would give "
        "other "
        "figures: young women add most." * row.modelled,
    ]
    headline = (
        signed(row.migration_effect, persons(row.migration_effect)),
        f"from a year's migration to its final size{', on modelled ages' * row.modelled}",
    )
    return Finding(
        Section.MIGRATION, text, row.region, row.year, ("spe_effects",), " ".join(basis).strip(), headline
    )


def _moved(effect: float, what: str = "the size at which it would settle (its SPE)") -> str:
    return f"{'raised' if effect >= 0 else 'lowered'} {what} by {persons(effect)}"


def of_dataset(results: Results) -> Iterator[Finding]:
    rows = results.table("spe").dropna(subset="total_effect")
    rows = latest(rows[~rows["region"].isin(results.aggregates)])
    short = rows[rows["births_effect"] < 0]
    if len(rows) > 1 and len(short) and len(flows := results.table("spe_flows")):
        text = (
            f"In {rows['year'].iloc[0]}, births fell short of replacement in {len(short):,} of the "
            f"{len(rows):,} regions with figures for migration. Migration made up the whole shortfall in "
            f"{int((short['total_effect'] >= 0).sum()):,}."
        )
        basis = "Some migrants' ages are modelled or derived." * bool(flows["modelled"].any())
        yield Finding(Section.MIGRATION, text, figures=("spe_regions",), basis=basis)
