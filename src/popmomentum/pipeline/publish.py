"""Moving a dataset's finished work to its final names, once all that was asked for has passed."""

from contextlib import suppress
from pathlib import Path

from popmomentum.errors import InputError
from popmomentum.pipeline.jobs import Job, Piece
from popmomentum.pipeline.presentation import job_for, result_files
from popmomentum.pipeline.project import Project
from popmomentum.pipeline.record import build_manifest, is_current
from popmomentum.pipeline.store import RESULTS
from popmomentum.records.files import flush, link_or_copy, scratch_path
from popmomentum.records.manifest import MANIFEST, PROVENANCE, Manifest, format_manifest, read_manifest


class Publication:
    """The products of some finished jobs, and the manifest that the dataset has with them in place."""

    def __init__(self, project: Project, dataset: str, jobs: list[Job]) -> None:
        self._store, self._plan = project.store, project.plan(dataset)
        self.folder = project.path / RESULTS / dataset
        asked = {file: Piece(job, file) for job in jobs if job.product for file in job.product.files}
        self._pieces = {
            file: each for file, each in asked.items() if file in self._store.receipts[each.job]["files"]
        }
        self._not_drawn = asked.keys() - self._pieces.keys()
        self.manifest = build_manifest(self._plan, self._store.receipts, jobs, self._earlier())

    def is_in_place(self) -> bool:
        records = all(_holds(self.folder / name, text) for name, text in self._records().items())
        return records and not self._changed() and not self._obsolete()

    def install(self) -> None:
        """Every file is ready before the first one is renamed, so a full disk changes nothing."""
        drafts = {}
        for file in self._changed():
            drafts[file] = scratch_path(self._store.scratch)
            link_or_copy(self._store.path(self._pieces[file]), drafts[file])
        for name, text in self._records().items():
            if not _holds(self.folder / name, text):
                drafts[name] = scratch_path(self._store.scratch)
                drafts[name].write_bytes(text.encode())
        for file, draft in drafts.items():
            flush(draft)
            (self.folder / file).parent.mkdir(parents=True, exist_ok=True)
        for file, draft in drafts.items():
            draft.replace(self.folder / file)
        for path in self._obsolete():
            path.unlink()
            with suppress(OSError):
                path.parent.rmdir()

    def outdated(self) -> list[str]:
        """Results that were not asked for this time, and that a change has overtaken."""
        return [name for name in self.manifest["artefacts"] if not self._is_current(self.manifest, name)]

    def _records(self) -> dict[str, str]:
        from popmomentum.records.provenance import format_provenance

        return {PROVENANCE: format_provenance(self.manifest), MANIFEST: format_manifest(self.manifest)}

    def _earlier(self) -> Manifest | None:
        """The manifest in place, less what the config no longer makes and extra figures that are stale."""
        try:
            manifest = read_manifest(self.folder)
        except InputError:
            return None
        planned = {job.product.name for job in self._plan.jobs.values() if job.product}
        kept = [name for name in manifest["artefacts"] if name in planned or self._is_current(manifest, name)]
        return {**manifest, "artefacts": {name: manifest["artefacts"][name] for name in kept}}

    def _is_current(self, manifest: Manifest, name: str) -> bool:
        artefact = manifest["artefacts"][name]
        job = job_for(self._plan, name)
        return job is not None and is_current(artefact, self._plan.lineage(job))

    def _changed(self) -> list[str]:
        return [file for file, piece in self._pieces.items() if not self._matches(self.folder / file, piece)]

    def _matches(self, path: Path, piece: Piece) -> bool:
        if path.exists() and path.samefile(self._store.path(piece)):
            return True
        return self._store.digests(path) == self._store.receipts[piece.job]["files"][piece.file]

    def _obsolete(self) -> list[Path]:
        """Only files with the names of results: a user's own files in the folder are left alone."""
        listed = {file for artefact in self.manifest["artefacts"].values() for file in artefact["files"]}
        planned = {file for job in self._plan.jobs.values() if job.product for file in job.product.files}
        kept = (listed | planned) - self._not_drawn
        return [self.folder / file for file in result_files(self.folder) if file not in kept]


def _holds(path: Path, text: str) -> bool:
    return path.is_file() and path.read_bytes() == text.encode()
