"""Each pair of censuses, with the deaths and migrants between them."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from popmomentum.config.base import Years
from popmomentum.config.dataset import Dataset
from popmomentum.demography.ages import AgeGrid, Floats, ratio
from popmomentum.demography.death_distribution import IntercensalInterval
from popmomentum.demography.migration import rogers_castro_shares
from popmomentum.frames.blocks import Block, Inputs, gather_counts
from popmomentum.frames.keys import REGION_YEAR, REGION_YEAR_SEX, find_positions
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import BORN_IN_YEAR, OPEN, Trait, has_trait
from popmomentum.frames.sums import list_series
from popmomentum.stages.common.denominators import Population
from popmomentum.stages.common.groups import RegionGroups
from popmomentum.stages.common.row_filters import is_in_years
from popmomentum.stages.migration import flow_accounts
from popmomentum.stages.migration.double_counting import remove_double_counting
from popmomentum.stages.migration.flow_history import weigh_flows_in_intervals
from popmomentum.stages.migration.moves import fold_moves_into_flows
from popmomentum.stages.mortality.death_rates import compute_implied_deaths
from popmomentum.stages.mortality.life_tables import split_deaths_and_rates
from popmomentum.stages.population.adjust import adjust_counts
from popmomentum.stages.population.counts import screen_counts

REFUSED = "Mending deaths is refused: "
YEARS_APART_LIMITS = 2, 20  # the least and the most between two censuses
_LAST_OPEN_AGE = 85
_DEATHS_NEEDED_BELOW = 100  # an age
_LARGEST_OFFSET = 0.25  # of the deaths' mean date from the middle, as a share of the interval
_PAIR = ["region", "sex", "year_from", "year_to", "first_date", "second_date"]


def batch_intervals(
    inputs: Inputs, settings: Dataset, notes: Notes
) -> Iterator[tuple[pd.DataFrame, AgeGrid, IntercensalInterval]]:
    """Yield the keys, ages and data of each batch of pairs of censuses that share an open age.

    The keys are _PAIR, `with_migrants`, and `off_centre`: whether the deaths lie at one end of the interval.
    """
    unrecorded = Notes("unrecorded", "skip")
    counts = list(screen_counts(_select_censuses(inputs["sources/population"], settings.years), unrecorded))
    population = Population(adjust_counts(counts, inputs, unrecorded))
    deaths = _collect_deaths(inputs["sources/mortality"], population)
    death_periods = _list_with_open_ages(deaths)
    pairs = _pair_censuses(_list_with_open_ages(counts), settings.years, notes)
    pairs = _add_sexes_and_open_ages(pairs, death_periods, notes)
    migrants = _collect_migrants(inputs, population)

    for _, batch in pairs.groupby("open_age"):
        keys, ages = batch[_PAIR].reset_index(drop=True), AgeGrid.regular(5, int(batch["open_age"].min()))
        first = population.by_age(keys.assign(year=keys["year_from"]), ages)
        second = population.by_age(keys.assign(year=keys["year_to"]), ages)
        years = (keys["second_date"] - keys["first_date"]).to_numpy()[:, None]
        mean_deaths, centre = _mean_deaths(_match_periods(keys, death_periods), deaths, ages, first, second)
        net_migrants, has_migrants = _mean_net_migrants(keys, migrants, ages, np.sqrt(first * second))
        keys = keys.assign(with_migrants=has_migrants, off_centre=np.abs(centre - 0.5) > _LARGEST_OFFSET)
        yield keys, ages, IntercensalInterval(first, second, mean_deaths, net_migrants, years)


def repeat_for_both_censuses(pairs: pd.DataFrame) -> pd.DataFrame:
    """Return each pair twice, under the `year` of each of its censuses, as notes have them."""
    return pd.concat([pairs.assign(year=pairs[end]) for end in ("year_from", "year_to")])


def _select_censuses(source: pd.DataFrame, years: Years | None) -> pd.DataFrame:
    """Return the counts of the dataset's years, and those of other years for a region that has just one."""
    source = source[~has_trait(source, Trait.OLD_TERRITORY)]
    is_wanted = is_in_years(source, years)
    wanted_years = source["year"].where(is_wanted)
    census_count = wanted_years.groupby(source["region"], observed=True).transform("nunique")
    return source[is_wanted | (census_count == 1)]


