"""The jobs of one dataset, from its config and the catalog."""

from collections.abc import Iterable
from functools import cached_property
from pathlib import Path
from typing import Any

from popmomentum.catalog import STAGES, TABLES, module_of, plan_stages, settings_of
from popmomentum.config.dataset import Dataset
from popmomentum.errors import InputError
from popmomentum.pipeline.code import code_digest, package_version
from popmomentum.pipeline.jobs import WHOLE, Job, Piece, Product
from popmomentum.pipeline.shards import Shards, plain_megabytes, shard_count
from popmomentum.records.files import Digests
from popmomentum.records.manifest import Lineage, SourceFile
from popmomentum.records.publishers import source_record
from popmomentum.sources.files import reading_settings, take_inventory


class Plan:
    """A dataset's jobs from its sources to its tables, in running order."""

    def __init__(self, project: Path, name: str, settings: Dataset, digests: Digests) -> None:
        self.project, self.name, self.settings, self._digests = project, name, settings, digests
        self._inventory = take_inventory(project, settings)
        self.files = {role: [each.path for each in found] for role, found in self._inventory.by_role.items()}
        self.stages = plan_stages(settings, self.files)
        self._megabytes = sum(plain_megabytes(project, *each) for each in self.files.items())
        self.shards = Shards(settings.shards or shard_count(self._megabytes), settings.combine_regions)
        self.jobs: dict[tuple[str, str], Job] = {}
        self._pieces: dict[str, list[Piece]] = {}  # of each input that a stage can name, by shard
        self._lineages: dict[Job, Lineage] = {}
        for role in self.files:
            self._plan_source(role)
        for stage, inputs in self.stages.items():
            self._plan_stage(stage, inputs)
        self._plan_accounts()

    def add(self, rule: str, part: str, task: str, **details: Any) -> Job:
        details.setdefault("megabytes", self._megabytes / self.shards.count)
        self.jobs[rule, part] = Job(rule, self.name, part, task, **details)
        return self.jobs[rule, part]

    @property
    def tables(self) -> list[str]:
        return [name for name in self._pieces if name in TABLES]

    def pieces(self, name: str, regions: Iterable[str] | None = None) -> list[Piece]:
        """The files of an input, or those that hold some regions."""
        pieces = self._pieces[name]
        if regions is None or len(pieces) == 1:
            return pieces
        return [pieces[shard] for shard in sorted(set(map(self.shards.of, regions)) or {0})]

    def given(self, keys: Iterable[str] | None = None) -> dict[str, Any]:
        """Some settings, or all that can change a result, as JSON."""
        included = None if keys is None else set(keys)
        return self.settings.model_dump(mode="json", by_alias=True, include=included, exclude={"shards"})

    @cached_property
    def source_files(self) -> dict[str, SourceFile]:
        found: dict[str, SourceFile] = {}
        for role, files in self.files.items():
            for file in files:
                digest = self.source_digest(file)
                record = source_record(self.project, file, digest)
                found.setdefault(file, {"sha256": digest, "roles": [], "record": record})
                found[file]["roles"].append(role)
        return found

    def source_digest(self, file: str) -> str:
        if digest := self._digests(self.project / file):
            return digest
        raise InputError(f"{file}: no such file. Paths in config.yaml are relative to its folder.")

    def lineage(self, job: Job) -> Lineage:
        if job not in self._lineages:
            steps = job.ancestry
            files = sorted({file for step in steps for file in step.sources})
            packages = sorted({package for step in steps for package in step.packages})
            self._lineages[job] = {
                "sources": {file: self.source_files[file]["sha256"] for file in files},
                "settings": dict(sorted({k: v for step in steps for k, v in step.settings.items()}.items())),
                "code": code_digest(frozenset().union(*(step.modules for step in steps))),
                "packages": {package: package_version(package) for package in packages},
            }
        return self._lineages[job]

    def _plan_source(self, role: str) -> None:
        first = self.jobs.get(("ingest", next(iter(self.files))))
        job = self.add(
            "ingest",
            role,
            "ingest",
            needs={"spellings": [Piece(first, "regions.json")]} if first else {},
            sources=tuple(self.files[role]),
            settings={
                f"reading.{role}": reading_settings(self.settings, role, self._inventory.by_role[role])
            },
            arguments={
                "role": role,
                "shards": self.shards.count,
                "unread": self._inventory.unread,
                **self.given(["combine_regions"]),
            },
            code=("sources",),
        )
        name, shards = f"sources/{role}", range(self.shards.count)
        self._pieces[name] = [Piece(job, f"{shard}.arrow") for shard in shards]
        self._pieces[f"notes/{name}"] = [Piece(job, f"{shard}.notes.arrow") for shard in shards]
        needs = {name: [Piece(job, f"{shard}.placed.arrow") for shard in shards]}
        self.add("export", name, "export", needs=needs, product=Product(name, "source", (f"{name}.parquet",)))

    def _plan_stage(self, name: str, inputs: tuple[str, ...]) -> None:
        stage = STAGES[name]
        shared = {
            "settings": self.given(settings_of(name)),
            "code": (module_of(name), "validation.checks", *map(module_of, stage.replays)),
        }
        if stage.by_region:
            jobs = [
                self.add(name, str(shard), "stage", **self._shard_inputs(name, inputs, shard), **shared)
                for shard in range(self.shards.count)
            ]
        else:
            regions = stage.reads_regions(self.settings)
            needs = {each: self.pieces(each, regions) for each in inputs}
            arguments = {"stage": name, "regions": regions}
            jobs = [self.add(name, WHOLE, "stage", needs=needs, arguments=arguments, **shared)]
        self._pieces[f"notes/{name}"] = [Piece(job, "notes.arrow") for job in jobs]
        for table in stage.makes:
            self._plan_table(table, jobs)

    def _shard_inputs(self, stage: str, inputs: tuple[str, ...], shard: int) -> dict[str, Any]:
        unsplit = [name for name in inputs if len(self._pieces[name]) < self.shards.count]
        needs = {name: [self._pieces[name][0 if name in unsplit else shard]] for name in inputs}
        arguments = {"stage": stage, "shard": shard, "shards": self.shards.count, "unsplit": unsplit}
        return {"needs": needs, "arguments": arguments}

    def _plan_table(self, name: str, makers: list[Job]) -> None:
        self._pieces[name] = [Piece(job, f"{name}.arrow") for job in makers]
        needs = {name: self._pieces[name], "reports": [Piece(job, f"{name}.json") for job in makers]}
        self.add("export", name, "export", needs=needs, product=table_product(name))

    def _plan_accounts(self) -> None:
        """The two jobs that look over the whole dataset."""
        notes = [piece for name, each in self._pieces.items() if name.startswith("notes/") for piece in each]
        warnings = [Piece(piece.job, "warnings.arrow") for piece in notes if piece.job.task == "stage"]
        self._plan_table("notes", [self.add("notes", WHOLE, "notes", needs={"notes": notes + warnings})])
        if self.settings.focus and self.files:
            needs = {role: [Piece(self.jobs["ingest", role], "regions.json")] for role in self.files}
            self.add("focus", WHOLE, "focus", needs=needs, settings=self.given(["focus", "combine_regions"]))


def table_product(name: str) -> Product:
    report = f"validation/{name}.json"
    if TABLES[name].published:
        return Product(f"tables/{name}", "table", (f"tables/{name}.parquet", f"tables/{name}.csv", report))
    return Product(f"intermediate/{name}", "intermediate", (f"intermediate/{name}.parquet", report))
