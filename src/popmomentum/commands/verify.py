"""`popmomentum verify`: whether every result is intact and current."""

from argparse import Namespace

from popmomentum.audit.verify import find_faults, list_unbuilt_results
from popmomentum.config.load import CONFIG, load_config
from popmomentum.pipeline.project import Project


def main(arguments: Namespace) -> int:
    """Print each dataset's faults, and return the exit status: 1 if there are any."""
    config = load_config(arguments.project / CONFIG, *arguments.configfile)
    project = Project(arguments.project, config.datasets)
    has_faults = False
    for dataset in project.datasets:
        faults = list(find_faults(project, dataset))
        if faults:
            print("\n".join(faults))
            has_faults = True
        else:
            unbuilt = list_unbuilt_results(project, dataset)
            more = f"; {len(unbuilt)} more can be built" if unbuilt else ""
            print(f"{dataset}: every result is intact and current{more}.")
    if has_faults:
        print("`popmomentum run` rebuilds these.")
        return 1
    return 0
