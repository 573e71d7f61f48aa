"""Every source's, stage's and validation's notes as one table, with each warning wherever it reaches."""

from collections.abc import Iterator

import pandas as pd

from popmomentum.catalog import TABLES
from popmomentum.config.projection import Mortality, Projection, ProjectionScenario
from popmomentum.frames.blocks import Inputs, stack
from popmomentum.frames.conform import conform
from popmomentum.frames.keys import REGION_YEAR
from popmomentum.frames.notes import Notes
from popmomentum.stages.common.batches import select_both_sexes
from popmomentum.stages.common.groups import RegionGroups
from popmomentum.stages.projection.base_year import choose_base_years

# The stages that make each component's rates from its source.
_STAGES_BY_COMPONENT = {
    "mortality": ("sources/mortality", "completeness", "life_tables"),
    "fertility": ("sources/fertility", "parity", "fertility"),
}
# A member's warnings from these stages pass to its sum of regions. Later stages judge the sum by itself.
_BEFORE_SUMS = {"smooth", "children", "adjust", "migration"}.union(*_STAGES_BY_COMPONENT.values())
_MOST_YEARS_NAMED = 6


def gather_notes(notes: pd.DataFrame, inputs: Inputs, projection: Projection) -> pd.DataFrame:
    """Return the table `notes`, with warnings passed on to the sums of regions and scenarios they reach."""
    if len(notes):
        notes = stack([notes, _inherit_member_warnings(notes, RegionGroups.from_inputs(inputs))])
        if projection.scenarios and "schedule_constants" in inputs:
            notes = stack([notes, *_make_scenario_warnings(notes, select_both_sexes(inputs), projection)])
    return conform(notes.drop_duplicates(), TABLES["notes"])


def _keep_warnings(notes: pd.DataFrame) -> pd.DataFrame:
    return notes[notes["kind"] == "warning"].astype({"region": "str", "stage": "str", "text": "str"})


def _inherit_member_warnings(notes: pd.DataFrame, groups: RegionGroups) -> pd.DataFrame:
    """Return the warnings that each sum of regions takes from its members' data, unless it has them too."""
    if not groups.names:
        return pd.DataFrame()
    warnings = _keep_warnings(notes)
    warnings = warnings[warnings["stage"].isin(_BEFORE_SUMS) | warnings["stage"].str.startswith("sources/")]
    inherited = groups.repeat_for_groups(warnings)[len(warnings) :]
    inherited = inherited.merge(warnings, how="left", indicator=True).query("_merge == 'left_only'")
    return inherited.drop(columns="_merge").assign(text="In a member: " + inherited["text"])


def _make_scenario_warnings(
    notes: pd.DataFrame, region_years: pd.DataFrame, projection: Projection
) -> Iterator[pd.DataFrame]:
    """Yield a warning at the base year for each scenario that draws on other years which have one."""
    bases = choose_base_years(region_years, projection.base_year, Notes("unrecorded"))[REGION_YEAR]
    bases = bases.astype({"region": "str"}).rename(columns={"year": "base"})
    warnings = _keep_warnings(notes).dropna(subset="year").merge(bases)
    warnings = warnings.query("year != base").sort_values("year")
    for name, scenario in projection.scenarios.items():
        for component, is_used in _mark_years_used(warnings, scenario, projection.years).items():
            used = warnings[is_used & warnings["stage"].isin(_STAGES_BY_COMPONENT[component])]
            if used.empty:
                continue
            by_region = used.groupby(["region", "base"]).agg({"stage": "last", "year": _name_years})
            opening = f'In the scenario "{name}", {component} rests on years with warnings: '
            by_region = by_region.assign(kind="warning", text=opening + by_region["year"])
            yield by_region.drop(columns="year").reset_index().rename(columns={"base": "year"})


def _mark_years_used(warnings: pd.DataFrame, scenario: ProjectionScenario, span: int) -> dict[str, pd.Series]:
    """Return, by component, which of the warnings are about a year that the scenario draws on.

    Each flow of migrants has years of its own, so the projection itself warns of those.
    """
    year, base = warnings["year"], warnings["base"]
    last_year = scenario.until if scenario.until else base + span
    is_later = (year > base) & (year <= last_year)
    is_used = {}
    if "sources" in (scenario.fertility, scenario.pattern):
        is_used["fertility"] = is_later
    if scenario.mortality == "sources":
        is_used["mortality"] = is_later
    elif scenario.trend_years is not None:
        is_in_trend = year.map(scenario.trend_years.__contains__).astype(bool)
        is_used["mortality"] = (year < base) & is_in_trend
    elif isinstance(scenario.mortality, Mortality) and scenario.mortality.held_at is not None:
        is_used["mortality"] = year == scenario.mortality.held_at
    return is_used


def _name_years(years: pd.Series) -> str:
    """Return the end of a sentence that lists some sorted years, or counts them if they are many."""
    names = [str(int(year)) for year in years.unique()]
    if len(names) > _MOST_YEARS_NAMED:
        return f"{len(names)} of those from {names[0]} to {names[-1]}."
    return ", ".join(names) + "."
