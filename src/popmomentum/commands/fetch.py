"""`popmomentum fetch`."""

import sys
import textwrap
from argparse import Namespace

import yaml

from popmomentum.sources.downloads import COLLECTIONS, fetch


def main(arguments: Namespace) -> None:
    name, collection = arguments.name, COLLECTIONS[arguments.name]
    fetch(collection, arguments.project / "raw" / name, arguments.mirror, arguments.refresh)

    def source(file: str) -> object:
        path = f"raw/{name}/{file}"
        return {"path": path, **collection.options[file]} if file in collection.options else path

    paths = {role: list(map(source, files)) for role, files in collection.roles.items()}
    entry = {
        role: files if len(files) > 1 else files[0] for role, files in paths.items()
    } | collection.settings
    print(f"The files are in raw/{name}. Add this dataset to config.yaml:", file=sys.stderr)
    print(
        "datasets:\n"
        + textwrap.indent(yaml.safe_dump({name: entry}, sort_keys=False, default_flow_style=None), "  "),
        end="",
    )
