"""Fertility by age, at the level that total births or a TFR give it.

An age pattern is a series of rates, births or shares by age. Beside its region, year and period, a series
gathers these keys on its way through the stage:

- `has_level`: the pattern gives a level of its own, which shares and borrowed patterns do not.
- `from_rates`: the pattern is not a count of births by age.
- `to_births`: it was scaled to total births.
- `to_count`: those births were counted, not worked out from a crude birth rate.
- `scaled_by`: the factor by which it was scaled.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from popmomentum.config.dataset import Dataset
from popmomentum.demography.ages import Floats, ratio
from popmomentum.demography.schedules import total
from popmomentum.frames.blocks import Block, Inputs, Tables, build_frame_by_age, stack
from popmomentum.frames.keys import REGION_YEAR, find_positions, is_among, look_up
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import EVERY_YEAR, Trait, has_trait
from popmomentum.stages.common.denominators import Population
from popmomentum.stages.common.events import EventSums
from popmomentum.stages.common.row_filters import (
    find_most_specific,
    is_specific,
    keep_rows_by_age,
    keep_rows_for_all_ages,
)
from popmomentum.stages.common.screening import drop_impossible, mark_modelled
from popmomentum.stages.fertility.both_sexes import combine_births_of_both_sexes
from popmomentum.stages.fertility.fertility_rates import COMPONENT, divide_by_women, read_age_patterns
from popmomentum.stages.fertility.levels import FertilityLevels


def run(inputs: Inputs, settings: Dataset, notes: Notes) -> Tables:
    """Return each region-year's age-specific fertility rates, and what they rest on."""
    population = Population.from_inputs(inputs)
    events = EventSums(inputs, settings, COMPONENT, notes)
    fertility_source = inputs["sources/fertility"]
    births_source = inputs.get("sources/births", fertility_source[:0])
    rows = combine_births_of_both_sexes(fertility_source, inputs, settings, notes)
    totals = combine_births_of_both_sexes(births_source, inputs, settings, notes)
    levels = FertilityLevels(
        events.keep_needed_years(rows), events.keep_needed_years(totals), population, notes
    )
    if "parity_ratios" not in inputs:
        text = "Children ever born are not used. `census: {births: true}` scales births to them."
        notes.add("note", text, events.keep_needed_years(keep_rows_by_age(rows, "children_ever_born")))

    source_patterns = list(read_age_patterns(rows, notes))
    patterns = [_keep_in_reach(block, events) for block in source_patterns]
    patterns += _borrow_patterns(source_patterns, levels.keys, rows, population, settings, notes)
    patterns = _drop_invalid(patterns, [fertility_source, births_source])

    births, rates = _scale_to_levels(patterns, levels, inputs)
    births, rates = events.add_up(
        births,
        rates,
        stack(block.keys for block in patterns).reindex(columns=REGION_YEAR),
        lambda block: _imply_births(block, population),
    )
    for counts in births:
        for block in divide_by_women(counts, population, notes):
            if settings.pool_years == 1:
                levels.warn_if_tfr_differs(block.where(~block.keys["to_births"]))
            rates.append(block)
    rates = [_drop_impossible_rates(block, notes) for block in rates]
    return {
        "fertility": stack(
            build_frame_by_age(block.keys[[*REGION_YEAR, "scaled_by"]], block.ages, **block.values)
            for block in rates
        ),
        "fertility_basis": stack(_describe_basis(block, population) for block in rates),
    }


def _keep_in_reach(block: Block, events: EventSums) -> Block:
    """Return the series that are of one region in one year, among the dataset's years or pooled with them."""
    keys = events.keep_needed_years(block.keys[is_specific(block.keys)])
    return block.take(keys.index.to_numpy())


def _borrow_patterns(
    patterns: list[Block],
    level_keys: pd.DataFrame,
    rows: pd.DataFrame,
    population: Population,
    settings: Dataset,
    notes: Notes,
) -> Iterator[Block]:
    """Yield an age pattern for each region-year that has only a level.

    The region's own patterns come before those for every region, and that of the year `fertility_pattern`
    before one for every year.
    """
    values_by_age = keep_rows_by_age(rows, "asfr", "births", "share").dropna(subset="value")
    borrowers = level_keys[~is_among(level_keys[REGION_YEAR], values_by_age)]
    if borrowers.empty:
        return
    patterns = list(_convert_to_rates(patterns, population))
    lenders = stack(block.keys[REGION_YEAR] for block in patterns)
    years = (EVERY_YEAR,) if settings.fertility_pattern is None else (settings.fertility_pattern, EVERY_YEAR)
    lender_rows = find_most_specific(borrowers, lenders, years)
    has_lender = lender_rows >= 0
    has_moments = is_among(borrowers[REGION_YEAR], keep_rows_for_all_ages(rows, "mean_age"))
    text = "It has a level of fertility but no age pattern; set fertility_pattern to a year that has one."
    notes.add("incomplete", text, borrowers[~has_lender & ~has_moments])
    if not has_lender.any():
        return

    borrowers, lenders = borrowers[has_lender], lenders.iloc[lender_rows[has_lender]]
    for block in patterns:
        block_rows = find_positions(lenders, block.keys)
        borrowed = block.take(block_rows[block_rows >= 0])
        keys = borrowers[block_rows >= 0].reset_index(drop=True)
        year = borrowed.keys["year"]
        origins = np.where(year == EVERY_YEAR, "a fixed one", "that of " + year.astype(str))
        notes.add("assumption", [f"The age pattern of fertility is {origin}." for origin in origins], keys)
        keys = keys.assign(file=borrowed.keys["file"], has_level=False, from_rates=True)
        yield replace(borrowed, keys=keys)


