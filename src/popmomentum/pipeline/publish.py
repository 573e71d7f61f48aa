"""Giving finished results their final names, and their dataset its manifest."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from popmomentum.errors import InputError
from popmomentum.pipeline import paths
from popmomentum.pipeline.plan import Plan, Step
from popmomentum.pipeline.presentation import find_step, list_result_files
from popmomentum.pipeline.record import build_manifest, is_current
from popmomentum.records.files import Digests, flush, hash_json, link_or_copy, make_scratch_path
from popmomentum.records.manifest import MANIFEST, PROVENANCE, Manifest, format_manifest, read_manifest

NOTHING_DRAWN = "{file}: the tables hold nothing to draw in this figure."


def publish_file(ready: str, final: str) -> None:
    """Give one finished file its final name."""
    if not Path(ready).stat().st_size:
        raise InputError(NOTHING_DRAWN.format(file=final))
    draft = _make_draft(Path(ready))
    with _explain_refusal(Path(final)):
        draft.replace(final)


class Publication:
    """The files of some finished steps, and the manifest that the dataset has with them in place."""

    def __init__(self, plan: Plan, steps: list[Step], digests: Digests) -> None:
        self._plan, self._digests = plan, digests
        self._folder = paths.RESULTS / plan.name
        self.manifest = build_manifest(plan, steps, self._read_earlier_manifest())
        self._listed: dict[str, str] = {}  # the checksum of each file in the manifest
        for artefact in self.manifest["artefacts"].values():
            self._listed |= artefact["files"]
        self._files = [file for step in steps for file in step.files if file in self._listed]

    def install(self) -> bool:
        """Put the files and their records in place, and return whether anything changed.

        All is ready before the first rename, so a full disk changes nothing.
        """
        drafts = {}
        for file in self._files:
            if not self._is_in_place(file):
                drafts[file] = _make_draft(self._plan.locate(paths.ready(file)))
        seal_path = self._plan.locate(paths.work("logs/seal"))
        if drafts or not has_text(seal_path, self._compute_seal()):
            # The manifest comes last, so `verify` passes no mix of old and new.
            drafts |= self._draft_records(always=bool(drafts))
            self._replace_files(drafts)
            seal_path.write_text(self._compute_seal())
        obsolete = [file for file in list_result_files(self._folder) if self._is_obsolete(file)]
        for file in obsolete:
            (self._folder / file).unlink()
            with suppress(OSError):
                (self._folder / file).parent.rmdir()
        return bool(drafts or obsolete)

    def list_outdated(self) -> list[str]:
        """Return the results that were not asked for this time, and that a change has overtaken."""
        return [name for name in self.manifest["artefacts"] if not self._is_current(self.manifest, name)]

    def _replace_files(self, drafts: dict[str, Path]) -> None:
        for file in drafts:
            (self._folder / file).parent.mkdir(parents=True, exist_ok=True)
            _check_replaceable(self._folder / file)
        for file, draft in drafts.items():
            with _explain_refusal(self._folder / file):
                draft.replace(self._folder / file)

    def _draft_records(self, always: bool) -> dict[str, Path]:
        """Return drafts of the provenance and the manifest, always or where those in place differ."""
        from popmomentum.records.provenance import format_provenance  # slow to import

        drafts = {}
        texts = {PROVENANCE: format_provenance(self.manifest), MANIFEST: format_manifest(self.manifest)}
        for name, text in texts.items():
            if always or not has_text(self._folder / name, text):
                drafts[name] = make_scratch_path(paths.SCRATCH)
                drafts[name].write_bytes(text.encode())
                flush(drafts[name])
        return drafts

    def _compute_seal(self) -> str:
        """Return a checksum of the new manifest and of the records in place.

        While it stays the same, those records need not be written out to be compared.
        """
        in_place = [self._digests(self._folder / name) for name in (MANIFEST, PROVENANCE)]
        return hash_json([self.manifest, *in_place])

    def _read_earlier_manifest(self) -> Manifest | None:
        """Return the manifest in place, less what the config no longer makes and stale extra figures."""
        try:
            manifest = read_manifest(self._folder)
        except InputError:
            return None
        planned = {step.artefact for step in self._plan.results}
        kept = {}
        for name, artefact in manifest["artefacts"].items():
            if name in planned or self._is_current(manifest, name):
                files = artefact["files"].items()
                artefact["files"] = {file: digest for file, digest in files if self._is_expected(file)}
                kept[name] = artefact
        return {**manifest, "artefacts": kept}

    def _is_expected(self, file: str) -> bool:
        """Return whether a file stays in the manifest. One that was built on request may be deleted."""
        step = find_step(self._plan, file)
        if step is not None and not step.on_request:
            return True
        return (self._folder / file).exists()

    def _is_current(self, manifest: Manifest, name: str) -> bool:
        step = find_step(self._plan, name)
        return step is not None and is_current(manifest["artefacts"][name], self._plan.lineage(step))

    def _is_in_place(self, file: str) -> bool:
        ready, final = self._plan.locate(paths.ready(file)), self._folder / file
        if not final.exists():
            return False
        return final.samefile(ready) or self._digests(final) == self._listed[file]

    def _is_obsolete(self, file: str) -> bool:
        """Return whether the config no longer gives a file, or the rest of its artefact was replaced."""
        if file in self._listed:
            return False
        step = self._plan.by_file.get(file)
        return step is None or step.on_request or step.artefact in self.manifest["artefacts"]


def has_text(path: Path, text: str) -> bool:
    return path.is_file() and path.read_bytes() == text.encode()


def _check_replaceable(path: Path) -> None:
    """Refuse a file that another program holds, which cannot be opened for writing either."""
    if os.access(path, os.W_OK):
        with _explain_refusal(path):
            path.open("r+b").close()


@contextmanager
def _explain_refusal(path: Path) -> Iterator[None]:
    """Turn the system's refusal to replace a file into a message about that file."""
    try:
        yield
    except (PermissionError, IsADirectoryError) as error:
        raise InputError(
            f"{path} cannot be replaced: {error.strerror}. If it is open in Excel or another program, close "
            "it and run the same command again; finished work is kept."
        ) from None


def _make_draft(ready: Path) -> Path:
    """Return a second name for a file, or a copy, that is safely on disk and can be renamed."""
    draft = make_scratch_path(paths.SCRATCH)
    link_or_copy(ready, draft)
    flush(draft)
    return draft
