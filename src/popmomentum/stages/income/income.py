"""Scenarios of immigration and income per head (Denton and Spencer)."""

from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from popmomentum.config.dataset import Dataset
from popmomentum.config.income import FractionsBySex, Income, IncomeScenario
from popmomentum.demography import income
from popmomentum.demography.ages import Floats, ratio
from popmomentum.demography.schedules import Schedules
from popmomentum.errors import InputError, suggest
from popmomentum.frames.blocks import Inputs, Tables, build_frame_by_age, stack
from popmomentum.frames.notes import Notes
from popmomentum.stages.common.batches import batch_schedules

_OLD_GROUPS = slice(3, None)  # ages 60 and over


def run(inputs: Inputs, settings: Dataset, notes: Notes) -> Tables:
    """Return each scenario's generations, its newcomers by age, and the smallest quota that holds income."""
    assert settings.income
    economy, fertility = _calibrate(inputs, settings.income, notes)
    paths, newcomers, quotas = [], [], []
    for name, scenario in settings.income.scenarios.items():
        generations = settings.income.generations if scenario.generations is None else scenario.generations
        keys, scenarios = _expand_grid(name, scenario.grid(), economy, fertility)
        for rows, shares in _tabulate_generations(keys, economy, scenarios, generations):
            paths.append(rows)
            newcomers.append(
                build_frame_by_age(rows[["scenario", "generation"]], income.AGES, newcomer_share=shares)
            )
        quotas.append(_find_smallest_quotas(name, scenario, economy, fertility, generations))
    return {"income": stack(paths), "income_immigrants": stack(newcomers), "income_quota": stack(quotas)}


def _calibrate(inputs: Inputs, settings: Income, notes: Notes) -> tuple[income.Economy, float]:
    """Return the starting economy and its births per woman: the config's, or those of a region-year."""
    calibration = settings.calibration
    if calibration is not None:
        persons = np.array([calibration.women, calibration.men])
        survival = _stack_sexes(calibration.survival)
        sex_ratio, fertility = calibration.sex_ratio_at_birth, calibration.fertility
    else:
        schedules = _require_schedules(inputs, settings)
        persons, survival = income.calibrate(schedules)
        sex_ratio, fertility = schedules.sex_ratio[0], schedules.tfr[0]
        text = (
            f"The income model starts from {settings.region} in {settings.year}, with all births at "
            "ages 20-39, and participation rates that come from the config, not the data."
        )
        notes.add("assumption", text)
    participation = _stack_sexes(settings.participation)
    mortality_decline = _stack_sexes(settings.mortality_decline)
    return income.Economy(persons, survival, sex_ratio, participation, mortality_decline), fertility


def _require_schedules(inputs: Inputs, settings: Income) -> Schedules:
    """Return the schedules of the config's region-year, or raise an error if it has none to age 80."""
    available_years: list[int] = []
    if "schedules" in inputs:
        for keys, schedules in batch_schedules(inputs):
            if schedules.ages.starts[-1] < income.AGES.starts[-1]:
                continue
            in_region = keys["region"] == settings.region
            available_years += keys.loc[in_region, "year"].tolist()
            rows = np.flatnonzero(in_region & (keys["year"] == settings.year))
            if len(rows):
                return schedules.take(rows)
    if available_years:
        hint = suggest(str(settings.year), map(str, available_years))
    else:
        hint = " The table coverage says which regions have."
    raise InputError(
        f"config.yaml: income: {settings.region} has no complete results to age 80 in {settings.year}.{hint}"
    )


def _stack_sexes(fractions: FractionsBySex) -> Floats:
    return np.array([fractions.female, fractions.male], dtype=float)


