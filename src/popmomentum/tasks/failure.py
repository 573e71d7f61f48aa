"""Failures as the user is told of them."""

import errno
import json
import os
import traceback
from pathlib import Path
from typing import Any

from popmomentum.errors import InputError, ValidationError

FULL_DISK = "The disk is full. Free some space and run the same command again; finished work is kept."
_NO_SPACE = (os.strerror(errno.ENOSPC), os.strerror(errno.EDQUOT))


class FailedValidation(ValidationError):
    """Carries the result of every expectation, to be saved."""

    def __init__(self, message: str, report: Any) -> None:
        super().__init__(message)
        self.report = report


class JobError(Exception):
    """A job failed. The message is all that the user needs to see; the details are saved."""

    def __init__(self, message: str, details: str = "") -> None:
        super().__init__(message, details)
        self.message, self.details = message, details


def says_disk_is_full(text: str) -> bool:
    """Return whether an error's text tells of a full disk. Libraries change its type, but keep its words."""
    return any(words in text for words in _NO_SPACE)


def as_job_error(error: Exception) -> JobError:
    """Return any error in the words that the user is to see."""
    if isinstance(error, JobError):
        return error
    if isinstance(error, FailedValidation):
        return JobError(str(error), json.dumps(error.report, indent=1, ensure_ascii=False))
    if isinstance(error, InputError):
        return JobError(str(error))
    details = "".join(traceback.format_exception(error))
    if says_disk_is_full(details):
        return JobError(FULL_DISK)
    if isinstance(error, MemoryError):
        return JobError(
            "A job ran out of memory. Raise `shards` in config.yaml, or use fewer cores.", details
        )
    if isinstance(error, OSError) and error.filename:
        return JobError(f"{error.filename}: {error.strerror}.", details)
    return JobError(
        f"This is a fault in popmomentum's code{_locate(error)}: {error!r:.500}\nPlease report it.", details
    )


def _locate(error: Exception) -> str:
    """Return the last line of the package that an error passed through, as words to add to a message."""
    package = Path(__file__).parents[1]
    for frame in reversed(traceback.extract_tb(error.__traceback__)):
        if Path(frame.filename).is_relative_to(package):
            return f", at {Path(frame.filename).relative_to(package).as_posix()}, line {frame.lineno}"
    return ""
