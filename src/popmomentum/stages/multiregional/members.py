"""Which regions form systems in each year, and the flows that join them."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from popmomentum.config.dataset import Dataset
from popmomentum.demography.flow_fitting import fit_to_margins
from popmomentum.errors import InputError, suggest
from popmomentum.frames.blocks import Inputs
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import ALL_AGES, BORN_IN_YEAR, OPEN, UNKNOWN_AGE, Trait, has_trait
from popmomentum.stages.common.groups import RegionGroups, join_names
from popmomentum.stages.common.row_filters import keep_years
from popmomentum.stages.migration.flow_accounts import YEARS_BETWEEN_CENSUSES
from popmomentum.stages.migration.moves import extract_moves

MOST_REGIONS = 500
_SUM_TOLERANCE = 0.02  # the relative difference up to which two sums count as equal


@dataclass(frozen=True)
class Members:
    """The regions of one system in one year, and the moves between them."""

    year: int
    regions: list[str]
    moves: pd.DataFrame  # observations, from `region` to `partner`
    nation: str | None  # a region of the sources that is the sum of them all
    is_fitted: bool  # whether the moves are modelled from each region's arrivals and departures
    national_migrants: pd.DataFrame | None = None  # observations of the nation's internal migrants by age


def find_systems(inputs: Inputs, settings: Dataset, notes: Notes) -> Iterator[Members]:
    """Yield the systems of each year that has both internal flows and the regions' own results."""
    groups = RegionGroups.from_inputs(inputs)
    populated = set(inputs["population"]["region"].unique())
    observations = keep_years(inputs["sources/migration"], settings.years)
    moves = _find_moves_between_regions(observations, groups)
    _check_outside_system(settings, {*populated, *moves["region"].unique(), *moves["partner"].unique()})

    outside = {*groups.aggregates, *settings.outside_system}
    is_outside = moves["region"].isin(outside) | moves["partner"].isin(outside)
    if is_outside.any():
        names = join_names(
            [*settings.outside_system, *sorted(groups.aggregates - set(settings.outside_system))]
        )
        text = f"The system leaves out all moves to and from {names}."
        notes.add("assumption", text)
    moves_by_year = dict(iter(moves[~is_outside].groupby("year")))
    internal = inputs["migration"].query("scope == 'internal' and direction != 'net'")
    internal = internal[~internal["region"].isin(outside)]
    sizes = inputs["momentum"].groupby(["year", "region"], observed=True)["population"].max().reset_index()
    sizes = sizes[~sizes["region"].isin(outside)].astype({"region": "str"})
    years = sorted({*moves_by_year, *internal["year"].unique()} & set(sizes["year"]))
    if moves_by_year and moves_by_year.keys().isdisjoint(years):
        notes.add("warning", "No year has both moves between regions and their rates, so there is no system.")

    for year in map(int, years):
        year_sizes = sizes[sizes["year"] == year].set_index("region")["population"]
        if year in moves_by_year:
            members = _join_by_observed_moves(moves_by_year[year], year, year_sizes, populated, notes)
        else:
            members = _join_by_fitted_moves(internal[internal["year"] == year], year, year_sizes, notes)
        if members is None:
            continue
        if members.is_fitted:
            _warn_of_combined_regions(members, groups, notes)
        members = replace(members, national_migrants=_find_national_migrants(observations, members, groups))
        yield from _split_into_systems(members, year_sizes, notes)


def locate_regions(names: pd.Series, regions: "list[str] | pd.Index") -> np.ndarray:
    """Return each name's position among the regions, or -1."""
    categorical = names.astype("category").cat
    return pd.Index(regions).get_indexer(categorical.categories)[categorical.codes]


def _check_outside_system(settings: Dataset, known_regions: set[str]) -> None:
    unknown = set(settings.outside_system) - known_regions
    if unknown:
        name = min(unknown)
        raise InputError(f'outside_system: there is no region "{name}".{suggest(name, known_regions)}')


