"""Life tables from whatever the mortality source gives."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from popmomentum.config.dataset import Dataset
from popmomentum.frames.blocks import Block, Inputs, Tables, build_frame_by_age, stack
from popmomentum.frames.keys import REGION_YEAR, REGION_YEAR_SEX, find_positions, is_among
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import Trait, has_trait
from popmomentum.stages.common.denominators import Population
from popmomentum.stages.common.events import EventSums
from popmomentum.stages.common.screening import mark_modelled, spread_unknown_ages
from popmomentum.stages.common.settings import change_settings
from popmomentum.stages.mortality.building import build_from_person_years, build_from_rates
from popmomentum.stages.mortality.crisis_years import LONGEST_CRISIS, find_crises, find_nearest_crisis
from popmomentum.stages.mortality.death_rates import (
    compute_death_rates,
    compute_implied_deaths,
    screen_deaths,
)
from popmomentum.stages.mortality.input_measures import (
    SUBJECT,
    add_open_group,
    convert_to_rates,
    split_by_input_measure,
)
from popmomentum.stages.mortality.unusual_mortality import summarise_mortality, warn_of_few_deaths


def run(inputs: Inputs, settings: Dataset, notes: Notes) -> Tables:
    """Return the life tables, and `mortality_basis`, which says what each of them rests on."""
    population = Population.from_inputs(inputs)
    tables = _build_tables(compute_observed_rates(inputs, settings, population, notes), population, notes)
    basis = stack(_add_basis_flags(summarise_mortality(table, population)) for table in tables)
    if len(basis):
        warn_of_few_deaths(basis, settings.projected_after, notes)
        crises = find_crises(_summarise_single_years(basis, inputs, settings, population))
        basis["crisis_year"] = find_nearest_crisis(basis, crises, settings.pool_years)
        text = "Its death rates stand well above those of the years around it, as in a crisis."
        notes.add("note", text, basis[basis["crisis_year"] == basis["year"]])
    return {
        "life_tables": stack(
            build_frame_by_age(
                table.keys[REGION_YEAR_SEX], table.ages, **table.values, person_years=table["Lx"]
            )
            for table in tables
        ),
        "mortality_basis": basis,
    }


def _build_tables(rates: Iterable[Block], population: Population, notes: Notes) -> list[Block]:
    """Return a life table for each series of rates. A block with `Lx` is one already."""
    tables = []
    for block in rates:
        if "Lx" in block.values:
            tables.append(block)
        else:
            tables += build_from_rates(block, population, notes)
    return tables


def _summarise_single_years(
    basis: pd.DataFrame, inputs: Inputs, settings: Dataset, population: Population
) -> pd.DataFrame:
    """Return a summary of each year's own life tables, since pooling or a gap between counts hides a crisis.

    Deaths of a year near a count are divided by a line between the counts.
    """
    source, unrecorded = inputs["sources/mortality"], Notes("unrecorded", "skip")
    offsets = np.arange(-LONGEST_CRISIS, LONGEST_CRISIS + 1)
    source = source[source["year"].isin(np.add.outer(basis["year"].unique(), offsets).ravel())]
    summaries = []
    if settings.pool_years == 1:
        # The tables are of single years already, so only the years that got none are needed.
        with_deaths = source.loc[source["measure"] == "deaths", REGION_YEAR].drop_duplicates()
        without_table = with_deaths[~is_among(with_deaths, basis)]
        if without_table.empty:
            return basis
        source = source[is_among(source[REGION_YEAR], without_table)]
        summaries.append(basis)
    rates = compute_observed_rates(
        {**inputs, "sources/mortality": source},
        change_settings(settings, pool_years=1),
        population,
        unrecorded,
        between_counts=True,
    )
    for table in _build_tables(rates, population, unrecorded):
        interpolated = population.average_over_periods(table.keys.assign(from_rates=True), unrecorded)
        summaries.append(summarise_mortality(table, interpolated))
    return stack(summaries).drop_duplicates(REGION_YEAR_SEX)


def compute_observed_rates(
    inputs: Inputs, settings: Dataset, population: Population, notes: Notes, between_counts: bool = False
) -> Iterator[Block]:
    """Yield blocks of `mx`, mended and added up: whole tables, published rates, or deaths over `exposure`.

    With `between_counts`, deaths need no count of their own year.
    """
    events = EventSums(inputs, settings, SUBJECT, notes)
    rows = events.keep_needed_years(inputs["sources/mortality"])
    deaths, rates = split_deaths_and_rates(rows, population, notes)
    if "death_adjustment" in inputs:
        deaths = _divide_by_completeness(deaths, inputs["death_adjustment"])
        rates = _divide_by_completeness(rates, inputs["death_adjustment"])
    deaths, rates = events.add_up(
        deaths, rates, rows, lambda block: compute_implied_deaths(block, population)
    )
    yield from rates
    for block in deaths:
        if between_counts:
            block = replace(block, keys=block.keys.assign(from_rates=True))
        yield from compute_death_rates(block, population, notes)


def split_deaths_and_rates(
    rows: pd.DataFrame, population: Population, notes: Notes
) -> tuple[list[Block], list[Block]]:
    """Return a source's blocks of `deaths`, and its blocks of published `mx`, which may be whole tables."""
    rows = spread_unknown_ages(rows, REGION_YEAR_SEX, SUBJECT, notes)
    deaths: list[Block] = []
    rates: list[Block] = []
    for measure, block in split_by_input_measure(rows, notes):
        if measure == "deaths":
            deaths += screen_deaths(add_open_group(block), notes)
        elif measure == "Lx":
            rates += build_from_person_years(block, notes)
        else:
            block = convert_to_rates(add_open_group(block), measure, notes)
            mx = block["mx"] * population.find_coverage_factors(block.keys, block.ages, notes)
            rates.append(replace(block, values={**block.values, "mx": mx}))
    return deaths, rates


def _divide_by_completeness(mortality: list[Block], adjustment: pd.DataFrame) -> list[Block]:
    """Return deaths, or death rates, over their completeness wherever that has been estimated.

    A published table then keeps only its rates, and so is built again from them.
    """
    results = []
    for block in mortality:
        matches = find_positions(block.keys[REGION_YEAR_SEX], adjustment)
        has_estimate = matches >= 0
        results.append(block.where(~has_estimate))

        block, estimates = block.where(has_estimate), adjustment.iloc[matches[has_estimate]]
        is_old_enough = block.starts >= estimates[["from_age"]].to_numpy()
        completeness = np.where(is_old_enough, estimates[["completeness"]].to_numpy(), 1)
        measure = "deaths" if "deaths" in block.values else "mx"
        values = {measure: block[measure] / completeness}
        if "exposure" in block.values:
            values["exposure"] = block["exposure"]
        results.append(replace(block, keys=mark_modelled(block.keys), values=values))
    return results


def _add_basis_flags(summary: pd.DataFrame) -> pd.DataFrame:
    """Return the summary with `modelled`, and `follows_counts`: whether the rates vary with the count."""
    is_divided = summary.get("is_divided", False)
    return summary.assign(
        modelled=has_trait(summary, Trait.MODELLED),
        follows_counts=is_divided | has_trait(summary, Trait.UNADJUSTED_RATE),
    )
