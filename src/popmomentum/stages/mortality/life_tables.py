"""Life tables from whatever the mortality source gives."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from popmomentum.config.dataset import Dataset
from popmomentum.frames.blocks import Block, Inputs, Tables, by_age, stack
from popmomentum.frames.keys import REGION_YEAR, REGION_YEAR_SEX, is_among, positions
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import Trait, has_trait
from popmomentum.stages.common.denominators import Population
from popmomentum.stages.common.events import Events
from popmomentum.stages.common.screening import as_modelled, spread_unknown_ages
from popmomentum.stages.common.settings import change_settings
from popmomentum.stages.mortality.building import as_published, from_rates
from popmomentum.stages.mortality.carriers import WHAT, carried, with_open_group, with_rates
from popmomentum.stages.mortality.crisis_years import RECENT, crisis_within, find_crises
from popmomentum.stages.mortality.death_rates import counted_deaths, death_rates, implied_deaths
from popmomentum.stages.mortality.unusual_mortality import summarise, warn_of_few_deaths


def run(inputs: Inputs, settings: Dataset, notes: Notes) -> Tables:
    population = Population.of(inputs)
    tables = _life_tables(observed_rates(inputs, settings, population, notes), population, notes)
    basis = stack(_basis(summarise(table, population)) for table in tables)
    if len(basis):
        warn_of_few_deaths(basis, settings.projected_after, notes)
        crises = find_crises(_year_by_year(basis, inputs, settings, population))
        basis["crisis_year"] = crisis_within(basis, crises, settings.pool_years)
        text = "Its death rates stand well above those of the years around it, as in a crisis."
        notes.add("note", text, basis[basis["crisis_year"] == basis["year"]])
    return {
        "life_tables": stack(
            by_age(table.keys[REGION_YEAR_SEX], table.ages, **table.values, person_years=table["Lx"])
            for table in tables
        ),
        "mortality_basis": basis,
    }


def _life_tables(rates: Iterable[Block], population: Population, notes: Notes) -> list[Block]:
    tables = []
    for block in rates:
        if "Lx" in block.values:
            tables.append(block)
        else:
            tables += from_rates(block, population, notes)
    return tables


def _year_by_year(
    basis: pd.DataFrame, inputs: Inputs, settings: Dataset, population: Population
) -> pd.DataFrame:
    """Return a summary of each year's own life tables, since pooling or a gap between counts hides a crisis.

    Deaths of a year near a count are divided by a line between the counts.
    """
    source, unrecorded = inputs["sources/mortality"], Notes("unrecorded", "skip")
    near = np.add.outer(basis["year"].unique(), np.arange(-RECENT, RECENT + 1)).ravel()
    source, known = source[source["year"].isin(near)], pd.DataFrame()
    if settings.pool_years == 1:
        counted = source.loc[source["measure"] == "deaths", REGION_YEAR].drop_duplicates()
        uncounted = counted[~is_among(counted, basis)]
        if uncounted.empty:
            return basis
        source, known = source[is_among(source[REGION_YEAR], uncounted)], basis
    rates = observed_rates(
        {**inputs, "sources/mortality": source},
        change_settings(settings, pool_years=1),
        population,
        unrecorded,
        between_counts=True,
    )
    summaries = [
        summarise(table, population.during(table.keys.assign(from_rates=True), unrecorded))
        for table in _life_tables(rates, population, unrecorded)
    ]
    return stack([known, *summaries]).drop_duplicates(REGION_YEAR_SEX)


def observed_rates(
    inputs: Inputs, settings: Dataset, population: Population, notes: Notes, between_counts: bool = False
) -> Iterator[Block]:
    """Yield blocks of `mx`, mended and added up: whole tables, published rates, or deaths over `exposure`.

    With `between_counts`, deaths need no count of their own year.
    """
    events = Events(inputs, settings, WHAT, notes)
    rows = events.in_reach(inputs["sources/mortality"])
    deaths, published = deaths_and_rates(rows, population, notes)
    if "death_adjustment" in inputs:
        deaths, published = (
            [each for block in given for each in _completed(block, inputs["death_adjustment"])]
            for given in (deaths, published)
        )
    deaths, published = events.summed(
        deaths, published, rows, lambda block: implied_deaths(block, population)
    )
    yield from published
    for block in deaths:
        if between_counts:
            block = replace(block, keys=block.keys.assign(from_rates=True))
        yield from death_rates(block, population, notes)


def deaths_and_rates(
    rows: pd.DataFrame, population: Population, notes: Notes
) -> tuple[list[Block], list[Block]]:
    """Blocks of `deaths`, and blocks of published `mx`, which may be whole tables."""
    rows = spread_unknown_ages(rows, REGION_YEAR_SEX, WHAT, notes)
    deaths: list[Block] = []
    published: list[Block] = []
    for carrier, block in carried(rows, notes):
        if carrier == "deaths":
            deaths += counted_deaths(with_open_group(block), notes)
        elif carrier == "Lx":
            published += as_published(block, notes)
        else:
            block = with_rates(with_open_group(block), carrier, notes)
            rates = block["mx"] * population.rebased(block.keys, block.ages, notes)
            published.append(replace(block, values={**block.values, "mx": rates}))
    return deaths, published


def _completed(block: Block, adjustment: pd.DataFrame) -> Iterator[Block]:
    """Deaths, or death rates, over their completeness. A published table is rebuilt from its rates."""
    found = positions(block.keys[REGION_YEAR_SEX], adjustment)
    yield block.where(found < 0)
    block, rows = block.where(found >= 0), adjustment.iloc[found[found >= 0]]
    factor = np.where(block.starts >= rows[["from_age"]].to_numpy(), rows[["completeness"]].to_numpy(), 1)
    name = "deaths" if "deaths" in block.values else "mx"
    values = {name: block[name] / factor} | {each: block[each] for each in {"exposure"} & set(block.values)}
    yield replace(block, keys=as_modelled(block.keys), values=values)


def _basis(keys: pd.DataFrame) -> pd.DataFrame:
    is_divided = keys.get("is_divided", False)
    return keys.assign(
        modelled=has_trait(keys, Trait.MODELLED),
        follows_counts=is_divided | has_trait(keys, Trait.UNADJUSTED_RATE),
    )
