"""Fertility by age, at the level that total births or a TFR give it."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from popmomentum.config.dataset import Dataset
from popmomentum.demography.ages import Floats, ratio
from popmomentum.frames.blocks import Block, Inputs, Tables, by_age, stack
from popmomentum.frames.keys import REGION_YEAR, is_among, look_up, positions
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import EVERY_YEAR, Trait, has_trait
from popmomentum.stages.common.combine import combine_regions
from popmomentum.stages.common.denominators import Population
from popmomentum.stages.common.screening import without_impossible
from popmomentum.stages.common.selection import (
    is_specific,
    keep_years,
    most_specific,
    rows_by_age,
    rows_for_all_ages,
)
from popmomentum.stages.fertility.fertility_rates import age_patterns

_LARGEST_USUAL_SCALING = 1.25


def run(inputs: Inputs, settings: Dataset, notes: Notes) -> Tables:
    population = Population.of(inputs)
    rows, totals = (
        combine_regions(frame, settings.combine_regions, population.table, notes)
        for frame in (
            inputs["sources/fertility"],
            inputs.get("sources/births", inputs["sources/fertility"][:0]),
        )
    )
    patterns = [block for block in age_patterns(rows, population, notes) if len(block.keys)]
    levels = _levels(keep_years(rows, settings.years), keep_years(totals, settings.years), population)
    bad = stack(frame.loc[has_trait(frame, Trait.INVALID), REGION_YEAR] for frame in (rows, totals))
    tables = []
    for block in _assigned(patterns, levels, rows, settings, notes):
        if len(bad):
            block = block.where(~is_among(block.keys[REGION_YEAR], bad))
        tables.append(_scaled(block, levels, population, notes))
    return {"fertility": stack(tables)}


def _levels(rows: pd.DataFrame, totals: pd.DataFrame, population: Population) -> pd.DataFrame:
    """The region-years with a `tfr` or total `births`, which are infinite where they lack a population."""
    totals = pd.concat([totals, rows_for_all_ages(rows, "births")]).dropna(subset="value")
    tfr = rows_for_all_ages(rows, "tfr").dropna(subset="value")
    levels = pd.concat([totals[REGION_YEAR], tfr[REGION_YEAR]]).drop_duplicates(ignore_index=True)
    levels = levels[is_specific(levels)].reset_index(drop=True)

    def value_of(frame: pd.DataFrame) -> Floats:
        return look_up(levels, frame.drop_duplicates(REGION_YEAR), "value")

    counted = totals[totals["measure"] == "births"].drop_duplicates([*REGION_YEAR, "sex"])
    of = {sex: value_of(counted[counted["sex"] == sex]) for sex in ("both", "female", "male")}
    births = np.where(np.isnan(of["both"]), of["female"] + of["male"], of["both"])
    crude = value_of(totals[totals["measure"] == "crude_birth_rate"])
    from_rate = crude * np.nan_to_num(population.total(levels), nan=np.inf, posinf=np.inf)
    return levels.assign(tfr=value_of(tfr), births=np.where(np.isnan(births), from_rate, births))


def _assigned(
    patterns: list[Block], levels: pd.DataFrame, rows: pd.DataFrame, settings: Dataset, notes: Notes
) -> Iterator[Block]:
    """Each region-year with its own age pattern, or with one that is lent to it."""
    for block in patterns:
        own = keep_years(block.keys[is_specific(block.keys)], settings.years)
        yield block.take(own.index.to_numpy())
    by_age_rows = rows_by_age(rows, "asfr", "births", "share").dropna(subset="value")
    borrowers = levels.loc[~is_among(levels[REGION_YEAR], by_age_rows), REGION_YEAR]
    lenders = stack(block.keys[REGION_YEAR] for block in patterns)
    years = (EVERY_YEAR,) if settings.fertility_pattern is None else (settings.fertility_pattern, EVERY_YEAR)
    lender = most_specific(borrowers, lenders, years)
    with_moments = is_among(borrowers, rows_for_all_ages(rows, "mean_age"))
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
        yield Block(
            keys.assign(file=lent.keys["file"], has_level=False), lent.starts, lent.widths, lent.values
        )


def _scaled(block: Block, levels: pd.DataFrame, population: Population, notes: Notes) -> pd.DataFrame:
    keys, ages, rates = block.keys[REGION_YEAR], block.ages, block["asfr"]
    has_level = block.keys["has_level"].to_numpy(dtype=bool)
    tfr, births = look_up(keys, levels, "tfr"), look_up(keys, levels, "births")
    own_tfr = (rates * ages.widths).sum(axis=-1)
    own_births = (rates * population.by_age(keys.assign(sex="female"), ages)).sum(axis=-1)
    to_births = np.isfinite(births) & (own_births > 0)
    to_tfr = ~to_births & ~has_level & ~np.isnan(tfr)
    factor = np.select(
        [to_births, to_tfr, has_level], [ratio(births, own_births), ratio(tfr, own_tfr), 1], np.nan
    )

    notes.add("assumption", "Fertility is scaled to give the total births.", keys[to_births])
    far = to_births & has_level & ((factor > _LARGEST_USUAL_SCALING) | (factor < 1 / _LARGEST_USUAL_SCALING))
    notes.add(
        "warning", "Total births differ from those that the rates give by more than a fifth.", keys[far]
    )
    unused = ~np.isnan(births) & ~to_births & ~np.isnan(factor)
    notes.add("warning", "Fertility is not scaled to total births, for want of women by age.", keys[unused])
    disputed = has_level & ~to_births & (np.abs(tfr - own_tfr) > 0.02 * own_tfr)
    notes.add("warning", "The source's TFR differs from its rates by age, which are used.", keys[disputed])
    text = "Its age pattern of fertility needs a TFR, or total births and a population."
    notes.add("incomplete", text, keys[np.isnan(factor)])
    notes.add(
        "incomplete", "It has no births, so there is no stable population.", keys[factor * own_tfr == 0]
    )

    scaled = Block.on(block.keys, ages, asfr=rates * factor[:, None], scaled_by=factor[:, None])
    scaled = scaled.where(factor * own_tfr > 0)
    scaled = without_impossible(
        scaled, scaled["asfr"] > 1, "fertility exceeds one birth per woman and year", notes
    )
    return by_age(scaled.keys[REGION_YEAR], ages, **scaled.values)
