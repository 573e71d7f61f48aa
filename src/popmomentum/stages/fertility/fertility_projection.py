"""Scenarios of a nation's fertility, which its regions follow by the index method.

A region's index is its TFR, or its mean age, over the nation's. The method is that of Verma and others.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from popmomentum.config.dataset import Dataset
from popmomentum.config.fertility import FertilityProjection, FertilityScenario
from popmomentum.demography import fertility_paths as paths
from popmomentum.demography.ages import Floats
from popmomentum.demography.pearson import MODEL_AGES, fit_by_moments, shares_by_age
from popmomentum.frames.blocks import Inputs, Tables, build_frame_by_age, stack
from popmomentum.frames.keys import REGION_YEAR
from popmomentum.frames.notes import Notes
from popmomentum.stages.common.denominators import Population
from popmomentum.stages.fertility.fertility_history import FertilityHistory, make_projection_error

_USUAL_DECAY = 0.2182  # of the TFR's slope, a year; from Verma and others
_HIGHEST_TFR = 20
_ROUNDING = 1e-9


def run(inputs: Inputs, settings: Dataset, notes: Notes) -> Tables:
    """Return each scenario's moments by region and year, and its Type III rates and births by single age."""
    assert settings.fertility_projection
    history = FertilityHistory(inputs["fertility_moments"], settings.fertility_projection)
    table = stack(_project_scenarios(history, settings.fertility_projection, notes))
    mean, variance, third_moment = table[["mean_age", "variance", "third_moment"]].to_numpy().T
    shapes = fit_by_moments("III", mean, variance, third_moment, np.zeros(len(table)))
    asfr = shares_by_age("III", shapes, MODEL_AGES) * table["tfr"].to_numpy()[:, None]
    _require_possible_rates(table, asfr)
    population = Population(inputs.get("population", pd.DataFrame()))
    births = asfr * population.by_age(table[REGION_YEAR].assign(sex="female"), MODEL_AGES)
    rates = build_frame_by_age(table[["scenario", *REGION_YEAR]], MODEL_AGES, asfr=asfr, births=births)
    return {
        "fertility_projection": table.assign(births=births.sum(axis=-1)),
        "fertility_projection_by_age": rates,
    }


def _require_possible_rates(table: pd.DataFrame, asfr: Floats) -> None:
    is_possible = (asfr <= 1).all(axis=-1) & table["tfr"].between(0, _HIGHEST_TFR, inclusive="right")
    if not is_possible.all():
        row = next(table[~is_possible].itertuples())
        raise make_projection_error(
            f"scenario {row.scenario} gives {row.region} in {row.year} a TFR of {row.tfr:.3g} at a mean age "
            f"of {row.mean_age:.3g}, which no population can have."
        )


def _project_scenarios(
    history: FertilityHistory, settings: FertilityProjection, notes: Notes
) -> Iterator[pd.DataFrame]:
    """Yield each scenario's TFR and moments, for every region from the base year to the horizon."""
    span = settings.horizon - history.base_year
    base_tfr, tfr_index = _project_tfr_index(history, settings, span)

    pattern_years = np.full(len(history.regions), settings.pattern_years)
    mean_ages = history.require_recent("mean_age", pattern_years)
    base_mean_age = mean_ages[0, -1]
    mean_age_index = (mean_ages / mean_ages[0]).mean(axis=-1)
    variance = history.require_recent("variance", pattern_years).mean(axis=-1)
    third_moment = history.require_recent("third_moment", pattern_years).mean(axis=-1)
    last_year = history.find_last_year("mean_age")
    if last_year < history.base_year:
        notes.add("assumption", f"The projection takes the mean age of {last_year} for {history.base_year}.")

    years = np.arange(history.base_year, settings.horizon + 1)
    keys = pd.MultiIndex.from_product([history.regions, years], names=REGION_YEAR).to_frame(index=False)
    for name, scenario in settings.scenarios.items():
        if scenario.mean_age is None:
            national_mean_age = np.full(span + 1, base_mean_age)
        else:
            slope = _find_slope_per_horizon(history, settings, notes)
            national_mean_age = paths.ryder_cubic(base_mean_age, scenario.mean_age, slope, span)
        national_tfr = _project_national_tfr(name, scenario, base_tfr, span, notes)
        yield keys.assign(
            scenario=name,
            tfr=(tfr_index * national_tfr).ravel(),
            mean_age=np.outer(mean_age_index, national_mean_age).ravel(),
            variance=np.repeat(variance, span + 1),
            third_moment=np.repeat(third_moment, span + 1),
        )


