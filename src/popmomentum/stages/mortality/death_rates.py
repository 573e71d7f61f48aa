"""Death rates from counts of deaths."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from popmomentum.demography.ages import AgeGrid, Floats, ratio, regroup
from popmomentum.demography.closing import FIRST_AGE_EXTENDED, stationary_exposure
from popmomentum.frames.blocks import Block, paired
from popmomentum.frames.keys import REGION_YEAR_SEX, is_among
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import BORN_IN_YEAR, Trait, has_trait
from popmomentum.stages.common.denominators import Population
from popmomentum.stages.common.screening import without_impossible, without_unavailable


def counted_deaths(block: Block, notes: Notes) -> list[Block]:
    """Blocks of `deaths` by age at death, with `exposure` where it is given."""
    block = without_unavailable(block, np.isnan(block["deaths"]) & (block.starts < 85), "mortality", notes)
    at_start = has_trait(block.keys, Trait.AGE_AT_START)
    return [block.where(~at_start), _by_age_at_death(block.where(at_start), notes)]


def implied_deaths(block: Block, population: Population) -> Iterator[Block]:
    """The deaths that rates give in the population, which within its own groups is taken as stationary."""
    for rates, persons in paired(block, population.during(block.keys, Notes("unrecorded")).blocks):
        ages, shared = rates.ages, rates.ages.shared_with(persons.ages)
        lived = np.maximum(stationary_exposure(rates["mx"], ages), np.finfo(float).tiny)
        group = np.searchsorted(shared.starts, ages.starts, "right") - 1
        exposure = regroup(persons["population"], persons.ages, shared)[:, group]
        exposure *= lived / regroup(lived, ages, shared)[:, group]
        keys = rates.keys.drop(columns="crude_rate", errors="ignore")
        yield Block.on(
            keys, ages, deaths=np.where(exposure > 0, rates["mx"] * exposure, 0), exposure=exposure
        )


def death_rates(block: Block, population: Population, notes: Notes) -> Iterator[Block]:
    """The block with `mx`, and with the population as `exposure` where it has none."""
    has_exposure = ~np.isnan(block["exposure"]).all(axis=-1)
    yield _divided(block.where(has_exposure), notes)
    block = block.where(~has_exposure)
    block = replace(block, keys=block.keys.assign(is_divided=True))
    uncounted = np.ones(len(block.keys), dtype=bool)
    for deaths, persons in paired(block, population.during(block.keys, notes).blocks):
        uncounted &= ~is_among(block.keys[REGION_YEAR_SEX], deaths.keys)
        yield _divided(_with_exposure(deaths, persons, notes), notes)
    if len(keys := block.keys[uncounted]):
        texts = (
            "Its deaths have no population to give rates.",
            "Give both its deaths and its population by sex.",
        )
        notes.add("incomplete", np.where(np.isnan(population.total(keys)), *texts), keys)


def _by_age_at_death(block: Block, notes: Notes) -> Block:
    if block.keys.empty:
        return block
    newborn = int(block.starts[0] == BORN_IN_YEAR)
    if not newborn:
        text = "Deaths by age at the start of the year omit those born in it: infant deaths may be missing."
        notes.add("warning", text, block.keys)
    older = replace(block, starts=block.starts[newborn:], widths=block.widths[newborn:])
    ages = AgeGrid.of(np.union1d(older.starts, [1]))
    given = block["deaths"][:, newborn:]
    deaths = regroup(np.nan_to_num(given), older.ages, ages, older_by=0.5)
    deaths[:, 0] += block["deaths"][:, :newborn].sum(axis=-1)
    origins = np.searchsorted(older.starts, ages.starts, "right") - 1
    deaths[np.isnan(given)[:, origins]] = np.nan
    notes.add("assumption", "Deaths by age at the start of the year are made half a year older.", block.keys)
    exposure = np.full(deaths.shape, np.nan)
    has_exposure = ~np.isnan(block["exposure"][:, newborn:]).any(axis=-1)
    if has_exposure.any():
        exposure[has_exposure] = regroup(block["exposure"][has_exposure, newborn:], older.ages, ages)
    return Block.on(block.keys, ages, deaths=deaths, exposure=exposure)


def _with_exposure(deaths: Block, persons: Block, notes: Notes) -> Block:
    """Both on the groups that they share, keeping infants apart if the deaths do."""
    ages = deaths.ages.shared_with(persons.ages)
    exposure = regroup(persons["population"], persons.ages, ages)
    if deaths.widths[0] == 1 and 1 < ages.widths[0] <= 5:
        first_width = ages.widths[0]
        ages = AgeGrid.of(np.union1d(ages.starts, [1]))
        children = regroup(deaths["deaths"], deaths.ages, ages)[:, :2]
        infants = _infants(exposure[:, 0], children, first_width)
        exposure = np.column_stack([infants, exposure[:, 0] - infants, exposure[:, 1:]])
        text = "Infants are separated from the youngest population group as if births were constant."
        notes.add("assumption", text, deaths.keys)
    return Block.on(deaths.keys, ages, deaths=regroup(deaths["deaths"], deaths.ages, ages), exposure=exposure)


def _infants(children: Floats, deaths: Floats, width: float) -> Floats:
    """Those under 1 among the first group, from the deaths under 1 and in the rest of the group.

    With constant births, each later year of age is smaller than the first by the deaths in between: about
    a quarter of infant deaths, and the share of later deaths that the average older child has outlived.
    """
    shortfall = 0.25 * deaths[:, 0] + 0.6 * deaths[:, 1]
    return np.minimum((children + (width - 1) * shortfall) / width, children / 2)


def _divided(block: Block, notes: Notes) -> Block:
    young = block.starts < FIRST_AGE_EXTENDED
    unexposed = (block["exposure"] == 0) & young
    block = without_impossible(
        block, unexposed & (block["deaths"] > 0), "there are deaths but nobody at risk", notes
    )
    unexposed = (block["exposure"] == 0) & young
    notes.add(
        "assumption",
        "Ages below 60 with nobody at risk get a death rate of 0.",
        block.keys[unexposed.any(axis=-1)],
    )
    rates = np.where(unexposed, 0, ratio(block["deaths"], block["exposure"], np.nan))
    return replace(block, values={**block.values, "mx": rates})
