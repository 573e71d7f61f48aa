"""Every table and stage, declared once, in a module for each topic. Nothing here imports pandas."""

from collections.abc import Collection, Iterable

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
from popmomentum.config.sources import ROLES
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
# The stage that makes each table, and each `notes/<stage>`.
MAKERS = {name: stage for stage in _DECLARED for name in (*stage.makes, f"notes/{stage.name}")}


def _order_stages(declared: list[Stage]) -> dict[str, Stage]:
    """Return the stages by name, each after those that make its inputs."""
    ordered: dict[str, Stage] = {}

    def add(stage: Stage) -> None:
        for name in stage.inputs:
            if name not in MAKERS and name.removeprefix("notes/").removeprefix("sources/") not in ROLES:
                hint = suggest(name, [*MAKERS, *(f"sources/{role}" for role in ROLES)])
                raise LookupError(f'The stage {stage.name} reads "{name}", which no stage makes.{hint}')
            if name in MAKERS and MAKERS[name].name not in ordered:
                add(MAKERS[name])
        ordered.setdefault(stage.name, stage)

    for stage in declared:
        add(stage)
    return ordered


STAGES = _order_stages(_DECLARED)

# Read on every stage's behalf.
COMMON_SETTINGS = ("on_invalid", "projected_after")


def list_settings(stage: str) -> tuple[str, ...]:
    """Return the only config keys that a stage can read."""
    keys = list(COMMON_SETTINGS)
    for name in (stage, *STAGES[stage].replays):
        keys += STAGES[name].settings
    return tuple(dict.fromkeys(keys))


def is_sharded(name: str) -> bool:
    """Return whether a table, or `notes/<stage>`, is made in parts, each with some of the regions."""
    return name in MAKERS and MAKERS[name].by_region


def name_module(stage: str) -> str:
    """Return the module that has a stage's `run`, named from the top of the package."""
    return f"stages.{TOPIC_OF[stage]}.{stage}"


def plan_stages(settings: Dataset, roles: Iterable[str]) -> dict[str, tuple[str, ...]]:
    """Return the stages that a dataset's sources can feed, in running order, each with its inputs."""
    available = set()
    for role in roles:
        available.update([f"sources/{role}", f"notes/sources/{role}"])
    planned = {}
    for stage in STAGES.values():
        if not _can_run(stage, settings, available):
            continue
        inputs = _choose_inputs(stage, settings, available)
        if stage.by_region and stage.wants and not inputs:
            continue
        planned[stage.name] = inputs
        available.update(stage.makes, [f"notes/{stage.name}"])
    _check_plan(settings, planned, available)
    if settings.tables is not None:
        return _keep_stages_behind(settings.tables, planned)
    return planned


def _can_run(stage: Stage, settings: Dataset, available: set[str]) -> bool:
    if stage.needs_one_of and available.isdisjoint(stage.needs_one_of):
        return False
    for name, is_waived in stage.needs_unless.items():
        if name not in available and not is_waived(settings):
            return False
    return stage.enabled(settings) and available.issuperset(stage.needs)


def _choose_inputs(stage: Stage, settings: Dataset, available: set[str]) -> tuple[str, ...]:
    """Return those of a stage's inputs that the dataset has, and that its settings call for."""
    called_for = [name for name, is_wanted in stage.wants_if.items() if is_wanted(settings)]
    names = (*stage.needs, *stage.wants, *called_for, *stage.needs_unless)
    return tuple(name for name in names if name in available)


def _check_plan(settings: Dataset, planned: Collection[str], available: set[str]) -> None:
    """Refuse settings that ask for what the sources cannot give."""
    for table in settings.expectations:
        if table not in available and table != "notes":
            hint = suggest(table, TABLES.keys() & available)
            raise InputError(f'config.yaml: expectations: the dataset has no table "{table}".{hint}')
    if settings.projection.scenarios and "projection" not in planned:
        raise InputError("projection.scenarios: this needs population, mortality and fertility.")
    if settings.migration_from_counts and "migration" not in planned:
        raise InputError("migration_from_counts: this needs population, mortality and fertility.")
    if not planned:
        raise InputError(
            "There is nothing to compute. Give population, mortality or fertility, or an income calibration."
        )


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
