"""Reproduction rates and Lotka's intrinsic rates, beside the crude rates."""

import numpy as np
import pandas as pd

from popmomentum.config.dataset import Dataset
from popmomentum.demography.schedules import Schedules, total
from popmomentum.demography.stable import Discount, generation_length, intrinsic_growth_rate
from popmomentum.frames.blocks import Inputs, Tables, stack
from popmomentum.frames.keys import look_up
from popmomentum.frames.notes import Notes
from popmomentum.stages.common.batches import batch_schedules


def run(inputs: Inputs, settings: Dataset, notes: Notes) -> Tables:
    """Return a row of rates for each region-year."""
    batches = batch_schedules(inputs, women_alone=True)
    return {"intrinsic_rates": stack(_compute_rates(keys, schedules, inputs) for keys, schedules in batches)}


def _compute_rates(keys: pd.DataFrame, schedules: Schedules, inputs: Inputs) -> pd.DataFrame:
    growth_rate = intrinsic_growth_rate(schedules.net_maternity, schedules.ages)
    discount = Discount(growth_rate, schedules.ages)
    birth_rate = 1 / total(discount.apply(schedules.female_years, schedules.female_open_expectancy))
    grr = schedules.tfr / (1 + schedules.sex_ratio)
    # Where births were counted over a period, the fertility stage has divided them by its person-years.
    period_rate = look_up(keys, inputs["fertility_basis"], "crude_rate")
    crude_birth_rate = np.where(np.isnan(period_rate), schedules.births / schedules.population, period_rate)
    return keys.assign(
        tfr=schedules.tfr,
        grr=grr,
        nrr=schedules.nrr,
        replacement_grr=grr / schedules.nrr,
        e0_female=schedules.e0_female,
        e0_male=schedules.e0_male,
        intrinsic_growth_rate=growth_rate,
        intrinsic_birth_rate=birth_rate,
        intrinsic_death_rate=birth_rate - growth_rate,
        generation_length=generation_length(schedules.nrr, growth_rate, schedules.mean_age_childbearing),
        crude_birth_rate=crude_birth_rate,
        crude_death_rate=look_up(keys, inputs["schedule_constants"], "deaths") / schedules.population,
        sex_ratio_at_birth=schedules.sex_ratio,
    )
