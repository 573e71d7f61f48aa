"""The cells behind a life table."""

import numpy as np

from popmomentum.audit.lineage.counts import People, follow_adjustments, follow_exposure, follow_population
from popmomentum.audit.lineage.periods import list_pooled_years
from popmomentum.audit.lineage.trail import Cells, Trail, find_period
from popmomentum.demography.closing import LAST_DOUBTED_AGE
from popmomentum.frames.keys import SEXES
from popmomentum.frames.observations import Trait
from popmomentum.stages.mortality.input_measures import INPUT_MEASURES


def follow_life_tables(trail: Trail, region: str, year: int, sexes: tuple[str, ...] = SEXES) -> None:
    for sex in sexes:
        if trail.visit("life_tables", region, year, sex):
            trail.visit("mortality_basis", region, year)
            years = list_pooled_years(trail, region, year, "mortality")
            for pooled_year in years:
                follow_deaths(trail, region, pooled_year, sex, is_summed=len(years) > 1)


def follow_deaths(trail: Trail, region: str, year: int, sex: str, is_summed: bool) -> None:
    """Follow one year's death rates, which may be summed with those of other years or regions.

    Published rates need a population only to be summed, or if their open group starts early.
    """
    from popmomentum.audit.lineage.census import follow_death_adjustment  # which rests on deaths in turn

    if not trail.visit("sources/mortality", region, year, sex, is_summed):
        return
    for member in trail.list_members(region, "mortality", year):
        follow_deaths(trail, member, year, sex, is_summed=True)
    cells = cite_deaths(trail, region, year, sex)
    if not len(cells):
        return
    people = People((sex,))
    measures = set(cells["measure"][~np.isnan(cells["value"])])
    needs_exposure = "exposure" not in measures if "deaths" in measures else is_summed
    open_age = cells["age"].max()
    if needs_exposure:
        follow_exposure(trail, region, year, find_period(cells), people)
    elif measures == {"mx"} and open_age <= LAST_DOUBTED_AGE:
        follow_population(trail, region, year, People((sex,), first_age=open_age - 5))
    if (cells["traits"] & Trait.UNADJUSTED_RATE).any():
        follow_adjustments(trail, region, year, people)
    if trail.settings.census.deaths:
        follow_death_adjustment(trail, region, year, sex)


def cite_deaths(trail: Trail, region: str, year: int, sex: str) -> Cells:
    """Cite and return the cells that a life table is built from: those of its sex, or else of both sexes."""
    cells = trail.read_cells("mortality", region, year)
    source_sex = sex if sex in cells["sex"] else "both"
    available = set(cells["measure"][(cells["sex"] == source_sex) & ~np.isnan(cells["value"])])
    measures = _choose_measures(available)
    return trail.cite(
        "mortality",
        region,
        year,
        lambda cells: (cells["sex"] == source_sex) & np.isin(cells["measure"], measures),
    )


def _choose_measures(available: set[str]) -> tuple[str, ...]:
    """Return the first available measure that gives a life table, and those that are used beside it."""
    for measure, supplements in INPUT_MEASURES.items():
        if measure in available:
            return (measure, *supplements)
    return ()
