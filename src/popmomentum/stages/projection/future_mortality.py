"""A scenario's mortality, as life-table person-years by sex and age."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from popmomentum.config.projection import Mortality, ProjectionScenario
from popmomentum.demography.ages import Floats, regroup
from popmomentum.demography.courses import Course, along, constant
from popmomentum.demography.life_table import from_rates
from popmomentum.demography.mortality_paths import scaling_for
from popmomentum.demography.projection import by_sex, everyone
from popmomentum.demography.schedules import total
from popmomentum.frames.blocks import Block, blocks
from popmomentum.frames.keys import SEXES, is_among, positions
from popmomentum.stages.projection.mortality_trend import FEWEST_YEARS
from popmomentum.stages.projection.outset import Draft, Outset
from popmomentum.stages.projection.source_years import course_of

_LONGEST_RISE = 20  # years
_LEVEL = 1e-6  # a yearly change that is mere rounding
_YEARS_BETWEEN_TABLES = 5
_LOWEST_OPEN_RATE = 1e-3


def person_years(scenario: ProjectionScenario, draft: Draft) -> Course | None:
    """None where mortality stays as in the base year."""
    chosen, outset = scenario.mortality, draft.outset
    if chosen == "current":
        warn_of_crisis(outset.year, draft)
        return None
    if chosen == "sources":
        sources, ages = outset.sources, outset.given.ages
        draft.check_later_years(sources.mortality_years, "mortality")
        years = draft.years + int(ages.widths[0])
        return course_of(outset.keys, sources.mortality_years, sources.person_years, ages, years)
    if isinstance(chosen, Mapping):
        return _by_life_expectancy([chosen], draft)
    if isinstance(chosen, Mortality) and chosen.held_at is not None:
        warn_of_crisis(chosen.held_at, draft)
        return _held(chosen.held_at, draft)
    if isinstance(chosen, Mortality) and chosen.female and chosen.male:
        return _by_life_expectancy([chosen.female, chosen.male], draft)
    return _trend(draft)


@dataclass(frozen=True)
class _BaseTables:
    """Some regions' life tables of one sex in the base year, on their own ages."""

    sex: int
    owners: np.ndarray
    block: Block

    def lived(self, factors: Floats) -> Floats:
        """Person-years, with the death rates times factors that may have leading axes."""
        rates = self.block["mx"] * factors
        rates[..., -1] = np.maximum(rates[..., -1], _LOWEST_OPEN_RATE)
        return from_rates(rates, self.block.ages, np.full(rates.shape[:-1], 1.0 - self.sex)).Lx

    def life_expectancy(self, factors: Floats) -> Floats:
        return total(self.lived(factors[..., None]))


def _base_tables(outset: Outset) -> Iterator[_BaseTables]:
    for block in outset.sources.life_tables:
        for index, sex in enumerate(SEXES):
            found = positions(outset.keys.assign(sex=sex), block.keys)
            if (found >= 0).any():
                yield _BaseTables(index, np.flatnonzero(found >= 0), block.take(found[found >= 0]))


def _unchanged(outset: Outset, times: int) -> Floats:
    return np.stack([by_sex(outset.given.female_years, outset.given.male_years)] * times)


def _held(year: int, draft: Draft) -> Course:
    outset = draft.outset
    lived = outset.sources.person_years(outset.keys.assign(year=year), outset.given.ages)
    draft.refuse(f"it has no life tables for {year}.", np.isnan(everyone(lived)))
    return constant(np.nan_to_num(lived, nan=1))


def _by_life_expectancy(paths: list[Mapping[int, float]], draft: Draft) -> Course:
    """One path for each sex, or one for both, who then keep their gap."""
    outset, given = draft.outset, draft.outset.given
    own = [given.e0_female, given.e0_male]
    both = (own[0] + given.sex_ratio * own[1]) / (1 + given.sex_ratio)
    firsts = own if len(paths) == 2 else [both, both]
    points = [draft.path(path, first) for path, first in zip((paths[0], paths[-1]), firsts, strict=True)]
    lived = [_unchanged(outset, len(times)) for times, _ in points]
    is_missed = np.zeros(len(both), dtype=bool)
    for tables in _base_tables(outset):
        sex, owners = tables.sex, tables.owners
        targets = (np.array(points[sex][1]) + own[sex] - firsts[sex])[:, owners]
        reached = tables.lived(scaling_for(targets, tables.life_expectancy)[..., None])
        is_missed[owners] |= (np.abs(total(reached) - targets) > 0.01).any(axis=0)
        lived[sex][:, owners, sex] = regroup(reached, tables.block.ages, given.ages)
    draft.refuse("no multiple of its death rates gives the path's life expectancy.", is_missed)
    draft.note("assumption", "death rates change by one factor at all ages, to give each life expectancy.")
    women, men = (along(points[sex][0], lived[sex][:, :, sex]) for sex in (0, 1))
    return lambda start, length: by_sex(women(start, length), men(start, length))


def _trend(draft: Draft) -> Course:
    """Return the fitted rates of the base year, each changing at its fitted pace.

    A rate that rises does so for _LONGEST_RISE years only, as no such rise has lasted.
    """
    outset, trends = draft.outset, draft.outset.sources.inputs["mortality_trend"]
    trends = trends[(trends["scenario"] == draft.name) & is_among(trends[["region"]], outset.keys)]
    is_fitted = is_among(outset.keys[["region"]], trends)
    draft.refuse(f"a trend needs life tables for {FEWEST_YEARS} years or more.", ~is_fitted)
    times = np.arange(0, draft.years + 2 * _YEARS_BETWEEN_TABLES, _YEARS_BETWEEN_TABLES, dtype=float)
    lived, is_rising = _unchanged(outset, len(times)), np.zeros(len(outset.keys), dtype=bool)
    for block in blocks(trends, ["region", "sex"], ["mx", "yearly_change"]):
        for index, sex in enumerate(SEXES):
            own = block.where(block.keys["sex"] == sex)
            tables = _BaseTables(index, positions(own.keys[["region"]], outset.keys), own)
            change, elapsed = own["yearly_change"], times[:, None, None]
            elapsed = np.where(change > 0, np.minimum(elapsed, _LONGEST_RISE), elapsed)
            reached = tables.lived(np.exp(elapsed * change))
            lived[:, tables.owners, index] = regroup(reached, own.ages, outset.given.ages)
            is_rising[tables.owners] |= (change > _LEVEL).any(axis=-1)
    draft.note(
        "assumption", f"death rates that have been rising stop after {_LONGEST_RISE} years.", is_rising
    )
    falls = (total(lived[-1]) - total(lived[0])).min(axis=-1) < -0.5
    draft.note("warning", "the trend of mortality ends in shorter lives than the base year's.", falls)
    return along(times, lived)


def warn_of_crisis(year: int, draft: Draft) -> None:
    basis = draft.outset.sources.inputs["mortality_basis"]
    held = basis[basis["year"] == year]
    for crisis in held["crisis_year"].dropna().astype(int).unique():
        text = f"the death rates of {crisis}, a year of crisis, last for ever."
        if crisis != year:
            text = f"death rates that are pooled with those of {crisis}, a year of crisis, last for ever."
        is_held = is_among(draft.outset.keys[["region"]], held[held["crisis_year"] == crisis])
        draft.note("warning", text, is_held)
