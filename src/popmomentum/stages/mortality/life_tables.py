"""Life tables from whatever the mortality source gives."""

from dataclasses import replace

import pandas as pd

from popmomentum.config.dataset import Dataset
from popmomentum.frames.blocks import Block, Inputs, Tables, by_age, stack
from popmomentum.frames.keys import REGION_YEAR_SEX
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import Trait, has_trait
from popmomentum.stages.common.denominators import Population
from popmomentum.stages.common.events import Events
from popmomentum.stages.common.screening import spread_unknown_ages
from popmomentum.stages.mortality.building import as_published, from_rates
from popmomentum.stages.mortality.carriers import WHAT, carried, with_open_group, with_rates
from popmomentum.stages.mortality.death_rates import counted_deaths, death_rates, implied_deaths


def run(inputs: Inputs, settings: Dataset, notes: Notes) -> Tables:
    population, events = Population.of(inputs), Events(inputs, settings, WHAT, notes)
    rows = spread_unknown_ages(events.in_reach(inputs["sources/mortality"]), REGION_YEAR_SEX, WHAT, notes)
    deaths: list[Block] = []
    published: list[Block] = []  # of rates, or whole tables
    for carrier, block in carried(rows, notes):
        if carrier == "deaths":
            deaths += counted_deaths(with_open_group(block), notes)
        elif carrier == "Lx":
            published += as_published(block, notes)
        else:
            block = with_rates(with_open_group(block), carrier, notes)
            rates = block["mx"] * population.rebased(block.keys, block.ages, notes)
            published.append(replace(block, values={**block.values, "mx": rates}))

    deaths, published = events.summed(
        deaths, published, rows, lambda block: implied_deaths(block, population)
    )
    tables = [block for block in published if "Lx" in block.values]
    for block in published:
        if "Lx" not in block.values:
            tables += from_rates(block, population, notes)
    for block in deaths:
        for divided in death_rates(block, population, notes):
            tables += from_rates(divided, population, notes)
    return {
        "life_tables": stack(
            by_age(table.keys[REGION_YEAR_SEX], table.ages, **table.values, person_years=table["Lx"])
            for table in tables
        ),
        "mortality_basis": stack(_basis(table.keys) for table in tables),
    }


def _basis(keys: pd.DataFrame) -> pd.DataFrame:
    is_divided = keys.get("is_divided", False)
    return keys.assign(
        modelled=has_trait(keys, Trait.MODELLED),
        follows_counts=is_divided | has_trait(keys, Trait.UNADJUSTED_RATE),
    )
