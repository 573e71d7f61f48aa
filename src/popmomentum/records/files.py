"""Checksums, and writing files so that none is ever seen half-written."""

import hashlib
import json
import os
import shutil
import time
import uuid
from pathlib import Path
from typing import Any

# Some file systems keep times to two seconds, so a newer file could change again unnoticed.
_SETTLED_NS = 2_000_000_000


def hash_json(value: Any) -> str:
    """Return the SHA-256 of a value's JSON. The order of keys counts, as the order of scenarios does."""
    return hashlib.sha256(json.dumps(value).encode()).hexdigest()


def file_digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


class Digests:
    """Files' checksums, remembered for as long as the system vouches that a file is untouched.

    That rests on the inode's change time, which, unlike the modification time, no program can set back.
    """

    def __init__(self, cache: Path | None = None) -> None:
        """Start from the checksums that were saved in the file `cache`, if it can be read."""
        self._cache = cache
        try:
            self._known = dict(json.loads(cache.read_bytes())) if cache else {}
        except (OSError, ValueError, TypeError):
            self._known = {}

    def __call__(self, path: Path) -> str | None:
        """Return a file's SHA-256, or None if there is no such file."""
        try:
            return self._find_digest(path)
        except (FileNotFoundError, IsADirectoryError, NotADirectoryError):
            return None

    def _find_digest(self, path: Path) -> str:
        """Return the remembered checksum of an untouched file, or else read the file."""
        status = path.stat()
        state = [status.st_size, status.st_mtime_ns, status.st_ctime_ns, status.st_ino]
        *known_state, digest = self._known.get(str(path), [None])
        if known_state != state:
            # On Windows the "change time" is the time of creation.
            is_settled = os.name == "posix" and time.time_ns() - status.st_ctime_ns > _SETTLED_NS
            digest = file_digest(path)
            if is_settled:
                self._known[str(path)] = [*state, digest]
        return digest

    def save(self, scratch: Path) -> None:
        """Write the checksums of the files that still exist to the cache."""
        if self._cache:
            existing = {path: known for path, known in self._known.items() if Path(path).exists()}
            write_atomically(self._cache, json.dumps(existing), scratch)


def is_dated_in_future(path: Path) -> bool:
    """Return whether a file's date is still to come, as after a copy from a machine whose clock is ahead."""
    return path.exists() and path.stat().st_mtime > time.time()


def flush(path: Path) -> None:
    """Wait until a file's content is on the disk."""
    with path.open("r+b") as file:
        os.fsync(file.fileno())


def make_scratch_path(scratch: Path) -> Path:
    """Return an unused path in a scratch folder, which is made if need be."""
    scratch.mkdir(parents=True, exist_ok=True)
    return scratch / uuid.uuid4().hex


def write_atomically(path: Path, text: str, scratch: Path) -> None:
    """Write a text in the folder `scratch`, on the same file system, and then give it its name."""
    draft = make_scratch_path(scratch)
    draft.write_text(text, encoding="utf-8", newline="\n")
    path.parent.mkdir(parents=True, exist_ok=True)
    draft.replace(path)


def link_or_copy(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    try:
        target.hardlink_to(source)
    except OSError:
        shutil.copyfile(source, target)