def _convert_to_rates(patterns: list[Block], population: Population) -> Iterator[Block]:
    """Yield every pattern as `asfr`. Births that give no rates are left out, without a note."""
    for block in patterns:
        if "asfr" in block.values:
            yield block
        else:
            yield from divide_by_women(block, population, Notes("", "skip"))


def _drop_invalid(patterns: list[Block], sources: list[pd.DataFrame]) -> list[Block]:
    """Return the patterns without the region-years that have a bad cell in any of the sources."""
    invalid = pd.concat([source.loc[has_trait(source, Trait.INVALID), REGION_YEAR] for source in sources])
    return [block.where(~is_among(block.keys[REGION_YEAR], invalid)) for block in patterns]


def _scale_to_levels(
    patterns: list[Block], levels: FertilityLevels, inputs: Inputs
) -> tuple[list[Block], list[Block]]:
    """Return the blocks of births and those of rates, at their levels and after any parity correction."""
    births = [levels.scale_births(block) for block in patterns if "births" in block.values]
    rates = [levels.scale_rates(block) for block in patterns if "asfr" in block.values]
    if "parity_ratios" in inputs:
        factors = inputs["parity_ratios"].query("applied").drop_duplicates(REGION_YEAR)
        births = [_apply_parity_factors(block, factors) for block in births]
        rates = [_apply_parity_factors(block, factors) for block in rates]
    return births, rates


def _apply_parity_factors(block: Block, factors: pd.DataFrame) -> Block:
    """Return births, or rates, times Brass's P/F: children ever born over cumulated current fertility."""
    factor = np.nan_to_num(look_up(block.keys[REGION_YEAR], factors, "factor"), nan=1)
    keys = mark_modelled(block.keys, factor != 1)
    measure = "asfr" if "asfr" in block.values else "births"
    if measure == "asfr":  # births get their `scaled_by` when they are divided by women
        keys = keys.assign(scaled_by=keys["scaled_by"] * factor)
    return replace(block, keys=keys, values={**block.values, measure: block[measure] * factor[:, None]})


def _imply_births(rates: Block, population: Population) -> Iterator[Block]:
    """Yield the births that rates imply, with and without their scaling, where women were counted."""
    keys = rates.keys.assign(sex="female")
    births = rates["asfr"] * population.average_over_periods(keys, Notes("unrecorded")).by_age(
        keys, rates.ages
    )
    unscaled = ratio(births, rates.keys[["scaled_by"]].to_numpy())
    block = Block.from_grid(
        rates.keys.drop(columns="scaled_by"), rates.ages, births=births, unscaled=unscaled
    )
    yield block.where(~np.isnan(births[:, 0]))


def _drop_impossible_rates(block: Block, notes: Notes) -> Block:
    """Return the rates without the region-years that have no births, or a rate above 1."""
    has_births = total(block["asfr"]) > 0
    notes.add("incomplete", "It has no births, so there is no stable population.", block.keys[~has_births])
    block = block.where(has_births)
    claim = "fertility exceeds one birth per woman and year"
    return drop_impossible(block, block["asfr"] > 1, claim, notes)


def _describe_basis(rates: Block, population: Population) -> pd.DataFrame:
    """Return the rows of `fertility_basis`, which say how the rates would change with the count of women."""
    keys = rates.keys
    is_rebased = has_trait(keys, Trait.UNADJUSTED_RATE) & ~keys["to_births"]
    follows_by_age = ~keys["from_rates"] | is_rebased
    return keys.assign(
        # A borrowed pattern, or shares, are no count of births by age.
        modelled=has_trait(keys, Trait.MODELLED) | ~keys["has_level"],
        follows_counts=np.select([follows_by_age, keys["to_count"]], ["by_age", "in_total"], "no"),
        crude_rate=_compute_crude_rates(rates, population),
    )


def _compute_crude_rates(rates: Block, population: Population) -> Floats:
    """Return births over person-years; NaN unless births were counted over other than a calendar year."""
    keys = rates.keys
    is_period = (keys["years"] > 1) | (keys["start"] % 1 > 0)
    has_period_births = is_period & (~keys["from_rates"] | keys["to_births"])
    crude_rates = np.full(len(keys), np.nan)
    if has_period_births.any():
        periods = keys.loc[has_period_births, [*REGION_YEAR, "start", "years"]]
        person_years = population.average_over_periods(periods, Notes("unrecorded"))
        women = person_years.by_age(periods.assign(sex="female"), rates.ages)
        births = total(rates["asfr"][has_period_births] * women)
        crude_rates[has_period_births] = ratio(births, person_years.total(periods), np.nan)
    return crude_rates
