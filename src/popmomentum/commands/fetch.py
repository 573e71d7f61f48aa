"""`popmomentum fetch`: download a set of official sources, and print its entry for config.yaml."""

import sys
import textwrap
from argparse import Namespace

import yaml

from popmomentum.sources.downloads import COLLECTIONS, fetch


def main(arguments: Namespace) -> None:
    name, collection = arguments.name, COLLECTIONS[arguments.name]
    fetch(collection, arguments.project / "raw" / name, arguments.mirror, arguments.refresh)

    def describe_source(file: str) -> object:
        path = f"raw/{name}/{file}"
        return {"path": path, **collection.options[file]} if file in collection.options else path

    dataset = {}
    for role, files in collection.roles.items():
        sources = list(map(describe_source, files))
        dataset[role] = sources if len(sources) > 1 else sources[0]
    text = yaml.safe_dump({name: dataset | collection.settings}, sort_keys=False, default_flow_style=None)
    print(f"The files are in raw/{name}. Add this dataset to config.yaml:", file=sys.stderr)
    print("datasets:\n" + textwrap.indent(text, "  "), end="")
