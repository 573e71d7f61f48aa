"""The standard error of undercoverage, as errors in the counts and in the rates that are divided by them."""

import numpy as np
import pandas as pd

from popmomentum.demography.ages import AgeGrid, Floats, ratio
from popmomentum.demography.schedules import Schedules, total
from popmomentum.frames.blocks import Inputs, blocks, gathered
from popmomentum.frames.keys import REGION_YEAR, REGION_YEAR_SEX, is_among, series_ids
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import Trait, has_trait
from popmomentum.stages.common.selection import rows_by_age, rows_for_all_ages
from popmomentum.stages.population.undercoverage import undercoverage_rates


class CountErrors:
    """Each row of the source errs on its own, and moves all the counts that it applies to together."""

    def __init__(self, inputs: Inputs) -> None:
        self._errors: list[str] = []
        rows, counts = inputs.get("sources/undercoverage"), inputs["population"]
        if rows is None or counts.empty or rows.query("measure == 'standard_error'")["value"].isna().all():
            return
        rows = rows[rows["measure"] == "standard_error"].dropna(subset="value")
        shapes = series_ids(rows, ["sex", "age", "width"])
        moved = {}
        for shape in np.unique(shapes):
            own = rows.assign(value=rows["value"].where(shapes == shape, 0))
            error = np.nan_to_num(undercoverage_rates(own, counts, Notes("unrecorded"), "standard_error"))
            moved[str(shape)] = counts["population"] * error / (1 - counts["undercoverage_rate"])
        self._errors = list(moved)
        self._blocks = list(blocks(counts.assign(**moved), REGION_YEAR_SEX, ["population", *moved]))

        deaths, fertility = inputs["sources/mortality"], inputs["sources/fertility"]
        divided = inputs["life_tables"].dropna(subset="exposure")[REGION_YEAR].drop_duplicates()
        divided = divided[~is_among(divided, deaths[deaths["measure"] == "exposure"].dropna(subset="value"))]
        self._deaths = pd.concat([divided, _rebased(deaths)])
        births = rows_by_age(fertility, "births")[REGION_YEAR].drop_duplicates()
        self._births = pd.concat(
            [births[~is_among(births, rows_by_age(fertility, "asfr"))], _rebased(fertility)]
        )
        sums = (
            rows_for_all_ages(each, "births") for each in (fertility, inputs.get("sources/births", fertility))
        )
        self._total_births = pd.concat(sums)

    def of(self, keys: pd.DataFrame, given: Schedules) -> list[tuple[Floats, Floats, Floats]]:
        """For each error, the proportional change in persons and death rates by sex, and in fertility."""
        changes = []
        for error in self._errors:
            persons = np.array(
                [self._change(keys.assign(sex=sex), error, given.ages) for sex in ("female", "male")]
            )
            by_birth = ratio(total(persons[0] * given.women * given.fertility), given.births)[:, None]
            fertility = np.select(
                [is_among(keys, each)[:, None] for each in (self._births, self._total_births)],
                [-persons[0], -by_birth],
                0,
            )
            changes.append((persons, -persons * is_among(keys, self._deaths)[:, None], fertility))
        return changes

    def _change(self, keys: pd.DataFrame, error: str, ages: AgeGrid) -> Floats:
        moved, counted = (gathered(keys, self._blocks, name, ages) for name in (error, "population"))
        # Ages beyond the counted open group share its error.
        last_counted = np.maximum.accumulate(np.where(counted > 0, np.arange(len(ages)), 0), axis=-1)
        return np.take_along_axis(ratio(moved, counted), last_counted, axis=-1)


def _rebased(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.loc[has_trait(rows, Trait.UNADJUSTED_RATE), REGION_YEAR]
