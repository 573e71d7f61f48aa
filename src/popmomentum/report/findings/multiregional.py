"""Where regions end if people keep moving between them."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from popmomentum.frames.keys import REGION_YEAR
from popmomentum.frames.latest import select_latest_year
from popmomentum.report.finding import Finding, Section
from popmomentum.report.flags import Quote, quote_rows
from popmomentum.report.results import Results
from popmomentum.report.words import format_per_cent, format_persons

_ASSUMPTION = "The year's rates of moving last for ever, and nobody enters or leaves the regions as a whole."
_WOMEN_ALONE = " The figures are of women alone."
# By the column `flows` of `spatial_momentum`.
_BASIS = {
    "observed": _ASSUMPTION,
    "modelled_ages": f"{_ASSUMPTION} The ages of those who move are modelled.",
    "modelled": f"{_ASSUMPTION} Who moves where is modelled from each region's arrivals and departures.",
}


def describe_regions(results: Results) -> Iterator[Finding]:
    """Yield where each region ends, if flows join it to others."""
    years = results.table("spatial_life_expectancy")
    is_at_home = years["region"].astype("str") == years["birth_region"].astype("str")
    girls_at_home = years[(years["sex"] == "female") & is_at_home]
    with_men = set(years.loc[years["sex"] == "male", REGION_YEAR].itertuples(index=False, name=None))
    for row in results.table("spatial_momentum").merge(girls_at_home, on=REGION_YEAR).itertuples():
        if row.share < 1:
            yield _describe_region(row, has_men=(row.region, row.year) in with_men)


def _describe_region(row: Any, has_men: bool) -> Finding:
    text = (
        f"If people keep moving between regions as in {row.year}, and the whole goes to replacement by one "
        f"factor on all fertility, it settles at {format_persons(row.spe)}, where alone it would settle at "
        f"{format_persons(row.closed_spe)}. At current fertility its share of the whole goes from "
        f"{format_per_cent(row.share)} to {format_per_cent(row.stable_share)} in the end. A girl born there "
        f"can expect to live {row.years:.0f} years of her life there."
    )
    quotes = [Quote(table, row.region, row.year) for table in ("spatial_momentum", "spatial_life_expectancy")]
    basis = _write_basis(row.flows, has_men)
    return Finding(Section.MIGRATION, text, row.region, row.year, basis=basis, quotes=quotes)


def describe_dataset(results: Results) -> Iterator[Finding]:
    """Yield where the most populous system ends. A system is a set of regions that flows join."""
    rows = select_latest_year(results.table("spatial_momentum"))
    systems = [regions for _, regions in rows.groupby("system", observed=True) if len(regions) > 1]
    if not systems:
        return
    system = max(systems, key=lambda regions: regions["population"].sum())
    share_growth = system["stable_share"] / system["share"]
    extremes = system.loc[[share_growth.idxmax(), share_growth.idxmin()]]
    text = f"{_write_stable_state(system, extremes)} {_write_final_size(system)}"
    other_count = len(rows) - len(system)
    if other_count == 1:
        text += " One other region is separate: no flow joins it to these."
    elif other_count > 1:
        text += f" The other {other_count:,} are separate: no flow joins them to these."
    first = system.iloc[0]
    years = results.table("spatial_life_expectancy")
    is_first = (years["year"] == first["year"]) & (years["region"] == first["region"])
    yield Finding(
        Section.MIGRATION,
        text,
        figures=("spatial_momentum", "spatial_flows", "years_by_birthplace"),
        basis=_write_basis(first["flows"], has_men=(is_first & (years["sex"] == "male")).any()),
        quotes=quote_rows("spatial_momentum", extremes),
        counted=quote_rows("spatial_momentum", system),
    )


def _write_stable_state(system: pd.DataFrame, extremes: pd.DataFrame) -> str:
    """Return sentences on a system at current rates. `extremes` has the regions that gain and lose most."""
    first = system.iloc[0]
    gainer, loser = extremes.itertuples()
    verb = "grow" if first["nrr"] > 1 else "shrink"
    return (
        f"If fertility, mortality and moves stay as in {first['year']}, the {len(system):,} regions in the "
        f"end all {verb} by {1000 * abs(first['intrinsic_growth_rate']):.1f} per 1,000 a year. For their "
        f"size, {gainer.region} gains most, from {format_per_cent(gainer.share)} of the people to "
        f"{format_per_cent(gainer.stable_share)}, and {loser.region} loses most, from "
        f"{format_per_cent(loser.share)} to {format_per_cent(loser.stable_share)}."
    )


def _write_final_size(system: pd.DataFrame) -> str:
    """Return a sentence on a system at replacement, in each way of reaching it that is possible."""
    text = (
        f"At replacement, their {format_persons(system['population'].sum())} people settle at "
        f"{format_persons(system['spe'].sum())} if all fertility changes by one factor"
    )
    if system["cohort_spe"].notna().all():
        cohort_spe = format_persons(system["cohort_spe"].sum())
        text += f", and at {cohort_spe} if those born in each region replace themselves"
    return f"{text}."


def _write_basis(flows: str, has_men: bool) -> str:
    return _BASIS[flows] if has_men else _BASIS[flows] + _WOMEN_ALONE
