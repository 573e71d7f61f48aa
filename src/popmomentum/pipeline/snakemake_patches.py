"""The methods of Snakemake that are replaced, and why. test_snakemake_patches.py shows each gap.

- It calls a file current if it has no record of it, or if the file was edited.
- It goes by dates, which copying scrambles. `ancient` is no cure, as it also hides a rerun from later jobs.
- It refuses a rule with wildcards as a target, and a stage's rule has them.
- Forcing a file reruns only the last job, which here merely publishes it.
- `--list-changes params` lists unchanged files too.
- A profile does not reach a module. Without one, each `run` gets a new process, which would import Great
  Expectations again; a failure stops the other datasets; and a kill leaves a lock.
- Its handlers run only when there were jobs, and a workflow that uses a module may replace them.
"""

import sys
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import Any, NoReturn, TypeVar

from snakemake.io import IOFile, _IOFile
from snakemake.persistence import NO_PARAMS_CHANGE
from snakemake.settings.enums import RerunTrigger
from snakemake_interface_common.exceptions import WorkflowError

from popmomentum.config.dataset import Dataset
from popmomentum.config.load import CONFIG, load_config, parse_config
from popmomentum.pipeline import paths
from popmomentum.pipeline.console import COMMAND
from popmomentum.pipeline.jobs import read_log
from popmomentum.pipeline.plan import Plan, Step
from popmomentum.pipeline.project import Project
from popmomentum.pipeline.run import Run
from popmomentum.pipeline.targets import checked_target, files_behind, files_of_rule
from popmomentum.tasks.failure import as_job_error
from popmomentum.tasks.workers import WORKERS

Outcome = TypeVar("Outcome")


