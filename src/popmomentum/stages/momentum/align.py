"""Population, life tables and fertility on one age grid: the coarsest of theirs, to the life table's end."""

from dataclasses import replace

import numpy as np
import pandas as pd

from popmomentum.config.dataset import Dataset
from popmomentum.demography.ages import AgeGrid, Floats, ratio
from popmomentum.demography.closing import LOWEST_OPEN_AGE
from popmomentum.demography.schedules import Schedules, total, weighted_total
from popmomentum.demography.stable import Discount, intrinsic_growth_rate
from popmomentum.frames.blocks import (
    Block,
    Inputs,
    Tables,
    build_frame_by_age,
    gather_counts,
    split_into_blocks,
    stack,
)
from popmomentum.frames.keys import REGION_YEAR, REGION_YEAR_SEX, SEXES, find_positions, is_among, look_up
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import OPEN
from popmomentum.stages.common.sex_ratio import find_sex_ratios
from popmomentum.stages.momentum.births_and_children import warn_if_births_and_children_differ

_EARLIEST_OPEN_AGE = 50
# The five components of a region-year's schedules, as the notes name them.
_WOMEN, _MEN = "women", "men"
_FEMALE_TABLE, _MALE_TABLE = "life table for women", "life table for men"
_FERTILITY = "fertility"
_Components = dict[str, list[Block]]


def run(inputs: Inputs, settings: Dataset, notes: Notes) -> Tables:
    """Return each region-year's schedules by age, and the constants that go with them."""
    components = _collect_components(inputs, settings, notes)
    region_years = _choose_grids(components, inputs, notes)
    sex_ratio = find_sex_ratios(region_years[REGION_YEAR], inputs, settings, notes)
    region_years = region_years.assign(sex_ratio=sex_ratio).dropna()
    for sex in SEXES:
        keys = region_years[REGION_YEAR].assign(sex=sex)
        region_years[f"{sex}_rate"] = look_up(keys, inputs["mortality_basis"], "crude_rate")
    schedules, constants = [], []
    for (step, open_age), batch in region_years.groupby(["step", "open_age"]):
        ages = AgeGrid.regular(step, open_age)
        batch_schedules, batch_constants = _align_batch(batch.reset_index(drop=True), ages, components, notes)
        schedules.append(batch_schedules)
        constants.append(batch_constants)
    return {"schedules": stack(schedules), "schedule_constants": stack(constants)}


def _collect_components(inputs: Inputs, settings: Dataset, notes: Notes) -> _Components:
    """Return each component's blocks, on their own ages, with values that add up over age."""
    persons = list(split_into_blocks(inputs["population"], REGION_YEAR_SEX, ["population"]))
    life_tables = [
        replace(table, values={"Lx": table["Lx"], "dx": -np.diff(table["lx"], append=0)})
        for table in split_into_blocks(inputs["life_tables"], REGION_YEAR_SEX, ["lx", "Lx"])
    ]
    births_per_woman = [
        replace(rates, values={"births": rates["asfr"] * rates.widths})
        for rates in split_into_blocks(_choose_fertility(inputs, settings, notes), REGION_YEAR, ["asfr"])
    ]
    return {
        _WOMEN: _keep_sex(persons, "female"),
        _MEN: _keep_sex(persons, "male"),
        _FEMALE_TABLE: _keep_sex(life_tables, "female"),
        _MALE_TABLE: _keep_sex(life_tables, "male"),
        _FERTILITY: births_per_woman,
    }


def _choose_fertility(inputs: Inputs, settings: Dataset, notes: Notes) -> pd.DataFrame:
    """Return the observed rates by age, or those of the selected Pearson curves."""
    if settings.fertility_model == "observed":
        return inputs["fertility"]
    fits, fitted_rates = inputs["pearson"], inputs["fertility_fitted"]
    selected = fits[fits["selected"]]
    notes.add("assumption", "Fertility by age is that of the selected Pearson curve.", selected)
    unfitted = fits[~is_among(fits[REGION_YEAR], selected)]
    notes.add("incomplete", "No admissible Pearson curve is selected for it.", unfitted)
    return fitted_rates[is_among(fitted_rates[[*REGION_YEAR, "curve"]], selected)]


def _keep_sex(blocks_by_sex: list[Block], sex: str) -> list[Block]:
    """Return the series of one sex, keyed by region and year alone."""
    chosen = (block.where(block.keys["sex"] == sex) for block in blocks_by_sex)
    return [replace(block, keys=block.keys[REGION_YEAR]) for block in chosen if len(block.keys)]