def _project_tfr_index(
    history: FertilityHistory, settings: FertilityProjection, span: int
) -> tuple[float, Floats]:
    """Return the nation's TFR in the base year, and each region's index by year for `span` years from it."""
    index_years = np.array([_get_index_years(region, settings) for region in history.regions])
    index_years[0] = index_years[1:].max(initial=1)  # the nation needs every year that a region does
    transition_years = np.array([_get_transition_years(region, settings, span) for region in history.regions])
    tfr = history.require_recent("tfr", index_years)
    last_index = tfr[:, -1] / tfr[0, -1]
    mean_index = np.nanmean(tfr / tfr[0], -1)
    return tfr[0, -1], paths.index_path(last_index, mean_index, transition_years, span)


def _get_index_years(region: str, settings: FertilityProjection) -> int:
    """Return the number of years over which a region's index is averaged."""
    override = settings.region_settings.get(region)
    if override is not None and override.index_years is not None:
        return override.index_years
    return settings.index_years


def _get_transition_years(region: str, settings: FertilityProjection, span: int) -> int:
    """Return the number of years that a region's index takes to reach its average."""
    years = settings.transition_years
    override = settings.region_settings.get(region)
    if override is not None and override.transition_years is not None:
        years = override.transition_years
    return span if years == "all" else years


def _find_slope_per_horizon(history: FertilityHistory, settings: FertilityProjection, notes: Notes) -> float:
    """Return the first slope of the nation's mean age, in years of age per whole projection."""
    if settings.mean_age_slope_per_horizon is not None:
        return settings.mean_age_slope_per_horizon
    slope = settings.mean_age_slope_per_year
    if slope is None:
        year_counts = np.zeros(len(history.regions), dtype=int)
        year_counts[0] = settings.slope_years  # only the nation needs them
        slope = paths.ryder_slope(history.require_recent("mean_age", year_counts)[0])
        notes.add("assumption", f"The mean age starts to change by Ryder's slope, {slope:.4f} a year.")
    return slope * (settings.horizon - history.base_year)


def _project_national_tfr(
    name: str, scenario: FertilityScenario, start: float, span: int, notes: Notes
) -> Floats:
    """Return the nation's TFR by year, from `start`. Any two of target, slope and decay fix the third."""
    target, slope, decay = scenario.tfr, scenario.tfr_slope, scenario.tfr_decay
    if target is None:
        slope, decay = slope or 0, decay or 0
    elif slope is None:
        if decay is None:
            decay = _USUAL_DECAY
            if target != start:
                notes.add("assumption", f"In scenario {name}, the TFR's slope decays by {decay} a year.")
        slope = (target - start) / paths.total_change_in_steps(decay, span)
    else:
        decay = _solve_decay(name, start, target, slope, span)
    return paths.decreasing_slope_path(start, slope, decay, span)


def _solve_decay(name: str, start: float, target: float, slope: float, span: int) -> float:
    """Return the decay at which a first slope takes the TFR to its target, or raise an error if none does."""
    nearest, farthest = start + slope, start + slope * span
    if not min(nearest, farthest) - _ROUNDING <= target <= max(nearest, farthest) + _ROUNDING:
        raise make_projection_error(
            f"in scenario {name}, a slope of {slope:g} cannot take the TFR from {start:.3f} to {target:g}: "
            f"in {span} years it reaches between {nearest:.3f} and {farthest:.3f}."
        )
    if slope == 0:
        return 0
    first_steps = (target - start) / slope
    return paths.solve_decay(min(max(first_steps, 1), span), span)
