"""Each region projected from its base year, under each course of fertility, with and without migration."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from popmomentum.config.dataset import Dataset
from popmomentum.demography.ages import Floats, regroup_rates
from popmomentum.demography.projection import (
    FertilityPath,
    by_sex,
    project,
    stable_equivalent,
    towards_replacement,
)
from popmomentum.demography.schedules import Schedules, total, weighted_total
from popmomentum.frames.blocks import Inputs, Tables, blocks, by_age, stack
from popmomentum.frames.keys import REGION_YEAR, is_among, positions
from popmomentum.frames.latest import latest_by_region
from popmomentum.frames.notes import Notes
from popmomentum.stages.common.batches import schedule_batches
from popmomentum.stages.migration.net_migrants import net_migrants


def run(inputs: Inputs, settings: Dataset, notes: Notes) -> Tables:
    bases = _base_years(inputs["schedule_constants"], settings.projection.base_year, notes)
    totals, details = [], []
    for all_keys, schedules in schedule_batches(inputs):
        chosen = np.flatnonzero(is_among(all_keys, bases))
        keys, given = all_keys.iloc[chosen], schedules.take(chosen)
        net = net_migrants(keys, given.ages, inputs["migration"]) if "migration" in inputs else None
        for scenario, rows, start, fertility in _scenarios(keys, given, inputs, settings):
            variants: dict[str, Floats | None] = {"none": None}
            if net is not None and scenario != "replacement_from_stable":
                variants["current"] = net
            for migration, migrants in variants.items():
                kept = rows if migrants is None else rows & is_among(keys, inputs["migration"])
                path = dict(project(start, given, fertility, settings.projection.years, migrants))
                run_keys = keys.assign(scenario=scenario, migration=migration, base_year=keys["year"])
                long, persons = _along(run_keys[kept], {year: each[kept] for year, each in path.items()})
                births = np.concatenate(
                    [weighted_total(each[:, 0], fertility(year))[kept] for year, each in path.items()]
                )
                totals.append(
                    long.assign(population=total(total(persons)), women=total(persons[:, 0]), births=births)
                )
                if migrants is not None:
                    _note_emptied(long, persons, given, notes)
                in_focus = long["region"].isin(settings.focus).to_numpy()
                for index, sex in enumerate(("female", "male")):
                    details.append(
                        by_age(
                            long[in_focus].assign(sex=sex), given.ages, population=persons[in_focus, index]
                        )
                    )
    return {"projection": stack(totals), "projection_by_age": stack(details)}


def _base_years(complete: pd.DataFrame, base_year: int | None, notes: Notes) -> pd.DataFrame:
    if base_year is None:
        return latest_by_region(complete)
    bases = complete[complete["year"] == base_year]
    lacking = complete.loc[~complete["region"].isin(bases["region"]), ["region"]]
    notes.add("warning", f"It is not projected, as it has no results for {base_year}.", lacking)
    return bases


def _scenarios(
    keys: pd.DataFrame, given: Schedules, inputs: Inputs, settings: Dataset
) -> Iterator[tuple[str, np.ndarray, Floats, FertilityPath]]:
    """Each one's name, the region-years that have it, its starting population and its fertility."""
    if keys.empty:
        return
    observed, everyone = by_sex(given.women, given.men), np.ones(len(keys), dtype=bool)
    yield "current", everyone, observed, lambda _: given.fertility
    yield "replacement", everyone, observed, towards_replacement(given, 0)
    yield "replacement_from_stable", everyone, stable_equivalent(given), towards_replacement(given, 0)
    for years in sorted(set(settings.projection.replacement_in)):
        yield f"replacement_in_{years}", everyone, observed, towards_replacement(given, years)
    if "fertility_projection_by_age" in inputs:
        for name, rates in inputs["fertility_projection_by_age"].groupby("scenario", observed=True):
            yield f"projected_{name}", is_among(keys[["region"]], rates), observed, _path(keys, given, rates)


def _path(keys: pd.DataFrame, given: Schedules, rates: pd.DataFrame) -> FertilityPath:
    """Before a fertility projection starts, the base year's rates hold; after its horizon, its last."""
    (block,) = blocks(rates, REGION_YEAR, ["asfr"])
    regrouped = regroup_rates(block["asfr"], block.ages, given.ages)

    def fertility(elapsed: float) -> Floats:
        years = np.minimum(keys["year"] + int(elapsed), block.keys["year"].max())
        found = positions(keys.assign(year=years), block.keys)
        return np.where((found >= 0)[:, None], regrouped[found], given.fertility)

    return fertility


def _along(keys: pd.DataFrame, path: dict[int, Floats]) -> tuple[pd.DataFrame, Floats]:
    long = keys.iloc[np.tile(np.arange(len(keys)), len(path))].reset_index(drop=True)
    return long.assign(year=long["year"] + np.repeat(list(path), len(keys))), np.concatenate(
        list(path.values())
    )


def _note_emptied(long: pd.DataFrame, persons: Floats, given: Schedules, notes: Notes) -> None:
    emptied = long[(persons[..., given.ages.between(0, 60)] == 0).any(axis=(1, 2))]
    text = "In its projection, constant departures empty some age groups; no more leave than are there."
    notes.add("assumption", text, emptied.assign(year=emptied["base_year"]))
