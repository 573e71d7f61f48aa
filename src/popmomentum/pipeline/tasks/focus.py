"""The check that every focus region is in the data."""

import json
from typing import Any

from popmomentum.errors import InputError, suggest
from popmomentum.pipeline.jobs import Task


def run(task: Task) -> dict[str, Any]:
    known = {region for (path,) in task.inputs.values() for region in json.loads(path.read_bytes())}
    group_of = {
        member: group for group, members in task.settings.combine_regions.items() for member in members
    }
    known = {group_of.get(region, region) for region in known}
    problems = []
    for region in task.settings.focus:
        if region in group_of and region not in known:
            problems.append(f'"{region}" is combined into "{group_of[region]}". Name that instead.')
        elif region not in known:
            hint = suggest(region, sorted(known)) or " `popmomentum inspect FILE` lists a file's regions."
            problems.append(f'"{region}" is not among the regions read from the sources.{hint}')
    if problems:
        raise InputError(
            "\n".join(f"config.yaml: datasets.{task.dataset}.focus: {each}" for each in problems)
        )
    return {}
