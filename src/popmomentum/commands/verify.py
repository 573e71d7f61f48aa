"""`popmomentum verify`."""

from argparse import Namespace

from popmomentum.audit.verify import faults, not_built
from popmomentum.config.load import CONFIG, load_config
from popmomentum.pipeline.project import Project


def main(arguments: Namespace) -> int:
    config = load_config(arguments.project / CONFIG, *arguments.configfile)
    project, failed = Project(arguments.project, config.datasets), False
    for dataset in project.datasets:
        if found := list(faults(project, dataset)):
            print("\n".join(found))
            failed = True
        else:
            others = len(not_built(project, dataset))
            more = f"; {others} more can be built" if others else ""
            print(f"{dataset}: every result is intact and current{more}.")
    if failed:
        print("`popmomentum run` rebuilds these.")
    return int(failed)
