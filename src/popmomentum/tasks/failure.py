"""Failures as the user is told of them."""

import errno
import json
import os
import traceback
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
    """Libraries wrap the system's error in types of their own, but they keep its words."""
    return any(words in text for words in _NO_SPACE)


def as_job_error(error: Exception) -> JobError:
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
    return JobError(f"This is a fault in popmomentum. Please report it: {error!r:.300}", details)