def _find_moves_between_regions(observations: pd.DataFrame, groups: RegionGroups) -> pd.DataFrame:
    """Return the moves from one region to another, with combined regions standing for their members."""
    # The migration stage has noted the blanks, so these notes are dropped.
    moves = extract_moves(observations, Notes("migration")).astype(
        {"region": "category", "partner": "category"}
    )
    replaced = groups.members[groups.members["replaced"]]
    combined_into = dict(zip(replaced["member"], replaced["region"], strict=True))
    # Only the categories are renamed, as the moves may be very many.
    new_names = {
        end: np.array([combined_into.get(name, name) for name in moves[end].cat.categories], dtype=object)
        for end in ("region", "partner")
    }
    regions = pd.Index(sorted({*new_names["region"], *new_names["partner"]}), dtype="str")
    origins = regions.get_indexer(new_names["region"])[moves["region"].cat.codes]
    destinations = regions.get_indexer(new_names["partner"])[moves["partner"].cat.codes]
    moves = moves.assign(
        region=pd.Categorical.from_codes(origins, regions),
        partner=pd.Categorical.from_codes(destinations, regions),
    )
    return moves[origins != destinations]


def _join_by_observed_moves(
    moves: pd.DataFrame, year: int, sizes: pd.Series, populated: set[str], notes: Notes
) -> Members | None:
    """Return the regions of a year's moves by origin and destination; None if results or values are lacking.

    `sizes` has the population of each region with results in that year. `populated` names all that the
    population source has.
    """
    regions = sorted({*moves["region"].unique(), *moves["partner"].unique()})
    if len(regions) > MOST_REGIONS:
        raise InputError(
            f"The moves of {year} join {len(regions):,} regions, and a system can have {MOST_REGIONS}. Merge "
            "some with combine_regions, or set multiregional: false to have only each region's own accounts."
        )
    lacking = [region for region in regions if region not in sizes.index]
    reasons = [_explain_lacking_region(region, moves["file"].iloc[0], populated) for region in lacking]
    notes.reject(reasons, pd.DataFrame({"region": lacking, "year": year}))
    gaps = moves[moves["value"].isna() & (moves["age"] != UNKNOWN_AGE)]
    notes.add("warning", "Its moves lack some values, so there is no system in that year.", gaps)
    if lacking or len(gaps):
        return None
    others = sizes.drop(regions)
    nations = others.index[np.isclose(others, sizes[regions].sum(), rtol=_SUM_TOLERANCE)]
    moves = moves[(moves["direction"] == "out") & moves["value"].notna()]
    return Members(year, regions, moves, nation=next(iter(nations), None), is_fitted=False)


def _explain_lacking_region(region: str, file: str, populated: set[str]) -> str:
    if region in populated:
        reason = "It has moves, but lacks the population, mortality or fertility that their system needs."
    else:
        reason = f"{file} has moves to or from it, but it has no population.{suggest(region, populated)}"
    return f"{reason} See the keys rename_regions, outside_system and years."


def _join_by_fitted_moves(flows: pd.DataFrame, year: int, sizes: pd.Series, notes: Notes) -> Members | None:
    """Return the regions with moves fitted to their internal arrivals and departures; None if none fit.

    Their accounts need no system, so nothing here is an error.
    """
    margins = flows.groupby(["region", "direction"], observed=True)["migrants"].sum().unstack()
    margins = margins.reindex(columns=["in", "out"]).set_axis(margins.index.astype("str"))
    nation = _find_nation(margins.assign(size=sizes))
    margins = margins[margins.index != nation]
    if len(margins) < 2 or margins.isna().all().any():
        return None

    arrivals, departures = margins.fillna(0).to_numpy().T
    fault = _find_fault_in_margins(margins, sizes)
    if fault is None:
        matrix = fit_to_margins(arrivals, departures * arrivals.sum() / departures.sum())
        if not np.allclose(matrix.sum(axis=1), arrivals, rtol=_SUM_TOLERANCE):
            fault = "one has more arrivals than the others have departures"
    year_key = pd.DataFrame({"year": [year]})
    if fault is not None:
        notes.add("warning", f"The regions are not treated as one system: {fault}.", year_key)
        return None

    text = "Who moves where is modelled, by proportional fitting to each region's arrivals and departures."
    notes.add("assumption", text, year_key)
    regions = margins.index
    destinations, origins = np.nonzero(matrix)
    pairs = {"region": regions[origins], "partner": regions[destinations], "value": matrix[matrix > 0]}
    moves = pd.DataFrame(pairs).assign(sex="both", age=ALL_AGES, width=OPEN, traits=np.uint16(0))
    return Members(year, list(regions), moves, nation, is_fitted=True)