def _choose_grids(components: _Components, inputs: Inputs, notes: Notes) -> pd.DataFrame:
    """Return the region-years that have every component, at least for women, with the grid of each.

    `step` is the width of its groups. `open_age` is where the life tables' open group starts, and
    `counted_to` where the population's does, if that is earlier. `has_men` is false for women alone.
    """
    keys = stack(block.keys for block in components[_FERTILITY]).reindex(columns=REGION_YEAR)
    keys = keys[is_among(keys, inputs["population"]) & is_among(keys, inputs["life_tables"])]
    step, open_ages = _survey_age_groups(keys, components)
    _note_missing_components(keys, open_ages, notes)
    has_men = ~np.isnan(open_ages[_MEN]) & ~np.isnan(open_ages[_MALE_TABLE])

    def find_shared_open_age(of_women: Floats, of_men: Floats) -> Floats:
        return np.where(has_men, np.minimum(of_women, of_men), of_women) // step * step

    grids = keys.assign(
        step=step,
        has_men=has_men,
        open_age=find_shared_open_age(open_ages[_FEMALE_TABLE], open_ages[_MALE_TABLE]),
        counted_to=find_shared_open_age(open_ages[_WOMEN], open_ages[_MEN]),
    )
    # Men who were set aside for a bad cell take their region-year with them.
    grids = grids[has_men | ~is_among(keys, _list_invalid_region_years(inputs))].dropna()
    text = "It lacks men or their life table, so its results are for women alone."
    notes.add("warning", text, grids[~grids["has_men"]])
    too_young = grids["counted_to"] < _EARLIEST_OPEN_AGE
    text = f"The population's open group must start at age {_EARLIEST_OPEN_AGE} or later."
    notes.reject(text, grids[too_young])
    grids = grids[~too_young]
    return grids.assign(counted_to=grids[["counted_to", "open_age"]].min(axis=1))


def _survey_age_groups(keys: pd.DataFrame, components: _Components) -> tuple[np.ndarray, dict[str, Floats]]:
    """Return each region-year's step, and the end of each component's closed groups; NaN if it is missing.

    The step is 1 if every component is in single years below the earliest open age, and otherwise 5.
    """
    step = np.ones(len(keys), dtype=int)
    open_ages = {}
    for name, component in components.items():
        open_ages[name] = np.full(len(keys), np.nan)
        for block in component:
            in_block = find_positions(keys, block.keys) >= 0
            open_ages[name][in_block] = block.starts[-1] + block.widths[-1]  # an open group's width is 0
            young_widths = block.widths[(block.starts < _EARLIEST_OPEN_AGE) & (block.widths != OPEN)]
            if (young_widths > 1).any():
                step[in_block] = 5
    return step, open_ages


def _note_missing_components(keys: pd.DataFrame, open_ages: dict[str, Floats], notes: Notes) -> None:
    """Note what each region-year lacks. One with nothing at all on men is about women, and needs none."""
    is_of_women = np.isnan(open_ages[_MEN]) & np.isnan(open_ages[_MALE_TABLE])
    for name, open_age in open_ages.items():
        is_missing = np.isnan(open_age)
        if name in (_MEN, _MALE_TABLE):
            is_missing &= ~is_of_women
        notes.add("incomplete", f"It has no {name}.", keys[is_missing])


def _list_invalid_region_years(inputs: Inputs) -> pd.DataFrame:
    """Return the region-years in which a source or an earlier stage set something aside."""
    earlier_notes = [rows for name, rows in inputs.items() if name.startswith("notes/")]
    invalid = stack(rows[rows["kind"] == "invalid"] for rows in earlier_notes)
    return invalid.reindex(columns=REGION_YEAR).dropna()


