"""Scenarios of immigration and income per head."""

from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from popmomentum.config.dataset import Dataset
from popmomentum.config.income import FractionsBySex, Income, IncomeScenario
from popmomentum.demography import income
from popmomentum.demography.ages import Floats, ratio
from popmomentum.errors import InputError, suggest
from popmomentum.frames.blocks import Inputs, Tables, by_age, stack
from popmomentum.frames.notes import Notes
from popmomentum.stages.common.batches import schedule_batches


def run(inputs: Inputs, settings: Dataset, notes: Notes) -> Tables:
    assert settings.income
    economy, fertility = _economy(inputs, settings.income, notes)
    paths, shares, quotas = [], [], []
    for name, scenario in settings.income.scenarios.items():
        generations = scenario.generations or settings.income.generations
        keys, scenarios = _expanded(name, scenario.grid(), economy, fertility)
        for path, by_group in _described(keys, economy, scenarios, generations):
            paths.append(path)
            shares.append(by_age(path[["scenario", "generation"]], income.AGES, newcomer_share=by_group))
        quotas.append(_smallest_quotas(name, scenario, economy, fertility, generations))
    return {"income": stack(paths), "income_immigrants": stack(shares), "income_quota": stack(quotas)}


def _economy(inputs: Inputs, settings: Income, notes: Notes) -> tuple[income.Economy, float]:
    """The calibration, and its fertility."""
    rest = _as_array(settings.participation), _as_array(settings.mortality_decline)
    if typed := settings.calibration:
        persons = np.array([typed.women, typed.men])
        return income.Economy(
            persons, _as_array(typed.survival), typed.sex_ratio_at_birth, *rest
        ), typed.fertility
    years: list[int] = []
    for keys, given in schedule_batches(inputs) if "schedules" in inputs else ():
        own = keys["region"] == settings.region
        years += keys.loc[own, "year"].tolist()
        if (own & (keys["year"] == settings.year)).any() and given.ages.starts[-1] >= income.AGES.starts[-1]:
            given = given.take(np.flatnonzero(own & (keys["year"] == settings.year)))
            text = (
                f"The income model starts from {settings.region} in {settings.year}, with all births at "
                "ages 20-39"
            )
            notes.add(
                "assumption", f"{text}, and participation rates that come from the config, not the data."
            )
            return income.Economy(*income.calibrated(given), given.sex_ratio[0], *rest), given.tfr[0]
    hint = (
        suggest(str(settings.year), map(str, years))
        if years
        else " The table coverage says which regions have."
    )
    raise InputError(
        f"config.yaml: income: {settings.region} has no complete results to age 80 in {settings.year}.{hint}"
    )


def _as_array(fractions: FractionsBySex) -> Floats:
    return np.array([fractions.female, fractions.male], dtype=float)


def _expanded(
    name: str, grid: dict[str, list[Any]], economy: income.Economy, fertility: float
) -> tuple[pd.DataFrame, income.Scenarios]:
    """Every combination of a grid's values."""
    mixes = [_shares(mix, economy) for mix in grid["immigrant_ages"]]
    labels = [
        mix if isinstance(mix, str) else "/".join(f"{100 * share:.6g}" for share in shares[: len(mix)])
        for mix, shares in zip(grid["immigrant_ages"], mixes, strict=True)
    ]
    grid = grid | {
        "immigrant_ages": labels,
        "fertility": [fertility if x is None else x for x in grid["fertility"]],
    }
    choices = dict(
        zip(grid, np.indices([len(each) for each in grid.values()]).reshape(len(grid), -1), strict=True)
    )
    columns = {key: np.array(grid[key])[chosen] for key, chosen in choices.items()}
    varied = [[f"{key} {_shown(each)}" for each in values] for key, values in grid.items() if len(values) > 1]
    names = [f"{name} ({', '.join(parts)})" if parts else name for parts in product(*varied)]
    scenarios = income.Scenarios(**columns | {"immigrant_ages": np.array(mixes)[choices["immigrant_ages"]]})
    return pd.DataFrame({"scenario": names, "group": name, **columns}).astype(
        {"scenario": "category"}
    ), scenarios


def _shown(value: Any) -> str:
    return f"{value:.10g}" if isinstance(value, float) else str(value).lower()


def _shares(mix: list[float] | str, economy: income.Economy) -> Floats:
    shares = economy.persons.sum(axis=0) if isinstance(mix, str) else np.pad(mix, (0, 5 - len(mix)))
    return shares / shares.sum()


def _described(
    keys: pd.DataFrame, economy: income.Economy, scenarios: income.Scenarios, generations: int
) -> Iterator[tuple[pd.DataFrame, Floats]]:
    """Each generation's rows, and its newcomers' share of each age group."""
    start, before = None, np.full(len(keys), np.nan)
    for number, now in enumerate(income.simulate(economy, scenarios, generations)):
        size, children = now.persons.sum(axis=-1), now.persons[:, 0]
        weighted = size - (1 - scenarios.child_weight) * children
        levels = {
            "population_index": size,
            "income_index": now.income,
            "per_capita_index": ratio(now.income, size),
            "weighted_per_capita_index": ratio(now.income, weighted),
        }
        start = start or levels
        rows = keys.assign(
            generation=number,
            growth=ratio(size, before, np.nan) - 1,
            old_share=ratio(now.persons[:, 3:].sum(axis=-1), size),
            child_share=ratio(children, size),
            labour_force_ratio=ratio(now.workers, size),
            newcomer_share=ratio(now.newcomers.sum(axis=-1), size),
            **{name: 100 * level / start[name] for name, level in levels.items()},
        )
        before = size
        yield rows, ratio(now.newcomers, now.persons)


def _smallest_quotas(
    name: str, scenario: IncomeScenario, economy: income.Economy, fertility: float, generations: int
) -> pd.DataFrame:
    keys, scenarios = _expanded(name, scenario.grid() | {"quota": [0.0]}, economy, fertility)
    quotas = income.smallest_quota(economy, scenarios, generations)
    none = f"No quota up to {income.LARGEST_QUOTA:.0%} holds income per head with these ages."
    return keys.assign(smallest_quota=quotas, remark=np.where(np.isnan(quotas), none, ""))
