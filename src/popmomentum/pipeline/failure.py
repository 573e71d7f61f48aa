"""What a failed run says, and saves beside a dataset's results."""

from collections.abc import Sequence
from contextlib import suppress

from popmomentum.pipeline.paths import RESULTS
from popmomentum.tasks.failure import FULL_DISK, JobError

LAST_FAILURE = "last-failure.txt"
_MESSAGES_SHOWN = 5


def describe_failure(dataset: str, errors: Sequence[JobError]) -> str:
    found = {error.message: error.details for error in errors}
    if FULL_DISK in found:
        return FULL_DISK
    saved = RESULTS / dataset / LAST_FAILURE
    with suppress(OSError):
        saved.parent.mkdir(exist_ok=True)
        text = "\n\n".join(filter(None, (each for pair in found.items() for each in pair)))
        saved.write_text(text + "\n", encoding="utf-8")
    ending = f"Its earlier results, if any, stand. This is saved in full in {saved}."
    return "\n".join([f"Dataset {dataset} failed.", *list(found)[:_MESSAGES_SHOWN], ending])
