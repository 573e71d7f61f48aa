"""`popmomentum run`: Snakemake, on the workflow that comes with the package."""

import io
import logging
import os
import sys
from argparse import Namespace
from contextlib import redirect_stderr
from pathlib import Path

import snakemake.cli

from popmomentum.commands.bundle import BUNDLE
from popmomentum.config.load import load_config
from popmomentum.errors import InputError
from popmomentum.pipeline.targets import check_target

_SETS_CORES = ("--cores", "-c", "--jobs", "-j", "--profile", "--executor")
_MOST_CORES = 8  # each costs an import of Great Expectations


def main(arguments: Namespace) -> int:
    project = arguments.project.resolve()
    datasets = load_config(arguments.project / "config.yaml").datasets
    words = [_within(project, word) for word in arguments.others]
    words = _with_bundled_profile(words)
    if not any(word.startswith(_SETS_CORES) for word in words):
        words += ["--cores", str(min(_cores(), _MOST_CORES))]
    os.chdir(project)
    sys.argv = ["snakemake", *words, "--snakefile", str(BUNDLE / "Snakefile")]
    sys.argv += ["--workflow-profile", str(BUNDLE / "profiles" / "default")]
    if "--verbose" not in words:
        logging.getLogger("snakemake.logging").addFilter(_is_news)
    # Snakemake announces the profile that it reads, beside any complaint about the options.
    try:
        with redirect_stderr(io.StringIO()) as said:
            parser, options = snakemake.cli.parse_args(sys.argv[1:])
    except SystemExit:
        raise InputError(said.getvalue().strip().rpartition("\n")[2]) from None
    for target in options.targets or ():
        check_target(target, datasets)
    return int(not snakemake.cli.args_to_api(options, parser))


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
        words[words.index("--profile") + 1] = str(BUNDLE / "profiles" / "slurm")
    return words
