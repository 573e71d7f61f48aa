"""Where a project's files lie. Patterns have Snakemake's wildcards."""

from pathlib import Path

from popmomentum.catalog import is_sharded

RESULTS = Path("results")
WORK = RESULTS / ".work"
# No dataset's name starts with a dot.
SCRATCH, LOCK, DIGESTS, ROLES_FOUND = (WORK / name for name in (".scratch", ".lock", ".digests", ".roles"))
INDEX = (RESULTS / "index.html").as_posix()


def work(name: str) -> str:
    return f"{WORK.as_posix()}/{{dataset}}/{name}"


def ready(file: str) -> str:
    """A result that has passed, and waits to be published."""
    return work(f"ready/{file}")


def published(file: str) -> str:
    return f"{RESULTS}/{{dataset}}/{file}"


def made(name: str) -> str:
    """The place of a table, of `sources/<role>`, or of `notes/<stage>`, between jobs."""
    if "sources/" in name:
        return work(name.removeprefix("notes/"))
    return work(f"{'shards/{shard}/' * is_sharded(name)}{name}.arrow")


def log(step: str) -> str:
    return work(f"{'shards/{shard}/' * is_sharded(f'notes/{step}')}logs/{step}.json")


CHECKED = work("checked.json")
