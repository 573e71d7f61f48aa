"""Which regions form systems in each year, and the flows that join them."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from popmomentum.config.dataset import Dataset
from popmomentum.demography.flow_fitting import from_margins
from popmomentum.errors import InputError, suggest
from popmomentum.frames.blocks import Inputs
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import ALL_AGES, BORN_IN_YEAR, OPEN, UNKNOWN_AGE, Trait, has_trait
from popmomentum.stages.common.groups import Groups, listed
from popmomentum.stages.common.selection import keep_years
from popmomentum.stages.migration.flow_accounts import YEARS_BETWEEN_CENSUSES
from popmomentum.stages.migration.moves import moves_of

MOST_REGIONS = 500
_SAME_WITHIN = 0.02


@dataclass(frozen=True)
class Members:
    year: int
    regions: list[str]
    moves: pd.DataFrame  # observations, from `region` to `partner`
    nation: str | None  # a region of the sources that is the sum of them all
    is_fitted: bool
    national: pd.DataFrame | None = None  # observations of the whole nation's internal migrants by age


def systems(inputs: Inputs, settings: Dataset, notes: Notes) -> Iterator[Members]:
    groups, known = Groups.of(inputs), set(inputs["population"]["region"].unique())
    source = keep_years(inputs["sources/migration"], settings.years)
    moves = _between_regions(source, groups)
    named = {*known, *moves["region"].unique(), *moves["partner"].unique()}
    for name in sorted(set(settings.outside_system) - named):
        raise InputError(f'outside_system: there is no region "{name}".{suggest(name, named)}')
    outside = {*groups.aggregates, *settings.outside_system}
    is_outside = moves["region"].isin(outside) | moves["partner"].isin(outside)
    if is_outside.any():
        notes.add(
            "assumption", f"The system leaves out all moves to and from {listed(settings.outside_system)}."
        )
    by_year = dict(iter(moves[~is_outside].groupby("year")))
    internal = inputs["migration"].query("scope == 'internal' and direction != 'net'")
    internal = internal[~internal["region"].isin(outside)]
    sizes = inputs["momentum"].groupby(["year", "region"], observed=True)["population"].max().reset_index()
    sizes = sizes[~sizes["region"].isin(outside)].astype({"region": "str"})
    years = sorted({*by_year, *internal["year"].unique()} & set(sizes["year"]))
    if by_year and not by_year.keys() & set(years):
        notes.add("warning", "No year has both moves between regions and their rates, so there is no system.")
    for year in map(int, years):
        own = sizes[sizes["year"] == year].set_index("region")["population"]
        if year in by_year:
            whole = _observed(by_year[year], year, own, known, notes)
        else:
            whole = _fitted(internal[internal["year"] == year], year, own, notes)
            if whole:
                _warn_of_combined(whole, groups, notes)
        if whole:
            yield from _apart(replace(whole, national=_national(source, whole, groups)), own, notes)


def _warn_of_combined(whole: Members, groups: Groups, notes: Notes) -> None:
    combined = sorted(groups.only(replaced=True).names & set(whole.regions))
    text = (
        f"The moves within {listed(combined)} cannot be told from those across its border, so the system "
        "has too many. Give the moves by origin and destination."
    )
    if combined:
        notes.add("warning", text, pd.DataFrame({"region": whole.regions, "year": whole.year}))


def _national(source: pd.DataFrame, whole: Members, groups: Groups) -> pd.DataFrame | None:
    """The ages of a region outside the system whose internal migrants are at least half of all its moves."""
    rows = source[
        (source["year"] == whole.year) & (source["partner"] == "") & (source["age"] >= BORN_IN_YEAR)
    ]
    rows = rows[~rows["region"].isin(whole.regions) & ~groups.is_replaced(rows)].dropna(subset="value")
    rows = rows.query("measure == 'migrants' and scope == 'internal' and direction != 'net'")
    sums = rows.groupby(["region", "direction"], observed=True)["value"].sum()
    years = YEARS_BETWEEN_CENSUSES if has_trait(whole.moves, Trait.CENSUS_TRANSITION).any() else 1
    if sums.empty or sums.max() < whole.moves["value"].sum() / years / 2:
        return None
    region, direction = sums.idxmax()
    return rows[(rows["region"] == region) & (rows["direction"] == direction)]


def _between_regions(rows: pd.DataFrame, groups: Groups) -> pd.DataFrame:
    """With combined regions in the place of their members. The migration stage has noted the blanks."""
    moves = moves_of(rows, Notes("migration")).astype({"region": "category", "partner": "category"})
    replaced = groups.members[groups.members["replaced"]]
    owners = dict(zip(replaced["member"], replaced["region"], strict=True))
    ends = {
        end: np.array([owners.get(each, each) for each in moves[end].cat.categories], dtype=object)
        for end in ("region", "partner")
    }
    names = pd.Index(sorted({*ends["region"], *ends["partner"]}), dtype="str")
    codes = {end: names.get_indexer(each)[moves[end].cat.codes] for end, each in ends.items()}
    moves = moves.assign(**{end: pd.Categorical.from_codes(each, names) for end, each in codes.items()})
    return moves[codes["region"] != codes["partner"]]


def _observed(
    moves: pd.DataFrame, year: int, sizes: pd.Series, known: set[str], notes: Notes
) -> Members | None:
    regions = sorted({*moves["region"].unique(), *moves["partner"].unique()})
    if len(regions) > MOST_REGIONS:
        raise InputError(
            f"The moves of {year} join {len(regions):,} regions, and a system can have {MOST_REGIONS}. Merge "
            "some with combine_regions, or set multiregional: false to have only each region's own accounts."
        )
    lacking = [region for region in regions if region not in sizes.index]
    file = moves["file"].iloc[0]
    reasons = [
        (
            "It has moves, but lacks the population, mortality or fertility that their system needs."
            if region in known
            else f"{file} has moves to or from it, but it has no population.{suggest(region, known)}"
        )
        + " See the keys rename_regions, outside_system and years."
        for region in lacking
    ]
    notes.reject(reasons, pd.DataFrame({"region": lacking, "year": year}))
    gaps = moves[moves["value"].isna() & (moves["age"] != UNKNOWN_AGE)]
    notes.add("warning", "Its moves lack some values, so there is no system in that year.", gaps)
    if lacking or len(gaps):
        return None
    others = sizes.drop(regions)
    nations = others.index[np.isclose(others, sizes[regions].sum(), rtol=_SAME_WITHIN)]
    moves = moves[(moves["direction"] == "out") & moves["value"].notna()]
    return Members(year, regions, moves, next(iter(nations), None), False)


def _fitted(flows: pd.DataFrame, year: int, sizes: pd.Series, notes: Notes) -> Members | None:
    """From arrivals and departures alone. Their accounts need no system, so nothing here is an error."""
    sums = flows.groupby(["region", "direction"], observed=True)["migrants"].sum().unstack()
    sums = sums.reindex(columns=["in", "out"]).set_axis(sums.index.astype("str"))
    parts = sums.assign(size=sizes)
    is_sum = np.isclose(parts, parts.sum() - parts, rtol=_SAME_WITHIN).all(axis=1) & (len(parts) > 2)
    nation = next(iter(sums.index[is_sum]), None)
    sums = sums[sums.index != nation]
    if len(sums) < 2 or sums.isna().all().any():
        return None
    lacking = sums.index[sums.isna().any(axis=1) | ~sums.index.isin(sizes.index)]
    arrivals, departures = sums.fillna(0).to_numpy().T
    faults = {
        f"they are more than {MOST_REGIONS}": len(sums) > MOST_REGIONS,
        f"rates, arrivals or departures are lacking for {listed(list(lacking))}": len(lacking) > 0,
        "their internal arrivals and departures do not cancel": (
            not departures.any() or not np.isclose(arrivals.sum(), departures.sum(), rtol=_SAME_WITHIN)
        ),
    }
    if not any(faults.values()):
        matrix = from_margins(arrivals, departures * arrivals.sum() / departures.sum())
        faults["one has more arrivals than the others have departures"] = not np.allclose(
            matrix.sum(axis=1), arrivals, rtol=_SAME_WITHIN
        )
    when = pd.DataFrame({"year": [year]})
    if fault := next((text for text, found in faults.items() if found), None):
        notes.add("warning", f"The regions are not treated as one system: {fault}.", when)
        return None
    text = "Who moves where is modelled, by proportional fitting to each region's arrivals and departures."
    notes.add("assumption", text, when)
    destination, origin = np.nonzero(matrix)
    ends = {"region": sums.index[origin], "partner": sums.index[destination], "value": matrix[matrix > 0]}
    moves = pd.DataFrame(ends).assign(sex="both", age=ALL_AGES, width=OPEN, traits=np.uint16(0))
    return Members(year, list(sums.index), moves, nation, True)


def _apart(whole: Members, sizes: pd.Series, notes: Notes) -> Iterator[Members]:
    """The sets of regions that flows join. One with no flows at all is a system by itself."""
    from scipy.sparse.csgraph import connected_components

    def keys(regions: "list[str] | pd.Index") -> pd.DataFrame:
        return pd.DataFrame({"region": regions, "year": whole.year})

    everyone = sizes.index[sizes.index != whole.nation]
    notes.add(
        "note",
        "It is the sum of the other regions, and so no part of their system.",
        keys(sizes.index.difference(everyone)),
    )
    regions = everyone if len(everyone) <= MOST_REGIONS else pd.Index(whole.regions)
    notes.add(
        "note",
        "No flow joins it to another region: its closed results stand.",
        keys(everyone.difference(regions)),
    )
    origin, destination = (places(whole.moves[end], regions) for end in ("region", "partner"))
    joined = np.zeros((len(regions), len(regions)), dtype=bool)
    is_flow = whole.moves["value"].to_numpy() > 0
    joined[origin[is_flow], destination[is_flow]] = True
    count, labels = connected_components(joined, directed=False)
    for label in range(count):
        own = list(regions[labels == label])
        if count > 1:
            text = f"No flow joins {listed(own)} to the other regions, so that is a separate system."
            notes.add("warning", text, keys(own))
        moves = whole.moves[(labels[origin] == label) & (labels[destination] == label)]
        yield replace(whole, regions=own, moves=moves)


def places(names: pd.Series, regions: "list[str] | pd.Index") -> np.ndarray:
    named = names.astype("category").cat
    return pd.Index(regions).get_indexer(named.categories)[named.codes]