def _collect_deaths(source: pd.DataFrame, population: Population) -> list[Block]:
    """Return blocks of `deaths`, whether counted or implied by published rates.

    Deaths that are unknown at the highest ages count as none. Those unknown earlier spoil the estimate.
    """
    deaths, rates = split_deaths_and_rates(source, population, Notes("unrecorded", "skip"))
    for block in rates:
        deaths += compute_implied_deaths(block, population)
    results = []
    for block in deaths:
        if len(block.keys):
            is_highest = block.starts >= _DEATHS_NEEDED_BELOW
            values = np.where(is_highest, np.nan_to_num(block["deaths"]), block["deaths"])
            results.append(replace(block, values={"deaths": values}))
    return results


def _list_with_open_ages(counts: list[Block]) -> pd.DataFrame:
    """Return each series' keys and period, with the start of its last age group as `open_age`."""
    series = list_series(counts).reindex(columns=[*REGION_YEAR_SEX, "start", "years", "block"])
    open_ages = np.array([block.starts[-1] for block in counts], dtype=float)
    series = series.assign(open_age=open_ages[series["block"].to_numpy(dtype=int)])
    return series.astype({"region": "str", "sex": "str", "start": float, "years": float})


def _pair_censuses(counts: pd.DataFrame, years: Years | None, notes: Notes) -> pd.DataFrame:
    """Return the pairs of a region's successive censuses, of which at least one is in the dataset's years."""
    first = counts.groupby(REGION_YEAR, as_index=False)[["start", "open_age"]].min()
    second = first.shift(-1)
    pairs = first[["region"]].assign(
        year_from=first["year"],
        year_to=second["year"],
        first_date=first["start"],
        second_date=second["start"],
        open_age=np.minimum(first["open_age"], second["open_age"]),
    )
    is_pair = (first["region"] == second["region"]) & (second["start"] - first["start"]).between(
        *YEARS_APART_LIMITS
    )
    is_first_wanted = is_in_years(first, years)
    is_second_wanted = is_in_years(first[["year"]].shift(-1, fill_value=-1), years)
    pairs = pairs[is_pair & (is_first_wanted | is_second_wanted)]
    fewest, most = YEARS_APART_LIMITS
    text = f"{REFUSED}it needs two successive censuses, {fewest} to {most} years apart."
    notes.add("warning", text, first[is_first_wanted & ~first["region"].isin(pairs["region"])])
    return pairs.astype({"year_to": int})


def _add_sexes_and_open_ages(pairs: pd.DataFrame, death_periods: pd.DataFrame, notes: Notes) -> pd.DataFrame:
    """Return the pairs for each sex that has deaths, with the `open_age` that counts and deaths all reach.

    It is NaN, with a warning, for a pair that has no deaths.
    """
    pairs = pairs.merge(death_periods[["region", "sex"]].drop_duplicates(), how="left", on="region")
    open_age_of_deaths = _match_periods(pairs, death_periods).groupby("pair")["open_age"].min()
    pairs["open_age"] = np.minimum(pairs["open_age"], open_age_of_deaths) // 5 * 5
    text = f"{REFUSED}it has no deaths by age between its censuses, or within a year of either."
    notes.add("warning", text, repeat_for_both_censuses(pairs[pairs["open_age"].isna()]))
    return pairs.assign(open_age=pairs["open_age"].clip(upper=_LAST_OPEN_AGE))


def _match_periods(pairs: pd.DataFrame, death_periods: pd.DataFrame) -> pd.DataFrame:
    """Return the periods of deaths in or next to each `pair`, with their years inside it as `weight`.

    `share_elapsed` dates a period's middle: 0 at the first census, and 1 at the second.
    """
    parts = pairs[_PAIR].assign(pair=pairs.index).merge(death_periods, on=["region", "sex"])
    start, end = parts["start"], parts["start"] + parts["years"]
    first, second = parts["first_date"], parts["second_date"]
    overlap = np.minimum(end, second) - np.maximum(start, first)
    # Those of the year before or after get a tiny weight, and so serve only where there are no others.
    weight = np.maximum(overlap, 1e-9)
    parts = parts.assign(weight=weight, share_elapsed=((start + end) / 2 - first) / (second - first))
    return parts[overlap > -1]


