"""What a run prints. Snakemake's own account goes to its log file, and to the screen with `--verbose`."""

import logging
import re
import sys
import time
from typing import Any

from tqdm import tqdm

_SECONDS_BETWEEN_LINES = 10
# The manifests take the place of Snakemake's metadata.
_ABOUT_METADATA = re.compile("missing (provenance/)?metadata", re.IGNORECASE)


class Console(logging.Filter):
    """Filters Snakemake's screen output, showing progress and holding back errors until the run ends."""

    def __init__(self, verbose: bool, quiet: bool) -> None:
        super().__init__()
        self.errors: list[str] = []
        self._verbose, self._quiet = verbose, quiet
        self._workflow: Any = None
        self._failed = False
        self.jobs_have_begun = False  # only then does a failure end in `fail`
        self._bar: Any = None
        self._last_line = time.monotonic()

    def attach(self, workflow: Any) -> None:
        self._workflow = workflow
        logging.raiseExceptions = False  # on a full disk, every line of the log would print a traceback
        for handler in logging.getLogger("snakemake.logging").handlers:
            if not isinstance(handler, logging.FileHandler):
                handler.addFilter(self)

    def filter(self, record: logging.LogRecord) -> bool:
        event = getattr(record, "event", None)
        if self._verbose:
            return True
        if self._failed:
            return False
        if self._workflow.executor_plugin is None or self._workflow.dryrun:
            return not _ABOUT_METADATA.search(str(record.msg))
        if event == "progress":
            self._progress(record.__dict__["done"], record.__dict__["total"])
        elif record.levelno >= logging.ERROR and self.jobs_have_begun:
            self.errors.append(str(record.getMessage()))
            return False
        return record.levelno >= logging.WARNING or str(record.msg).startswith("Nothing to be done")

    def say(self, text: str) -> None:
        self._close_bar()
        if not self._quiet:
            print(text, file=sys.stderr)

    def fail(self, text: str) -> None:
        """The last word: what Snakemake has to add would only bury it."""
        self._close_bar()
        if not self._failed:
            print(text, file=sys.stderr)
        self._failed = True

    def _progress(self, done: int, total: int) -> None:
        if self._quiet:
            return
        if sys.stderr.isatty():
            layout = "{l_bar}{bar}| {n} of {total} jobs, {elapsed}"
            self._bar = self._bar or tqdm(total=total, leave=False, bar_format=layout)
            self._bar.update(done - self._bar.n)
        elif time.monotonic() - self._last_line >= _SECONDS_BETWEEN_LINES:
            self._last_line = time.monotonic()
            print(f"{done} of {total} jobs done", file=sys.stderr)

    def _close_bar(self) -> None:
        if self._bar is not None:
            self._bar.close()
