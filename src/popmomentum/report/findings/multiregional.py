"""Where regions end if people keep moving between them."""

from collections.abc import Iterator

from popmomentum.frames.keys import REGION_YEAR
from popmomentum.frames.latest import latest
from popmomentum.report.finding import Finding, Section
from popmomentum.report.flags import Quote, quote_rows
from popmomentum.report.results import Results
from popmomentum.report.words import per_cent, persons

_HELD = "The year's rates of moving last for ever, and nobody enters or leaves the regions as a whole."
_ONE_APART = " One other region is separate: no flow joins it to these."
_WOMEN = " The figures are of women alone."
_BASIS = {
    "observed": _HELD,
    "modelled_ages": f"{_HELD} The ages of those who move are modelled.",
    "modelled": f"{_HELD} Who moves where is modelled from each region's arrivals and departures.",
}


def of_regions(results: Results) -> Iterator[Finding]:
    years = results.table("spatial_life_expectancy")
    at_home = years[
        (years["sex"] == "female") & (years["region"].astype("str") == years["birth_region"].astype("str"))
    ]
    with_men = set(years.loc[years["sex"] == "male", REGION_YEAR].itertuples(index=False, name=None))
    for row in results.table("spatial_momentum").merge(at_home, on=REGION_YEAR).itertuples():
        if row.share < 1:
            text = (
                f"If people keep moving between regions as in {row.year}, and the whole goes to "
                f"replacement by one factor on all fertility, it settles at {persons(row.spe)}, where alone "
                f"it would settle at {persons(row.closed_spe)}. At current fertility "
                "its share of the whole goes from "
                f"{per_cent(row.share)} to {per_cent(row.stable_share)} in the end. A girl born there can "
                f"expect to live {row.years:.0f} years of her life there."
            )
            basis = _BASIS[row.flows]
            if (row.region, row.year) not in with_men:
                basis += _WOMEN
            quotes = [
                Quote(table, row.region, row.year)
                for table in ("spatial_momentum", "spatial_life_expectancy")
            ]
            yield Finding(Section.MIGRATION, text, row.region, row.year, basis=basis, quotes=quotes)


def of_dataset(results: Results) -> Iterator[Finding]:
    rows = latest(results.table("spatial_momentum"))
    systems = [own for _, own in rows.groupby("system", observed=True) if len(own) > 1]
    if not systems:
        return
    own = max(systems, key=lambda each: each["population"].sum())
    growth, first = own["stable_share"] / own["share"], own.iloc[0]
    gains, loses = own.loc[growth.idxmax()], own.loc[growth.idxmin()]
    text = (
        f"If fertility, mortality and moves stay as in {first['year']}, the {len(own):,} regions in the end "
        "all "
        f"{'grow' if first['nrr'] > 1 else 'shrink'} by {1000 * abs(first['intrinsic_growth_rate']):.1f} per "
        f"1,000 a year. For their size, {gains['region']} gains most, from {per_cent(gains['share'])} of the "
        f"people to {per_cent(gains['stable_share'])}, and {loses['region']} loses most, from "
        f"{per_cent(loses['share'])} to {per_cent(loses['stable_share'])}. At replacement, their "
        f"{persons(own['population'].sum())} people settle at {persons(own['spe'].sum())}"
    )
    text += " if all fertility changes by one factor"
    if own["cohort_spe"].notna().all():
        text += f", and at {persons(own['cohort_spe'].sum())} if those born in each region replace themselves"
    text += "."
    if others := len(rows) - len(own):
        text += (
            f" The other {others:,} are separate: no flow joins them to these." if others > 1 else _ONE_APART
        )
    figures = ("spatial_momentum", "spatial_flows", "years_by_birthplace")
    years = results.table("spatial_life_expectancy")
    has_men = (
        (years["sex"] == "male") & (years["year"] == first["year"]) & (years["region"] == first["region"])
    ).any()
    yield Finding(
        Section.MIGRATION,
        text,
        figures=figures,
        basis=_BASIS[first["flows"]] + ("" if has_men else _WOMEN),
        quotes=quote_rows("spatial_momentum", own.loc[[growth.idxmax(), growth.idxmin()]]),
        counted=quote_rows("spatial_momentum", own),
    )