def _expand_grid(
    name: str, grid: dict[str, list[Any]], economy: income.Economy, fertility: float
) -> tuple[pd.DataFrame, income.Scenarios]:
    """Return every combination of a grid's values, as rows for the tables and as arrays for the model."""
    mixes = grid["immigrant_ages"]
    age_shares = [_compute_age_shares(mix, economy) for mix in mixes]
    grid = grid | {
        "immigrant_ages": [_label_mix(mix, shares) for mix, shares in zip(mixes, age_shares, strict=True)],
        "fertility": [fertility if value is None else value for value in grid["fertility"]],
    }
    # For each key, the position of its value in each combination. The last key varies fastest.
    combinations = np.indices([len(values) for values in grid.values()]).reshape(len(grid), -1)
    choices = dict(zip(grid, combinations, strict=True))
    columns = {key: np.array(grid[key])[chosen] for key, chosen in choices.items()}
    keys = pd.DataFrame({"scenario": _name_combinations(name, grid), "group": name, **columns})
    parameters = columns | {"immigrant_ages": np.array(age_shares)[choices["immigrant_ages"]]}
    return keys.astype({"scenario": "category"}), income.Scenarios(**parameters)


def _compute_age_shares(mix: list[float] | str, economy: income.Economy) -> Floats:
    """Return immigrants' shares of the five age groups. The mix "initial" is the starting population's."""
    if isinstance(mix, str):
        weights = economy.persons.sum(axis=0)
    else:
        weights = np.pad(mix, (0, len(income.AGES) - len(mix)))
    return weights / weights.sum()


def _label_mix(mix: list[float] | str, shares: Floats) -> str:
    """Return a mix of ages as text: its name, or percentages such as "25/50/25"."""
    if isinstance(mix, str):
        return mix
    return "/".join(f"{100 * share:.6g}" for share in shares[: len(mix)])


def _name_combinations(name: str, grid: dict[str, list[Any]]) -> list[str]:
    """Return a name for each combination, such as "open (quota 0.1)", from the keys that vary."""
    varied = [
        [f"{key} {_format_value(value)}" for value in values]
        for key, values in grid.items()
        if len(values) > 1
    ]
    if not varied:
        return [name]
    return [f"{name} ({', '.join(labels)})" for labels in product(*varied)]


def _format_value(value: Any) -> str:
    return f"{value:.10g}" if isinstance(value, float) else str(value).lower()


def _tabulate_generations(
    keys: pd.DataFrame, economy: income.Economy, scenarios: income.Scenarios, generations: int
) -> Iterator[tuple[pd.DataFrame, Floats]]:
    """Yield each generation's rows, and its newcomers' share of each age group. Indices start at 100."""
    previous_size = np.full(len(keys), np.nan)
    for number, generation in enumerate(income.simulate(economy, scenarios, generations)):
        size, children = generation.persons.sum(axis=-1), generation.persons[:, 0]
        weighted_size = size - (1 - scenarios.child_weight) * children
        levels = {
            "population_index": size,
            "income_index": generation.income,
            "per_capita_index": ratio(generation.income, size),
            "weighted_per_capita_index": ratio(generation.income, weighted_size),
        }
        if number == 0:
            starting_levels = levels
        rows = keys.assign(
            generation=number,
            growth=ratio(size, previous_size, np.nan) - 1,
            old_share=ratio(generation.persons[:, _OLD_GROUPS].sum(axis=-1), size),
            child_share=ratio(children, size),
            labour_force_ratio=ratio(generation.workers, size),
            newcomer_share=ratio(generation.newcomers.sum(axis=-1), size),
            **{name: 100 * level / starting_levels[name] for name, level in levels.items()},
        )
        previous_size = size
        yield rows, ratio(generation.newcomers, generation.persons)


def _find_smallest_quotas(
    name: str, scenario: IncomeScenario, economy: income.Economy, fertility: float, generations: int
) -> pd.DataFrame:
    """Return the smallest quota that holds income per head, for each combination of the other keys."""
    keys, scenarios = _expand_grid(name, scenario.grid() | {"quota": [0.0]}, economy, fertility)
    quotas = income.find_smallest_quota(economy, scenarios, generations)
    remark = f"No quota up to {income.LARGEST_QUOTA:.0%} holds income per head with these ages."
    return keys.assign(smallest_quota=quotas, remark=np.where(np.isnan(quotas), remark, ""))
