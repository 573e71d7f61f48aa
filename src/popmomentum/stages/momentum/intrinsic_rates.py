"""Reproduction rates and Lotka's intrinsic rates, beside the crude rates."""

import numpy as np

from popmomentum.config.dataset import Dataset
from popmomentum.demography.schedules import total
from popmomentum.demography.stable import Discount, generation_length, intrinsic_growth_rate
from popmomentum.frames.blocks import Inputs, Tables, stack
from popmomentum.frames.keys import look_up
from popmomentum.frames.notes import Notes
from popmomentum.stages.common.batches import schedule_batches


def run(inputs: Inputs, settings: Dataset, notes: Notes) -> Tables:
    parts = []
    for keys, given in schedule_batches(inputs, women_alone=True):
        growth_rate = intrinsic_growth_rate(given.net_maternity, given.ages)
        discount = Discount(growth_rate, given.ages)
        birth_rate = 1 / total(discount.of(given.female_years, given.female_open_expectancy))
        of_period = look_up(keys, inputs["fertility_basis"], "crude_rate")
        parts.append(
            keys.assign(
                tfr=given.tfr,
                grr=given.tfr / (1 + given.sex_ratio),
                nrr=given.nrr,
                replacement_grr=given.tfr / (1 + given.sex_ratio) / given.nrr,
                e0_female=given.e0_female,
                e0_male=given.e0_male,
                intrinsic_growth_rate=growth_rate,
                intrinsic_birth_rate=birth_rate,
                intrinsic_death_rate=birth_rate - growth_rate,
                generation_length=generation_length(given.nrr, growth_rate, given.mean_age_childbearing),
                crude_birth_rate=np.where(np.isnan(of_period), given.births / given.population, of_period),
                crude_death_rate=look_up(keys, inputs["schedule_constants"], "deaths") / given.population,
                sex_ratio_at_birth=given.sex_ratio,
            )
        )
    return {"intrinsic_rates": stack(parts)}
