"""The standard error of undercoverage, as errors in the counts and in the rates that are divided by them."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from popmomentum.demography.ages import AgeGrid, Floats, ratio
from popmomentum.demography.schedules import Schedules, total
from popmomentum.frames.blocks import Inputs, Tables, gather_counts, split_into_blocks, stack
from popmomentum.frames.keys import REGION_YEAR_SEX, SEXES, encode_keys
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import EVERY_REGION
from popmomentum.stages.common.groups import RegionGroups
from popmomentum.stages.population.undercoverage import find_undercoverage_rates


@dataclass(frozen=True)
class ErrorEffect:
    """The proportional changes that one standard error of undercoverage makes in the schedules."""

    persons: Floats  # by sex, region-year and age
    death_rates: Floats  # by sex, region-year and age
    fertility: Floats  # by region-year and age


class CountErrors:
    """The independent errors in the counts, from the `standard_error` of the undercoverage source.

    Each row of the source errs on its own, and moves all the counts that it applies to together. Rows for
    the same sex and ages are handled together, as one error for each region-year.
    """

    def __init__(self, inputs: Inputs) -> None:
        self._is_shared: dict[str, bool] = {}  # for each error, whether its rows are for every region
        source = inputs.get("sources/undercoverage")
        if source is None:
            return
        rows = source[source["measure"] == "standard_error"].dropna(subset="value")
        if rows.empty:
            return
        counts = stack([inputs["population"], inputs["member_population"]])
        if counts.empty:
            return

        for_every_region = (rows["region"] == EVERY_REGION).to_numpy()
        error_ids = encode_keys(rows, ["sex", "age", "width"]) * 2 + for_every_region
        persons_moved = {}
        for error_id in np.unique(error_ids):
            name, in_error = f"error {error_id}", error_ids == error_id
            this_error_alone = rows.assign(value=rows["value"].where(in_error, 0))
            errors = find_undercoverage_rates(this_error_alone, counts, Notes("unrecorded"), "standard_error")
            coverage = 1 - counts["undercoverage_rate"]
            persons_moved[name] = counts["population"] * np.nan_to_num(errors) / coverage
            self._is_shared[name] = bool(for_every_region[in_error].any())
        columns = ["population", *persons_moved]
        self._blocks = list(split_into_blocks(counts.assign(**persons_moved), REGION_YEAR_SEX, columns))
        members = RegionGroups.from_inputs(inputs).expanded_members
        self._members = members[~members["region"].isin(rows["region"])]

    def list_effects(self, keys: pd.DataFrame, schedules: Schedules, basis: Tables) -> list[ErrorEffect]:
        """Return each error's effect. `basis` says whether births and each sex's deaths follow the counts."""
        deaths_follow = np.array([basis[sex][["follows_counts"]] for sex in SEXES])
        births_follow = basis["births"][["follows_counts"]].to_numpy()
        effects = []
        for error in self._is_shared:
            persons = np.array(
                [self._compute_change(keys.assign(sex=sex), error, schedules.ages) for sex in SEXES]
            )
            women = persons[0]
            # Rates that were scaled to total births all move by the change in women, weighted by births.
            mothers = ratio(total(women * schedules.women * schedules.fertility), schedules.births)[:, None]
            fertility = np.select(
                [births_follow == "by_age", births_follow == "in_total"], [-women, -mothers], 0
            )
            effects.append(ErrorEffect(persons, -persons * deaths_follow, fertility))
        return effects

    def _compute_change(self, keys: pd.DataFrame, error: str, ages: AgeGrid) -> Floats:
        """Return the proportional change that an error makes in the count of each key, by age.

        In a sum of regions, the members' own errors add up in squares, and one that they share in full.
        """
        # A row for each member of a sum of regions. Any other region is its own only member.
        parts = keys.astype({"region": "str"}).reset_index().merge(self._members, how="left", on="region")
        members = parts.assign(region=parts["member"].fillna(parts["region"]))[REGION_YEAR_SEX]
        first_members = np.flatnonzero(np.diff(parts["index"], prepend=-1))
        moved = np.nan_to_num(gather_counts(members, self._blocks, error, ages))
        counted = np.nan_to_num(gather_counts(members, self._blocks, "population", ages))
        power = 1 if self._is_shared[error] else 2
        moved = np.add.reduceat(moved**power, first_members) ** (1 / power)
        counted = np.add.reduceat(counted, first_members)
        # Ages beyond the counted open group share its error.
        last_counted = np.maximum.accumulate(np.where(counted > 0, np.arange(len(ages)), 0), axis=-1)
        return np.take_along_axis(ratio(moved, counted), last_counted, axis=-1)
