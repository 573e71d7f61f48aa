"""The command line. Each command is imported only when it is run, so that `--help` is quick."""

import argparse
import io
import os
import sys
from importlib import import_module
from pathlib import Path

from popmomentum import __version__
from popmomentum.errors import InputError


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="popmomentum", description="Intrinsic rates, population momentum and stationary equivalents."
    )
    parser.add_argument("--version", action="version", version=f"popmomentum {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def add_command(
        name: str, does: str, in_project: bool = False, as_json: bool = False
    ) -> argparse.ArgumentParser:
        command = commands.add_parser(
            name, help=does, description=f"{does[0].upper()}{does[1:]}.", allow_abbrev=False
        )
        if in_project:
            command.add_argument(
                "-C", dest="project", type=Path, default=Path(), metavar="DIR", help="the project folder"
            )
        if as_json:
            command.add_argument("--json", action="store_true", help="print everything, as JSON")
        return command

    init = add_command("init", "start a project folder, with an example that runs as it is")
    init.add_argument("folder", type=Path, metavar="DIR")

    run = add_command("run", "build the results of config.yaml", in_project=True)
    run.usage = "popmomentum run [-C DIR] [TARGET ...] [Snakemake options]"
    run.epilog = (
        "A target is all, tables, figures, a stage such as momentum, or a file such as "
        "results/example/tables/spe.csv. "
        "Useful options: --cores N, --dry-run, --forceall, --verbose, --profile slurm."
    )

    inspect = add_command("inspect", "show how a source is read")
    inspect.add_argument("file", type=Path, metavar="FILE")
    inspect.add_argument(
        "--role", help="read it as population, mortality, fertility, ...; by default, by its content"
    )
    inspect.add_argument(
        "--option",
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="a source's option, as in config.yaml",
    )
    printed = inspect.add_mutually_exclusive_group()
    printed.add_argument("--rows", action="store_true", help="print every value that is read, as CSV")
    printed.add_argument(
        "--blocks", action="store_true", help="print the layout, as `blocks` to paste and edit"
    )
    inspect.add_argument(
        "--html", type=Path, metavar="PAGE", help="draw the sheet, with each cell coloured by its use"
    )

    fetch = add_command(
        "fetch", "download an official set of sources, and print its config entry", in_project=True
    )
    fetch.add_argument("name", choices=("canada", "wpp"))
    fetch.add_argument(
        "--mirror", metavar="URL", help="a folder that holds the same files, in place of the publisher"
    )
    fetch.add_argument("--refresh", action="store_true", help="download files again that are here already")

    explain = add_command("explain", "trace a result to its sources", in_project=True, as_json=True)
    explain.add_argument("dataset", metavar="DATASET")
    explain.add_argument("table", metavar="TABLE")
    explain.add_argument("--region")
    explain.add_argument("--year", type=int)
    explain.add_argument("--scenario", help="for the projections and the income model")
    explain.add_argument("--all", action="store_true", help="print long tables in full")

    verify = add_command("verify", "check that every result is intact and current", in_project=True)
    verify.add_argument(
        "--configfile", type=Path, nargs="+", default=[], metavar="FILE", help="as it was given to `run`"
    )

    diff = add_command("diff", "compare two results folders", as_json=True)
    diff.add_argument("old", type=Path, metavar="OLD")
    diff.add_argument("new", type=Path, metavar="NEW")
    diff.add_argument(
        "--top", type=int, default=20, metavar="N", help="how many of the largest moves to show"
    )
    return parser


def main(words: list[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A pipe gets UTF-8, as files do; a terminal gets what it can show.
        sys.stdout.reconfigure(encoding=None if sys.stdout.isatty() else "utf-8", errors="backslashreplace")
    parser = build_parser()
    arguments, others = parser.parse_known_args(words)
    if others and arguments.command != "run":
        parser.error(f"unrecognized arguments: {' '.join(others)}")
    arguments.others = others
    try:
        return import_module(f"popmomentum.commands.{arguments.command}").main(arguments) or 0
    except InputError as error:
        print(error, file=sys.stderr)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        print(f"{error.filename or 'popmomentum'}: {error.strerror or error}.", file=sys.stderr)
    except KeyboardInterrupt:
        return 130
    return 1
