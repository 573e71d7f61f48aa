"""The check that every region in focus is in the data."""

import json
from typing import Any

from popmomentum.errors import InputError, suggest
from popmomentum.tasks.task import Task, read_regions


def run(task: Task) -> dict[str, Any]:
    known = {region for paths in task.inputs.values() for region in read_regions(paths)}
    group_of = {
        member: group for group, members in task.settings.combine_regions.items() for member in members
    }
    known = {group_of.get(region, region) for region in known} | set(task.settings.aggregate_regions)
    problems = []
    for region in task.settings.focus:
        if region in group_of and region not in known:
            problems.append(f'"{region}" is combined into "{group_of[region]}". Name that instead.')
        elif region not in known:
            hint = suggest(region, sorted(known)) or " `popmomentum inspect FILE` lists a file's regions."
            problems.append(f'"{region}" is not among the regions read from the sources.{hint}')
    if problems:
        raise InputError(
            "\n".join(f"config.yaml: datasets.{task.dataset}.focus: {problem}" for problem in problems)
        )
    task.outputs[0].write_text(json.dumps({"focus": task.settings.focus}))
    return {}
