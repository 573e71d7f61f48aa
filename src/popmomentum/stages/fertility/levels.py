"""Bringing an age pattern of fertility to the level that total births, a crude rate or a TFR give."""

from dataclasses import replace

import numpy as np
import pandas as pd

from popmomentum.demography.ages import AgeGrid, Floats, ratio
from popmomentum.demography.schedules import total
from popmomentum.frames.blocks import Block
from popmomentum.frames.keys import REGION_YEAR, is_among, look_up, positions
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import Trait, has_trait
from popmomentum.stages.common.denominators import Population
from popmomentum.stages.common.screening import as_modelled, periods
from popmomentum.stages.common.selection import is_specific, rows_for_all_ages

_LARGEST_USUAL_SCALING = 1.25
_PREFERRED = ("births", "crude_birth_rate", "tfr")


class Levels:
    """Each region-year's `tfr` and total `births`. A crude rate with no population gives infinity."""

    def __init__(
        self, rows: pd.DataFrame, totals: pd.DataFrame, population: Population, notes: Notes
    ) -> None:
        given = pd.concat([totals, rows_for_all_ages(rows, "births", "tfr")]).dropna(subset="value")
        given = given[is_specific(given)].drop_duplicates([*REGION_YEAR, "measure"])
        births, crude, tfr = (given[given["measure"] == measure] for measure in _PREFERRED)
        crude = crude.assign(**periods(crude), sex="both")
        persons = population.during(crude.drop(columns="sex"), notes).total(crude)
        rates = crude["value"] * population.rebased(crude, AgeGrid.of([0]), notes)[:, 0]
        births = pd.concat([births, crude.assign(value=rates * np.nan_to_num(persons, nan=np.inf))])
        self._births, self._tfr = births.drop_duplicates(REGION_YEAR), tfr
        known = pd.concat([self._births, tfr]).drop_duplicates(REGION_YEAR, ignore_index=True)
        self.keys = known[[*REGION_YEAR, "traits"]].assign(**periods(known))
        self._population, self._notes = population, notes

    def of_births(self, block: Block) -> Block:
        """Counts by age, scaled to the total."""
        factor, to_births = self._to_births(block.keys, total(block["births"]))
        keys = self._described(block.keys, to_births)
        scaled = block["births"] * np.where(to_births, factor, 1)[:, None]
        return replace(block, keys=keys, values={"births": scaled, "unscaled": block["births"]})

    def of_rates(self, block: Block) -> Block:
        """Rates or shares at their level, less the region-years that have none."""
        keys, ages, notes = block.keys, block.ages, self._notes
        has_level, own_tfr = keys["has_level"].to_numpy(dtype=bool), total(block["asfr"] * ages.widths)
        births, tfr = (look_up(keys[REGION_YEAR], each, "value") for each in (self._births, self._tfr))
        counted = self._births[is_among(self._births[REGION_YEAR], keys)]
        women = self._population.during(counted.assign(**periods(counted), sex="female"), notes)
        women_by_age = women.by_age(keys.assign(sex="female"), ages)
        # A TFR that rests on unadjusted counts passes that on to the rates that it is spread over.
        to_tfr = ~has_level & ~np.isnan(tfr) & ~(np.isfinite(births) & (total(women_by_age) > 0))
        of_tfr = look_up(keys[REGION_YEAR], self._tfr, "traits")
        keys = keys.assign(traits=np.where(to_tfr, of_tfr, keys["traits"]).astype(np.uint16))
        sources = keys.assign(traits=keys["traits"].where(has_level | to_tfr, 0))
        rates = block["asfr"] * self._population.rebased(sources, ages, notes)
        factor, to_births = self._to_births(keys, total(rates * women_by_age))
        factor = np.select([to_births, to_tfr, has_level], [factor, ratio(tfr, own_tfr), 1], np.nan)
        text = "Its age pattern of fertility needs a TFR, or total births and a population."
        notes.add("incomplete", text, keys[np.isnan(factor)])
        self.compare(block.where(has_level & ~to_births))
        keys = self._described(keys, to_births).assign(scaled_by=factor)
        return Block.on(keys, ages, asfr=rates * factor[:, None]).where(~np.isnan(factor))

    def compare(self, rates: Block) -> None:
        own, tfr = total(rates["asfr"] * rates.widths), look_up(rates.keys[REGION_YEAR], self._tfr, "value")
        text = "The source's TFR differs from its rates by age, which are used."
        self._notes.add("warning", text, rates.keys[np.abs(tfr - own) > 0.02 * own])

    def _to_births(self, keys: pd.DataFrame, own: Floats) -> tuple[Floats, np.ndarray]:
        births, notes = look_up(keys[REGION_YEAR], self._births, "value"), self._notes
        to_births, factor = np.isfinite(births) & (own > 0), ratio(births, own)
        notes.add("assumption", "Fertility is scaled to give the total births.", keys[to_births])
        far = (factor > _LARGEST_USUAL_SCALING) | (factor < 1 / _LARGEST_USUAL_SCALING)
        text = "Total births differ from those that the rates give by more than a fifth."
        notes.add("warning", text, keys[to_births & keys["has_level"] & far])
        text = "Fertility is not scaled to total births, for want of women by age."
        notes.add("warning", text, keys[(births > 0) & ~to_births])
        return factor, to_births

    def _described(self, keys: pd.DataFrame, to_births: np.ndarray) -> pd.DataFrame:
        """With the period of the total births. The level is `to_count`, or modelled if a crude rate's."""
        level = positions(keys[REGION_YEAR], self._births)
        is_count = np.append(self._births["measure"] == "births", False)[level]
        modelled = np.append(has_trait(self._births, Trait.MODELLED), False)[level] | ~is_count
        period = {
            name: np.where(to_births, np.append(each, np.nan)[level], keys[name])
            for name, each in periods(self._births).items()
        }
        keys = keys.assign(**period)
        return as_modelled(keys, to_births & modelled).assign(
            to_births=to_births, to_count=to_births & is_count
        )
