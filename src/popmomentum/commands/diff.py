"""`popmomentum diff`."""

from argparse import Namespace
from collections.abc import Iterator
from typing import Any

from popmomentum.audit.diff import diff
from popmomentum.commands.printing import as_list, as_table, print_json


def main(arguments: Namespace) -> None:
    found = diff(arguments.old, arguments.new)
    if arguments.json:
        print_json(found)
        return
    for side in ("old", "new"):
        for name in found[f"only_{side}"]:
            print(f"{name}: only in {getattr(arguments, side)}")
    for name, changes in found["datasets"].items():
        lines = list(_lines(changes, max(arguments.top, 1)))
        print("\n".join([f"{name}:", *lines]) if lines else f"{name}: no difference")


def _lines(changes: dict[str, Any], top: int) -> Iterator[str]:
    for file, each in changes["sources"].items():
        yield f"  source {'added' if not each['old'] else 'changed' if each['new'] else 'removed'}: {file}"
    code = [key for key in changes["software"] if key.startswith("code of ")]
    for kind, key in (("setting", "settings"), ("package", "software")):
        for name, each in changes[key].items():
            if name not in code:
                yield f"  {kind} {name}: {each['old']} -> {each['new']}"
    if code:
        yield f"  the code behind {len(code)} results changed"
    lists = {"tables that differ": changes["tables"]["changed"]}
    lists |= {f"tables only in the {side}": changes["tables"][f"only_{side}"] for side in ("old", "new")}
    lists |= {"no longer has results": changes["removed"], "newly has results": changes["added"]}
    for heading, names in lists.items():
        if names:
            yield f"  {heading}: {as_list([f'({each})' if ', ' in each else each for each in names], 40)}"
    if moves := changes["moves"]:
        yield f"  {len(moves):,} moved; the largest first:"
        yield as_table([_described(move) for move in moves[:top]], "    ")


def _described(move: dict[str, Any]) -> dict[str, Any]:
    total = move["total_momentum"]
    return {
        "where": move["place"],
        "largest move": f"{move['table']}.{move['column']}{f' ({x})' if (x := move['of']) else ''}",
        "old": move["old"],
        "new": move["new"],
        "change": f"{move['new'] - move['old']:+.3g}",
        "total momentum": total and f"{total['old']:.4f} -> {total['new']:.4f}",
    }
