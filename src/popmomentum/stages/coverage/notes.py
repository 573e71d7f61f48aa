"""Every source's, stage's and validation's notes as one table, with each warning wherever it reaches."""

from collections.abc import Iterator

import pandas as pd

from popmomentum.catalog import TABLES
from popmomentum.config.projection import Mortality, Projection, ProjectionScenario
from popmomentum.frames.blocks import Inputs, stack
from popmomentum.frames.conform import conform
from popmomentum.frames.keys import REGION_YEAR
from popmomentum.frames.notes import Notes
from popmomentum.stages.common.batches import with_both_sexes
from popmomentum.stages.common.groups import Groups
from popmomentum.stages.projection.outset import base_years

# The stages that make each component's rates from its source.
_STAGES = {
    "mortality": ("sources/mortality", "completeness", "life_tables"),
    "fertility": ("sources/fertility", "parity", "fertility"),
}
# What these doubt in a region is added up with it. Later stages judge a sum of regions by itself.
_BEFORE_SUMS = {"smooth", "children", "adjust", "migration"}.union(*_STAGES.values())
_MOST_YEARS_NAMED = 6


def gather_notes(notes: pd.DataFrame, inputs: Inputs, projection: Projection) -> pd.DataFrame:
    if len(notes):
        notes = stack([notes, _of_members(notes, Groups.of(inputs))])
    if len(notes) and projection.scenarios and "schedule_constants" in inputs:
        notes = stack([notes, *_of_scenarios(notes, with_both_sexes(inputs), projection)])
    return conform(notes.drop_duplicates(), TABLES["notes"])


def _warnings(notes: pd.DataFrame) -> pd.DataFrame:
    return notes[notes["kind"] == "warning"].astype({"region": "str", "stage": "str", "text": "str"})


def _of_members(notes: pd.DataFrame, groups: Groups) -> pd.DataFrame:
    """Return the warnings that each sum of regions takes from its members' data."""
    if not groups.names:
        return pd.DataFrame()
    own = _warnings(notes)
    own = own[own["stage"].isin(_BEFORE_SUMS) | own["stage"].str.startswith("sources/")]
    inherited = groups.with_groups(own)[len(own) :]
    inherited = inherited.merge(own, how="left", indicator=True).query("_merge == 'left_only'")
    return inherited.drop(columns="_merge").assign(text="In a member: " + inherited["text"])


def _of_scenarios(
    notes: pd.DataFrame, complete: pd.DataFrame, projection: Projection
) -> Iterator[pd.DataFrame]:
    """Yield a warning at the base year for each scenario that draws on other years which have one."""
    bases = base_years(complete, projection.base_year, Notes("unrecorded"))[REGION_YEAR]
    bases = bases.astype({"region": "str"}).rename(columns={"year": "base"})
    doubts = _warnings(notes).dropna(subset="year").merge(bases).query("year != base").sort_values("year")
    for name, scenario in projection.scenarios.items():
        for component, is_used in _years_used(doubts, scenario, projection.years).items():
            used = doubts[is_used & doubts["stage"].isin(_STAGES[component])]
            if len(used):
                found = used.groupby(["region", "base"]).agg({"stage": "last", "year": _name_years})
                text = f'In the scenario "{name}", {component} rests on years with warnings: ' + found["year"]
                found = found.assign(kind="warning", text=text).drop(columns="year").reset_index()
                yield found.rename(columns={"base": "year"})


def _years_used(doubts: pd.DataFrame, scenario: ProjectionScenario, years: int) -> dict[str, pd.Series]:
    """Return, by component, which of the warnings are about a year that the scenario draws on.

    Each flow of migrants has years of its own, so the projection itself warns of those.
    """
    year, base = doubts["year"], doubts["base"]
    is_later = (year > base) & (year <= (scenario.until or base + years))
    used = {}
    if "sources" in (scenario.fertility, scenario.pattern):
        used["fertility"] = is_later
    if scenario.mortality == "sources":
        used["mortality"] = is_later
    elif scenario.trend_years is not None:
        used["mortality"] = (year < base) & year.map(scenario.trend_years.__contains__).astype(bool)
    elif isinstance(scenario.mortality, Mortality) and scenario.mortality.held_at is not None:
        used["mortality"] = year == scenario.mortality.held_at
    return used


def _name_years(years: pd.Series) -> str:
    distinct = [str(int(year)) for year in years.unique()]
    if len(distinct) > _MOST_YEARS_NAMED:
        return f"{len(distinct)} of those from {distinct[0]} to {distinct[-1]}."
    return ", ".join(distinct) + "."
