"""How r and the SPE answer to fertility and mortality at each age, and what one more migrant is worth."""

from popmomentum.config.dataset import Dataset
from popmomentum.demography.gradients import FEMALE_YEARS, FERTILITY, MALE_YEARS, gradients
from popmomentum.demography.spe import value_of_a_woman
from popmomentum.frames.blocks import Inputs, Tables, by_age, stack
from popmomentum.frames.notes import Notes
from popmomentum.stages.common.batches import schedule_batches
from popmomentum.stages.uncertainty.mortality_by_age import LifeTables

_AT_ONCE = 5000  # region-years


def run(inputs: Inputs, settings: Dataset, notes: Notes) -> Tables:
    parts, lives = [], LifeTables(inputs["life_tables"])
    for keys, given in schedule_batches(inputs, _AT_ONCE):
        female, male = lives.mortality(keys, given)
        rate, spe = (each for name, _, each in gradients(given) if name in ("intrinsic_growth_rate", "spe"))
        parts.append(
            by_age(
                keys,
                given.ages,
                r_fertility=rate[FERTILITY],
                r_mortality=female.elasticity(rate[FEMALE_YEARS]),
                spe_fertility=spe[FERTILITY],
                spe_female_mortality=female.elasticity(spe[FEMALE_YEARS]),
                spe_male_mortality=male.elasticity(spe[MALE_YEARS]),
                migrant_value=value_of_a_woman(given),
            )
        )
    return {"sensitivities": stack(parts)}
