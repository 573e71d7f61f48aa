"""Every region-year that a source mentions, and why it lacks results if it does."""

import numpy as np
import pandas as pd

from popmomentum.config.dataset import Dataset
from popmomentum.frames.blocks import Inputs, Tables, stack
from popmomentum.frames.keys import REGION_YEAR, distinct, is_among, positions
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import Trait, has_trait
from popmomentum.stages.common.groups import Groups
from popmomentum.stages.common.selection import is_specific, keep_years

_TABLES_OF = {
    "population": ("population",),
    "mortality": ("life_tables",),
    "fertility": ("fertility", "pearson"),
}


def run(inputs: Inputs, settings: Dataset, notes: Notes) -> Tables:
    groups = Groups.of(inputs)

    def region_years(frame: pd.DataFrame, *columns: str) -> pd.DataFrame:
        keys = distinct(frame, [*REGION_YEAR, *columns]).dropna().astype({"region": "str", "year": "int32"})
        keys = groups.without_replaced(groups.with_groups(keys))
        return keep_years(keys[is_specific(keys)], settings.years).drop_duplicates()

    problems = stack(
        region_years(frame[frame["kind"].isin(["incomplete", "invalid"])], "stage", "kind", "text")
        for frame in (inputs[name] for name in inputs if name.startswith("notes/"))
    ).reindex(columns=[*REGION_YEAR, "stage", "kind", "text"])
    mentioned = {
        role: region_years(inputs[f"sources/{role}"]) for role in _TABLES_OF if f"sources/{role}" in inputs
    }
    made = {
        role: stack(
            distinct(inputs[name], REGION_YEAR).astype({"region": "str"})
            for name in _TABLES_OF[role]
            if name in inputs
        ).reindex(columns=REGION_YEAR)
        for role in mentioned
    }
    invalid = problems[problems["kind"] == "invalid"]
    keys = stack([*mentioned.values(), *made.values()]).drop_duplicates(ignore_index=True)
    if keys.empty:
        return {"coverage": keys}

    wanted = list(made.values())
    if "schedule_constants" in inputs:
        # Data on women alone lack nothing; men in only one of the sources do.
        aligned = inputs["schedule_constants"]
        alone = aligned.loc[aligned["male_open_expectancy"].isna(), REGION_YEAR]
        men = stack(
            rows.loc[rows["sex"] != "female", REGION_YEAR]
            for rows in (inputs["population"], inputs["life_tables"])
            if len(alone)
        )
        wanted = [
            aligned[~is_among(aligned[REGION_YEAR], alone[is_among(alone, men)])] if len(men) else aligned
        ]
    complete = np.all([is_among(keys, table) for table in wanted], axis=0)
    # A bad migration cell leaves the other results standing, but its region-year is not whole.
    complete &= ~is_among(keys, invalid[invalid["stage"].astype("str").str.contains("migration")])
    lacking = keys[~complete]
    absent = [
        lacking[~is_among(lacking, mentioned[role]) & ~is_among(lacking, made[role])].assign(
            text=f"It has no {role} data."
        )
        for role in mentioned
    ]
    reasons = _joined(lacking, stack([invalid, *absent, problems]).reindex(columns=problems.columns))
    status = np.where(complete, "complete", np.where(is_among(keys, invalid), "invalid", "incomplete"))
    sources = (inputs[f"sources/{role}"] for role in mentioned)
    sums = {
        name for rows in sources for name in rows.loc[has_trait(rows, Trait.AGGREGATE), "region"].unique()
    }
    # A nation is a sum where the config names regions within it.
    projection = settings.fertility_projection
    if projection and (projection.regions or projection.region_settings):
        sums.add(projection.nation)
    aggregate = keys["region"].isin(sums | groups.aggregates)
    return {"coverage": keys.assign(status=status, reason=reasons.reindex(keys.index), aggregate=aggregate)}


def _joined(keys: pd.DataFrame, problems: pd.DataFrame) -> pd.Series:
    """Each region-year's problems as one text."""
    problems = problems.drop_duplicates([*REGION_YEAR, "text"])
    rows = positions(problems[REGION_YEAR], keys)
    texts = (problems["text"].astype(object) + " ")[rows >= 0].groupby(keys.index[rows[rows >= 0]]).sum()
    # Moments alone give Pearson curves, but no rates by age unless the config asks for the curves.
    moments_only = "Its fertility has moments but no ages; set fertility_model: pearson to use them."
    return texts.astype("str").str.strip().reindex(keys.index, fill_value=moments_only)
