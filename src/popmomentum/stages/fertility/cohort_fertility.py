"""Cumulative fertility along the diagonals of annual rates by single year."""

from popmomentum.config.dataset import Dataset
from popmomentum.frames.blocks import Inputs, Tables
from popmomentum.frames.notes import Notes

_LATEST_START = 15


def run(inputs: Inputs, settings: Dataset, notes: Notes) -> Tables:
    rates = inputs["fertility"]
    rates = rates[rates["width"] == 1].assign(cohort=lambda rows: rows["year"] - rows["age"])
    rates = rates.sort_values(["region", "cohort", "age"])
    cohorts = rates.groupby(["region", "cohort"], observed=True)
    rates = rates.assign(
        first_age=cohorts["age"].transform("first"),
        cumulative_fertility=cohorts["asfr"].cumsum(),
        projected=cohorts["projected"].cummax(),
    )
    unbroken = rates["age"] - rates["first_age"] == cohorts.cumcount()
    return {"cohort_fertility": rates[unbroken & (rates["first_age"] <= _LATEST_START)]}
