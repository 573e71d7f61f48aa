"""`popmomentum init`: a project folder with an example."""

import shlex
import shutil
from argparse import Namespace
from pathlib import Path

from popmomentum import SNAKEFILE
from popmomentum.errors import InputError

_CONFIG = """\
# Each dataset is built into results/<name>/. Paths are relative to this file.
# `popmomentum inspect FILE` shows how one of your own files would be read.
datasets:
  example:
    description: A constructed census of Canada in 1990, with undercoverage.
    constructed: true # marks figures and the report; remove it for real data

    # A source is a path, a list of paths, or {path: ..., options}.
    population: raw/example/census.csv
    mortality: raw/example/deaths.csv # deaths, death rates or a life table
    fertility: raw/example/births.csv # births or rates, by age of mother
    undercoverage: raw/example/undercoverage.csv # optional
    migration: raw/example/migrants.csv # optional

    sex_ratio_at_birth: 1.05 # a number or a source
    focus: [Canada] # regions that get their own figures
    # regions: [Canada] # keep only these
    # years: {from: 1990, to: 2020}
    # on_invalid: skip # set a bad cell's region-year aside, and go on
    # corrections:
    #   - {source: fertility, year: 1990, age: 20-24, value: 83900, reason: Late registrations}
"""


def main(arguments: Namespace) -> None:
    folder = arguments.folder
    for path in (folder / "config.yaml", folder / "raw" / "example"):
        if path.exists():
            raise InputError(f"{path}: this exists already, and is left as it is. Name a new folder.")
    shutil.copytree(
        Path(SNAKEFILE).parent / "raw" / "example", folder / "raw" / "example", copy_function=shutil.copyfile
    )
    (folder / "config.yaml").write_text(_CONFIG, encoding="utf-8")
    print(f"Started {folder}. Build its example with: popmomentum run -C {shlex.quote(str(folder))}")