class SnakemakePatches:
    def __init__(self, workflow: Any, config: Mapping[str, Any]) -> None:
        self._workflow, self._console = workflow, COMMAND.get()
        self._examined: set[Step] = set()
        self._has_spare_core = False
        self._folder = workflow.current_basedir.get_path_or_uri(secret_free=True)
        if self._console:
            self._console.attach()
        self.run = Run(Project(Path(), self._plainly(self._datasets, config)))
        _IOFile.is_newer = _is_newer
        if workflow.is_main_process:
            workflow.execute = partial(self._execute, workflow.execute)
            workflow._prepare_dag = partial(self._prepare_dag, workflow._prepare_dag)

    @property
    def is_working(self) -> bool:
        """False for a dry run, a summary, a graph and the like."""
        return self._workflow.executor_plugin is not None and not self._workflow.dryrun

    @property
    def together(self) -> bool:
        """`popmomentum run` leaves out the jobs that publish, and replaces a dataset's files all at once."""
        return self._console is not None and not self._console.has_published and self.is_working

    def ask(self, plan: Plan, steps: list[Step]) -> None:
        """Note some steps as asked for, and force the jobs behind them that Snakemake would wrongly skip."""
        self.run.asked.setdefault(plan.name, {}).update(dict.fromkeys(steps))
        for step in (each for asked in steps for each in asked.ancestry if self._workflow.is_main_process):
            if step not in self._examined:
                self._examined.add(step)
                self._workflow.dag.forcefiles.update(self._to_force(plan, step))

    def ask_in_vain(self, dataset: str) -> None:
        self.run.asked.setdefault(dataset, {})

    def _to_force(self, plan: Plan, step: Step) -> Iterator[str]:
        for path, output in zip(plan.expand(paths.log(step.name)), plan.expand(step.outputs[0]), strict=True):
            log = read_log(path)
            if log.get("fingerprint") == plan.fingerprint(step) and not any(self._edited(log["files"])):
                finals = (each for file in step.files for each in plan.expand(paths.published(file)))
                digests = dict(zip(finals, log["files"].values(), strict=False))
                if not self.together:
                    yield from filter(_exists, self._edited(digests))
                continue
            if self.is_working:
                Path(path).unlink(missing_ok=True)
            if self._has_spare_core and step.task == "stage":
                WORKERS.prepare()
            recorded = self._workflow.persistence.params(IOFile(output))
            is_new = not _exists(output) and not (paths.RESULTS / plan.name).exists()
            is_noticed = recorded not in (None, [repr(plan.fingerprint(step))])
            if not is_new and not (is_noticed and RerunTrigger.PARAMS in self._workflow.rerun_triggers):
                yield output

    def _edited(self, digests: Mapping[str, str]) -> Iterator[str]:
        return (file for file, digest in digests.items() if self.run.project.digests(Path(file)) != digest)

    def _datasets(self, config: Mapping[str, Any]) -> Mapping[str, Dataset]:
        """Snakemake would read NO (Norway) as false, so the files are read again."""
        given = self._workflow.config_settings
        if self._workflow.modifier.skip_configfile:
            return parse_config({key: config[key] for key in {"datasets"} & config.keys()}).datasets
        files = [Path(CONFIG), *map(Path, given.configfiles)]
        is_replaced = given.configfiles and (given.replace_workflow_config or not files[0].exists())
        return load_config(*files[bool(is_replaced) :], overrides=given.config).datasets

    def _prepare_dag(self, prepare: Callable[..., None], *arguments: Any, **options: Any) -> None:
        asked, rules = self._workflow.dag_settings, list(self._workflow.rules)
        ours = {rule for rule in rules if str(Path(rule.snakefile).parent) == self._folder}
        has_other_rules = any(not rule.norun for rule in rules if rule not in ours)
        if self.is_working and not has_other_rules:
            self._workflow.execution_settings.keep_going = True
        if asked.targets:
            asked.targets = [
                each for name in asked.targets for each in self._plainly(self._targets, name, ours)
            ]
        if self.together:
            assert self._console
            self._console.has_other_rules = has_other_rules
            publishers = (rule for rule in ours if rule.output and ".work" not in rule.output[0])
            asked.omit_from = {*asked.omit_from, *(rule.name for rule in publishers)}
        prepare(*arguments, **options)
        _list_only_changed_params(self._workflow.persistence)
        dag, project = self._workflow.dag, self.run.project
        if self._console and self._console.has_published:
            dag.forcerules -= ours
            dag.forcefiles -= {
                file for file in dag.forcefiles if any(each.is_producer(file) for each in ours)
            }
        for file in list(dag.forcefiles):
            dag.forcefiles.update(self._plainly(files_behind, project, file))

    def _targets(self, name: str, ours: set[Any]) -> list[str]:
        """A stage's name stands for its tables in every dataset."""
        project, rules = self.run.project, self._workflow.rules
        if self._workflow.is_rule(name):
            rule = self._workflow.get_rule(name)
            return (
                files_of_rule(project, name, rule.is_producer)
                if rule in ours and rule.has_wildcards()
                else [name]
            )
        if any(rule.is_producer(name) for rule in rules if rule not in ours) or ".work" in Path(name).parts:
            return [name]
        if Path(name).parts[2:3] == ("figures",):
            self.run.named_figures.append(name)
        return [checked_target(project, name, [rule.name for rule in rules])]

    def _execute(self, execute: Callable[..., None], executor_plugin: Any, **options: Any) -> None:
        workflow = self._workflow
        say = self._console.say if self._console else partial(print, file=sys.stderr)
        workflow.execution_settings.lock, workflow.dag_settings.force_incomplete = False, True
        if self._console:
            self._console.is_working = not executor_plugin.common_settings.dryrun_exec
        if executor_plugin.common_settings.dryrun_exec:
            return execute(executor_plugin=executor_plugin, **options)
        workflow.execution_settings.use_threads |= not any(rule.shadow_depth for rule in workflow.rules)
        self._has_spare_core = executor_plugin.common_settings.local_exec and workflow.cores > 1
        stops_short = bool(workflow.dag_settings.until or workflow.dag_settings.omit_from)
        with self.run.alone(say):
            try:
                execute(executor_plugin=executor_plugin, **options)
            finally:
                if failures := self._plainly(self.run.finish, self.together, stops_short, say):
                    self._fail(failures)

    def _plainly(self, work: Callable[..., Outcome], *arguments: Any) -> Outcome:
        try:
            return work(*arguments)
        except Exception as error:
            self._fail(as_job_error(error).message)

    def _fail(self, message: str) -> NoReturn:
        if not self._console:
            sys.exit(message)  # Snakemake would add a traceback to any error
        self._console.fail(message)
        raise WorkflowError(message) from None


async def _is_newer(file: Any, time: float, by_date: Any = _IOFile.is_newer) -> bool:
    return not file.startswith(paths.WORK.as_posix()) and await by_date(file, time)


def _list_only_changed_params(persistence: Any) -> None:
    changed = persistence.params_changed
    persistence.params_changed = lambda *job, **file: changed(*job, **file) or NO_PARAMS_CHANGE


def _exists(file: str) -> bool:
    return Path(file).exists()
