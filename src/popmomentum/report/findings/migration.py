"""What a year's births and migrants add to the SPE, and the migration that would hold it steady."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from popmomentum.frames.keys import REGION_YEAR
from popmomentum.frames.latest import latest
from popmomentum.report.claims import AGES_REST_ON
from popmomentum.report.finding import Finding, Headline, Section
from popmomentum.report.flags import Quote, quote_rows
from popmomentum.report.results import Results
from popmomentum.report.words import capital, name_year, persons, signed

_OF_AGES = {"source": "", "derived": "with ages derived from the counts, ", "model": "with a model's ages, "}
_NET = "These are net figures: arrivals less departures."


def of_regions(results: Results) -> Iterator[Finding]:
    kinds = _describe_flows(results.table("spe_flows"))
    balance = results.table("spe_scopes").query("scope == 'all'").set_index(REGION_YEAR)["net_migrants"]
    for row in results.table("spe").join(kinds.join(balance), on=REGION_YEAR).itertuples():
        births = (
            f"The births of {name_year(row.year, row.projected)}, being "
            f"{'above' if row.births_effect >= 0 else 'below'} replacement, {_moved(row.births_effect)} "
            f"the size at which it would settle (its SPE) by {persons(row.births_effect)}."
        )
        quotes = [Quote("spe", row.region, row.year)]
        if pd.notna(row.modelled):
            yield _accounts(row, births, quotes)
        else:
            text = f"{births} {_without_flows(row)}"
            yield Finding(Section.MIGRATION, text, row.region, row.year, ("spe_effects",), quotes=quotes)


def _describe_flows(flows: pd.DataFrame) -> pd.DataFrame:
    """Return, for each region-year, which kinds of flow it has."""
    kinds = flows[[*REGION_YEAR, *AGES_REST_ON, "source_total"]].assign(
        **{f"has_{way}": flows["direction"] == way for way in ("in", "out", "net")},
        **{f"has_{scope}": flows["scope"] == scope for scope in ("internal", "international", "unspecified")},
    )
    return kinds.groupby(REGION_YEAR).any()


def _without_flows(row: Any) -> str:
    if pd.isna(row.migration_effect):
        return f"It has no usable figures for migration in {row.year}, so that part is unknown."
    return "The dataset has no source of migration, so that part is left out."


def _accounts(row: Any, births: str, quotes: list[Quote]) -> Finding:
    effect, flows = row.migration_effect, _name_flows(row)
    text = f"{births} A year's {flows} {_moved(effect)} it by {persons(effect)}. {_needed(row)}"
    basis = []
    if row.has_net and row.arrivals_basis != "gross":
        basis.append(_NET)
    if scope := _only_scope(row):
        basis.append(f"Only {scope} flows are known, so any others are left out.")
    basis += [words for kind, words in AGES_REST_ON.items() if getattr(row, kind)]
    how = ", on modelled ages" if row.modelled else ""
    if row.derived:
        how = ", on ages derived from counts" if row.source_total else ", derived from counts"
    words = f"to its final size from a year's {flows}{how}"
    headline = Headline(signed(effect, persons(effect)), words, quotes)
    return Finding(
        Section.MIGRATION, text, row.region, row.year, ("spe_effects",), " ".join(basis), headline, quotes
    )


def _name_flows(row: Any) -> str:
    """Name only as much of its migration as is known, such as "international arrivals"."""
    noun = "migration"
    if not row.has_net and row.has_in != row.has_out:
        noun = "arrivals" if row.has_in else "departures"
    return f"{_only_scope(row)} {noun}".strip()


def _only_scope(row: Any) -> str:
    if row.has_unspecified or row.has_internal == row.has_international:
        return ""
    return "internal" if row.has_internal else "international"


def _needed(row: Any) -> str:
    """To two digits, unless the migrants' ages were counted."""
    if pd.isna(row.replacement_in_migration):
        return row.remark
    digits = 3 if row.arrival_ages == "source" else 2
    if row.arrivals_basis == "gross":
        needed = f"about {persons(row.replacement_in_migration, digits)} arrivals"
        known = persons(row.arrivals)
    else:
        net = row.replacement_net_migration
        needed = f"{_balance(net)} about {persons(net, digits)} migrants"
        known = f"{_balance(row.net_migrants)} {persons(row.net_migrants)}"
    # A source may give one year's migrants or those of a longer period.
    actual = f"the sources give {known} a year"
    if row.derived and not row.source_total:
        actual = f"its counts imply {known} a year, as a mean between two of them"
    return capital(f"{_OF_AGES[row.arrival_ages]}its SPE would hold steady with {needed} a year; {actual}.")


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
            f"In {name_year(rows['year'].iloc[0], rows['projected'].any())}, births fell short "
            f"of replacement in {len(short):,} of the {len(rows):,} regions with figures for migration. "
            "Their known flows of migrants made up the whole shortfall in "
            f"{int((short['total_effect'] >= 0).sum()):,}."
        )
        flows = flows.merge(rows[REGION_YEAR])
        basis = " ".join(words for name, words in AGES_REST_ON.items() if flows[name].any())
        yield Finding(
            Section.MIGRATION, text, figures=("spe_regions",), basis=basis, counted=quote_rows("spe", rows)
        )
