"""Scenarios of a nation's fertility, which its regions follow by the index method."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from popmomentum.config.dataset import Dataset
from popmomentum.config.fertility import FertilityProjection, FertilityScenario
from popmomentum.demography import fertility_paths as paths
from popmomentum.demography.ages import Floats
from popmomentum.demography.pearson import MODEL_AGES, by_moments, shares
from popmomentum.frames.blocks import Inputs, Tables, by_age, stack
from popmomentum.frames.keys import REGION_YEAR
from popmomentum.frames.notes import Notes
from popmomentum.stages.common.denominators import Population
from popmomentum.stages.fertility.fertility_history import History, refusal

_USUAL_DECAY = 0.2182  # Verma and others'


def run(inputs: Inputs, settings: Dataset, notes: Notes) -> Tables:
    assert settings.fertility_projection
    history = History(inputs["fertility_moments"], settings.fertility_projection)
    table = stack(_scenarios(history, settings.fertility_projection, notes))
    mean, variance, third = table[["mean_age", "variance", "third_moment"]].to_numpy().T
    shapes = by_moments("III", mean, variance, third, np.zeros(len(table)))
    asfr = shares("III", shapes, MODEL_AGES) * table["tfr"].to_numpy()[:, None]
    impossible = ~(asfr <= 1).all(axis=-1) | ~table["tfr"].between(0, 20, inclusive="right")
    for row in table[impossible].head(1).itertuples():
        raise refusal(
            f"scenario {row.scenario} gives {row.region} in {row.year} a TFR of {row.tfr:.3g} at a mean age "
            f"of {row.mean_age:.3g}, which no population can have."
        )
    population = Population(inputs.get("population", pd.DataFrame()))
    births = asfr * population.by_age(table[REGION_YEAR].assign(sex="female"), MODEL_AGES)
    rates = by_age(table[["scenario", *REGION_YEAR]], MODEL_AGES, asfr=asfr, births=births)
    return {
        "fertility_projection": table.assign(births=births.sum(axis=-1)),
        "fertility_projection_by_age": rates,
    }


def _scenarios(history: History, settings: FertilityProjection, notes: Notes) -> Iterator[pd.DataFrame]:
    span, regions = settings.horizon - history.base_year, history.regions
    own = [settings.region_settings.get(region) for region in regions]
    averaged = np.array([(each and each.index_years) or settings.index_years for each in own])
    averaged[0] = averaged[1:].max(initial=1)
    transitions = [(each and each.transition_years) or settings.transition_years for each in own]
    transition_years = np.array([span if each == "all" else each for each in transitions])
    tfr = history.recent("tfr", averaged)
    tfr_index = paths.index_path(
        tfr[:, -1] / tfr[0, -1], np.nanmean(tfr / tfr[0], -1), transition_years, span
    )

    pattern_years = np.full(len(regions), settings.pattern_years)
    ages = history.recent("mean_age", pattern_years)
    shape = {name: history.recent(name, pattern_years).mean(axis=-1) for name in ("variance", "third_moment")}
    if (last := history.last_year("mean_age")) < history.base_year:
        notes.add("assumption", f"The projection takes the mean age of {last} for {history.base_year}.")
    years = np.arange(history.base_year, settings.horizon + 1)
    keys = pd.MultiIndex.from_product([regions, years], names=REGION_YEAR).to_frame(index=False)
    for name, scenario in settings.scenarios.items():
        mean_age = np.full(span + 1, ages[0, -1])
        if scenario.mean_age is not None:
            slope = _slope_per_horizon(history, settings, notes)
            mean_age = paths.ryder_cubic(ages[0, -1], scenario.mean_age, slope, span)
        yield keys.assign(
            scenario=name,
            tfr=(tfr_index * _national_tfr(name, scenario, tfr[0, -1], span, notes)).ravel(),
            mean_age=np.outer((ages / ages[0]).mean(axis=-1), mean_age).ravel(),
            **{moment: np.repeat(values, span + 1) for moment, values in shape.items()},
        )


def _slope_per_horizon(history: History, settings: FertilityProjection, notes: Notes) -> float:
    if settings.mean_age_slope_per_horizon is not None:
        return settings.mean_age_slope_per_horizon
    slope = settings.mean_age_slope_per_year
    if slope is None:
        counts = np.where(np.arange(len(history.regions)) == 0, settings.slope_years, 0)
        slope = paths.ryder_slope(history.recent("mean_age", counts)[0])
        notes.add("assumption", f"The mean age starts to change by Ryder's slope, {slope:.4f} a year.")
    return slope * (settings.horizon - history.base_year)


def _national_tfr(name: str, scenario: FertilityScenario, start: float, span: int, notes: Notes) -> Floats:
    target, slope, decay = scenario.tfr, scenario.tfr_slope, scenario.tfr_decay
    if target is None:
        return paths.decreasing_slope(start, slope or 0, decay or 0, span)
    change = target - start
    if slope is None:
        if decay is None and change:
            notes.add("assumption", f"In scenario {name}, the TFR's slope decays by {_USUAL_DECAY} a year.")
        decay = _USUAL_DECAY if decay is None else decay
        return paths.decreasing_slope(start, change / paths.reach(decay, span), decay, span)
    nearest, farthest = start + slope, start + slope * span
    if not min(nearest, farthest) - 1e-9 <= target <= max(nearest, farthest) + 1e-9:
        raise refusal(
            f"in scenario {name}, a slope of {slope:g} cannot take the TFR from {start:.3f} to {target:g}: "
            f"in {span} years it reaches between {nearest:.3f} and {farthest:.3f}."
        )
    decay = paths.decay_for(min(max(change / slope, 1), span), span) if slope else 0
    return paths.decreasing_slope(start, slope, decay, span)
