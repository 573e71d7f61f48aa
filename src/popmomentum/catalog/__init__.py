"""Every table and stage, declared once. Nothing here imports pandas."""

from collections.abc import Iterable

from popmomentum.catalog import (
    accounting,
    core,
    fertility,
    income,
    inputs,
    migration,
    projection,
    uncertainty,
)
from popmomentum.catalog.spec import Stage, Table
from popmomentum.config.dataset import Dataset
from popmomentum.errors import InputError

_FAMILIES = (inputs, fertility, core, migration, projection, income, uncertainty, accounting)

TABLES: dict[str, Table] = {table.name: table for family in _FAMILIES for table in family.TABLES}
STAGES: dict[str, Stage] = {stage.name: stage for family in _FAMILIES for stage in family.STAGES}

# Read on every stage's behalf.
COMMON_SETTINGS = ("on_invalid", "projected_after")


def plan_stages(settings: Dataset, roles: Iterable[str]) -> dict[str, tuple[str, ...]]:
    """The stages that a dataset's sources can feed, in running order, each with its inputs."""
    available = {name for role in roles for name in (f"sources/{role}", f"notes/sources/{role}")}
    planned = {}
    for stage in STAGES.values():
        if stage.enabled(settings) and available.issuperset(stage.needs):
            optional = (*stage.wants, *(name for name, wanted in stage.wants_if.items() if wanted(settings)))
            inputs = (*stage.needs, *(name for name in optional if name in available))
            if inputs or not stage.wants or not stage.by_region:
                planned[stage.name] = inputs
                available.update(stage.makes, [f"notes/{stage.name}"])
    if not planned:
        raise InputError(
            "There is nothing to compute. Give population, mortality or fertility, or an income calibration."
        )
    return planned