def _find_nation(totals: pd.DataFrame) -> str | None:
    """Return the region that is the sum of two or more others in every column, if there is one."""
    if len(totals) <= 2:
        return None
    is_sum = np.isclose(totals, totals.sum() - totals, rtol=_SUM_TOLERANCE).all(axis=1)
    return next(iter(totals.index[is_sum]), None)


def _find_fault_in_margins(margins: pd.DataFrame, sizes: pd.Series) -> str | None:
    """Return why no matrix is fitted to the regions' arrivals (`in`) and departures (`out`), or None."""
    if len(margins) > MOST_REGIONS:
        return f"they are more than {MOST_REGIONS}"
    lacking = margins.index[margins.isna().any(axis=1) | ~margins.index.isin(sizes.index)]
    if len(lacking):
        return f"rates, arrivals or departures are lacking for {join_names(list(lacking))}"
    arrivals, departures = margins.to_numpy().T
    if not departures.any() or not np.isclose(arrivals.sum(), departures.sum(), rtol=_SUM_TOLERANCE):
        return "their internal arrivals and departures do not cancel"
    return None


def _warn_of_combined_regions(members: Members, groups: RegionGroups, notes: Notes) -> None:
    """Warn if fitted moves rest on a combined region, whose flows include those between its members."""
    combined = sorted(groups.select_kind(replaced=True).names & set(members.regions))
    if combined:
        text = (
            f"The moves within {join_names(combined)} cannot be told from those across its border, so the "
            "system has too many. Give the moves by origin and destination."
        )
        notes.add("warning", text, pd.DataFrame({"region": members.regions, "year": members.year}))


def _find_national_migrants(
    observations: pd.DataFrame, members: Members, groups: RegionGroups
) -> pd.DataFrame | None:
    """Return the nation's internal migrants by age, in one direction; None if no region can be the nation.

    It is a region outside the system whose internal migrants are at least half of all the system's moves.
    """
    has_age = observations["age"] >= BORN_IN_YEAR
    rows = observations[(observations["year"] == members.year) & (observations["partner"] == "") & has_age]
    rows = rows[~rows["region"].isin(members.regions) & ~groups.is_replaced(rows)].dropna(subset="value")
    rows = rows.query("measure == 'migrants' and scope == 'internal' and direction != 'net'")
    sums = rows.groupby(["region", "direction"], observed=True)["value"].sum()
    years = YEARS_BETWEEN_CENSUSES if has_trait(members.moves, Trait.CENSUS_TRANSITION).any() else 1
    yearly_moves = members.moves["value"].sum() / years
    if sums.empty or sums.max() < yearly_moves / 2:
        return None
    region, direction = sums.idxmax()
    return rows[(rows["region"] == region) & (rows["direction"] == direction)]


def _split_into_systems(members: Members, sizes: pd.Series, notes: Notes) -> Iterator[Members]:
    """Yield the sets of regions that flows join. A region with no flows at all is a system by itself.

    Where that would make too many regions, those with no flows are left out.
    """
    from scipy.sparse.csgraph import connected_components

    def make_keys(regions: "list[str] | pd.Index") -> pd.DataFrame:
        return pd.DataFrame({"region": regions, "year": members.year})

    candidates = sizes.index[sizes.index != members.nation]
    text = "It is the sum of the other regions, and so no part of their system."
    notes.add("note", text, make_keys(sizes.index.difference(candidates)))
    regions = candidates if len(candidates) <= MOST_REGIONS else pd.Index(members.regions)
    text = "No flow joins it to another region: its closed results stand."
    notes.add("note", text, make_keys(candidates.difference(regions)))

    origins = locate_regions(members.moves["region"], regions)
    destinations = locate_regions(members.moves["partner"], regions)
    has_movers = members.moves["value"].to_numpy() > 0
    is_joined = np.zeros((len(regions), len(regions)), dtype=bool)
    is_joined[origins[has_movers], destinations[has_movers]] = True
    system_count, labels = connected_components(is_joined, directed=False)
    for label in range(system_count):
        system_regions = list(regions[labels == label])
        if system_count > 1:
            names = join_names(system_regions)
            text = f"No flow joins {names} to the other regions, so that is a separate system."
            notes.add("warning", text, make_keys(system_regions))
        moves = members.moves[(labels[origins] == label) & (labels[destinations] == label)]
        yield replace(members, regions=system_regions, moves=moves)