def _mean_deaths(
    parts: pd.DataFrame, deaths: list[Block], ages: AgeGrid, first: Floats, second: Floats
) -> tuple[Floats, Floats]:
    """Return each pair's deaths a year by age, and their mean date as a share of the interval.

    `parts` are the matched periods, and `first` and `second` the censuses, as pairs by ages.
    """
    pair, size = parts["pair"].to_numpy(), len(first)
    weight, share_elapsed = parts[["weight"]].to_numpy(), parts[["share_elapsed"]].to_numpy()
    # Deaths of other dates than the middle are taken as a rate, in the population of their own date.
    with np.errstate(all="ignore"):
        relative_size = (second / first)[pair] ** (share_elapsed - 0.5)
        exposure = _sum_by_pair(weight * relative_size, pair, size)
    total_deaths = _sum_by_pair(
        weight * gather_counts(parts[REGION_YEAR_SEX], deaths, "deaths", ages), pair, size
    )
    centre = _sum_by_pair(weight * share_elapsed, pair, size) / _sum_by_pair(weight, pair, size)
    return ratio(total_deaths, exposure, np.nan), centre[:, 0]


def _sum_by_pair(values: Floats, pair: np.ndarray, size: int) -> Floats:
    totals = np.zeros((size, values.shape[-1]))
    np.add.at(totals, pair, values)
    return totals


def _collect_migrants(inputs: Inputs, population: Population) -> pd.DataFrame | None:
    """Return the cells of yearly migrants, with each mover counted once; None without a source of them."""
    if "sources/migration" not in inputs:
        return None
    unrecorded = Notes("unrecorded", "skip")
    source = flow_accounts.fill_names_and_scopes(inputs["sources/migration"])
    rows, _ = fold_moves_into_flows(source, RegionGroups.from_inputs({}), unrecorded)
    return remove_double_counting(
        flow_accounts.convert_to_yearly_migrants(rows, population, unrecorded), unrecorded
    )


def _mean_net_migrants(
    keys: pd.DataFrame, migrants: pd.DataFrame | None, ages: AgeGrid, persons: Floats
) -> tuple[Floats, np.ndarray]:
    """Return each pair's net migrants a year by age, and which pairs have any flow.

    Each flow is averaged over its own years. One of both sexes is divided evenly between them.
    """
    if migrants is None or migrants.empty:
        return np.zeros(persons.shape), np.zeros(len(keys), dtype=bool)
    flows = flow_accounts.sum_flow_totals(migrants)
    weights, _ = weigh_flows_in_intervals(
        flows, keys.assign(date_from=keys["first_date"], date_to=keys["second_date"])
    )
    cells = migrants.assign(row=find_positions(migrants[flow_accounts.FLOW_KEYS], flows))
    parts = weights.merge(cells[["row", "direction", "sex", "age", "width", "value"]], on="row")
    pair = parts["interval"].to_numpy()

    migrant_sex, pair_sex = parts["sex"].astype("str"), keys["sex"].to_numpy()[pair]
    counts_in_full = (migrant_sex == pair_sex) | (pair_sex == "both")
    sex_share = np.select([counts_in_full, migrant_sex == "both"], [1, 0.5], 0)
    net = parts["value"] * flow_accounts.direction_signs(parts) * parts["weight"] * sex_share
    age_shares = _confine_to_age_groups(rogers_castro_shares(ages, persons)[pair], parts, ages)
    net_by_age = _sum_by_pair(net.to_numpy()[:, None] * age_shares, pair, len(keys))
    return net_by_age, np.isin(np.arange(len(keys)), pair)


def _confine_to_age_groups(pattern: Floats, cells: pd.DataFrame, ages: AgeGrid) -> Floats:
    """Return each cell's shares by age: the model pattern within its age group, if it has one."""
    shares = pattern.copy()
    for (age, width), index in cells.groupby(["age", "width"]).indices.items():
        if age < BORN_IN_YEAR:  # all ages, or an unknown one
            continue
        start = min(max(age, 0), ages.starts[-1])
        end = np.inf if width == OPEN else start + width
        years_inside = np.clip(np.minimum(ages.starts + 5, end) - np.maximum(ages.starts, start), 0, 5)
        weights = years_inside * pattern[index]
        shares[index] = ratio(weights, weights.sum(axis=-1, keepdims=True))
    return shares
