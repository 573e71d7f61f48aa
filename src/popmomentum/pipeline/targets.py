"""From the targets on the command line to the steps whose files are to be published."""

from collections.abc import Callable, Collection
from pathlib import Path

from popmomentum.errors import InputError, suggest
from popmomentum.pipeline import paths
from popmomentum.pipeline.paths import RESULTS
from popmomentum.pipeline.plan import Plan, Step
from popmomentum.pipeline.presentation import REPORT, step_for
from popmomentum.pipeline.project import Project
from popmomentum.records.manifest import MANIFEST, PROVENANCE

_TABLES = ("source", "intermediate", "table")
_EVERYTHING = (*_TABLES, "figure", "workbook", "report")
NAMED_TARGETS = {"all": _EVERYTHING, "tables": _TABLES, "figures": ("figure",)}


def step_of_file(plan: Plan, file: str) -> Step:
    step = step_for(plan, file)
    if step is None or file not in step.files:
        raise InputError(
            f"{RESULTS}/{plan.name}/{file}: the sources and settings of {plan.name} give no such result."
            f"{suggest(file, plan.by_file)}"
        )
    return step


def published_with(plan: Plan, step: Step) -> list[Step]:
    """A table goes with its other formats and the observations that `explain` needs; a page with all."""
    if step.kind == "report":
        return [each for each in step.ancestry if each.artefact]
    if step.kind not in _TABLES:
        return [step]
    sources = [f"sources/{each.arguments['role']}" for each in step.ancestry if each.task == "ingest"]
    fellows = (each for each in plan.results if each.artefact in (step.artefact, *sources))
    return list(dict.fromkeys([*fellows, step]))


def checked_target(project: Project, target: str, rules: Collection[str]) -> str:
    """The file to ask for. In a dataset that has no plan, it is that of the job which says why."""
    if target == paths.INDEX:
        return target
    dataset, file = _split(target)
    if not file:
        example = f"{RESULTS}/{next(iter(project.datasets))}/{REPORT}"
        raise InputError(
            f'"{target}" is not a target.{suggest(target, rules)} Name one of {", ".join(NAMED_TARGETS)}, '
            f"a stage such as momentum, or a result by its path, such as {example}."
        )
    if dataset not in project.datasets:
        raise InputError(
            f'{target}: the config has no dataset "{dataset}".{suggest(dataset, project.datasets)}'
        )
    if project.fault(dataset):
        return paths.CHECKED.format(dataset=dataset)
    if file not in (MANIFEST, PROVENANCE):
        step_of_file(project.plan(dataset), file)
    return target


def files_of_rule(project: Project, rule: str, makes: Callable[[str], bool]) -> list[str]:
    """The results that a rule's jobs work out, in every dataset."""
    files = []
    for dataset in project.datasets:
        if project.fault(dataset):
            files.append(paths.CHECKED.format(dataset=dataset))
            continue
        plan = project.plan(dataset)
        for step in plan.results:
            if any(makes(plan.expand(each.outputs[0])[0]) for each in _makers(step)):
                patterns = step.outputs[:1] if step.kind == "figure" else map(paths.published, step.files)
                files += [file for pattern in patterns for file in plan.expand(pattern)]
    if not files:
        raise InputError(f"{rule}: no dataset has the sources or settings that give results from this rule.")
    return files


def files_behind(project: Project, target: str) -> list[str]:
    """A file of each job that works out a result, back to its stage; none if the target is no result."""
    dataset, file = _split(target)
    if dataset in project.datasets and not project.fault(dataset):
        plan = project.plan(dataset)
        steps = _makers(step) if (step := step_for(plan, file)) else []
        return [path for each in steps for path in plan.expand(each.outputs[0])]
    return []


def _makers(step: Step) -> list[Step]:
    parents = step.inputs.values() if step.task in ("csv", "export") else ()
    return [step, *(each for parent in parents for each in _makers(parent))]


def _split(target: str) -> tuple[str, str]:
    """A result's dataset and file."""
    parts = Path(target).parts
    return (parts[1], "/".join(parts[2:])) if len(parts) > 2 and parts[0] == RESULTS.name else ("", "")
