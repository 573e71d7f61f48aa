"""Giving finished results their final names, and their dataset its manifest."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from popmomentum.errors import InputError
from popmomentum.pipeline import paths
from popmomentum.pipeline.plan import Plan, Step
from popmomentum.pipeline.presentation import result_files, step_for
from popmomentum.pipeline.record import build_manifest, is_current
from popmomentum.records.files import Digests, digest_of, flush, link_or_copy, scratch_path
from popmomentum.records.manifest import MANIFEST, PROVENANCE, Manifest, format_manifest, read_manifest


def link(ready: str, final: str) -> None:
    """Publish one file."""
    if not Path(ready).stat().st_size:
        raise nothing_drawn(final)
    draft = _draft(Path(ready))
    with _naming(Path(final)):
        draft.replace(final)


def nothing_drawn(file: str) -> InputError:
    return InputError(f"{file}: the tables hold nothing to draw in this figure.")


class Publication:
    """The files of some finished steps, and the manifest that the dataset has with them in place."""

    def __init__(self, plan: Plan, steps: list[Step], digests: Digests) -> None:
        self._plan, self._digests = plan, digests
        self._folder = paths.RESULTS / plan.name
        self._seal_path = Path(*plan.expand(paths.work("logs/seal")))
        self.manifest = build_manifest(plan, steps, self._earlier())
        self._listed = {
            file: digest
            for each in self.manifest["artefacts"].values()
            for file, digest in each["files"].items()
        }
        self._files = [file for step in steps for file in step.files if file in self._listed]

    def install(self) -> bool:
        """Whether anything changed. All is ready before the first rename, so a full disk changes nothing."""
        drafts = {file: _draft(self._ready(file)) for file in self._files if not self._is_in_place(file)}
        is_sealed = not drafts and holds(self._seal_path, self._seal())
        if not is_sealed:
            drafts |= self._records(is_new=bool(drafts))
        for file in drafts:
            (self._folder / file).parent.mkdir(parents=True, exist_ok=True)
            _check_replaceable(self._folder / file)
        # The manifest comes last, so `verify` passes no mix of old and new.
        for file, draft in drafts.items():
            with _naming(self._folder / file):
                draft.replace(self._folder / file)
        if not is_sealed:
            self._seal_path.write_text(self._seal())
        unlisted = (file for file in result_files(self._folder) if file not in self._listed)
        return self._remove(unlisted) or bool(drafts)

    def outdated(self) -> list[str]:
        """Results that were not asked for this time, and that a change has overtaken."""
        return [name for name in self.manifest["artefacts"] if not self._is_current(self.manifest, name)]

    def _records(self, is_new: bool) -> Iterator[tuple[str, Path]]:
        from popmomentum.records.provenance import format_provenance

        for name, as_text in ((PROVENANCE, format_provenance), (MANIFEST, format_manifest)):
            text, draft = as_text(self.manifest), scratch_path(paths.SCRATCH)
            if is_new or not holds(self._folder / name, text):
                draft.write_bytes(text.encode())
                flush(draft)
                yield name, draft

    def _seal(self) -> str:
        """While this stays the same, the records in place need not be written out to be compared."""
        return digest_of(
            [self.manifest, *(self._digests(self._folder / name) for name in (MANIFEST, PROVENANCE))]
        )

    def _earlier(self) -> Manifest | None:
        """The manifest in place, less what the config no longer makes and extra figures that are stale."""
        try:
            manifest = read_manifest(self._folder)
        except InputError:
            return None
        planned = {step.artefact for step in self._plan.results}
        kept = [name for name in manifest["artefacts"] if name in planned or self._is_current(manifest, name)]
        artefacts = {name: manifest["artefacts"][name] for name in kept}
        for artefact in artefacts.values():
            artefact["files"] = {n: d for n, d in artefact["files"].items() if self._is_expected(n)}
        return {**manifest, "artefacts": artefacts}

    def _is_expected(self, file: str) -> bool:
        """A file that only its name would ask for may be deleted."""
        step = step_for(self._plan, file)
        return (step is not None and not step.on_request) or (self._folder / file).exists()

    def _is_current(self, manifest: Manifest, name: str) -> bool:
        step = step_for(self._plan, name)
        return step is not None and is_current(manifest["artefacts"][name], self._plan.lineage(step))

    def _ready(self, file: str) -> Path:
        return Path(*self._plan.expand(paths.ready(file)))

    def _is_in_place(self, file: str) -> bool:
        ready, final = self._ready(file), self._folder / file
        return final.exists() and (final.samefile(ready) or self._digests(final) == self._listed[file])

    def _remove(self, unlisted: Iterable[str]) -> bool:
        """Results that the config no longer gives, or whose fellow files have been replaced."""
        steps = {file: self._plan.by_file.get(file) for file in unlisted}
        artefacts = self.manifest["artefacts"]
        obsolete = [
            file for file, step in steps.items() if not step or step.on_request or step.artefact in artefacts
        ]
        for path in map(self._folder.joinpath, obsolete):
            path.unlink()
            with suppress(OSError):
                path.parent.rmdir()
        return bool(obsolete)


def holds(path: Path, text: str) -> bool:
    return path.is_file() and path.read_bytes() == text.encode()


def _check_replaceable(path: Path) -> None:
    """A file that another program holds cannot be opened for writing either."""
    if os.access(path, os.W_OK):
        with _naming(path):
            path.open("r+b").close()


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    """Turn the system's refusal to replace a file into a message about that file."""
    try:
        yield
    except (PermissionError, IsADirectoryError) as error:
        raise InputError(
            f"{path} cannot be replaced: {error.strerror}. If it is open in Excel or another program, close "
            "it and run the same command again; finished work is kept."
        ) from None


def _draft(ready: Path) -> Path:
    draft = scratch_path(paths.SCRATCH)
    link_or_copy(ready, draft)
    flush(draft)
    return draft
