"""`popmomentum run`: Snakemake, on the workflow that comes with the package."""

import io
import logging
import os
import sys
from argparse import Namespace
from contextlib import nullcontext, redirect_stderr
from importlib.util import find_spec
from itertools import pairwise
from pathlib import Path

from popmomentum import SNAKEFILE
from popmomentum.config.load import CONFIG, load_config
from popmomentum.errors import InputError
from popmomentum.pipeline.console import COMMAND, Console
from popmomentum.pipeline.interrupts import stop_between_jobs
from popmomentum.pipeline.paths import RESULTS
from popmomentum.tasks.failure import FULL_DISK, says_disk_is_full
from popmomentum.tasks.workers import WORKERS

_PROFILES = Path(SNAKEFILE).with_name("profiles")
_SETS_CORES = ("--cores", "-c", "--jobs", "-j", "--profile", "--executor")
_MOST_CORES = 8  # each holds a shard in memory


def main(arguments: Namespace) -> int:
    project = arguments.project.resolve()
    words = _resolve_profile([_relate_to_project(project, word) for word in arguments.others])
    if not _has_option(words, *_SETS_CORES):
        words += ["--cores", str(min(_count_cores(), _MOST_CORES))]
    if not _has_option(words, "--configfile") and not (project / "Snakefile").exists():
        load_config(arguments.project / CONFIG)  # before Snakemake leaves its folder in what is no project
    if _is_plain_on_several_cores(words) and not (project / RESULTS).exists():
        WORKERS.start_early()  # a first run has work for certain
    os.chdir(project)
    profile = _PROFILES / "default"
    sys.argv = ["snakemake", f"--workflow-profile={profile}", f"--snakefile={_choose_snakefile()}", *words]
    if "--verbose" not in words:
        logging.getLogger("snakemake.logging").addFilter(_is_not_banner)
    console = Console(verbose="--verbose" in words, quiet="--quiet" in words or "-q" in words)
    COMMAND.set(console)
    return _run_passes(console)


def _run_passes(console: Console) -> int:
    """Build and publish the results, then run the project's own rules on them. Return the exit status."""
    if not _call_snakemake():
        if any(map(says_disk_is_full, console.errors)):
            console.fail(FULL_DISK)
        elif console.errors:
            console.fail(console.errors[0])
        return 1
    console.has_published = True
    if console.has_other_rules:
        return 0 if _call_snakemake() else 1
    if console.is_working and not console.has_spoken:
        console.say("Nothing to be done: all that was asked for is present and up to date.")
    return 0


def _call_snakemake() -> bool:
    """Run Snakemake on `sys.argv`, and return whether it succeeded."""
    import snakemake.cli

    # Snakemake announces the profile that it reads, beside any complaint about the options.
    try:
        with redirect_stderr(io.StringIO()) as said:
            parser, options = snakemake.cli.parse_args(sys.argv[1:])
    except SystemExit:
        raise InputError(said.getvalue().strip().rpartition("\n")[2]) from None
    for word in options.config or ():
        if "=" not in word:
            raise InputError(f'--config takes KEY=VALUE, not "{word}". Name targets before --config.')
    # The default limit is meant for clusters. In a local run it wakes the scheduler ever more often.
    is_local = options.executor in (None, "local")
    if is_local and not _has_option(sys.argv, "--max-jobs-per"):
        options.max_jobs_per_timespan = None
    # On a cluster, Ctrl-C must reach Snakemake, which then cancels the jobs.
    with stop_between_jobs() if is_local and not options.dryrun else nullcontext():
        return snakemake.cli.args_to_api(options, parser)


def _choose_snakefile() -> str:
    """Return the project's own Snakefile if it builds on ours, and otherwise ours."""
    own = Path("Snakefile")
    if own.is_file() and b"SNAKEFILE" in own.read_bytes():
        return str(own)
    return SNAKEFILE


def _has_option(words: list[str], *beginnings: str) -> bool:
    return any(word.startswith(beginnings) for word in words)


def _is_plain_on_several_cores(words: list[str]) -> bool:
    """Return whether the options ask for a real run on this machine, with a core to spare."""
    options = {word for word in words if word.startswith("-")} - {"--config", "--configfile", "--quiet", "-q"}
    return options == {"--cores"} and ("--cores", "1") not in pairwise(words)


def _is_not_banner(record: logging.LogRecord) -> bool:
    """Return False for what Snakemake says of itself before it reads the Snakefile."""
    if getattr(record, "event", None) == "workflow_started":
        return False
    return not str(record.msg).startswith("Assuming ")


def _count_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _relate_to_project(project: Path, word: str) -> str:
    """Return a result's path as the project sees it, however it was typed; any other word as it is."""
    if RESULTS.name not in Path(word).parts or word.startswith("-"):
        return word
    results = (project / RESULTS).resolve()
    for path in ((project / word).resolve(), Path(word).resolve()):
        if path.is_relative_to(results):
            return (RESULTS / path.relative_to(results)).as_posix()
    return word


def _resolve_profile(words: list[str]) -> list[str]:
    """Return the words with the profile `slurm` replaced by the path of the package's own."""
    resolved = []
    for before, word in pairwise(["", *words]):
        if word == "--profile=slurm":
            resolved += ["--profile", _find_slurm_profile()]
        elif (before, word) == ("--profile", "slurm"):
            resolved.append(_find_slurm_profile())
        else:
            resolved.append(word)
    return resolved


def _find_slurm_profile() -> str:
    if not find_spec("snakemake_executor_plugin_slurm"):
        raise InputError("The Slurm profile needs its plugin: pip install 'popmomentum[slurm]'.")
    return str(_PROFILES / "slurm")
