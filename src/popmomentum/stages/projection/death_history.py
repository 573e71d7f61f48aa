"""The deaths and exposure of past years, on the age groups in which a trend is fitted."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from popmomentum.config.dataset import Dataset
from popmomentum.demography.ages import AgeGrid, Floats, regroup
from popmomentum.frames.blocks import Block, Inputs, stack
from popmomentum.frames.keys import REGION_YEAR_SEX, SEXES, look_up
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import Trait, has_trait
from popmomentum.stages.common.denominators import Population
from popmomentum.stages.common.settings import change_settings
from popmomentum.stages.mortality.death_rates import implied_deaths
from popmomentum.stages.mortality.life_tables import observed_rates

GROUPS = AgeGrid.regular(5, 100)


@dataclass(frozen=True)
class Deaths:
    """Series of a region, year and sex, by GROUPS. The group at its `open_age` holds all older."""

    keys: pd.DataFrame  # with the `date` of the middle of the period, its `years`, `open_age` and `modelled`
    deaths: Floats  # a year, as is the exposure
    exposure: Floats

    def where(self, kept: np.ndarray) -> "Deaths":
        return Deaths(self.keys[kept].reset_index(drop=True), self.deaths[kept], self.exposure[kept])

    def closed_at(self, open_ages: Floats) -> "Deaths":
        """Return each series with all from an age on in that age's group."""
        is_last, is_beyond = open_ages[:, None] == GROUPS.starts, open_ages[:, None] < GROUPS.starts

        def closed(values: Floats) -> Floats:
            return np.where(is_beyond, 0, values + is_last * (values * is_beyond).sum(axis=-1, keepdims=True))

        return Deaths(self.keys.assign(open_age=open_ages), closed(self.deaths), closed(self.exposure))


def past_deaths(inputs: Inputs, settings: Dataset, bases: pd.DataFrame) -> Deaths:
    """Return each year's own deaths up to the base years. Pooled ones would look beyond those."""
    population = Population.of(inputs)
    parts: list[tuple[pd.DataFrame, Floats, Floats]] = []
    for block in observed_rates(
        inputs, change_settings(settings, pool_years=1), population, Notes("unrecorded", "skip")
    ):
        is_past = block.keys["year"] <= look_up(block.keys[["region"]], bases, "year")
        block = block.where(is_past & block.keys["sex"].isin(SEXES))
        if len(block.keys):
            parts += map(_on_groups, _as_deaths(block, population))
    keys, deaths, exposure = zip(*parts, strict=True)
    found = Deaths(
        stack(keys).astype({"region": "str", "sex": "str"}), np.concatenate(deaths), np.concatenate(exposure)
    )
    return found.where(found.exposure.sum(axis=-1) > 0)


def _as_deaths(block: Block, population: Population) -> Iterator[Block]:
    """Yield deaths as counted, or as rates imply them. A rate's population is that of the nearest counts."""
    if "deaths" in block.values:
        yield block
        return
    rates = replace(block, keys=block.keys.assign(start=block.keys["start"].fillna(block.keys["year"])))
    yield from implied_deaths(rates, population)


def _on_groups(block: Block) -> tuple[pd.DataFrame, Floats, Floats]:
    """Return a block's keys, deaths and exposure on GROUPS. Ages with no figure have neither."""
    is_known = ~np.isnan(block["deaths"] + block["exposure"])
    deaths, exposure = (np.where(is_known, block[name], 0) for name in ("deaths", "exposure"))
    open_age = min(block.starts[-1] // 5 * 5, GROUPS.starts[-1])
    ages, padding = AgeGrid.regular(5, open_age), ((0, 0), (0, len(GROUPS) - int(open_age) // 5 - 1))
    keys = block.keys[REGION_YEAR_SEX].assign(
        date=block.keys["start"] + block.keys["years"] / 2,
        years=block.keys["years"],
        open_age=open_age,
        modelled=has_trait(block.keys, Trait.MODELLED),
    )
    deaths, exposure = (np.pad(regroup(each, block.ages, ages), padding) for each in (deaths, exposure))
    return keys, deaths, exposure
