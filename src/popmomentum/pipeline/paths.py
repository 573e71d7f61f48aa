"""Where a project's files lie. Patterns have Snakemake's wildcards."""

from pathlib import Path

from popmomentum.catalog import is_sharded

RESULTS = Path("results")
WORK = RESULTS / ".work"
# No dataset's name starts with a dot.
SCRATCH = WORK / ".scratch"
LOCK = WORK / ".lock"
DIGESTS = WORK / ".digests"
ROLES_FOUND = WORK / ".roles"
INDEX = (RESULTS / "index.html").as_posix()


def work(name: str) -> str:
    """Return the pattern of a file in a dataset's working folder."""
    return f"{WORK.as_posix()}/{{dataset}}/{name}"


def ready(file: str) -> str:
    """Return the pattern of a result that has passed, and waits to be published."""
    return work(f"ready/{file}")


def published(file: str) -> str:
    """Return the pattern of a result under its final name."""
    return f"{RESULTS}/{{dataset}}/{file}"


def made(name: str) -> str:
    """Return the pattern of a table, of `sources/<role>` or of `notes/<stage>`, as it passes between jobs."""
    if "sources/" in name:
        return work(name.removeprefix("notes/"))
    if is_sharded(name):
        return work(f"shards/{{shard}}/{name}.arrow")
    return work(f"{name}.arrow")


def log(step: str) -> str:
    """Return the pattern of a step's log."""
    if is_sharded(f"notes/{step}"):
        return work(f"shards/{{shard}}/logs/{step}.json")
    return work(f"logs/{step}.json")


CHECKED = work("checked.json")
