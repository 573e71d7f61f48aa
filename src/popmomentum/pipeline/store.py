"""Finished work, filed in results/.work under a checksum of all that went into it.

A job's folder appears in one rename, with a receipt of its files' checksums, and never changes. So neither
a kill nor a job left over from another run can put wrong work under a right key.
"""

import json
import shutil
from collections.abc import Iterable
from pathlib import Path
from typing import Any, TypedDict

from popmomentum.pipeline.jobs import Job, Piece
from popmomentum.records.files import Digests, file_digest, scratch_path, start_flushing

RESULTS = Path("results")
WORK = RESULTS / ".work"
_RECEIPT = "receipt.json"


class Receipt(TypedDict):
    key: str
    files: dict[str, str]
    facts: dict[str, Any]


class Store:
    def __init__(self, project: Path) -> None:
        self.root = project / WORK
        self.scratch = self.root / "scratch"
        self.digests = Digests(self.root / "digests.json")
        self.receipts: dict[Job, Receipt] = {}

    def path(self, piece: Piece) -> Path:
        return self._folder(piece.job, self.receipts[piece.job]["key"]) / piece.file

    def find(self, job: Job, key: str, check: bool) -> bool:
        """Look for finished work and take up its receipt. With `check`, damaged work is thrown away."""
        folder = self._folder(job, key)
        try:
            receipt = json.loads((folder / _RECEIPT).read_bytes())
            intact = not check or all(self.digests(folder / n) == d for n, d in receipt["files"].items())
        except (OSError, ValueError, KeyError, TypeError):
            intact = False
        if intact:
            self.receipts[job] = receipt
        elif check and folder.exists():
            self._remove(folder)
        return intact

    def draft(self) -> Path:
        folder = scratch_path(self.scratch)
        folder.mkdir()
        return folder

    def commit(self, job: Job, key: str, draft: Path, facts: dict[str, Any]) -> None:
        paths = sorted(path for path in draft.rglob("*") if path.is_file())
        files = {path.relative_to(draft).as_posix(): file_digest(path) for path in paths}
        for path in paths if job.product else ():
            start_flushing(path)
        receipt: Receipt = {"key": key, "files": files, "facts": facts}
        (draft / _RECEIPT).write_text(json.dumps(receipt), encoding="utf-8")
        self.discard(job)
        folder = self._folder(job, key)
        folder.parent.mkdir(parents=True, exist_ok=True)
        draft.rename(folder)
        self.receipts[job] = receipt

    def discard(self, job: Job) -> None:
        self.receipts.pop(job, None)
        if (place := self._place(job)).exists():
            self._remove(place)

    def prune(self, dataset: str, planned: Iterable[Job]) -> None:
        """Throw away the work of shards and stages that a dataset no longer has."""
        kept = set(map(self._place, planned))
        for place in (self.root / "jobs" / dataset).glob("*/*"):
            if place not in kept:
                self._remove(place)

    def _remove(self, folder: Path) -> None:
        shutil.rmtree(folder.rename(scratch_path(self.scratch)), ignore_errors=True)

    def _place(self, job: Job) -> Path:
        return self.root / "jobs" / job.dataset / job.rule / job.part.replace("/", ".")

    def _folder(self, job: Job, key: str) -> Path:
        return self._place(job) / key[:32]
