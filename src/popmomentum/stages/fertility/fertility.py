"""Fertility by age, at the level that total births or a TFR give it."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from popmomentum.config.dataset import Dataset
from popmomentum.demography.ages import ratio
from popmomentum.demography.schedules import total
from popmomentum.frames.blocks import Block, Inputs, Tables, by_age, stack
from popmomentum.frames.keys import REGION_YEAR, is_among, look_up, positions
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import EVERY_YEAR, Trait, has_trait
from popmomentum.stages.common.denominators import Population
from popmomentum.stages.common.events import Events
from popmomentum.stages.common.screening import as_modelled, without_impossible
from popmomentum.stages.common.selection import is_specific, most_specific, rows_by_age, rows_for_all_ages
from popmomentum.stages.fertility.both_sexes import of_both_sexes
from popmomentum.stages.fertility.fertility_rates import WHAT, given_by_age, per_woman
from popmomentum.stages.fertility.levels import Levels


def run(inputs: Inputs, settings: Dataset, notes: Notes) -> Tables:
    population, events = Population.of(inputs), Events(inputs, settings, WHAT, notes)
    given = inputs["sources/fertility"], inputs.get("sources/births", inputs["sources/fertility"][:0])
    bad = pd.concat([frame.loc[has_trait(frame, Trait.INVALID), REGION_YEAR] for frame in given])
    rows, totals = (of_both_sexes(frame, inputs, settings, notes) for frame in given)
    levels = Levels(events.in_reach(rows), events.in_reach(totals), population, notes)
    if "parity_ratios" not in inputs:
        text = "Children ever born are not used. `census: {births: true}` scales births to them."
        notes.add("note", text, events.in_reach(rows_by_age(rows, "children_ever_born")))
    patterns = list(given_by_age(rows, notes))
    own = [
        block.take(events.in_reach(block.keys[is_specific(block.keys)]).index.to_numpy())
        for block in patterns
    ]
    own += _lent(patterns, levels.keys, rows, population, settings, notes)
    own = [block.where(~is_among(block.keys[REGION_YEAR], bad)) for block in own]
    births, rates = events.summed(
        [_to_parities(levels.of_births(block), inputs) for block in own if "births" in block.values],
        [_to_parities(levels.of_rates(block), inputs) for block in own if "asfr" in block.values],
        stack(block.keys for block in own).reindex(columns=REGION_YEAR),
        lambda block: _implied_births(block, population),
    )
    for block in (each for counted in births for each in per_woman(counted, population, notes)):
        if settings.pool_years == 1:
            levels.compare(block.where(~block.keys["to_births"]))
        rates.append(block)
    rates = [_screened(block, notes) for block in rates]
    return {
        "fertility": stack(
            by_age(block.keys[[*REGION_YEAR, "scaled_by"]], block.ages, **block.values) for block in rates
        ),
        "fertility_basis": stack(_basis(block, population) for block in rates),
    }


def _lent(
    patterns: list[Block],
    levels: pd.DataFrame,
    rows: pd.DataFrame,
    population: Population,
    settings: Dataset,
    notes: Notes,
) -> Iterator[Block]:
    """An age pattern for each region-year that has only a level."""
    by_age_rows = rows_by_age(rows, "asfr", "births", "share").dropna(subset="value")
    borrowers = levels[~is_among(levels[REGION_YEAR], by_age_rows)]
    if borrowers.empty:
        return
    patterns = [
        rates
        for block in patterns
        for rates in ([block] if "asfr" in block.values else per_woman(block, population, Notes("", "skip")))
    ]
    lenders = stack(block.keys[REGION_YEAR] for block in patterns)
    years = (EVERY_YEAR,) if settings.fertility_pattern is None else (settings.fertility_pattern, EVERY_YEAR)
    lender = most_specific(borrowers, lenders, years)
    with_moments = is_among(borrowers[REGION_YEAR], rows_for_all_ages(rows, "mean_age"))
    text = "It has a level of fertility but no age pattern; set fertility_pattern to a year that has one."
    notes.add("incomplete", text, borrowers[(lender < 0) & ~with_moments])
    borrowers, lender = borrowers[lender >= 0], lender[lender >= 0]
    for block in patterns if len(borrowers) else []:
        found = positions(lenders.iloc[lender], block.keys)
        lent, keys = block.take(found[found >= 0]), borrowers[found >= 0].reset_index(drop=True)
        source = np.where(
            lent.keys["year"] == EVERY_YEAR, "a fixed one", "that of " + lent.keys["year"].astype(str)
        )
        notes.add("assumption", [f"The age pattern of fertility is {each}." for each in source], keys)
        yield replace(lent, keys=keys.assign(file=lent.keys["file"], has_level=False, from_rates=True))


def _to_parities(block: Block, inputs: Inputs) -> Block:
    """Births, or rates, times Brass's P/F."""
    if "parity_ratios" not in inputs:
        return block
    factors = inputs["parity_ratios"].query("applied").drop_duplicates(REGION_YEAR)
    factor = np.nan_to_num(look_up(block.keys[REGION_YEAR], factors, "factor"), nan=1)
    keys, name = as_modelled(block.keys, factor != 1), "asfr" if "asfr" in block.values else "births"
    keys = keys.assign(scaled_by=keys["scaled_by"] * factor) if name == "asfr" else keys
    return replace(block, keys=keys, values={**block.values, name: block[name] * factor[:, None]})


def _implied_births(rates: Block, population: Population) -> Iterator[Block]:
    keys = rates.keys.assign(sex="female")
    births = rates["asfr"] * population.during(keys, Notes("unrecorded")).by_age(keys, rates.ages)
    unscaled = ratio(births, rates.keys[["scaled_by"]].to_numpy())
    block = Block.on(rates.keys.drop(columns="scaled_by"), rates.ages, births=births, unscaled=unscaled)
    yield block.where(~np.isnan(births[:, 0]))


def _screened(block: Block, notes: Notes) -> Block:
    has_births = total(block["asfr"]) > 0
    notes.add("incomplete", "It has no births, so there is no stable population.", block.keys[~has_births])
    block = block.where(has_births)
    return without_impossible(
        block, block["asfr"] > 1, "fertility exceeds one birth per woman and year", notes
    )


def _basis(rates: Block, population: Population) -> pd.DataFrame:
    keys, crude = rates.keys, np.full(len(rates.keys), np.nan)
    counted = ((keys["years"] > 1) | (keys["start"] % 1 > 0)) & (~keys["from_rates"] | keys["to_births"])
    if counted.any():
        periods = keys.loc[counted, [*REGION_YEAR, "start", "years"]]
        during = population.during(periods, Notes("unrecorded"))
        births = total(rates["asfr"][counted] * during.by_age(periods.assign(sex="female"), rates.ages))
        crude[counted] = ratio(births, during.total(periods), np.nan)
    by_age = ~keys["from_rates"] | has_trait(keys, Trait.UNADJUSTED_RATE) & ~keys["to_births"]
    return keys.assign(
        # A borrowed pattern, or shares, are no count of births by age.
        modelled=has_trait(keys, Trait.MODELLED) | ~keys["has_level"],
        follows_counts=np.select([by_age, keys["to_count"]], ["by_age", "in_total"], "no"),
        crude_rate=crude,
    )
