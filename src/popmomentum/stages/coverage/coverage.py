"""Every region-year that a source mentions, and why it lacks results if it does."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from popmomentum.config.dataset import Dataset
from popmomentum.frames.blocks import Inputs, Tables, stack
from popmomentum.frames.keys import REGION_YEAR, find_positions, is_among, select_distinct
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import Trait, has_trait
from popmomentum.stages.common.groups import RegionGroups
from popmomentum.stages.common.row_filters import is_specific, keep_years

_TABLES_BY_ROLE = {
    "population": ("population",),
    "mortality": ("life_tables",),
    "fertility": ("fertility", "pearson"),
}
# The reason where nothing else gives one. Moments alone give Pearson curves, but no rates by age unless
# the config asks for the curves.
_MOMENTS_ONLY = "Its fertility has moments but no ages; set fertility_model: pearson to use them."


def run(inputs: Inputs, settings: Dataset, notes: Notes) -> Tables:
    """Return each region-year's status, the reason unless it is complete, and whether it is an aggregate."""
    groups = RegionGroups.from_inputs(inputs)
    roles = [role for role in _TABLES_BY_ROLE if f"sources/{role}" in inputs]
    mentioned = {role: _list_region_years(inputs[f"sources/{role}"], groups, settings) for role in roles}
    with_results = {role: _list_results(role, inputs) for role in roles}
    keys = stack([*mentioned.values(), *with_results.values()]).drop_duplicates(ignore_index=True)
    if keys.empty:
        return {"coverage": keys}

    problems = _collect_problems(inputs, groups, settings)
    invalid = problems[problems["kind"] == "invalid"]
    is_complete = _has_all_results(keys, with_results, inputs)
    # A bad migration cell leaves the other results standing, but its region-year is not whole.
    is_complete &= ~is_among(keys, invalid[invalid["stage"].astype("str").str.contains("migration")])
    status = np.where(is_complete, "complete", np.where(is_among(keys, invalid), "invalid", "incomplete"))

    lacking = keys[~is_complete]
    without_data = []
    for role in roles:
        has_data = is_among(lacking, mentioned[role]) | is_among(lacking, with_results[role])
        without_data.append(lacking[~has_data].assign(text=f"It has no {role} data."))
    gravest_first = stack([invalid, *without_data, problems]).reindex(columns=problems.columns)
    reasons = _join_reasons(lacking, gravest_first).reindex(keys.index)
    is_aggregate = keys["region"].isin(_find_aggregates(roles, inputs, groups, settings))
    return {"coverage": keys.assign(status=status, reason=reasons, aggregate=is_aggregate)}


def _list_region_years(
    rows: pd.DataFrame, groups: RegionGroups, settings: Dataset, columns: Sequence[str] = ()
) -> pd.DataFrame:
    """Return the dataset's region-years that some rows are about, with any other `columns`, once each.

    A member's rows count for its groups too, and for them alone if a combined region replaces it.
    """
    keys = select_distinct(rows, [*REGION_YEAR, *columns]).dropna().astype({"region": "str", "year": "int32"})
    keys = groups.drop_replaced(groups.repeat_for_groups(keys))
    return keep_years(keys[is_specific(keys)], settings.years).drop_duplicates()


def _list_results(role: str, inputs: Inputs) -> pd.DataFrame:
    """Return the region-years of the tables that are made from one role's source."""
    tables = [inputs[name] for name in _TABLES_BY_ROLE[role] if name in inputs]
    keys = stack(select_distinct(table, REGION_YEAR).astype({"region": "str"}) for table in tables)
    return keys.reindex(columns=REGION_YEAR)


def _collect_problems(inputs: Inputs, groups: RegionGroups, settings: Dataset) -> pd.DataFrame:
    """Return the notes of all sources and stages that call a region-year incomplete or invalid."""
    columns = ["stage", "kind", "text"]
    problems = []
    for name, rows in inputs.items():
        if name.startswith("notes/"):
            is_problem = rows["kind"].isin(["incomplete", "invalid"])
            problems.append(_list_region_years(rows[is_problem], groups, settings, columns))
    return stack(problems).reindex(columns=[*REGION_YEAR, *columns])


def _has_all_results(keys: pd.DataFrame, with_results: Tables, inputs: Inputs) -> np.ndarray:
    """Return whether each region-year has schedules or, in a dataset without, results of every role."""
    if "schedule_constants" not in inputs:
        return np.all([is_among(keys, results) for results in with_results.values()], axis=0)
    aligned = inputs["schedule_constants"]
    women_alone = aligned.loc[aligned["male_open_expectancy"].isna(), REGION_YEAR]
    if len(women_alone):
        # Data on women alone lack nothing; men in only one of the sources do.
        tables = inputs["population"], inputs["life_tables"]
        with_men = stack(rows.loc[rows["sex"] != "female", REGION_YEAR] for rows in tables)
        with_unused_men = women_alone[is_among(women_alone, with_men)]
        aligned = aligned[~is_among(aligned[REGION_YEAR], with_unused_men)]
    return is_among(keys, aligned)


def _join_reasons(keys: pd.DataFrame, problems: pd.DataFrame) -> pd.Series:
    """Return each region-year's problems as one text, on the index of `keys`."""
    problems = problems.drop_duplicates([*REGION_YEAR, "text"])
    rows = find_positions(problems[REGION_YEAR], keys)
    sentences = (problems["text"].astype(object) + " ")[rows >= 0]
    texts = sentences.groupby(keys.index[rows[rows >= 0]]).sum()
    return texts.astype("str").str.strip().reindex(keys.index, fill_value=_MOMENTS_ONLY)


def _find_aggregates(roles: list[str], inputs: Inputs, groups: RegionGroups, settings: Dataset) -> set[str]:
    """Return the regions that hold others of the dataset, as the config or a publisher says."""
    aggregates = set(groups.aggregates)
    for role in roles:
        rows = inputs[f"sources/{role}"]
        aggregates.update(rows.loc[has_trait(rows, Trait.AGGREGATE), "region"].unique())
    # A nation is a sum where the config names regions within it.
    projection = settings.fertility_projection
    if projection and (projection.regions or projection.region_settings):
        aggregates.add(projection.nation)
    return aggregates
