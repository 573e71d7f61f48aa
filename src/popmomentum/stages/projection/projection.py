"""Each region projected from its base year under each scenario, and the causes of its growth."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from popmomentum.config.dataset import Dataset
from popmomentum.config.projection import Projection
from popmomentum.demography.ages import AgeGrid, Floats
from popmomentum.demography.projection import project, stable_equivalent
from popmomentum.demography.structure import OLD_AGE
from popmomentum.frames.blocks import Inputs, Tables, build_frame_by_age, stack
from popmomentum.frames.keys import SEXES
from popmomentum.frames.notes import Notes
from popmomentum.stages.common.batches import select_both_sexes
from popmomentum.stages.projection.base_year import BaseYear, batch_base_years, choose_base_years
from popmomentum.stages.projection.future_mortality import warn_of_crisis
from popmomentum.stages.projection.growth_causes import ProjectedSizes, tabulate_growth_causes
from popmomentum.stages.projection.outcomes import (
    TablePart,
    measure_outcomes,
    tabulate_by_year,
    warn_of_emptied,
)
from popmomentum.stages.projection.replacement_inflows import tabulate_replacement_migration
from popmomentum.stages.projection.scenario_context import ScenarioContext
from popmomentum.stages.projection.scenarios import Variant, build_built_in_variants, build_named_variants

_TABLES = ("projection", "projection_by_age", "growth_causes", "replacement_migration")


def run(inputs: Inputs, settings: Dataset, notes: Notes) -> Tables:
    parts: dict[str, list[pd.DataFrame]] = {name: [] for name in _TABLES}
    base_rows = _find_base_rows(inputs, settings.projection, notes)
    for base in batch_base_years(inputs, base_rows, settings.projection):
        for name, rows in _project_batch(base, settings, notes):
            parts[name].append(rows)
    return {name: stack(frames) for name, frames in parts.items()}


def _find_base_rows(inputs: Inputs, settings: Projection, notes: Notes) -> pd.DataFrame:
    """Return the region-year that each region is projected from, and warn of those that fall short."""
    complete = select_both_sexes(inputs)
    if settings.scenarios:
        regions = inputs["schedule_constants"][["region"]]
        text = "It has women alone, and a projection needs both sexes."
        notes.add("warning", text, regions[~regions["region"].isin(complete["region"])])
    base_rows = choose_base_years(complete, settings.base_year, notes)
    text = f"Its count closes before {OLD_AGE}, so the projection's first shares of the old rest on a model."
    notes.add("warning", text, base_rows[base_rows["counted_to"] < OLD_AGE])
    return base_rows


def _project_batch(base: BaseYear, settings: Dataset, notes: Notes) -> Iterator[TablePart]:
    """Yield a batch's rows of all four tables."""
    built_in = list(build_built_in_variants(base, settings.projection))
    named = list(build_named_variants(base, settings.projection, notes))
    variants = [*built_in, *named]
    current = _find_closed_variant(built_in, "current")
    replacement = _find_closed_variant(built_in, "replacement")
    warn_of_crisis(base.year, ScenarioContext("current", base, 0, notes))

    sizes: ProjectedSizes = {}
    for variant in variants:
        parts, population = _project_variant(base, variant, base.persons, settings, notes)
        sizes[variant.future, variant.years] = population
        yield from parts
    from_stable = replace(replacement, scenario="replacement_from_stable")
    parts, _ = _project_variant(base, from_stable, stable_equivalent(base.schedules), settings, notes)
    yield from parts

    for rows in tabulate_growth_causes(base, variants, replacement.future, sizes, settings.projection):
        yield "growth_causes", rows
    for rows in tabulate_replacement_migration(base, [current, *named], settings.projection, notes):
        yield "replacement_migration", rows


def _find_closed_variant(variants: list[Variant], scenario: str) -> Variant:
    return next(
        variant for variant in variants if variant.scenario == scenario and variant.migration == "none"
    )


def _project_variant(
    base: BaseYear, variant: Variant, persons: Floats, settings: Dataset, notes: Notes
) -> tuple[list[TablePart], Floats]:
    """Return a variant's rows of `projection` and `projection_by_age`, and its size by step and region.

    It starts from `persons`, by region, sex and age.
    """
    future = variant.future
    keys = base.keys.assign(scenario=variant.scenario, migration=variant.migration)
    is_in_focus = variant.is_included & keys["region"].isin(settings.focus).to_numpy()
    outcomes_by_time, focus_persons = {}, []
    for elapsed, step in project(persons, future, variant.years):
        fertility, person_years, _ = future.compute_vital_rates(elapsed, 0)
        outcomes_by_time[elapsed] = measure_outcomes(step, future.ages, fertility, person_years)
        focus_persons.append(step.start[is_in_focus])

    rows = tabulate_by_year(keys, variant.is_included, outcomes_by_time)
    warn_of_emptied(rows, variant.scenario, settings.projection, notes)
    parts = [("projection", rows)]
    if is_in_focus.any():
        focus_keys = rows.loc[rows["region"].isin(settings.focus), list(keys.columns)]
        parts.extend(_tabulate_by_age(focus_keys, np.stack(focus_persons, axis=1), future.ages))
    return parts, np.array([outcomes["population"] for outcomes in outcomes_by_time.values()])


def _tabulate_by_age(keys: pd.DataFrame, persons: Floats, ages: AgeGrid) -> Iterator[TablePart]:
    """Yield each sex's rows, from persons by region, step, sex and age and a key for each region and step."""
    for sex_index, sex in enumerate(SEXES):
        population = persons[:, :, sex_index].reshape(len(keys), -1)
        yield "projection_by_age", build_frame_by_age(keys.assign(sex=sex), ages, population=population)
