"""What `popmomentum run` prints. Snakemake's own account goes to its log, or with `--verbose` here."""

import logging
import re
import sys
import time
from contextvars import ContextVar
from typing import Any

from tqdm import tqdm

_SECONDS_BETWEEN_LINES = 10
# Snakemake has no record of publishing what `popmomentum run` put in place.
_ABOUT_METADATA = re.compile("missing (provenance/)?metadata", re.IGNORECASE)


class Console(logging.Filter):
    """Filters Snakemake's screen output, showing progress and holding back errors until the run ends."""

    def __init__(self, verbose: bool, quiet: bool) -> None:
        super().__init__()
        self.errors: list[str] = []  # held back
        self._verbose, self._quiet = verbose, quiet
        self.is_working = False  # as in a dry run, whose whole account is shown
        self.has_spoken = False
        self.has_failed = False
        # A project's own rules run in a second pass, on the published results.
        self.has_other_rules = False
        self.has_published = False
        self._bar: Any = None
        self._last_line = time.monotonic()

    def attach(self) -> None:
        """Start filtering what Snakemake prints. Its log file still gets everything."""
        logging.raiseExceptions = False  # on a full disk, every line of the log would print a traceback
        for handler in logging.getLogger("snakemake.logging").handlers:
            if not isinstance(handler, logging.FileHandler):
                handler.addFilter(self)

    def filter(self, record: logging.LogRecord) -> bool:
        """Return whether one of Snakemake's messages is to be printed."""
        if self.has_failed:
            return False
        if self._verbose or self.has_published:
            return True
        if not self.is_working:
            return not _ABOUT_METADATA.search(str(record.msg))
        if getattr(record, "event", None) == "progress":
            self._show_progress(record.__dict__["done"], record.__dict__["total"])
        elif record.levelno >= logging.ERROR:
            self.errors.append(str(record.getMessage()))
        return record.levelno == logging.WARNING

    def say(self, text: str) -> None:
        self._close_bar()
        self.has_spoken = True
        if not self._quiet:
            print(text, file=sys.stderr)

    def fail(self, text: str) -> None:
        """Print why the run failed, and nothing after it: what Snakemake has to add would only bury it."""
        self._close_bar()
        if not self.has_failed:
            print(text, file=sys.stderr)
        self.has_failed = True

    def _show_progress(self, done: int, total: int) -> None:
        if self._quiet:
            return
        if sys.stderr.isatty():
            layout = "{l_bar}{bar}| {n} of {total} jobs, {elapsed}"
            if self._bar is None:
                self._bar = tqdm(total=total, leave=False, bar_format=layout)
            self._bar.update(done - self._bar.n)
        elif time.monotonic() - self._last_line >= _SECONDS_BETWEEN_LINES:
            self._last_line = time.monotonic()
            print(f"{done} of {total} jobs done", file=sys.stderr)

    def _close_bar(self) -> None:
        if self._bar is not None:
            self._bar.close()


# Set by `popmomentum run`, and unset under plain Snakemake.
COMMAND: ContextVar[Console | None] = ContextVar("command", default=None)
