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
from popmomentum.stages.mortality.death_rates import compute_implied_deaths
from popmomentum.stages.mortality.life_tables import compute_observed_rates

GROUP_WIDTH = 5  # years
TREND_AGES = AgeGrid.regular(GROUP_WIDTH, 100)


@dataclass(frozen=True)
class PastDeaths:
    """Series of a region, year and sex, by TREND_AGES. The group at a series' `open_age` holds all older."""

    keys: pd.DataFrame  # with the `date` of the middle of the period, its `years`, `open_age` and `modelled`
    deaths: Floats  # a year, as is the exposure
    exposure: Floats

    def select_series(self, is_selected: np.ndarray) -> "PastDeaths":
        keys = self.keys[is_selected].reset_index(drop=True)
        return PastDeaths(keys, self.deaths[is_selected], self.exposure[is_selected])

    def close_at(self, open_ages: Floats) -> "PastDeaths":
        """Return each series with all from its open age on in that age's group."""
        is_open_group = open_ages[:, None] == TREND_AGES.starts
        is_beyond = open_ages[:, None] < TREND_AGES.starts

        def close(values: Floats) -> Floats:
            beyond = (values * is_beyond).sum(axis=-1, keepdims=True)
            return np.where(is_beyond, 0, values + is_open_group * beyond)

        return PastDeaths(self.keys.assign(open_age=open_ages), close(self.deaths), close(self.exposure))


def collect_past_deaths(inputs: Inputs, settings: Dataset, base_rows: pd.DataFrame) -> PastDeaths:
    """Return each year's own deaths up to the base years. Pooled ones would look beyond those."""
    population = Population.from_inputs(inputs)
    unpooled = change_settings(settings, pool_years=1)
    parts = []
    for block in compute_observed_rates(inputs, unpooled, population, Notes("unrecorded", "skip")):
        is_past = block.keys["year"] <= look_up(block.keys[["region"]], base_rows, "year")
        block = block.where(is_past & block.keys["sex"].isin(SEXES))
        if len(block.keys):
            parts += [_regroup_to_trend_ages(deaths) for deaths in _convert_to_deaths(block, population)]
    keys, deaths, exposure = zip(*parts, strict=True)
    past = PastDeaths(
        stack(keys).astype({"region": "str", "sex": "str"}), np.concatenate(deaths), np.concatenate(exposure)
    )
    return past.select_series(past.exposure.sum(axis=-1) > 0)


def _convert_to_deaths(block: Block, population: Population) -> Iterator[Block]:
    """Yield deaths as counted, or as rates imply them. A rate's population is that of the nearest counts."""
    if "deaths" in block.values:
        yield block
        return
    rates = replace(block, keys=block.keys.assign(start=block.keys["start"].fillna(block.keys["year"])))
    yield from compute_implied_deaths(rates, population)


def _regroup_to_trend_ages(block: Block) -> tuple[pd.DataFrame, Floats, Floats]:
    """Return a block's keys, deaths and exposure on TREND_AGES.

    An age that lacks either figure counts as 0 in both. A series that closes earlier than TREND_AGES has its
    open group at the key `open_age`, and zeros above it.
    """
    open_age = min(block.starts[-1] // GROUP_WIDTH * GROUP_WIDTH, TREND_AGES.starts[-1])
    ages = AgeGrid.regular(GROUP_WIDTH, open_age)
    groups_beyond = len(TREND_AGES) - int(open_age) // GROUP_WIDTH - 1
    is_known = ~np.isnan(block["deaths"] + block["exposure"])

    def regroup_column(name: str) -> Floats:
        values = regroup(np.where(is_known, block[name], 0), block.ages, ages)
        return np.pad(values, ((0, 0), (0, groups_beyond)))

    keys = block.keys[REGION_YEAR_SEX].assign(
        date=block.keys["start"] + block.keys["years"] / 2,
        years=block.keys["years"],
        open_age=open_age,
        modelled=has_trait(block.keys, Trait.MODELLED),
    )
    return keys, regroup_column("deaths"), regroup_column("exposure")
