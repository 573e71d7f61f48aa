"""Every table and stage, declared once, in a module for each topic. Nothing here imports pandas."""

from collections.abc import Iterable, Iterator

from popmomentum.catalog import (
    census,
    coverage,
    fertility,
    income,
    migration,
    momentum,
    mortality,
    multiregional,
    population,
    projection,
    uncertainty,
)
from popmomentum.catalog.spec import Stage, Table
from popmomentum.config.dataset import Dataset
from popmomentum.errors import InputError, suggest

_MODULES = (
    population,
    mortality,
    fertility,
    momentum,
    migration,
    projection,
    multiregional,
    income,
    uncertainty,
    census,
    coverage,
)
TOPICS = {module.__name__.rpartition(".")[2]: module for module in _MODULES}
TABLES: dict[str, Table] = {table.name: table for module in _MODULES for table in module.TABLES}
TOPIC_OF: dict[str, str] = {stage.name: topic for topic, module in TOPICS.items() for stage in module.STAGES}
_DECLARED: list[Stage] = [stage for module in _MODULES for stage in module.STAGES]
MAKERS = {name: stage for stage in _DECLARED for name in (*stage.makes, f"notes/{stage.name}")}


def _after_its_makers(stage: Stage, seen: set[str]) -> Iterator[Stage]:
    if stage.name not in seen:
        seen.add(stage.name)
        for name in stage.inputs:
            if name in MAKERS:
                yield from _after_its_makers(MAKERS[name], seen)
        yield stage


_seen: set[str] = set()
STAGES: dict[str, Stage] = {each.name: each for last in _DECLARED for each in _after_its_makers(last, _seen)}

# Read on every stage's behalf.
COMMON_SETTINGS = ("on_invalid", "projected_after")


def settings_of(stage: str) -> tuple[str, ...]:
    """The only config keys that a stage can read."""
    declared = (key for name in (stage, *STAGES[stage].replays) for key in STAGES[name].settings)
    return tuple(dict.fromkeys((*COMMON_SETTINGS, *declared)))


def is_sharded(name: str) -> bool:
    """Whether a table, or `notes/<stage>`, is made in parts."""
    return name in MAKERS and MAKERS[name].by_region


def module_of(stage: str) -> str:
    """Where in the package a stage's `run` is."""
    return f"stages.{TOPIC_OF[stage]}.{stage}"


def plan_stages(settings: Dataset, roles: Iterable[str]) -> dict[str, tuple[str, ...]]:
    """The stages that a dataset's sources can feed, in running order, each with its inputs."""
    available = {name for role in roles for name in (f"sources/{role}", f"notes/sources/{role}")}
    planned = {}
    for stage in STAGES.values():
        if stage.needs_one_of and available.isdisjoint(stage.needs_one_of):
            continue
        unwaived = (name for name, is_waived in stage.needs_unless.items() if not is_waived(settings))
        if stage.enabled(settings) and available.issuperset((*stage.needs, *unwaived)):
            optional = (*stage.wants, *(name for name, wanted in stage.wants_if.items() if wanted(settings)))
            inputs = tuple(
                name for name in (*stage.needs, *optional, *stage.needs_unless) if name in available
            )
            if inputs or not stage.wants or not stage.by_region:
                planned[stage.name] = inputs
                available.update(stage.makes, [f"notes/{stage.name}"])
    for table in settings.expectations.keys() - available - {"notes"}:
        known = TABLES.keys() & available
        raise InputError(
            f'config.yaml: expectations: the dataset has no table "{table}".{suggest(table, known)}'
        )
    asked = {"projection": settings.projection.scenarios, "migration": settings.migration_from_counts}
    for name, key in (("projection", "projection.scenarios"), ("migration", "migration_from_counts")):
        if asked[name] and name not in planned:
            raise InputError(f"{key}: this needs population, mortality and fertility.")
    if not planned:
        raise InputError(
            "There is nothing to compute. Give population, mortality or fertility, or an income calibration."
        )
    if settings.tables is not None:
        return _keep_stages_behind(settings.tables, planned)
    return planned


def _keep_stages_behind(tables: list[str], planned: dict[str, tuple[str, ...]]) -> dict[str, tuple[str, ...]]:
    """Return the planned stages that make some tables or `coverage`, and those that feed them."""
    for table in tables:
        if table not in TABLES:
            raise InputError(f'tables: there is no table "{table}".{suggest(table, TABLES)}')
    wanted = {MAKERS[table].name for table in tables if table in MAKERS}
    if wanted and wanted.isdisjoint(planned):
        raise InputError(f"tables: the dataset's sources and settings give none of {', '.join(tables)}.")
    wanted.add("coverage")
    for stage in reversed(planned):
        if stage in wanted:
            wanted.update(MAKERS[name].name for name in planned[stage] if name in MAKERS)
    return {stage: inputs for stage, inputs in planned.items() if stage in wanted}
