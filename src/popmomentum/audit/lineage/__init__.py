"""Which cells of the sources, and which rows of earlier tables, some rows of a table rest on.

A table rests on its stage's inputs in its own region and year, unless RULES has a function for it. Each
function follows what its stage does, and tests/workflow/test_lineage.py holds them to that by changing cells.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

from popmomentum.audit.lineage import census, counts, migrants, rates, scenarios
from popmomentum.audit.lineage.trail import Trail
from popmomentum.audit.stored import Rows
from popmomentum.catalog import MAKERS, STAGES, TABLES

Row = dict[str, Any]
Rule = Callable[[Trail, Row], object]


def _at(follow: Callable[[Trail, str, int], object]) -> Rule:
    return lambda trail, row: follow(trail, row["region"], row["year"])


def _of_stage(stage: str, rule: Rule) -> dict[str, Rule]:
    return dict.fromkeys(STAGES[stage].makes, rule)


RULES: dict[str, Rule] = {
    **_of_stage("adjust", _at(counts.follow_population)),
    **_of_stage("heaping", _at(counts.follow_enumerated)),
    **_of_stage("smooth", _at(counts.follow_enumerated)),
    **_of_stage("life_tables", _at(rates.follow_life_tables)),
    **_of_stage("fertility", _at(rates.follow_fertility)),
    **_of_stage("align", _at(rates.follow_schedules)),
    **_of_stage("completeness", census.follow_estimate),
    **_of_stage("fertility_projection", scenarios.follow_fertility_projection),
    **_of_stage("projection", scenarios.follow_projection),
    **_of_stage("multiregional", scenarios.follow_system),
    **_of_stage("income", scenarios.follow_income),
    "fertility_moments": _at(rates.follow_fertility),
    "fertility_fitted": _at(rates.follow_fertility),
    "pearson": _at(rates.follow_curves),
    "cohort_fertility": rates.follow_cohort,
    "transition": _at(rates.follow_transition),
    "associations": rates.follow_associations,
    "intervals": _at(rates.follow_intervals),
    "sensitivities": _at(rates.follow_sensitivities),
    "momentum_change": rates.follow_change,
    "undercoverage_effect": _at(rates.follow_schedules),
    "missed_children": _at(census.follow_children),
    "parity_ratios": _at(rates.follow_parities),
    "migration_totals": _at(partial(migrants.follow_totals, with_ages=False)),
    "migration": _at(migrants.follow_flows),
    "migration_balance": migrants.follow_balance,
    "components_of_change": migrants.follow_components,
    "mortality_trend": scenarios.follow_trend,
}
_DETAIL = ("sex", "age", "width", "curve", "measure", "flow", "direction")


def follow(trail: Trail, table: str, rows: Rows) -> None:
    """Mark on the trail all that some rows of a table rest on."""
    keys = [key for key in (*TABLES[table].key_names, "year", "base_year") if key not in _DETAIL]
    distinct = {tuple(row.get(key) for key in keys): row for row in rows}
    for row in distinct.values():
        _follow_row(trail, table, row | {"table": table})


def _follow_row(trail: Trail, table: str, row: Row) -> None:
    region, year = row.get("region"), row.get("year")
    if table in RULES:
        RULES[table](trail, row)
    elif table.startswith("sources/"):
        trail.cite(table.removeprefix("sources/"), region, year)
    elif table in MAKERS and not table.startswith("notes/") and trail.visit(table, region, year):
        for name in MAKERS[table].inputs:
            _follow_row(trail, name, row)
