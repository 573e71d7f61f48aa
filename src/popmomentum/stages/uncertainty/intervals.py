"""Intervals by the delta method, with births and deaths as Poisson counts."""

from collections.abc import Iterator
from statistics import NormalDist

import numpy as np
import pandas as pd

from popmomentum.config.dataset import Dataset
from popmomentum.demography.ages import Floats, ratio
from popmomentum.demography.gradients import FEMALE_YEARS, FERTILITY, MALE_YEARS, MEN, WOMEN, gradients
from popmomentum.demography.schedules import Schedules, total, weighted_total
from popmomentum.frames.blocks import Inputs, Tables, stack
from popmomentum.frames.keys import SEXES, is_among, look_up, positions
from popmomentum.frames.notes import Notes
from popmomentum.stages.common.batches import schedule_batches
from popmomentum.stages.common.groups import Groups
from popmomentum.stages.uncertainty.count_errors import CountErrors
from popmomentum.stages.uncertainty.mortality_by_age import LifeTables

_AT_ONCE = 5000  # region-years
_SMALLEST_TRUSTED = 10_000  # persons; see the coverage that docs/uncertainty.md measures
_WIDEST = 50  # in the logarithm, so that an end stays finite
_RESTS_ON = {
    "e0_female": ("female",),
    "e0_male": ("male",),
    "tfr": ("births",),
    "nrr": ("births", "female"),
    "intrinsic_growth_rate": ("births", "female"),
}


def run(inputs: Inputs, settings: Dataset, notes: Notes) -> Tables:
    parts, lives, errors = [], LifeTables(inputs["life_tables"]), CountErrors(inputs)
    restored = (
        inputs["missed_children"].query("undercoverage_rate != 0")
        if "missed_children" in inputs
        else pd.DataFrame()
    )
    restored = Groups.of(inputs).with_groups(restored)
    reach = NormalDist().inv_cdf((1 + settings.interval_level) / 2)
    for keys, given in schedule_batches(inputs, _AT_ONCE):
        text = f"With under {_SMALLEST_TRUSTED:,} people, the intervals may be too narrow."
        notes.add("warning", text, keys[given.population < _SMALLEST_TRUSTED])
        basis = _basis(keys, inputs)
        modelled = {name: rows["modelled"].to_numpy() for name, rows in basis.items()}
        has_restored = is_among(keys, restored) if len(restored) else np.zeros(len(keys), dtype=bool)
        projected = look_up(keys, inputs["schedule_constants"], "projected") > 0
        for measure, estimate, error in _errors(keys, given, basis, lives, errors):
            doubted = np.any([projected, *(modelled[each] for each in _RESTS_ON.get(measure, basis))], axis=0)
            doubted |= has_restored & (measure != "tfr")
            if measure == "intrinsic_growth_rate":
                ends = estimate - reach * error, estimate + reach * error
            else:
                factor = np.exp(np.minimum(reach * error, _WIDEST))
                ends, error = (estimate / factor, estimate * factor), estimate * error
            parts.append(
                keys.assign(
                    measure=measure,
                    estimate=estimate,
                    standard_error=error,
                    lower=ends[0],
                    upper=ends[1],
                    modelled=doubted,
                )
            )
    return {"intervals": stack(parts)}


def _basis(keys: pd.DataFrame, inputs: Inputs) -> Tables:
    """What each region-year's births, and the deaths of each sex, rest on."""
    births, deaths = inputs["fertility_basis"], inputs["mortality_basis"]
    # Curves that are fitted to moments have no births behind them.
    unknown = {"years": 1.0, "modelled": True, "follows_counts": "no"}
    return {
        "births": pd.concat([births, pd.DataFrame([unknown])]).iloc[positions(keys, births)],
        **{sex: deaths.iloc[positions(keys.assign(sex=sex), deaths)] for sex in SEXES},
    }


def _errors(
    keys: pd.DataFrame, given: Schedules, basis: Tables, lives: LifeTables, errors: CountErrors
) -> Iterator[tuple[str, Floats, Floats]]:
    """Each measure and the standard error of its logarithm. That of a rate's is 1 / sqrt(its events)."""
    sexes, of_counts = lives.mortality(keys, given), errors.of(keys, given, basis)
    years = {name: rows[["years"]].to_numpy() for name, rows in basis.items()}
    of_births = ratio(np.ones(1), given.fertility * given.women * years["births"])
    of_deaths = []
    for sex, mortality, exposure, persons in zip(
        SEXES, sexes, lives.exposures(keys, given), (given.women, given.men), strict=True
    ):
        deaths = mortality.rates * np.where(np.isnan(exposure), persons, exposure) * years[sex]
        # Where the old are too few to count, their rates come from a curve that is surer than one death.
        of_deaths.append(ratio(np.ones(1), np.maximum(deaths, given.ages.between(80))))
    for measure, estimate, gradient in gradients(given):
        by_deaths = [
            each.elasticity(gradient[part])
            for each, part in zip(sexes, (FEMALE_YEARS, MALE_YEARS), strict=True)
        ]
        variance = weighted_total(gradient[FERTILITY] ** 2, of_births)
        variance += weighted_total(by_deaths[0] ** 2, of_deaths[0]) + weighted_total(
            by_deaths[1] ** 2, of_deaths[1]
        )
        for persons, rates, fertility in of_counts:
            moved = (gradient[[WOMEN, MEN]] * persons + by_deaths * rates).sum(axis=0)
            variance += total(moved + gradient[FERTILITY] * fertility) ** 2
        yield measure, estimate, np.sqrt(variance)
