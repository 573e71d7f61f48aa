"""The runs of a projection in words, and the one that the report leads with.

As in the tables, a projection's run is one scenario, with or without migration.
"""

import pandas as pd

from popmomentum.config.projection import Projection

RUN_KEYS = ["scenario", "migration"]
CAUSES = ("momentum", "fertility", "mortality", "migration")
_DEFAULT_HORIZON = 80  # years after the base year
_BUILT_IN_LABELS = {
    "current": "Current fertility",
    "replacement": "Replacement fertility",
    "replacement_from_stable": "Replacement from the stable ages",
}
_MIGRATION_LABELS = {"none": ", no migration", "current": ", current migration"}


def label_scenario(scenario: str) -> str:
    if scenario.startswith("replacement_in_"):
        years = scenario.removeprefix("replacement_in_")
        if years.isdigit():
            return f"Replacement in {years} years"
    if scenario.startswith("projected_"):
        return f"Fertility scenario {scenario.removeprefix('projected_')}"
    return _BUILT_IN_LABELS.get(scenario, f"Scenario “{scenario}”")


def label_run(scenario: str, migration: str) -> str:
    return label_scenario(scenario) + _MIGRATION_LABELS.get(migration, "")


def cut_at_horizon(rows: pd.DataFrame, settings: Projection) -> pd.DataFrame:
    """Return the rows up to each scenario's `until`, or else up to the default horizon."""
    last_years = {name: scenario.until for name, scenario in settings.scenarios.items() if scenario.until}
    horizon = rows["scenario"].astype("str").map(last_years).astype(float)
    horizon = horizon.fillna(rows["base_year"] + _DEFAULT_HORIZON)
    return rows[rows["year"] <= horizon]


def select_leading_runs(projection: pd.DataFrame, settings: Projection) -> pd.DataFrame:
    """Return each region's first run, to its horizon, in which departures empty no age group.

    The named scenarios come first, and then current rates with and without migration.
    """
    scenario_ranks = {name: rank for rank, name in enumerate([*settings.scenarios, "current"])}
    rows = cut_at_horizon(projection[projection["scenario"].isin(scenario_ranks)], settings)
    is_emptied = rows.groupby(["region", *RUN_KEYS], observed=True)["emptied"].transform("any").astype(bool)
    rows = rows[~is_emptied]
    scenario_rank = rows["scenario"].astype("str").map(scenario_ranks).astype(float)
    rank = 2 * scenario_rank + (rows["migration"] == "none")
    return rows[rank == rank.groupby(rows["region"], observed=True).transform("min")]


def join_causes(projection: pd.DataFrame, causes: pd.DataFrame) -> pd.DataFrame:
    """Return the rows of `growth_causes` for some rows of a projection, with both ends' populations.

    A run without migration has its scenario's other causes, and a change that leaves migration out.
    """
    keys = ["region", "scenario", "year"]
    # In `causes`, the column `migration` is a number of persons.
    runs = projection[[*keys, "migration", "population"]].rename(columns={"migration": "run_migration"})
    rows = runs.merge(causes, on=keys)
    excluded = rows["migration"].where(rows["run_migration"] == "none", 0)
    rows = rows.assign(
        migration=rows["migration"] - excluded, change=rows["change"] - excluded, run=rows["run_migration"]
    )
    return rows.assign(base_population=rows["population"] - rows["change"]).drop(columns="run_migration")
