"""`popmomentum run`: Snakemake, on the workflow that comes with the package."""

import io
import logging
import os
import sys
from argparse import Namespace
from contextlib import redirect_stderr
from itertools import pairwise
from pathlib import Path

from popmomentum import SNAKEFILE
from popmomentum.config.load import CONFIG, load_config
from popmomentum.errors import InputError
from popmomentum.pipeline.console import COMMAND, Console
from popmomentum.pipeline.paths import RESULTS
from popmomentum.tasks.failure import FULL_DISK, says_disk_is_full
from popmomentum.tasks.workers import WORKERS

_PROFILES = Path(SNAKEFILE).with_name("profiles")
_SETS_CORES = ("--cores", "-c", "--jobs", "-j", "--profile", "--executor")
_MOST_CORES = 8  # each holds a shard in memory


def main(arguments: Namespace) -> int:
    project = arguments.project.resolve()
    words = _with_bundled_profile([_within(project, word) for word in arguments.others])
    if not any(word.startswith(_SETS_CORES) for word in words):
        words += ["--cores", str(min(_cores(), _MOST_CORES))]
    if not any(word.startswith("--configfile") for word in words) and not (project / "Snakefile").exists():
        load_config(arguments.project / CONFIG)  # before Snakemake leaves its folder in what is no project
    if _is_plain_on_several_cores(words) and not (project / RESULTS).exists():
        WORKERS.prepare()  # a first run has work for certain, so its imports need not wait for Snakemake's
    os.chdir(project)
    sys.argv = [
        "snakemake",
        f"--workflow-profile={_PROFILES / 'default'}",
        f"--snakefile={_snakefile()}",
        *words,
    ]
    if "--verbose" not in words:
        logging.getLogger("snakemake.logging").addFilter(_is_news)
    console = Console(verbose="--verbose" in words, quiet=bool({"--quiet", "-q"} & set(words)))
    COMMAND.set(console)
    if not _snakemake():
        full = any(map(says_disk_is_full, console.held))
        if console.held and not console.has_failed:
            console.fail(FULL_DISK if full else console.held[0])
        return 1
    console.has_published = True
    if console.has_other_rules:
        return int(not _snakemake())
    if console.is_working and not console.has_spoken:
        console.say("Nothing to be done: all that was asked for is present and up to date.")
    return 0


def _is_plain_on_several_cores(words: list[str]) -> bool:
    others = {word for word in words if word.startswith("-")} - {"--config", "--configfile", "--quiet", "-q"}
    return others == {"--cores"} and ("--cores", "1") not in pairwise(words)


def _snakemake() -> bool:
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
    if options.executor in (None, "local") and not any(
        word.startswith("--max-jobs-per") for word in sys.argv
    ):
        options.max_jobs_per_timespan = None
    return snakemake.cli.args_to_api(options, parser)


def _snakefile() -> str:
    """The project's own, if it builds on ours."""
    own = Path("Snakefile")
    return str(own) if own.is_file() and b"SNAKEFILE" in own.read_bytes() else SNAKEFILE


def _is_news(record: logging.LogRecord) -> bool:
    """What Snakemake says of itself before it reads the Snakefile is not."""
    is_banner = getattr(record, "event", None) == "workflow_started"
    return not is_banner and not str(record.msg).startswith("Assuming ")


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _within(project: Path, word: str) -> str:
    """A result's path as the project sees it, however it was typed."""
    if "results" in Path(word).parts and not word.startswith("-"):
        for path in ((project / word).resolve(), Path(word).resolve()):
            if path.is_relative_to((project / "results").resolve()):
                return ("results" / path.relative_to((project / "results").resolve())).as_posix()
    return word


def _with_bundled_profile(words: list[str]) -> list[str]:
    words = [part for word in words for part in (word.split("=") if word == "--profile=slurm" else [word])]
    if "--profile" in words and words[words.index("--profile") + 1 :][:1] == ["slurm"]:
        from importlib.util import find_spec

        if not find_spec("snakemake_executor_plugin_slurm"):
            raise InputError("The Slurm profile needs its plugin: pip install 'popmomentum[slurm]'.")
        words[words.index("--profile") + 1] = str(_PROFILES / "slurm")
    return words
