"""Each pair of censuses, with the deaths and migrants between them."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from popmomentum.config.base import Years
from popmomentum.config.dataset import Dataset
from popmomentum.demography.ages import AgeGrid, Floats, ratio
from popmomentum.demography.death_distribution import Interval
from popmomentum.demography.migration import rogers_castro
from popmomentum.frames.blocks import Block, Inputs, gathered
from popmomentum.frames.keys import REGION_YEAR, REGION_YEAR_SEX, positions
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import OPEN, Trait, has_trait
from popmomentum.frames.sums import listing
from popmomentum.stages.common.denominators import Population
from popmomentum.stages.common.groups import Groups
from popmomentum.stages.common.selection import in_years
from popmomentum.stages.migration import flow_accounts
from popmomentum.stages.migration.double_counting import counted_once
from popmomentum.stages.migration.flow_history import mean_between
from popmomentum.stages.migration.moves import without_partners
from popmomentum.stages.mortality.death_rates import implied_deaths
from popmomentum.stages.mortality.life_tables import deaths_and_rates
from popmomentum.stages.population.adjust import adjusted
from popmomentum.stages.population.counts import dated_counts

REFUSED = "Mending deaths is refused: "
YEARS_APART = 2, 20  # between censuses
_LAST_OPEN_AGE = 85
_PAIR = ["region", "sex", "year_from", "year_to", "first_date", "second_date"]


def intervals(
    inputs: Inputs, settings: Dataset, notes: Notes
) -> Iterator[tuple[pd.DataFrame, AgeGrid, Interval]]:
    """Batches that share an open age. Their keys are _PAIR, `with_migrants` and `off_centre`."""
    quiet, source = Notes("unrecorded", "skip"), inputs["sources/population"]
    source = source[~has_trait(source, Trait.OLD_TERRITORY)]
    # Censuses outside the dataset's years serve only where it has just one of its own.
    is_kept = in_years(source, settings.years)
    own = source["year"].where(is_kept).groupby(source["region"], observed=True).transform("nunique")
    counts = list(dated_counts(source[is_kept | (own == 1)], quiet))
    population = Population(adjusted(counts, inputs, quiet))
    deaths, rates = deaths_and_rates(inputs["sources/mortality"], population, quiet)
    deaths += [each for block in rates for each in implied_deaths(block, population)]
    deaths = [_up_to_last_known(block) for block in deaths if len(block.keys)]
    censuses, events = _with_open_age(counts), _with_open_age(deaths)
    pairs = _pairs(censuses, settings.years, notes)
    pairs = pairs.merge(events[["region", "sex"]].drop_duplicates(), how="left", on="region")
    parts = _within(pairs, events)
    pairs["open_age"] = np.minimum(pairs["open_age"], parts.groupby("pair")["open_age"].min()) // 5 * 5
    text = f"{REFUSED}it has no deaths by age between its censuses, or within a year of either."
    notes.add("warning", text, at_both_ends(pairs[pairs["open_age"].isna()]))
    migrants = _migrants(inputs, population)
    for _, batch in pairs.assign(open_age=pairs["open_age"].clip(upper=_LAST_OPEN_AGE)).groupby("open_age"):
        keys, ages = batch[_PAIR].reset_index(drop=True), AgeGrid.regular(5, int(batch["open_age"].min()))
        first, second = (
            population.by_age(keys.assign(year=keys[end]), ages) for end in ("year_from", "year_to")
        )
        years = (keys["second_date"] - keys["first_date"]).to_numpy()[:, None]
        parts = _within(keys, events)
        pair, weight, along = (
            parts["pair"].to_numpy(),
            parts[["weight"]].to_numpy(),
            parts[["along"]].to_numpy(),
        )
        # Deaths of other dates than the middle are taken as a rate, in the population of their own date.
        with np.errstate(all="ignore"):
            exposed = _by_pair(weight * (second / first)[pair] ** (along - 0.5), pair, len(keys))
        died = _by_pair(weight * gathered(parts[REGION_YEAR_SEX], deaths, "deaths", ages), pair, len(keys))
        centre = _by_pair(weight * along, pair, len(keys)) / _by_pair(weight, pair, len(keys))
        net, with_migrants = _net_migrants(keys, migrants, ages, np.sqrt(first * second))
        keys = keys.assign(with_migrants=with_migrants, off_centre=np.abs(centre[:, 0] - 0.5) > 0.25)
        yield keys, ages, Interval(first, second, ratio(died, exposed, np.nan), net, years)


def at_both_ends(pairs: pd.DataFrame) -> pd.DataFrame:
    """The pairs under the year of each census, as notes have them."""
    return pd.concat([pairs.assign(year=pairs[end]) for end in ("year_from", "year_to")])


def _up_to_last_known(block: Block) -> Block:
    """Deaths that are unknown at the highest ages count as none. Those unknown earlier spoil the estimate."""
    return replace(
        block,
        values={"deaths": np.where(block.starts >= 100, np.nan_to_num(block["deaths"]), block["deaths"])},
    )


def _with_open_age(given: list[Block]) -> pd.DataFrame:
    rows = listing(given).reindex(columns=[*REGION_YEAR_SEX, "start", "years", "block"])
    open_ages = np.array([block.starts[-1] for block in given], dtype=float)[
        rows["block"].to_numpy(dtype=int)
    ]
    return rows.assign(open_age=open_ages).astype(
        {"region": "str", "sex": "str", "start": float, "years": float}
    )


def _pairs(counts: pd.DataFrame, years: Years | None, notes: Notes) -> pd.DataFrame:
    first = counts.groupby(REGION_YEAR, as_index=False)[["start", "open_age"]].min()
    second = first.shift(-1)
    pairs = first[["region"]].assign(
        year_from=first["year"],
        year_to=second["year"],
        first_date=first["start"],
        second_date=second["start"],
        open_age=np.minimum(first["open_age"], second["open_age"]),
    )[(first["region"] == second["region"]) & (second["start"] - first["start"]).between(*YEARS_APART)]
    pairs = pairs[
        (in_years(first, years) | in_years(first[["year"]].shift(-1, fill_value=-1), years))[pairs.index]
    ]
    text = f"{REFUSED}it needs two successive censuses, {YEARS_APART[0]} to {YEARS_APART[1]} years apart."
    notes.add("warning", text, first[in_years(first, years) & ~first["region"].isin(pairs["region"])])
    return pairs.astype({"year_to": int})


def _within(pairs: pd.DataFrame, events: pd.DataFrame) -> pd.DataFrame:
    """The events of each `pair`, with their years in it as `weight`, and how far `along` it they lie."""
    parts = pairs[_PAIR].assign(pair=pairs.index).merge(events, on=["region", "sex"])
    start, end, first, second = (
        parts["start"],
        parts["start"] + parts["years"],
        parts["first_date"],
        parts["second_date"],
    )
    overlap = np.minimum(end, second) - np.maximum(start, first)
    # Those of the year before or after serve only where there are no others.
    parts = parts.assign(
        weight=np.maximum(overlap, 1e-9), along=((start + end) / 2 - first) / (second - first)
    )
    return parts[overlap > -1]


def _by_pair(values: Floats, pair: np.ndarray, size: int) -> Floats:
    sums = np.zeros((size, values.shape[-1]))
    np.add.at(sums, pair, values)
    return sums


def _migrants(inputs: Inputs, population: Population) -> pd.DataFrame | None:
    """Return the cells of yearly migrants, with each mover counted once."""
    if "sources/migration" not in inputs:
        return None
    quiet, source = Notes("unrecorded", "skip"), flow_accounts.named(inputs["sources/migration"])
    rows, _ = without_partners(source, Groups.of({}), quiet)
    return counted_once(flow_accounts.yearly_migrants(rows, population, quiet), quiet)


def _net_migrants(
    keys: pd.DataFrame, migrants: pd.DataFrame | None, ages: AgeGrid, persons: Floats
) -> tuple[Floats, np.ndarray]:
    """A year, as each flow's mean over its own years. Those without ages follow Rogers and Castro's rates."""
    if migrants is None or migrants.empty:
        return np.zeros(persons.shape), np.zeros(len(keys), dtype=bool)
    flows = flow_accounts.totals(migrants)
    means, _ = mean_between(flows, keys.assign(date_from=keys["first_date"], date_to=keys["second_date"]))
    cells = migrants.assign(row=positions(migrants[flow_accounts.FLOW], flows))
    parts = means.merge(cells[["row", "direction", "sex", "age", "width", "value"]], on="row")
    pair, whose = parts["interval"].to_numpy(), parts["sex"].astype("str")
    sex = keys["sex"].to_numpy()[pair]
    share = np.where((whose == sex) | (sex == "both"), 1, (whose == "both") / 2)
    moved = parts["value"] * flow_accounts.signs(parts) * parts["weight"] * share
    shares = rogers_castro(ages, persons)[pair]
    for (age, width), index in parts.groupby(["age", "width"]).indices.items():
        if age >= -1:
            start = min(max(age, 0), ages.starts[-1])
            end = start + (width if width != OPEN else np.inf)
            inside = np.clip(np.minimum(ages.starts + 5, end) - np.maximum(ages.starts, start), 0, 5)
            shares[index] = ratio(
                inside * shares[index], (inside * shares[index]).sum(axis=-1, keepdims=True)
            )
    return _by_pair(moved.to_numpy()[:, None] * shares, pair, len(keys)), np.isin(np.arange(len(keys)), pair)
