"""Population, life tables and fertility on one age grid: the coarsest of theirs, to the life table's end."""

from dataclasses import replace

import numpy as np
import pandas as pd

from popmomentum.config.dataset import Dataset
from popmomentum.demography.ages import AgeGrid, Floats, ratio
from popmomentum.demography.closing import LOWEST_OPEN_AGE
from popmomentum.demography.schedules import Schedules, total, weighted_total
from popmomentum.demography.stable import Discount, intrinsic_growth_rate
from popmomentum.frames.blocks import Block, Inputs, Tables, blocks, by_age, gathered, stack
from popmomentum.frames.keys import REGION_YEAR, REGION_YEAR_SEX, SEXES, is_among, look_up, positions
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import OPEN
from popmomentum.stages.common.sex_ratio import sex_ratios
from popmomentum.stages.momentum.births_and_children import warn_of_births

_EARLIEST_OPEN_AGE = 50


def run(inputs: Inputs, settings: Dataset, notes: Notes) -> Tables:
    persons = list(blocks(inputs["population"], REGION_YEAR_SEX, ["population"]))
    lives = [_with_deaths(each) for each in blocks(inputs["life_tables"], REGION_YEAR_SEX, ["lx", "Lx"])]
    parts = {
        "women": _of_sex(persons, "female"),
        "men": _of_sex(persons, "male"),
        "life table for women": _of_sex(lives, "female"),
        "life table for men": _of_sex(lives, "male"),
        "fertility": [
            _with_births(each) for each in blocks(_fertility(inputs, settings, notes), REGION_YEAR, ["asfr"])
        ],
    }
    plan = _plan(parts, inputs, notes)
    plan = plan.assign(sex_ratio=sex_ratios(plan[REGION_YEAR], inputs, settings, notes)).dropna()
    for sex in SEXES:
        plan[f"{sex}_rate"] = look_up(
            plan[REGION_YEAR].assign(sex=sex), inputs["mortality_basis"], "crude_rate"
        )
    schedules, constants = [], []
    for (step, open_age), batch in plan.groupby(["step", "open_age"]):
        by_ages, once = _aligned(batch.reset_index(drop=True), AgeGrid.regular(step, open_age), parts, notes)
        schedules.append(by_ages)
        constants.append(once)
    return {"schedules": stack(schedules), "schedule_constants": stack(constants)}


def _fertility(inputs: Inputs, settings: Dataset, notes: Notes) -> pd.DataFrame:
    if settings.fertility_model == "observed":
        return inputs["fertility"]
    fits, fitted = inputs["pearson"], inputs["fertility_fitted"]
    selected = fits[fits["selected"]]
    notes.add("assumption", "Fertility by age is that of the selected Pearson curve.", selected)
    unfitted = fits[~is_among(fits[REGION_YEAR], selected)]
    notes.add("incomplete", "No admissible Pearson curve is selected for it.", unfitted)
    return fitted[is_among(fitted[[*REGION_YEAR, "curve"]], selected)]


def _of_sex(given: list[Block], sex: str) -> list[Block]:
    chosen = (block.where(block.keys["sex"] == sex) for block in given)
    return [replace(block, keys=block.keys[REGION_YEAR]) for block in chosen if len(block.keys)]


def _with_deaths(table: Block) -> Block:
    return replace(table, values={"Lx": table["Lx"], "dx": -np.diff(table["lx"], append=0)})


def _with_births(rates: Block) -> Block:
    return replace(rates, values={"births": rates["asfr"] * rates.widths})


def _plan(parts: dict[str, list[Block]], inputs: Inputs, notes: Notes) -> pd.DataFrame:
    """The region-years that have every part, with the step and open age of their grid."""
    plan = stack(block.keys for block in parts["fertility"]).reindex(columns=REGION_YEAR)
    plan = plan[is_among(plan, inputs["population"]) & is_among(plan, inputs["life_tables"])]
    step, open_ages = np.ones(len(plan), dtype=int), {}
    for name, found_in in parts.items():
        open_ages[name] = np.full(len(plan), np.nan)
        for block in found_in:
            here = positions(plan, block.keys) >= 0
            open_ages[name][here] = block.starts[-1] + block.widths[-1]
            if (block.widths[(block.starts < _EARLIEST_OPEN_AGE) & (block.widths != OPEN)] > 1).any():
                step[here] = 5
    is_of_women = np.isnan(open_ages["men"]) & np.isnan(open_ages["life table for men"])
    for name, found in open_ages.items():
        is_needed = ~is_of_women | ("men" not in name.split())
        notes.add("incomplete", f"It has no {name}.", plan[np.isnan(found) & is_needed])
    has_men = ~np.isnan(open_ages["men"] + open_ages["life table for men"])
    lowest = {
        key: np.where(has_men, np.minimum(open_ages[women], open_ages[men]), open_ages[women]) // step * step
        for key, women, men in (
            ("open_age", "life table for women", "life table for men"),
            ("counted_to", "women", "men"),
        )
    }
    # Men who were set aside for a bad cell take their region-year with them.
    invalid = stack(
        rows[rows["kind"] == "invalid"] for name, rows in inputs.items() if name.startswith("notes/")
    )
    is_kept = has_men | ~is_among(plan, invalid.reindex(columns=REGION_YEAR).dropna())
    plan = plan.assign(step=step, has_men=has_men, **lowest)[is_kept].dropna()
    notes.add(
        "warning",
        "It lacks men or their life table, so its results are for women alone.",
        plan[~plan["has_men"]],
    )
    too_young = plan["counted_to"] < _EARLIEST_OPEN_AGE
    notes.reject(
        f"The population's open group must start at age {_EARLIEST_OPEN_AGE} or later.", plan[too_young]
    )
    return plan[~too_young].assign(counted_to=lambda kept: kept[["counted_to", "open_age"]].min(axis=1))


