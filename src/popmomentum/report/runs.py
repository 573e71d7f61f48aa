"""The runs of a projection in words, and the one that the report leads with."""

import pandas as pd

from popmomentum.config.projection import Projection

RUN = ["scenario", "migration"]
CAUSES = ("momentum", "fertility", "mortality", "migration")
_USUAL_REACH = 80  # years
_BUILT_IN = {
    "current": "Current fertility",
    "replacement": "Replacement fertility",
    "replacement_from_stable": "Replacement from the stable ages",
}


def scenario_label(scenario: str) -> str:
    if scenario.removeprefix("replacement_in_").isdigit() and not scenario.isdigit():
        return f"Replacement in {scenario.rpartition('_')[2]} years"
    if scenario.startswith("projected_"):
        return f"Fertility scenario {scenario.removeprefix('projected_')}"
    return _BUILT_IN.get(scenario, f"Scenario “{scenario}”")


def run_label(scenario: str, migration: str) -> str:
    words = {"none": ", no migration", "current": ", current migration"}
    return scenario_label(scenario) + words.get(migration, "")


def horizon(settings: Projection, scenario: str, base_year: int) -> int:
    """The year of which a run's story is told, if the run goes so far."""
    named = settings.scenarios.get(scenario)
    return named.until if named and named.until else base_year + _USUAL_REACH


def to_horizon(rows: pd.DataFrame, settings: Projection) -> pd.DataFrame:
    ends = {name: each.until for name, each in settings.scenarios.items() if each.until}
    return rows[
        rows["year"]
        <= rows["scenario"].astype("str").map(ends).astype(float).fillna(rows["base_year"] + _USUAL_REACH)
    ]


def leading(projection: pd.DataFrame, settings: Projection) -> pd.DataFrame:
    """Each region's first run, to its horizon, that empties no age group.

    The named scenarios come first, and then current rates with and without migration.
    """
    order = {name: place for place, name in enumerate([*settings.scenarios, "current"])}
    rows = to_horizon(projection[projection["scenario"].isin(order)], settings)
    rows = rows[~rows.groupby(["region", *RUN], observed=True)["emptied"].transform("any").astype(bool)]
    place = 2 * rows["scenario"].astype("str").map(order).astype(float) + (rows["migration"] == "none")
    return rows[place == place.groupby(rows["region"], observed=True).transform("min")]


def causes_of(runs: pd.DataFrame, causes: pd.DataFrame) -> pd.DataFrame:
    """The causes behind some rows of the projection. Without its migration, a run keeps the other causes."""
    keys = ["region", "scenario", "year"]
    rows = (
        runs[[*keys, "migration", "population"]]
        .rename(columns={"migration": "chosen"})
        .merge(causes, on=keys)
    )
    dropped = rows["migration"].where(rows["chosen"] == "none", 0)
    rows = rows.assign(
        migration=rows["migration"] - dropped, change=rows["change"] - dropped, run=rows["chosen"]
    )
    return rows.assign(base_population=rows["population"] - rows["change"]).drop(columns="chosen")
