"""Bringing an age pattern of fertility to the level that total births, a crude rate or a TFR give."""

from dataclasses import replace

import numpy as np
import pandas as pd

from popmomentum.demography.ages import AgeGrid, Floats, ratio
from popmomentum.demography.schedules import total
from popmomentum.frames.blocks import Block
from popmomentum.frames.keys import REGION_YEAR, find_positions, is_among, look_up
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import Trait, has_trait
from popmomentum.stages.common.denominators import Population
from popmomentum.stages.common.row_filters import is_specific, keep_rows_for_all_ages
from popmomentum.stages.common.screening import mark_modelled, read_periods

_LARGEST_USUAL_SCALING = 1.25
_TFR_TOLERANCE = 0.02  # as a fraction of the TFR that the rates give


class FertilityLevels:
    """Each region-year's level of fertility: its total births, its TFR, or both.

    Counted births are preferred to those of a crude birth rate, which are infinite without a population.
    `keys` has the region-years with a level, and the period and traits of that level.
    """

    def __init__(
        self, rows: pd.DataFrame, totals: pd.DataFrame, population: Population, notes: Notes
    ) -> None:
        """`rows` are the observations of the fertility source, and `totals` those of the births source."""
        levels = pd.concat([totals, keep_rows_for_all_ages(rows, "births", "tfr")]).dropna(subset="value")
        levels = levels[is_specific(levels)].drop_duplicates([*REGION_YEAR, "measure"])
        counted = levels[levels["measure"] == "births"]
        implied = _convert_crude_rates(levels[levels["measure"] == "crude_birth_rate"], population, notes)
        self._births = pd.concat([counted, implied]).drop_duplicates(REGION_YEAR)
        self._tfr = levels[levels["measure"] == "tfr"]
        preferred = pd.concat([self._births, self._tfr]).drop_duplicates(REGION_YEAR, ignore_index=True)
        self.keys = preferred[[*REGION_YEAR, "traits"]].assign(**read_periods(preferred))
        self._population = population
        self._notes = notes

    def scale_births(self, block: Block) -> Block:
        """Return births by age scaled to the total births, with the source's own as `unscaled`."""
        factor, to_births = self._find_births_factor(block.keys, total(block["births"]))
        keys = self._record_level(block.keys, to_births)
        scaled = block["births"] * np.where(to_births, factor, 1)[:, None]
        return replace(block, keys=keys, values={"births": scaled, "unscaled": block["births"]})

    def scale_rates(self, block: Block) -> Block:
        """Return rates or shares at their level, less the region-years that have none.

        Total births set the level if there are women to give them. Otherwise rates keep their own level,
        and shares and borrowed patterns take the TFR.
        """
        keys, ages = block.keys, block.ages
        has_level = keys["has_level"].to_numpy(dtype=bool)
        births = look_up(keys[REGION_YEAR], self._births, "value")
        tfr = look_up(keys[REGION_YEAR], self._tfr, "value")
        women = self._count_women(keys, ages)
        can_use_births = np.isfinite(births) & (total(women) > 0)
        to_tfr = ~has_level & ~np.isnan(tfr) & ~can_use_births

        # A TFR that rests on unadjusted counts passes that on to the rates that it is spread over.
        tfr_traits = look_up(keys[REGION_YEAR], self._tfr, "traits")
        keys = keys.assign(traits=np.where(to_tfr, tfr_traits, keys["traits"]).astype(np.uint16))
        rebasing_keys = keys.assign(traits=keys["traits"].where(has_level | to_tfr, 0))
        rates = block["asfr"] * self._population.find_coverage_factors(rebasing_keys, ages, self._notes)

        births_factor, to_births = self._find_births_factor(keys, total(rates * women))
        tfr_factor = ratio(tfr, total(block["asfr"] * ages.widths))
        factor = np.select([to_births, to_tfr, has_level], [births_factor, tfr_factor, 1], np.nan)
        text = "Its age pattern of fertility needs a TFR, or total births and a population."
        self._notes.add("incomplete", text, keys[np.isnan(factor)])
        self.warn_if_tfr_differs(block.where(has_level & ~to_births))
        keys = self._record_level(keys, to_births).assign(scaled_by=factor)
        return Block.from_grid(keys, ages, asfr=rates * factor[:, None]).where(~np.isnan(factor))

    def warn_if_tfr_differs(self, rates: Block) -> None:
        tfr_from_rates = total(rates["asfr"] * rates.widths)
        source_tfr = look_up(rates.keys[REGION_YEAR], self._tfr, "value")
        differs = np.abs(source_tfr - tfr_from_rates) > _TFR_TOLERANCE * tfr_from_rates
        text = "The source's TFR differs from its rates by age, which are used."
        self._notes.add("warning", text, rates.keys[differs])

    def _count_women(self, keys: pd.DataFrame, ages: AgeGrid) -> Floats:
        """Return women by region-year and age; woman-years per year where total births are a period's."""
        births = self._births[is_among(self._births[REGION_YEAR], keys)]
        population = self._population.average_over_periods(
            births.assign(**read_periods(births), sex="female"), self._notes
        )
        return population.by_age(keys.assign(sex="female"), ages)

    def _find_births_factor(self, keys: pd.DataFrame, pattern_births: Floats) -> tuple[Floats, np.ndarray]:
        """Return the factor that takes each pattern's births to the total, and where it can be applied."""
        births = look_up(keys[REGION_YEAR], self._births, "value")
        to_births = np.isfinite(births) & (pattern_births > 0)
        factor = ratio(births, pattern_births)
        self._notes.add("assumption", "Fertility is scaled to give the total births.", keys[to_births])
        is_unusual = (factor > _LARGEST_USUAL_SCALING) | (factor < 1 / _LARGEST_USUAL_SCALING)
        text = "Total births differ from those that the rates give by more than a fifth."
        self._notes.add("warning", text, keys[to_births & keys["has_level"] & is_unusual])
        text = "Fertility is not scaled to total births, for want of women by age."
        self._notes.add("warning", text, keys[(births > 0) & ~to_births])
        return factor, to_births

    def _record_level(self, keys: pd.DataFrame, to_births: np.ndarray) -> pd.DataFrame:
        """Return the keys with `to_births` and `to_count`.

        A series that is scaled to total births takes their period. It is modelled if they are, or if they
        come from a crude birth rate.
        """
        # A region-year without total births has row -1, and so takes the appended value.
        rows = find_positions(keys[REGION_YEAR], self._births)
        is_count = np.append(self._births["measure"] == "births", False)[rows]
        is_modelled = np.append(has_trait(self._births, Trait.MODELLED), False)[rows] | ~is_count
        period = {
            name: np.where(to_births, np.append(values, np.nan)[rows], keys[name])
            for name, values in read_periods(self._births).items()
        }
        keys = mark_modelled(keys.assign(**period), to_births & is_modelled)
        return keys.assign(to_births=to_births, to_count=to_births & is_count)


def _convert_crude_rates(rows: pd.DataFrame, population: Population, notes: Notes) -> pd.DataFrame:
    """Return rows of crude birth rates with births a year as their value; infinity without a population."""
    rows = rows.assign(**read_periods(rows), sex="both")
    persons = population.average_over_periods(rows.drop(columns="sex"), notes).total(rows)
    rates = rows["value"] * population.find_coverage_factors(rows, AgeGrid.of([0]), notes)[:, 0]
    return rows.assign(value=rates * np.nan_to_num(persons, nan=np.inf))
