"""The migrants that would keep a population, its working ages or its support ratio from falling."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from popmomentum.report.finding import Finding, Section
from popmomentum.report.flags import Quote
from popmomentum.report.projection_runs import select_leading_runs
from popmomentum.report.results import Results
from popmomentum.report.words import HALF_A_PERSON, format_persons, join_with_and

_LEVEL_COLUMNS = {"total": "population", "working_ages": "working_ages", "support_ratio": "support_ratio"}
_TARGETS = {
    "total": "its population",
    "working_ages": "the number aged 15 to 64",
    "support_ratio": "the ratio of those aged 15 to 64 to those aged 65 and over",
}
_AGES = {
    "source": "the ages of its arrivals in {year}",
    "derived": "the ages at which its counts imply net gains",
    "model": "a model's ages",
}
_ROUNDING = 1e-9  # of a level that is held, as a share


def describe_regions(results: Results) -> Iterator[Finding]:
    """Yield the migrants that each region needs for each target, in the scenario of its leading run."""
    settings = results.settings.projection
    runs = select_leading_runs(results.table("projection"), settings)
    runs = runs.loc[~runs["region"].isin(results.aggregates), ["region", "scenario"]].drop_duplicates()
    rows = results.table("replacement_migration").merge(runs)
    if rows.empty:
        return
    by_region: dict[str, list[Any]] = {}
    for target in _summarise_targets(rows).itertuples():
        by_region.setdefault(target.region, []).append(target)
    for region, targets in by_region.items():
        first = targets[0]
        if first.scenario in settings.scenarios:
            rates = f"those of the scenario “{first.scenario}”"
        else:
            rates = "as in the base year"
        basis = (
            f"The migrants have {_AGES[first.arrival_ages].format(year=first.first_year)}, and come in place "
            f"of any other migration. Fertility and mortality are {rates}. Each figure is a mean over all "
            "those years, and no migrants come while a target rises by itself."
        )
        quote = Quote("replacement_migration", region, first.first_year, first.scenario)
        yield Finding(Section.MIGRATION, _write_needs(targets), region, basis=basis, quotes=[quote])


def _summarise_targets(rows: pd.DataFrame) -> pd.DataFrame:
    """Return a row for each region and target: its mean migrants, and the course of what they hold."""
    level = pd.Series(float("nan"), rows.index)
    for target, column in _LEVEL_COLUMNS.items():
        level = level.mask(rows["target"] == target, rows[column])
    # The migrants of the last year belong to the step after it.
    is_within = rows["year"] < rows.groupby("region", observed=True)["year"].transform("max")
    rows = rows.assign(
        level=level,
        migrants=rows["net_migrants"].where(is_within),
        impossible_year=rows["year"].where(is_within & rows["net_migrants"].isna()),
    )
    keys = ["region", "scenario", "arrival_ages", "target"]
    return (
        rows.groupby(keys, observed=True, sort=False)
        .agg(
            first_year=("year", "min"),
            last_year=("year", "max"),
            migrants=("migrants", "mean"),
            impossible_from=("impossible_year", "min"),
            start=("level", "first"),
            peak=("level", "max"),
        )
        .reset_index()
    )


def _write_needs(targets: list[Any]) -> str:
    """Return sentences on a region's targets: those that need migrants, need none, or cannot be held."""
    needs, without_need, impossible = [], [], []
    for target in targets:
        if pd.isna(target.start):
            continue  # its ages close too early to tell the working ages from the old
        if pd.notna(target.impossible_from):
            impossible.append(
                f"From {target.impossible_from:.0f} on, no possible number of migrants of these ages "
                f"would hold {_name_level(target)}."
            )
        elif target.migrants >= HALF_A_PERSON:
            needs.append(f"{format_persons(target.migrants)} to hold {_name_level(target)}")
        else:
            without_need.append(_TARGETS[target.target])
    period = f"From {targets[0].first_year} to {targets[0].last_year}"
    sentences = []
    if needs:
        sentences.append(f"{period} it would take, in net migrants a year, about {join_with_and(needs)}.")
    if without_need:
        sentences.append(
            f"{period} it would take no migrants to keep {join_with_and(without_need)} from falling."
        )
    return " ".join([*sentences, *impossible])


def _name_level(target: Any) -> str:
    """Return words for the level held. That is the highest reached: the start only if it never rises."""
    if target.peak > target.start * (1 + _ROUNDING):
        return f"{_TARGETS[target.target]} at its peak"
    if target.target == "total":
        return "its size"
    return _TARGETS[target.target]
