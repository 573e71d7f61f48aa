"""A system's regions projected together, under each scenario."""

from dataclasses import fields, replace

import numpy as np
import pandas as pd

from popmomentum.config.projection import Projection
from popmomentum.demography.projection import ProjectionStep, StepRates, count_everyone
from popmomentum.demography.spatial_momentum import MoveMatrices
from popmomentum.frames.blocks import stack
from popmomentum.frames.keys import REGION_YEAR, is_among
from popmomentum.frames.notes import Notes
from popmomentum.stages.multiregional.border import remove_internal_migrants
from popmomentum.stages.projection.base_year import BaseYear
from popmomentum.stages.projection.outcomes import (
    Outcomes,
    measure_outcomes,
    select_outcomes,
    tabulate_by_year,
    warn_of_emptied,
)
from popmomentum.stages.projection.scenarios import Variant, build_built_in_variants, build_named_variants
from popmomentum.stages.projection.source_years import SourceYears


def project_jointly(base: BaseYear, moves: MoveMatrices, settings: Projection, notes: Notes) -> pd.DataFrame:
    """Return a system's rows of `spatial_projection`. `moves` has the shares that move in half a step."""
    base = replace(
        base,
        sources=SourceYears(remove_internal_migrants(base, notes)),
        mixing=lambda persons, half: moves.mix(persons[None], half)[0],
    )
    variants = _build_variants(base, settings, notes)
    stacked_outcomes = _project_all_variants(base, variants, moves)
    parts = []
    for index, variant in enumerate(variants):
        outcomes_by_time = {
            elapsed: outcomes
            for elapsed, outcomes in select_outcomes(stacked_outcomes, index).items()
            if elapsed < variant.years + variant.future.step
        }
        keys = base.keys.assign(scenario=variant.scenario, migration=variant.migration)
        rows = tabulate_by_year(keys, variant.is_included, outcomes_by_time)
        warn_of_emptied(rows, variant.scenario, settings, notes)
        parts.append(rows)
    return stack(parts)


def _build_variants(base: BaseYear, settings: Projection, notes: Notes) -> list[Variant]:
    """Return the variants that include every region of the system.

    The built-in ones with migrants are left out if nobody crosses its border in the base year.
    """
    flows = base.sources.inputs["migration"]
    is_open = flows.loc[is_among(flows[REGION_YEAR], base.keys), "migrants"].any()
    variants = []
    for variant in build_built_in_variants(base, settings):
        if variant.migration == "current":
            if not is_open:
                continue
            if not variant.scenario.startswith("projected_"):
                # A region with no flows across the border takes part, with no such migrants.
                variant = replace(variant, is_included=np.ones(len(base.keys), dtype=bool))
        variants.append(variant)
    variants.extend(build_named_variants(base, settings, notes))
    return [variant for variant in variants if variant.is_included.all()]


def _project_all_variants(
    base: BaseYear, variants: list[Variant], moves: MoveMatrices
) -> dict[int, Outcomes]:
    """Return the outcomes by variant and region, at each time up to the end of the longest variant.

    All variants take each step at once, as most of the time goes on reading the matrices of moves.
    """
    futures = [variant.future for variant in variants]
    step_length = futures[0].step
    years = max(variant.years for variant in variants)
    persons = np.stack([base.persons] * len(variants))
    # Carried on by births, deaths and migrants across the border alone, so the regions' sum can be checked.
    system_population = count_everyone(persons).sum(axis=-1, keepdims=True)

    outcomes_by_time = {}
    rates_by_step = zip(*[future.iterate_step_rates(years) for future in futures], strict=True)
    for number, rates in enumerate(rates_by_step):
        elapsed = number * step_length
        step = ProjectionStep(persons, _stack_rates(rates), step_length, moves.mix)
        fertility, person_years, _ = zip(
            *[future.compute_vital_rates(elapsed, 0) for future in futures], strict=True
        )
        outcomes = measure_outcomes(step, base.ages, np.stack(fertility), np.stack(person_years))
        outcomes["net_moves"] = step.net_moves
        outcomes["system_population"] = system_population * np.ones(len(base.keys))
        outcomes_by_time[elapsed] = outcomes

        yearly_gain = outcomes["mean_births"] - outcomes["deaths"] + outcomes["net_migrants"]
        system_population = system_population + step_length * yearly_gain.sum(axis=-1, keepdims=True)
        persons = step.end
    return outcomes_by_time


def _stack_rates(variant_rates: tuple[StepRates, ...]) -> StepRates:
    """Return one step's rates of all variants, stacked on a first axis. What all share stays as it is."""
    nobody = np.zeros(variant_rates[0].survival.shape)
    stacked = {}
    for field in fields(StepRates):
        arrays = [getattr(rates, field.name) for rates in variant_rates]
        if any(array is not arrays[0] for array in arrays):
            stacked[field.name] = np.stack([nobody if array is None else array for array in arrays])
    return replace(variant_rates[0], **stacked)