def _align_batch(
    batch: pd.DataFrame, ages: AgeGrid, components: _Components, notes: Notes
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the rows of `schedules` and of `schedule_constants`, for region-years that share a grid."""
    female_dx = gather_counts(batch[REGION_YEAR], components[_FEMALE_TABLE], "dx", ages)
    male_dx = gather_counts(batch[REGION_YEAR], components[_MALE_TABLE], "dx", ages)
    schedules = _build_schedules(batch, ages, components, female_dx, male_dx)
    rows = _find_usable_rows(batch, schedules, notes)
    batch = batch.iloc[rows]
    schedules = _spread_open_group(schedules.take(rows), batch, notes)
    warn_if_births_and_children_differ(batch, schedules, notes)
    constants = batch.assign(
        female_open_expectancy=schedules.female_open_expectancy,
        male_open_expectancy=schedules.male_open_expectancy,
        deaths=_estimate_deaths(batch, schedules, female_dx[rows], male_dx[rows], notes),
    )
    table = build_frame_by_age(
        batch[REGION_YEAR],
        ages,
        women=schedules.women,
        men=schedules.men,
        female_years=schedules.female_years,
        male_years=schedules.male_years,
        fertility=schedules.fertility,
    )
    return table, constants


def _build_schedules(
    batch: pd.DataFrame, ages: AgeGrid, components: _Components, female_dx: Floats, male_dx: Floats
) -> Schedules:
    """Return the components regrouped on `ages`. The figures for men are NaN for women alone."""
    keys = batch[REGION_YEAR]
    men = gather_counts(keys, components[_MEN], "population", ages)
    female_years = gather_counts(keys, components[_FEMALE_TABLE], "Lx", ages)
    male_years = gather_counts(keys, components[_MALE_TABLE], "Lx", ages)
    women_alone = ~batch["has_men"].to_numpy()
    men[women_alone] = np.nan
    male_years[women_alone] = np.nan
    return Schedules(
        ages=ages,
        women=gather_counts(keys, components[_WOMEN], "population", ages),
        men=men,
        female_years=female_years,
        male_years=male_years,
        fertility=gather_counts(keys, components[_FERTILITY], "births", ages) / ages.spans,
        sex_ratio=batch["sex_ratio"].to_numpy(),
        female_open_expectancy=ratio(female_years[:, -1], female_dx[:, -1]),
        male_open_expectancy=ratio(male_years[:, -1], male_dx[:, -1]),
    )


def _find_usable_rows(batch: pd.DataFrame, schedules: Schedules, notes: Notes) -> np.ndarray:
    """Return the positions of the region-years that the stable model can take, and note why others fail."""
    keys = batch[REGION_YEAR]
    maternity_to_come = np.cumsum(schedules.net_maternity[:, ::-1], axis=-1)[:, ::-1]
    has_future_mothers = weighted_total(schedules.women, maternity_to_come) > 0
    women_alone = ~batch["has_men"].to_numpy()
    is_viable = has_future_mothers & (women_alone | (total(schedules.men) > 0))
    notes.add("incomplete", "It has no men, or no women who can still bear children.", keys[~is_viable])
    has_open_births = is_viable & (schedules.fertility[:, -1] > 0)
    notes.reject("The life table's open group starts within the fertile ages.", keys[has_open_births])
    return np.flatnonzero(is_viable & ~has_open_births)


def _spread_open_group(schedules: Schedules, batch: pd.DataFrame, notes: Notes) -> Schedules:
    """Return the schedules with an open group that starts before the life table's spread over older ages.

    Its persons are spread as in the stable population.
    """
    ages, counted_to = schedules.ages, batch["counted_to"].to_numpy()
    opens_early = counted_to < ages.starts[-1]
    if not opens_early.any():
        return schedules
    for age in np.unique(counted_to[opens_early]):
        text = f"Persons aged {age:g} and over are spread over the older ages as in the stable population."
        notes.add("assumption", text, batch[opens_early & (counted_to == age)])
    discount = Discount(intrinsic_growth_rate(schedules.net_maternity, ages), ages)
    is_old = (ages.starts >= counted_to[:, None]) & opens_early[:, None]

    def spread(persons: Floats, person_years: Floats, open_expectancy: Floats) -> Floats:
        weights = is_old * discount.apply(person_years, open_expectancy)
        shares = ratio(weights, total(weights)[:, None], np.nan)
        old_persons = total(is_old * persons)[:, None]
        return np.where(is_old & ~np.isnan(shares), shares * old_persons, persons)

    return replace(
        schedules,
        women=spread(schedules.women, schedules.female_years, schedules.female_open_expectancy),
        men=spread(schedules.men, schedules.male_years, schedules.male_open_expectancy),
    )


def _estimate_deaths(
    batch: pd.DataFrame, schedules: Schedules, female_dx: Floats, male_dx: Floats, notes: Notes
) -> Floats:
    """Return deaths a year: at each sex's counted crude rate, or else at the life tables' rates by age."""
    counted = batch["female_rate"] * total(schedules.women) + batch["male_rate"] * total(schedules.men)
    implied = weighted_total(schedules.women, ratio(female_dx, schedules.female_years))
    implied += weighted_total(schedules.men, ratio(male_dx, schedules.male_years))
    opens_early = batch["counted_to"] < np.minimum(schedules.ages.starts[-1], LOWEST_OPEN_AGE)
    text = "Its crude death rate is partly modelled, as the population's open group starts before the rates'."
    notes.add("warning", text, batch[counted.isna() & batch["has_men"] & opens_early])
    return np.where(np.isnan(counted), implied, counted)
