"""`popmomentum diff`: what differs between two folders of results."""

from argparse import Namespace
from collections.abc import Iterator
from typing import Any

from popmomentum.audit.diff import diff
from popmomentum.commands.printing import format_table, print_json
from popmomentum.lists import format_list

_MOST_NAMES = 40  # in one list


def main(arguments: Namespace) -> None:
    differences = diff(arguments.old, arguments.new)
    if arguments.json:
        print_json(differences)
        return
    for name in differences["only_old"]:
        print(f"{name}: only in {arguments.old}")
    for name in differences["only_new"]:
        print(f"{name}: only in {arguments.new}")
    for name, changes in differences["datasets"].items():
        lines = [*_describe_inputs(changes), *_describe_results(changes, max(arguments.top, 1))]
        if lines:
            print("\n".join([f"{name}:", *lines]))
        else:
            print(f"{name}: no difference")


def _describe_inputs(changes: dict[str, Any]) -> Iterator[str]:
    """Yield a line for each source, setting and package that differs, and one for all of the code."""
    for file, change in changes["sources"].items():
        if not change["old"]:
            yield f"  source added: {file}"
        elif change["new"]:
            yield f"  source changed: {file}"
        else:
            yield f"  source removed: {file}"
    for name, change in changes["settings"].items():
        yield f"  setting {name}: {change['old']} -> {change['new']}"
    code = [name for name in changes["software"] if name.startswith("code of ")]
    for name, change in changes["software"].items():
        if name not in code:
            yield f"  package {name}: {change['old']} -> {change['new']}"
    if code:
        yield f"  the code behind {len(code)} results changed"


def _describe_results(changes: dict[str, Any], top: int) -> Iterator[str]:
    """Yield the tables and region-years that differ, and a table of the `top` largest moves."""
    lists = {
        "tables that differ": changes["tables"]["changed"],
        "tables only in the old": changes["tables"]["only_old"],
        "tables only in the new": changes["tables"]["only_new"],
        "no longer has results": changes["removed"],
        "newly has results": changes["added"],
    }
    for heading, names in lists.items():
        if names:
            bracketed = [f"({name})" if ", " in name else name for name in names]
            yield f"  {heading}: {format_list(bracketed, _MOST_NAMES)}"
    moves = changes["moves"]
    if moves:
        yield f"  {len(moves):,} moved; the largest first:"
        yield format_table([_describe_move(move) for move in moves[:top]], "    ")


def _describe_move(move: dict[str, Any]) -> dict[str, Any]:
    """Return a move's row of the printed table, by heading."""
    quantity = f"{move['table']}.{move['column']}"
    if move["of"]:
        quantity += f" ({move['of']})"
    total = move["total_momentum"]
    return {
        "where": move["place"],
        "largest move": quantity,
        "old": move["old"],
        "new": move["new"],
        "change": f"{move['new'] - move['old']:+.3g}",
        "total momentum": f"{total['old']:.4f} -> {total['new']:.4f}" if total else "",
    }