def _aligned(
    plan: pd.DataFrame, ages: AgeGrid, parts: dict[str, list[Block]], notes: Notes
) -> tuple[pd.DataFrame, pd.DataFrame]:
    keys = plan[REGION_YEAR]
    lives = parts["life table for women"], parts["life table for men"]
    women, men = (gathered(keys, parts[name], "population", ages) for name in ("women", "men"))
    years, dying = ([gathered(keys, each, column, ages) for each in lives] for column in ("Lx", "dx"))
    alone = ~plan["has_men"].to_numpy()
    men[alone] = years[1][alone] = np.nan
    expectancy = [ratio(lived[:, -1], died[:, -1]) for lived, died in zip(years, dying, strict=True)]
    fertility = gathered(keys, parts["fertility"], "births", ages) / ages.spans
    given = Schedules(
        ages, women, men, years[0], years[1], fertility, plan["sex_ratio"].to_numpy(), *expectancy
    )

    mothers = weighted_total(given.women, np.cumsum(given.net_maternity[:, ::-1], axis=-1)[:, ::-1])
    viable = (mothers > 0) & (alone | (total(given.men) > 0))
    notes.add("incomplete", "It has no men, or no women who can still bear children.", keys[~viable])
    in_open_group = viable & (fertility[:, -1] > 0)
    text = "The life table's open group starts within the fertile ages."
    notes.reject(text, keys[in_open_group])
    rows = np.flatnonzero(viable & ~in_open_group)
    plan, given = plan.iloc[rows], given.take(rows)
    given = _with_old_ages(given, plan, notes)
    warn_of_births(plan, given, notes)

    counted = plan["female_rate"] * total(given.women) + plan["male_rate"] * total(given.men)
    implied = weighted_total(given.women, ratio(dying[0][rows], given.female_years))
    implied += weighted_total(given.men, ratio(dying[1][rows], given.male_years))
    text = "Its crude death rate is partly modelled, as the population's open group starts before the rates'."
    notes.add(
        "warning",
        text,
        plan[
            counted.isna()
            & plan["has_men"]
            & (plan["counted_to"] < np.minimum(ages.starts[-1], LOWEST_OPEN_AGE))
        ],
    )
    constants = plan.assign(
        female_open_expectancy=given.female_open_expectancy,
        male_open_expectancy=given.male_open_expectancy,
        deaths=np.where(np.isnan(counted), implied, counted),
    )
    names = ("women", "men", "female_years", "male_years", "fertility")
    return by_age(plan[REGION_YEAR], ages, **{name: getattr(given, name) for name in names}), constants


def _with_old_ages(given: Schedules, plan: pd.DataFrame, notes: Notes) -> Schedules:
    """An open group that starts before the life table's, spread as in the stable population."""
    ages, counted_to = given.ages, plan["counted_to"].to_numpy()
    early = counted_to < ages.starts[-1]
    if not early.any():
        return given
    for age in np.unique(counted_to[early]):
        text = f"Persons aged {age:g} and over are spread over the older ages as in the stable population."
        notes.add("assumption", text, plan[early & (counted_to == age)])
    discount = Discount(intrinsic_growth_rate(given.net_maternity, ages), ages)
    old = (ages.starts >= counted_to[:, None]) & early[:, None]

    def spread(persons: Floats, years: Floats, expectancy: Floats) -> Floats:
        weights = old * discount.of(years, expectancy)
        shares = ratio(weights, total(weights)[:, None], np.nan)
        return np.where(old & ~np.isnan(shares), shares * total(old * persons)[:, None], persons)

    return replace(
        given,
        women=spread(given.women, given.female_years, given.female_open_expectancy),
        men=spread(given.men, given.male_years, given.male_open_expectancy),
    )
