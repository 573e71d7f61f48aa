"""What a failed run says, and saves beside a dataset's results."""

from collections.abc import Sequence
from contextlib import suppress

from popmomentum.pipeline.paths import RESULTS
from popmomentum.tasks.failure import FULL_DISK, JobError

LAST_FAILURE = "last-failure.txt"
_MESSAGES_SHOWN = 5


def report_failure(dataset: str, errors: Sequence[JobError]) -> str:
    """Save a dataset's errors in full, and return the short account of them to print."""
    details = {error.message: error.details for error in errors}
    if FULL_DISK in details:
        return FULL_DISK
    paragraphs = []
    for message, detail in details.items():
        paragraphs += [message, detail] if detail else [message]
    saved = RESULTS / dataset / LAST_FAILURE
    with suppress(OSError):
        saved.parent.mkdir(exist_ok=True)
        saved.write_text("\n\n".join(paragraphs) + "\n", encoding="utf-8")
    ending = f"Its earlier results, if any, stand. This is saved in full in {saved}."
    return "\n".join([f"Dataset {dataset} failed.", *list(details)[:_MESSAGES_SHOWN], ending])
