"""From the targets on the command line to the steps whose files are to be published."""

from collections.abc import Callable, Collection
from pathlib import Path

from popmomentum.catalog import STAGES
from popmomentum.errors import InputError, suggest
from popmomentum.pipeline import paths
from popmomentum.pipeline.paths import RESULTS
from popmomentum.pipeline.plan import Plan, Step
from popmomentum.pipeline.presentation import REPORT, find_step
from popmomentum.pipeline.project import Project
from popmomentum.records.manifest import MANIFEST, PROVENANCE

_TABLES = ("source", "intermediate", "table")
_EVERYTHING = (*_TABLES, "figure", "workbook", "report")
# The kinds of result that each builds.
NAMED_TARGETS = {"all": _EVERYTHING, "tables": _TABLES, "figures": ("figure",)}


def require_step(plan: Plan, file: str) -> Step:
    """Return the step that makes a result, or raise an error that suggests the nearest result."""
    step = find_step(plan, file)
    if step is None or file not in step.files:
        raise InputError(
            f"{RESULTS}/{plan.name}/{file}: the sources and settings of {plan.name} give no such result."
            f"{suggest(file, plan.by_file)}"
        )
    return step


def list_published_with(plan: Plan, step: Step) -> list[Step]:
    """Return a step and those that are published with it.

    A table goes with its other formats and the observations that `explain` needs; a page with all it shows.
    """
    if step.kind == "report":
        return [earlier for earlier in step.ancestry if earlier.artefact]
    if step.kind not in _TABLES:
        return [step]
    artefacts = {step.artefact}
    for earlier in step.ancestry:
        if earlier.task == "ingest":
            artefacts.add(f"sources/{earlier.arguments['role']}")
    others = [result for result in plan.results if result.artefact in artefacts]
    return list(dict.fromkeys([*others, step]))


def check_target(project: Project, target: str, rules: Collection[str]) -> str:
    """Return the file to ask for: the target or, in a dataset with no plan, the job that says why."""
    if target == paths.INDEX:
        return target
    if target in STAGES and not any(rule.endswith(target) for rule in rules):
        raise InputError(f"The stage {target} has no rule yet. `make rules` writes it.")
    dataset, file = _split_result_path(target)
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
    if project.find_fault(dataset):
        return paths.CHECKED.format(dataset=dataset)
    if file not in (MANIFEST, PROVENANCE):
        require_step(project.plan(dataset), file)
    return target


def list_results_of_rule(project: Project, rule: str, makes: Callable[[str], bool]) -> list[str]:
    """Return the results that a rule's jobs work out, in every dataset. `makes` tells the rule's files."""
    files = []
    for dataset in project.datasets:
        if project.find_fault(dataset):
            files.append(paths.CHECKED.format(dataset=dataset))
            continue
        plan = project.plan(dataset)
        for step in plan.results:
            if not any(makes(plan.expand(maker.outputs[0])[0]) for maker in _list_makers(step)):
                continue
            if step.kind == "figure":  # it is published only if it has something to show
                files += plan.expand(step.outputs[0])
            else:
                files += [paths.published(file).format(dataset=dataset) for file in step.files]
    if not files:
        raise InputError(f"{rule}: no dataset has the sources or settings that give results from this rule.")
    return files


def list_files_behind(project: Project, target: str) -> list[str]:
    """Return a file of each job that works out a result, back to its stage; none for any other target."""
    dataset, file = _split_result_path(target)
    if dataset not in project.datasets or project.find_fault(dataset):
        return []
    plan = project.plan(dataset)
    step = find_step(plan, file)
    if step is None:
        return []
    return [path for maker in _list_makers(step) for path in plan.expand(maker.outputs[0])]


def _list_makers(step: Step) -> list[Step]:
    """Return a step and, if it only changes a table's format, those before it back to the stage."""
    makers = [step]
    if step.task in ("csv", "export"):
        for parent in step.inputs.values():
            makers += _list_makers(parent)
    return makers


def _split_result_path(target: str) -> tuple[str, str]:
    """Return a result's dataset and its file within that; two empty texts for any other path."""
    parts = Path(target).parts
    if len(parts) > 2 and parts[0] == RESULTS.name:
        return parts[1], "/".join(parts[2:])
    return "", ""
