"""How r and the SPE answer to fertility and mortality at each age, and what one more migrant is worth."""

from popmomentum.config.dataset import Dataset
from popmomentum.demography.gradients import FEMALE_YEARS, FERTILITY, MALE_YEARS, compute_gradients
from popmomentum.demography.spe import value_of_a_woman
from popmomentum.frames.blocks import Inputs, Tables, build_frame_by_age, stack
from popmomentum.frames.notes import Notes
from popmomentum.stages.common.batches import batch_schedules
from popmomentum.stages.uncertainty.mortality_by_age import AlignedLifeTables

_BATCH_SIZE = 5000  # region-years


def run(inputs: Inputs, settings: Dataset, notes: Notes) -> Tables:
    """Return the elasticities of r and of the stationary population equivalent, by region-year and age."""
    life_tables = AlignedLifeTables(inputs["life_tables"])
    tables = []
    for keys, schedules in batch_schedules(inputs, _BATCH_SIZE):
        female = life_tables.build_mortality(keys, schedules, "female")
        male = life_tables.build_mortality(keys, schedules, "male")
        by_measure = {
            measure: gradient
            for measure, _, gradient in compute_gradients(schedules)
            if measure in ("intrinsic_growth_rate", "spe")
        }
        r_gradient, spe_gradient = by_measure["intrinsic_growth_rate"], by_measure["spe"]
        tables.append(
            build_frame_by_age(
                keys,
                schedules.ages,
                r_fertility=r_gradient[FERTILITY],
                r_mortality=female.elasticity(r_gradient[FEMALE_YEARS]),
                spe_fertility=spe_gradient[FERTILITY],
                spe_female_mortality=female.elasticity(spe_gradient[FEMALE_YEARS]),
                spe_male_mortality=male.elasticity(spe_gradient[MALE_YEARS]),
                migrant_value=value_of_a_woman(schedules),
            )
        )
    return {"sensitivities": stack(tables)}
