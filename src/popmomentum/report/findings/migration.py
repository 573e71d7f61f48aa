"""What a year's births and migrants add to the SPE, and the migration that would hold it steady."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from popmomentum.frames.keys import REGION_YEAR
from popmomentum.frames.latest import latest
from popmomentum.report.claims import AGES_REST_ON
from popmomentum.report.finding import Finding, Section
from popmomentum.report.results import Results
from popmomentum.report.words import persons, signed

_OF_AGES = {"source": "", "derived": "With ages derived from the counts, ", "model": "With a model's ages, "}
_NET = "These are net figures: arrivals less departures."


def of_regions(results: Results) -> Iterator[Finding]:
    kinds = results.table("spe_flows").groupby(REGION_YEAR)[list(AGES_REST_ON)].any()
    balance = results.table("spe_scopes").query("scope == 'all'").set_index(REGION_YEAR)["net_migrants"]
    for row in results.table("spe").join(kinds.join(balance), on=REGION_YEAR).itertuples():
        births = (
            f"The {'projected ' * row.projected}births of {row.year}, being "
            f"{'above' if row.births_effect >= 0 else 'below'} replacement, {_moved(row.births_effect)} "
            f"the size at which it would settle (its SPE) by {persons(row.births_effect)}."
        )
        if pd.notna(row.modelled):
            yield _accounts(row, births)
        else:
            text = f"{births} There are no figures for migration, so its part is unknown."
            yield Finding(Section.MIGRATION, text, row.region, row.year, ("spe_effects",))


def _accounts(row: Any, births: str) -> Finding:
    effect = row.migration_effect
    text = f"{births} A year's migration {_moved(effect)} it by {persons(effect)}.{_needed(row)}"
    rests_on = {"modelled": row.modelled, "derived": row.derived}
    basis = [_NET] * (row.arrivals_basis != "gross") + [
        AGES_REST_ON[each] for each in rests_on if rests_on[each]
    ]
    how = ", on modelled ages" if row.modelled else ", derived from counts" if row.derived else ""
    headline = signed(effect, persons(effect)), f"to its final size from a year's migration{how}"
    return Finding(Section.MIGRATION, text, row.region, row.year, ("spe_effects",), " ".join(basis), headline)


def _needed(row: Any) -> str:
    """To two digits, unless the migrants' ages were counted."""
    if pd.isna(row.replacement_in_migration):
        return ""
    digits = 3 if row.arrival_ages == "source" else 2
    if row.arrivals_basis == "gross":
        needed, had = f"about {persons(row.replacement_in_migration, digits)} arrivals", persons(row.arrivals)
    else:
        net = row.replacement_net_migration
        needed = f"{_balance(net)} about {persons(net, digits)} migrants"
        had = f"{_balance(row.net_migrants)} {persons(row.net_migrants)}"
    start = _OF_AGES[row.arrival_ages]
    return f" {start}{'it' if start else 'It'} would hold steady with {needed} a year; it had {had}."


def _balance(migrants: float) -> str:
    return f"a net {'gain' if migrants >= 0 else 'loss'} of"


def _moved(effect: float) -> str:
    return "raised" if effect >= 0 else "lowered"


def of_dataset(results: Results) -> Iterator[Finding]:
    flows = results.table("spe_flows", [*REGION_YEAR, *AGES_REST_ON])
    rows = results.table("spe").merge(flows[REGION_YEAR].drop_duplicates())
    rows = latest(rows[~rows["region"].isin(results.aggregates)])
    short = rows[rows["births_effect"] < 0]
    if len(rows) > 1 and len(short):
        text = (
            f"In {rows['year'].iloc[0]}{' (projected)' * bool(rows['projected'].any())}, births fell short "
            f"of replacement in {len(short):,} of the {len(rows):,} regions with figures for migration. "
            f"Migration made up the whole shortfall in {int((short['total_effect'] >= 0).sum()):,}."
        )
        basis = " ".join(words for name, words in AGES_REST_ON.items() if flows[name].any())
        yield Finding(Section.MIGRATION, text, figures=("spe_regions",), basis=basis)
