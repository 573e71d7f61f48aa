"""Death rates from counts of deaths."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from popmomentum.demography.ages import AgeGrid, Floats, ratio, regroup
from popmomentum.demography.closing import FIRST_AGE_EXTENDED, stationary_exposure
from popmomentum.frames.blocks import Block, pair_blocks
from popmomentum.frames.keys import REGION_YEAR_SEX, is_among
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import BORN_IN_YEAR, Trait, has_trait
from popmomentum.stages.common.denominators import Population
from popmomentum.stages.common.screening import drop_impossible, drop_unavailable

_DEATHS_NEEDED_BELOW = 85  # an age; a curve can stand in for later deaths


def screen_deaths(block: Block, notes: Notes) -> list[Block]:
    """Return the usable series as blocks of `deaths` by age at death, with `exposure` where it is given."""
    is_missing = np.isnan(block["deaths"]) & (block.starts < _DEATHS_NEEDED_BELOW)
    block = drop_unavailable(block, is_missing, "mortality", notes)
    is_age_at_start = has_trait(block.keys, Trait.AGE_AT_START)
    return [block.where(~is_age_at_start), _shift_to_age_at_death(block.where(is_age_at_start), notes)]


def compute_implied_deaths(block: Block, population: Population) -> Iterator[Block]:
    """Yield the `deaths` and `exposure` that rates give in the population.

    Where the rates have finer age groups than the population, it is taken as stationary within its own.
    """
    for rates, persons in pair_blocks(
        block, population.average_over_periods(block.keys, Notes("unrecorded")).blocks
    ):
        ages = rates.ages
        shared_ages = ages.find_common_grid(persons.ages)
        stationary = np.maximum(stationary_exposure(rates["mx"], ages), np.finfo(float).tiny)
        shared_group = np.searchsorted(shared_ages.starts, ages.starts, "right") - 1
        exposure = regroup(persons["population"], persons.ages, shared_ages)[:, shared_group]
        exposure *= stationary / regroup(stationary, ages, shared_ages)[:, shared_group]
        deaths = np.where(exposure > 0, rates["mx"] * exposure, 0)
        keys = rates.keys.drop(columns="crude_rate", errors="ignore")
        yield Block.from_grid(keys, ages, deaths=deaths, exposure=exposure)


def compute_death_rates(block: Block, population: Population, notes: Notes) -> Iterator[Block]:
    """Yield the deaths with their `mx`.

    Series with no `exposure` take the population as theirs, and the key `is_divided` says so.
    """
    has_exposure = ~np.isnan(block["exposure"]).all(axis=-1)
    yield _divide_by_exposure(block.where(has_exposure), notes)

    block = block.where(~has_exposure)
    block = replace(block, keys=block.keys.assign(is_divided=True))
    is_unmatched = np.ones(len(block.keys), dtype=bool)
    for deaths, persons in pair_blocks(block, population.average_over_periods(block.keys, notes).blocks):
        is_unmatched &= ~is_among(block.keys[REGION_YEAR_SEX], deaths.keys)
        yield _divide_by_exposure(_add_exposure(deaths, persons, notes), notes)

    unmatched = block.keys[is_unmatched]
    if len(unmatched):
        texts = np.where(
            np.isnan(population.total(unmatched)),
            "Its deaths have no population to give rates.",
            "Give both its deaths and its population by sex.",
        )
        notes.add("incomplete", texts, unmatched)


def _shift_to_age_at_death(block: Block, notes: Notes) -> Block:
    """Return deaths by age at the start of the year, made half a year older. Those born in it are infants."""
    if block.keys.empty:
        return block
    if block.starts[0] == BORN_IN_YEAR and block.widths[0] > 1:
        # Shifted, groups such as 0-4 and 5-9 by age reached would no longer fit the population's.
        text = "Deaths in groups of ages reached are taken as by completed years, so their rates are too low."
        notes.add("warning", text, block.keys)
        ages = replace(block, starts=block.starts + 1).ages
        return Block.from_grid(block.keys, ages, deaths=block["deaths"], exposure=block["exposure"])
    if block.starts[0] == BORN_IN_YEAR:
        first, newborn_deaths = 1, block["deaths"][:, 0]
    else:
        first, newborn_deaths = 0, np.zeros(len(block.keys))
        text = "Deaths by age at the start of the year omit those born in it: infant deaths may be missing."
        notes.add("warning", text, block.keys)
    source_ages = replace(block, starts=block.starts[first:], widths=block.widths[first:]).ages
    source_deaths, source_exposure = block["deaths"][:, first:], block["exposure"][:, first:]

    ages = AgeGrid.of(np.union1d(source_ages.starts, [1]))
    deaths = regroup(np.nan_to_num(source_deaths), source_ages, ages, older_by=0.5)
    deaths[:, 0] += newborn_deaths
    source_group = np.searchsorted(source_ages.starts, ages.starts, "right") - 1
    deaths[np.isnan(source_deaths)[:, source_group]] = np.nan
    notes.add("assumption", "Deaths by age at the start of the year are made half a year older.", block.keys)

    exposure = np.full(deaths.shape, np.nan)
    has_exposure = ~np.isnan(source_exposure).any(axis=-1)
    if has_exposure.any():
        exposure[has_exposure] = regroup(source_exposure[has_exposure], source_ages, ages)
    return Block.from_grid(block.keys, ages, deaths=deaths, exposure=exposure)


def _add_exposure(deaths: Block, persons: Block, notes: Notes) -> Block:
    """Return deaths and persons on the age groups that they share, keeping infants apart if the deaths do."""
    ages = deaths.ages.find_common_grid(persons.ages)
    exposure = regroup(persons["population"], persons.ages, ages)
    first_width = ages.widths[0]
    if deaths.widths[0] == 1 and 1 < first_width <= 5:
        ages = AgeGrid.of(np.union1d(ages.starts, [1]))
        child_deaths = regroup(deaths["deaths"], deaths.ages, ages)[:, :2]
        infants = _estimate_infants(exposure[:, 0], child_deaths, first_width)
        exposure = np.column_stack([infants, exposure[:, 0] - infants, exposure[:, 1:]])
        text = "Infants are separated from the youngest population group as if births were constant."
        notes.add("assumption", text, deaths.keys)
    return Block.from_grid(
        deaths.keys, ages, deaths=regroup(deaths["deaths"], deaths.ages, ages), exposure=exposure
    )


def _estimate_infants(children: Floats, deaths: Floats, width: float) -> Floats:
    """Return those under 1 among the first group, from the deaths under 1 and in the rest of the group.

    With constant births, each later year of age is smaller than the first by the deaths in between: about
    a quarter of infant deaths, and the share of later deaths that the average older child has outlived.
    """
    shortfall = 0.25 * deaths[:, 0] + 0.6 * deaths[:, 1]
    return np.minimum((children + (width - 1) * shortfall) / width, children / 2)


def _divide_by_exposure(block: Block, notes: Notes) -> Block:
    """Return the block with `mx`. With nobody at risk it is 0 below 60, and later NaN for a curve to fill."""
    is_young = block.starts < FIRST_AGE_EXTENDED
    is_impossible = (block["exposure"] == 0) & is_young & (block["deaths"] > 0)
    block = drop_impossible(block, is_impossible, "there are deaths but nobody at risk", notes)
    is_unexposed = (block["exposure"] == 0) & is_young
    text = "Ages below 60 with nobody at risk get a death rate of 0."
    notes.add("assumption", text, block.keys[is_unexposed.any(axis=-1)])
    rates = np.where(is_unexposed, 0, ratio(block["deaths"], block["exposure"], np.nan))
    return replace(block, values={**block.values, "mx": rates})
