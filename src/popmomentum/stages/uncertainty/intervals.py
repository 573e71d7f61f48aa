"""Intervals by the delta method, with births and deaths as Poisson counts."""

from collections.abc import Iterator
from statistics import NormalDist

import numpy as np
import pandas as pd

from popmomentum.config.dataset import Dataset
from popmomentum.demography.ages import Floats, ratio
from popmomentum.demography.gradients import (
    FEMALE_YEARS,
    FERTILITY,
    MALE_YEARS,
    MEN,
    WOMEN,
    compute_gradients,
)
from popmomentum.demography.schedules import Schedules, total, weighted_total
from popmomentum.frames.blocks import Inputs, Tables, stack
from popmomentum.frames.keys import SEXES, find_positions, is_among, look_up
from popmomentum.frames.notes import Notes
from popmomentum.stages.common.batches import batch_schedules
from popmomentum.stages.common.groups import RegionGroups
from popmomentum.stages.uncertainty.count_errors import CountErrors
from popmomentum.stages.uncertainty.mortality_by_age import AlignedLifeTables

_BATCH_SIZE = 5000  # region-years
_SMALLEST_TRUSTED = 10_000  # persons; see the coverage that docs/uncertainty.md measures
_LARGEST_LOG_MARGIN = 50  # so that an interval's ends stay finite
_OLD_AGE = 80
# The events that a measure rests on: births, or the deaths of a sex. Any other measure rests on all three.
_RESTS_ON = {
    "e0_female": ("female",),
    "e0_male": ("male",),
    "tfr": ("births",),
    "nrr": ("births", "female"),
    "intrinsic_growth_rate": ("births", "female"),
}


def run(inputs: Inputs, settings: Dataset, notes: Notes) -> Tables:
    """Return a standard error and an interval for each measure of each region-year."""
    life_tables = AlignedLifeTables(inputs["life_tables"])
    count_errors = CountErrors(inputs)
    with_added_children = _find_added_children(inputs)
    z_score = NormalDist().inv_cdf((1 + settings.interval_level) / 2)
    tables = []
    for keys, schedules in batch_schedules(inputs, _BATCH_SIZE):
        text = f"With under {_SMALLEST_TRUSTED:,} people, the intervals may be too narrow."
        notes.add("warning", text, keys[schedules.population < _SMALLEST_TRUSTED])
        basis = _look_up_basis(keys, inputs)
        has_added_children = is_among(keys, with_added_children)
        is_projected = look_up(keys, inputs["schedule_constants"], "projected") > 0
        for measure, estimate, error in _propagate_errors(keys, schedules, basis, life_tables, count_errors):
            is_modelled = is_projected | _has_modelled_events(measure, basis)
            if measure != "tfr":
                is_modelled |= has_added_children
            interval = _build_interval(measure, estimate, error, z_score)
            tables.append(keys.assign(measure=measure, estimate=estimate, **interval, modelled=is_modelled))
    return {"intervals": stack(tables)}


def _find_added_children(inputs: Inputs) -> pd.DataFrame:
    """Return rows of the region-years whose count of children was mended, and of the sums that hold them."""
    if "missed_children" not in inputs:
        return pd.DataFrame()
    return RegionGroups.from_inputs(inputs).repeat_for_groups(
        inputs["missed_children"].query("undercoverage_rate != 0")
    )


def _look_up_basis(keys: pd.DataFrame, inputs: Inputs) -> Tables:
    """Return, row for row with `keys`, what its "births" and its "female" and "male" deaths rest on."""
    births, deaths = inputs["fertility_basis"], inputs["mortality_basis"]
    # Curves that are fitted to moments have no births behind them. Their position is -1, which is this row.
    no_births = pd.DataFrame([{"years": 1.0, "modelled": True, "follows_counts": "no"}])
    return {
        "births": pd.concat([births, no_births]).iloc[find_positions(keys, births)],
        **{sex: deaths.iloc[find_positions(keys.assign(sex=sex), deaths)] for sex in SEXES},
    }


def _has_modelled_events(measure: str, basis: Tables) -> np.ndarray:
    """Return, for each region-year, whether any births or deaths behind a measure are modelled."""
    flags = [basis[events]["modelled"].to_numpy() for events in _RESTS_ON.get(measure, basis)]
    return np.any(flags, axis=0)


def _build_interval(measure: str, estimate: Floats, error: Floats, z_score: float) -> dict[str, Floats]:
    """Return the standard error and both ends. They are symmetric in the logarithm, or for r in r itself."""
    margin = z_score * error
    if measure == "intrinsic_growth_rate":
        return {"standard_error": error, "lower": estimate - margin, "upper": estimate + margin}
    factor = np.exp(np.minimum(margin, _LARGEST_LOG_MARGIN))
    return {"standard_error": estimate * error, "lower": estimate / factor, "upper": estimate * factor}


def _propagate_errors(
    keys: pd.DataFrame,
    schedules: Schedules,
    basis: Tables,
    life_tables: AlignedLifeTables,
    count_errors: CountErrors,
) -> Iterator[tuple[str, Floats, Floats]]:
    """Yield each measure, its estimate, and the standard error of its logarithm; for r, of r itself.

    The logarithm of a rate has a variance of 1 / its events.
    """
    female = life_tables.build_mortality(keys, schedules, "female")
    male = life_tables.build_mortality(keys, schedules, "male")
    count_effects = count_errors.list_effects(keys, schedules, basis)
    births = schedules.fertility * schedules.women * basis["births"][["years"]].to_numpy()
    fertility_variance = ratio(np.ones(1), births)

    def compute_death_variance(sex: str, death_rates: Floats, persons: Floats) -> Floats:
        exposure = life_tables.gather_exposure(keys, schedules, sex)
        exposure = np.where(np.isnan(exposure), persons, exposure)
        deaths = death_rates * exposure * basis[sex][["years"]].to_numpy()
        # Where the old are too few to count, their rates come from a curve that is surer than one death.
        fewest_deaths = np.where(schedules.ages.between(_OLD_AGE), 1, 0)
        return ratio(np.ones(1), np.maximum(deaths, fewest_deaths))

    female_variance = compute_death_variance("female", female.rates, schedules.women)
    male_variance = compute_death_variance("male", male.rates, schedules.men)
    for measure, estimate, gradient in compute_gradients(schedules):
        to_female_rates = female.elasticity(gradient[FEMALE_YEARS])
        to_male_rates = male.elasticity(gradient[MALE_YEARS])
        from_births = weighted_total(gradient[FERTILITY] ** 2, fertility_variance)
        from_deaths = weighted_total(to_female_rates**2, female_variance)
        from_deaths += weighted_total(to_male_rates**2, male_variance)
        variance = from_births + from_deaths
        for effect in count_effects:
            via_persons = gradient[[WOMEN, MEN]] * effect.persons
            via_death_rates = np.array([to_female_rates, to_male_rates]) * effect.death_rates
            via_fertility = gradient[FERTILITY] * effect.fertility
            variance += total((via_persons + via_death_rates).sum(axis=0) + via_fertility) ** 2
        yield measure, estimate, np.sqrt(variance)
