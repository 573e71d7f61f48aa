"""What a year's births and migrants add to the SPE, and the migration that would hold it steady."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from popmomentum.frames.keys import REGION_YEAR
from popmomentum.frames.latest import select_latest_year
from popmomentum.report.claims import AGE_CAVEATS
from popmomentum.report.finding import Finding, Headline, Section
from popmomentum.report.flags import Quote, quote_rows
from popmomentum.report.results import Results
from popmomentum.report.words import capitalise_first, format_persons, format_signed_persons, name_year

# How a sentence on the arrivals that are needed opens, by where their ages come from.
_OPENINGS = {"source": "", "derived": "with ages derived from the counts, ", "model": "with a model's ages, "}
_NET_CAVEAT = "These are net figures: arrivals less departures."


def describe_regions(results: Results) -> Iterator[Finding]:
    """Yield what each year's births add to the SPE, and what its migrants add where they are known."""
    flow_kinds = _classify_flows(results.table("spe_flows"))
    net_migrants = results.table("spe_scopes").query("scope == 'all'").set_index(REGION_YEAR)["net_migrants"]
    for row in results.table("spe").join(flow_kinds.join(net_migrants), on=REGION_YEAR).itertuples():
        has_flows = pd.notna(row.modelled)
        if has_flows:
            yield _describe_births_and_flows(row)
        else:
            yield _describe_births_alone(row)


def _classify_flows(flows: pd.DataFrame) -> pd.DataFrame:
    """Return, for each region-year, which kinds of flow it has."""
    kinds = flows[[*REGION_YEAR, *AGE_CAVEATS, "source_total"]].assign(
        **{f"has_{direction}": flows["direction"] == direction for direction in ("in", "out", "net")},
        **{f"has_{scope}": flows["scope"] == scope for scope in ("internal", "international", "unspecified")},
    )
    return kinds.groupby(REGION_YEAR).any()


def _describe_births_alone(row: Any) -> Finding:
    if pd.isna(row.migration_effect):
        reason = f"It has no usable figures for migration in {row.year}, so that part is unknown."
    else:
        reason = "The dataset has no source of migration, so that part is left out."
    text = f"{_write_births_effect(row)} {reason}"
    quotes = [Quote("spe", row.region, row.year)]
    return Finding(Section.MIGRATION, text, row.region, row.year, ("spe_effects",), quotes=quotes)


def _describe_births_and_flows(row: Any) -> Finding:
    effect, flows = row.migration_effect, _name_flows(row)
    text = (
        f"{_write_births_effect(row)} A year's {flows} {_name_direction(effect)} it by "
        f"{format_persons(effect)}. {_write_needed_migrants(row)}"
    )
    quotes = [Quote("spe", row.region, row.year)]
    words = f"to its final size from a year's {flows}{_qualify_headline(row)}"
    return Finding(
        Section.MIGRATION,
        text,
        row.region,
        row.year,
        figures=("spe_effects",),
        basis=_write_caveats(row),
        headline=Headline(format_signed_persons(effect), words, quotes),
        quotes=quotes,
    )


def _write_births_effect(row: Any) -> str:
    side = "above" if row.births_effect >= 0 else "below"
    return (
        f"The births of {name_year(row.year, row.projected)}, being {side} replacement, "
        f"{_name_direction(row.births_effect)} the size at which it would settle (its SPE) by "
        f"{format_persons(row.births_effect)}."
    )


def _write_needed_migrants(row: Any) -> str:
    """Return a sentence on the migrants that would hold the SPE steady, or on why none can be given.

    Their number has two digits, unless their ages were counted.
    """
    if pd.isna(row.replacement_in_migration):
        return row.remark
    digits = 3 if row.arrival_ages == "source" else 2
    if row.arrivals_basis == "gross":
        needed = f"about {format_persons(row.replacement_in_migration, digits)} arrivals"
        known = format_persons(row.arrivals)
    else:
        net = row.replacement_net_migration
        needed = f"{_name_balance(net)} about {format_persons(net, digits)} migrants"
        known = f"{_name_balance(row.net_migrants)} {format_persons(row.net_migrants)}"
    if row.derived and not row.source_total:
        actual = f"its counts imply {known} a year, as a mean between two of them"
    else:
        # A source may give one year's migrants or those of a longer period.
        actual = f"the sources give {known} a year"
    opening = _OPENINGS[row.arrival_ages]
    return capitalise_first(f"{opening}its SPE would hold steady with {needed} a year; {actual}.")


def _write_caveats(row: Any) -> str:
    caveats = []
    if row.has_net and row.arrivals_basis != "gross":
        caveats.append(_NET_CAVEAT)
    if scope := _find_only_scope(row):
        caveats.append(f"Only {scope} flows are known, so any others are left out.")
    caveats += [caveat for flag, caveat in AGE_CAVEATS.items() if getattr(row, flag)]
    return " ".join(caveats)


def _qualify_headline(row: Any) -> str:
    """Return the words with which a headline says that the migrants were not counted by age."""
    if row.derived:
        return ", on ages derived from counts" if row.source_total else ", derived from counts"
    if row.modelled:
        return ", on modelled ages"
    return ""


def _name_flows(row: Any) -> str:
    """Return words for only as much of the migration as is known, such as "international arrivals"."""
    noun = "migration"
    if not row.has_net and row.has_in != row.has_out:
        noun = "arrivals" if row.has_in else "departures"
    return f"{_find_only_scope(row)} {noun}".strip()


def _find_only_scope(row: Any) -> str:
    """Return "internal" or "international" if all the known flows are so, and otherwise nothing."""
    if row.has_unspecified or row.has_internal == row.has_international:
        return ""
    return "internal" if row.has_internal else "international"


def _name_balance(net_migrants: float) -> str:
    return "a net gain of" if net_migrants >= 0 else "a net loss of"


def _name_direction(effect: float) -> str:
    return "raised" if effect >= 0 else "lowered"


def describe_dataset(results: Results) -> Iterator[Finding]:
    """Yield in how many regions migrants made up for births below replacement, in the latest year."""
    flows = results.table("spe_flows", [*REGION_YEAR, *AGE_CAVEATS])
    rows = results.table("spe").merge(flows[REGION_YEAR].drop_duplicates())
    rows = select_latest_year(rows[~rows["region"].isin(results.aggregates)])
    below_replacement = rows[rows["births_effect"] < 0]
    if len(rows) < 2 or below_replacement.empty:
        return
    made_up = int((below_replacement["total_effect"] >= 0).sum())
    text = (
        f"In {name_year(rows['year'].iloc[0], rows['projected'].any())}, births fell short of replacement in "
        f"{len(below_replacement):,} of the {len(rows):,} regions with figures for migration. "
        f"Their known flows of migrants made up the whole shortfall in {made_up:,}."
    )
    flows = flows.merge(rows[REGION_YEAR])
    basis = " ".join(caveat for flag, caveat in AGE_CAVEATS.items() if flows[flag].any())
    yield Finding(
        Section.MIGRATION, text, figures=("spe_regions",), basis=basis, counted=quote_rows("spe", rows)
    )
