"""Where the workflow reaches into Snakemake, and why. test_snakemake_patches.py shows each gap.

Two methods of the workflow object are wrapped. Neither can be left to a profile or to `popmomentum run`, as
a workflow that takes ours as a module has neither.

`_prepare_dag`, so that the right jobs run:
- Snakemake calls a file current if it has no record of it, or if the file was edited.
- Forcing a file reruns only the last job, which here merely publishes it.
- It refuses a rule with wildcards as a target, and a stage's rule has them.

`execute`, so that the manifest is written whenever a result is, and by one run at a time:
- Its handlers run only when there were jobs, and never those of a module.
- A kill leaves its lock behind, and a failure stops the other datasets.
- Each `run` block gets a new process, in which this one's account of the run is unknown.
"""

import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any, NoReturn

from snakemake.io import IOFile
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
from popmomentum.pipeline.staleness import is_job_current, list_edited_results, order_dates
from popmomentum.pipeline.targets import check_target, list_files_behind, list_results_of_rule
from popmomentum.tasks.failure import as_job_error

Rule = Any  # Snakemake's


class SnakemakePatches:
    def __init__(self, workflow: Any, config: Mapping[str, Any]) -> None:
        self._workflow, self._console = workflow, COMMAND.get()
        self._examined: set[Step] = set()
        self._dates: dict[Step, int] = {}
        if self._console:
            self._console.attach()
        with self._fail_on_error():
            self.run = Run(Project(Path(), self._load_datasets(config)))
        if workflow.is_main_process:
            workflow._prepare_dag = partial(self._prepare_dag, workflow._prepare_dag)
            workflow.execute = partial(self._execute, workflow.execute)

    @property
    def is_working(self) -> bool:
        """False for a dry run, a summary, a graph and the like."""
        return self._workflow.executor_plugin is not None and not self._workflow.dryrun

    @property
    def publishes_at_end(self) -> bool:
        """`popmomentum run` leaves out the jobs that publish, and replaces a dataset's files all at once."""
        return self._console is not None and not self._console.has_published and self.is_working

    def ask(self, plan: Plan, steps: list[Step]) -> None:
        """Record some steps as asked for, and force the jobs behind them that would wrongly be skipped."""
        self.run.ask(plan.name, steps)
        if not self._workflow.is_main_process:
            return
        for asked in steps:
            for step in asked.ancestry:
                if step not in self._examined:
                    self._examined.add(step)
                    self._force_stale_jobs(plan, step)
                    if self.is_working:
                        order_dates(plan, step, self._dates)

    def _force_stale_jobs(self, plan: Plan, step: Step) -> None:
        forced, digests = self._workflow.dag.forcefiles, self.run.project.digests
        for path, output in zip(plan.expand(paths.log(step.name)), plan.expand(step.outputs[0]), strict=True):
            log = read_log(path)
            if is_job_current(plan, step, log, digests):
                if not self.publishes_at_end:
                    forced.update(list_edited_results(plan, step, log, digests))
                continue
            if self.is_working:
                Path(path).unlink(missing_ok=True)  # or an old failure would be reported as this run's
            if not self._is_rerun_anyway(plan, step, output):
                forced.add(output)

    def _is_rerun_anyway(self, plan: Plan, step: Step, output: str) -> bool:
        """Return whether Snakemake sees for itself that a job is due. It then gives the better reason."""
        if not Path(output).exists() and not (paths.RESULTS / plan.name).exists():
            return True
        if RerunTrigger.PARAMS not in self._workflow.rerun_triggers:
            return False
        recorded = self._workflow.persistence.params(IOFile(output))
        return recorded is not None and recorded != [repr(plan.fingerprint(step))]

    def _load_datasets(self, config: Mapping[str, Any]) -> Mapping[str, Dataset]:
        """Return the datasets. Snakemake would read NO (Norway) as false, so the files are read again."""
        if self._workflow.modifier.skip_configfile:  # a module that was given its config
            return parse_config({"datasets": config["datasets"]} if "datasets" in config else {}).datasets
        options = self._workflow.config_settings
        files = list(map(Path, options.configfiles))
        if not files or (Path(CONFIG).exists() and not options.replace_workflow_config):
            files.insert(0, Path(CONFIG))
        return load_config(*files, overrides=options.config).datasets

    def _prepare_dag(self, prepare: Callable[..., None], *arguments: Any, **options: Any) -> None:
        settings, ours = self._workflow.dag_settings, self._find_our_rules()
        has_other_rules = any(not rule.norun for rule in self._workflow.rules if rule not in ours)
        if self.is_working and not has_other_rules:
            self._workflow.execution_settings.keep_going = True
        if settings.targets:
            with self._fail_on_error():
                settings.targets = [
                    file for name in settings.targets for file in self._expand_target(name, ours)
                ]
        if self._console and self.publishes_at_end:
            self._console.has_other_rules = has_other_rules
            publishing = [rule.name for rule in ours if rule.output and ".work" not in rule.output[0]]
            settings.omit_from = {*settings.omit_from, *publishing}
        prepare(*arguments, **options)
        self._correct_forced_files(ours)

    def _find_our_rules(self) -> set[Rule]:
        """Return the rules of workflow/rules/, whatever names a larger workflow has given them."""
        rules, checked = self._workflow.rules, paths.CHECKED.format(dataset="any")
        folders = {Path(rule.snakefile).parent for rule in rules if rule.is_producer(checked)}
        return {rule for rule in rules if Path(rule.snakefile).parent in folders}

    def _expand_target(self, name: str, ours: set[Rule]) -> list[str]:
        """Return what to ask Snakemake for. A stage's name stands for its tables in every dataset."""
        project, rules = self.run.project, self._workflow.rules
        if self._workflow.is_rule(name):
            rule = self._workflow.get_rule(name)
            if rule in ours and rule.has_wildcards():
                return list_results_of_rule(project, name, rule.is_producer)
            return [name]
        if ".work" in Path(name).parts or any(rule.is_producer(name) for rule in rules if rule not in ours):
            return [name]
        if Path(name).parts[2:3] == ("figures",):
            self.run.named_figures.append(name)
        return [check_target(project, name, [rule.name for rule in rules])]

    def _correct_forced_files(self, ours: set[Rule]) -> None:
        """Force the stage behind each forced result, and only once: not again in a second pass."""
        dag = self._workflow.dag
        if self._console and self._console.has_published:
            dag.forcerules -= ours
            dag.forcefiles -= {
                file for file in dag.forcefiles if any(rule.is_producer(file) for rule in ours)
            }
        with self._fail_on_error():
            for file in list(dag.forcefiles):
                dag.forcefiles.update(list_files_behind(self.run.project, file))

    def _execute(self, execute: Callable[..., None], executor_plugin: Any, **options: Any) -> None:
        workflow, is_dry_run = self._workflow, executor_plugin.common_settings.dryrun_exec
        workflow.execution_settings.lock = False
        workflow.dag_settings.force_incomplete = True
        if self._console:
            self._console.is_working = not is_dry_run
        if is_dry_run:
            return execute(executor_plugin=executor_plugin, **options)
        if not any(
            rule.shadow_depth for rule in workflow.rules
        ):  # a shadow rule changes its process's folder
            workflow.execution_settings.use_threads = True
        stops_short = bool(workflow.dag_settings.until or workflow.dag_settings.omit_from)
        with self.run.lock_folder(self._say):
            try:
                execute(executor_plugin=executor_plugin, **options)
            finally:
                with self._fail_on_error():
                    failures = self.run.finish(self.publishes_at_end, stops_short, self._say)
                if failures:
                    self._fail(failures)

    def _say(self, text: str) -> None:
        if self._console:
            self._console.say(text)
        else:
            print(text, file=sys.stderr)

    @contextmanager
    def _fail_on_error(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            self._fail(as_job_error(error).message)

    def _fail(self, message: str) -> NoReturn:
        if not self._console:
            sys.exit(message)  # Snakemake would add a traceback to any error
        self._console.fail(message)
        raise WorkflowError(message) from None
