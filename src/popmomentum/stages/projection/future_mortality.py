"""A scenario's mortality, as life-table person-years by sex and age."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np

from popmomentum.config.base import YearRange, Years
from popmomentum.config.projection import Mortality, ProjectionScenario
from popmomentum.demography.ages import Floats, ratio, regroup
from popmomentum.demography.courses import Course, along, constant
from popmomentum.demography.life_table import from_rates
from popmomentum.demography.mortality_paths import lee_carter_decline, scaling_for
from popmomentum.demography.projection import by_sex, everyone
from popmomentum.demography.schedules import total
from popmomentum.frames.blocks import Block
from popmomentum.frames.keys import REGION_YEAR, SEXES, positions
from popmomentum.stages.projection.outset import Draft, Outset
from popmomentum.stages.projection.source_years import beside, course_of

_FEWEST_YEARS, _SHORTEST_SOUND_SPAN = 3, 10
_YEARS_BETWEEN_TABLES = 5
_LOWEST_OPEN_RATE = 1e-3


def person_years(scenario: ProjectionScenario, draft: Draft) -> Course | None:
    """None where mortality stays as in the base year."""
    chosen, outset = scenario.mortality, draft.outset
    if chosen == "current":
        return None
    if chosen == "sources":
        sources, ages = outset.sources, outset.given.ages
        draft.check_later_years(sources.mortality_years, "mortality")
        years = draft.years + int(ages.widths[0])
        return course_of(outset.keys, sources.mortality_years, sources.person_years, ages, years)
    if isinstance(chosen, Mortality):
        if chosen.held_at is not None:
            return _held(chosen.held_at, draft)
        if chosen.female and chosen.male:
            return _by_life_expectancy([chosen.female, chosen.male], draft)
        return _trend(chosen.trend or [], draft)
    if isinstance(chosen, Mapping):
        return _by_life_expectancy([chosen], draft)
    return _trend(YearRange.model_validate({"to": outset.year}), draft)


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


def _trend(years: Years, draft: Draft) -> Course:
    """Each sex's rates leave the base year's own at the pace of its Lee-Carter model."""
    outset = draft.outset
    available = outset.sources.mortality_years
    history = beside(outset.keys, available[available["year"].map(years.__contains__).astype(bool)])
    spans = history.groupby("owner")["year"].agg(["size", "min", "max"])
    spans = spans.reindex(range(len(outset.keys)), fill_value=0)
    counts = spans["size"].to_numpy()
    is_fitted = counts >= _FEWEST_YEARS
    draft.refuse(f"a trend needs life tables for {_FEWEST_YEARS} years or more.", ~is_fitted)

    times = np.arange(0, draft.years + 2 * _YEARS_BETWEEN_TABLES, _YEARS_BETWEEN_TABLES, dtype=float)
    lived = _unchanged(outset, len(times))
    for tables in _base_tables(outset):
        ages, decline = tables.block.ages, np.zeros(tables.block["mx"].shape)
        for count in np.unique(counts[tables.owners][is_fitted[tables.owners]]):
            alike = counts[tables.owners] == count
            rows = history.loc[history["owner"].isin(tables.owners[alike]), REGION_YEAR]
            column = partial(outset.sources.life_table_column, rows.assign(sex=SEXES[tables.sex]), ages)
            rates = ratio(column("dx"), column("Lx")).reshape(-1, count, len(ages))
            decline[alike] = lee_carter_decline(rates, rows["year"].to_numpy().reshape(-1, count))
        factors = np.exp(np.minimum(times[1:, None, None] * decline, 50))
        lived[1:, tables.owners, tables.sex] = regroup(tables.lived(factors), ages, outset.given.ages)

    fitted = spans[is_fitted]
    texts = [f"mortality follows its trend of {first} to {last}." for _, first, last in fitted.to_numpy()]
    draft.note("assumption", texts, is_fitted)
    is_short = is_fitted & (spans["max"] - spans["min"] < _SHORTEST_SOUND_SPAN).to_numpy()
    draft.note("warning", f"the trend of mortality rests on under {_SHORTEST_SOUND_SPAN} years.", is_short)
    falls = (total(lived[-1]) - total(lived[0])).min(axis=-1) < -0.5
    draft.note("warning", "the trend of mortality ends in shorter lives than the base year's.", falls)
    return along(times, lived)
