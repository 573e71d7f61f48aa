"""Cumulative fertility along the diagonals of annual rates by single year."""

from popmomentum.config.dataset import Dataset
from popmomentum.frames.blocks import Inputs, Tables
from popmomentum.frames.notes import Notes

_LATEST_FIRST_AGE = 15  # a cohort that is first seen later has births that were never recorded


def run(inputs: Inputs, settings: Dataset, notes: Notes) -> Tables:
    """Return each cohort's births per woman up to each age, as far as it is seen without a gap."""
    rates = inputs["fertility"]
    rates = rates[rates["width"] == 1]
    rates = rates.assign(cohort=rates["year"] - rates["age"]).sort_values(["region", "cohort", "age"])
    cohorts = rates.groupby(["region", "cohort"], observed=True)
    rates = rates.assign(
        first_age=cohorts["age"].transform("first"),
        cumulative_fertility=cohorts["asfr"].cumsum(),
        projected=cohorts["projected"].cummax(),
    )
    is_unbroken = rates["age"] - rates["first_age"] == cohorts.cumcount()
    return {"cohort_fertility": rates[is_unbroken & (rates["first_age"] <= _LATEST_FIRST_AGE)]}
