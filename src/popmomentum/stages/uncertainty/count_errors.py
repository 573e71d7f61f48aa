"""The standard error of undercoverage, as errors in the counts and in the rates that are divided by them."""

import numpy as np
import pandas as pd

from popmomentum.demography.ages import AgeGrid, Floats, ratio
from popmomentum.demography.schedules import Schedules, total
from popmomentum.frames.blocks import Inputs, Tables, blocks, gathered, stack
from popmomentum.frames.keys import REGION_YEAR_SEX, SEXES, series_ids
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import EVERY_REGION
from popmomentum.stages.common.groups import Groups
from popmomentum.stages.population.undercoverage import undercoverage_rates


class CountErrors:
    """Each row of the source errs on its own, and moves all the counts that it applies to together."""

    def __init__(self, inputs: Inputs) -> None:
        self._errors: list[str] = []
        rows = inputs.get("sources/undercoverage")
        if rows is None or rows.query("measure == 'standard_error'")["value"].isna().all():
            return
        counts = stack(inputs[name] for name in ("population", "member_population"))
        rows = rows[rows["measure"] == "standard_error"].dropna(subset="value")
        shapes = series_ids(rows, ["sex", "age", "width"]) * 2 + (rows["region"] == EVERY_REGION).to_numpy()
        moved = {}
        for shape in np.unique(shapes) if len(counts) else ():
            own = rows.assign(value=rows["value"].where(shapes == shape, 0))
            error = np.nan_to_num(undercoverage_rates(own, counts, Notes("unrecorded"), "standard_error"))
            name = f"{'shared' if shape % 2 else 'own'} {shape}"
            moved[name] = counts["population"] * error / (1 - counts["undercoverage_rate"])
        self._errors = list(moved)
        self._blocks = list(blocks(counts.assign(**moved), REGION_YEAR_SEX, ["population", *moved]))
        members = Groups.of(inputs).leaves
        self._members = members[~members["region"].isin(rows["region"])]

    def of(self, keys: pd.DataFrame, given: Schedules, basis: Tables) -> list[tuple[Floats, Floats, Floats]]:
        """For each error, the proportional change in persons and death rates by sex, and in fertility."""
        changes = []
        divided = np.array([basis[sex][["follows_counts"]] for sex in SEXES])
        births = basis["births"][["follows_counts"]].to_numpy()
        for error in self._errors:
            persons = np.array([self._change(keys.assign(sex=sex), error, given.ages) for sex in SEXES])
            by_birth = ratio(total(persons[0] * given.women * given.fertility), given.births)[:, None]
            fertility = np.select([births == "by_age", births == "in_total"], [-persons[0], -by_birth], 0)
            changes.append((persons, -persons * divided, fertility))
        return changes

    def _change(self, keys: pd.DataFrame, error: str, ages: AgeGrid) -> Floats:
        """Within a group, the members' own errors add up in squares, and one that they share in full."""
        parts = keys.astype({"region": "str"}).reset_index().merge(self._members, how="left", on="region")
        members = parts.assign(region=parts["member"].fillna(parts["region"]))[REGION_YEAR_SEX]
        firsts, power = np.flatnonzero(np.diff(parts["index"], prepend=-1)), 1 if "shared" in error else 2
        moved, counted = (
            np.nan_to_num(gathered(members, self._blocks, name, ages)) for name in (error, "population")
        )
        moved, counted = (
            np.add.reduceat(moved**power, firsts) ** (1 / power),
            np.add.reduceat(counted, firsts),
        )
        # Ages beyond the counted open group share its error.
        last_counted = np.maximum.accumulate(np.where(counted > 0, np.arange(len(ages)), 0), axis=-1)
        return np.take_along_axis(ratio(moved, counted), last_counted, axis=-1)
