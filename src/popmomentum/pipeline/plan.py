"""A dataset's steps from its sources to its tables, and all that each depends on."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from popmomentum.catalog import STAGES, TABLES, list_settings, name_module, plan_stages
from popmomentum.config.dataset import Dataset
from popmomentum.errors import InputError
from popmomentum.pipeline import paths
from popmomentum.pipeline.code import code_digest, package_version
from popmomentum.records.files import Digests, hash_json
from popmomentum.records.manifest import Kind, Lineage, SourceFile
from popmomentum.records.publishers import find_source_record
from popmomentum.sources.files import Inventory, reading_settings
from popmomentum.tasks.shards import choose_shards, estimate_megabytes

_LIBRARIES = ("great-expectations", "numpy", "pandas", "popmomentum", "pyarrow", "scipy")
_READING_LIBRARIES = (*_LIBRARIES, "pycountry", "python-calamine")


@dataclass(eq=False)
class Step:
    """A rule's job for one dataset, or its jobs for all the dataset's shards."""

    name: str
    task: str  # a module of `tasks`
    outputs: list[str]
    inputs: Mapping[str, "Step"] = field(default_factory=dict)  # the maker of each, by name
    sources: tuple[str, ...] = ()  # the raw files that it reads
    settings: Mapping[str, Any] = field(default_factory=dict)  # those that its fingerprint covers
    arguments: Mapping[str, Any] = field(default_factory=dict)  # for its task
    code: tuple[str, ...] = ()  # modules that the task finds by name
    packages: tuple[str, ...] = _LIBRARIES
    artefact: str = ""  # the manifest's entry for its outputs, if they are published
    kind: Kind = "table"
    on_request: bool = False  # published only when it is named

    @cached_property
    def ancestry(self) -> list["Step"]:
        """The step and all before it, each after those that it needs."""
        earlier = [step for parent in self.inputs.values() for step in parent.ancestry]
        return [*dict.fromkeys(earlier), self]

    @cached_property
    def files(self) -> list[str]:
        """Its outputs by their paths in the dataset's results; none if they are not published."""
        if not self.artefact:
            return []
        return [output.removeprefix(paths.ready("")) for output in self.outputs]


class Plan:
    """A dataset's steps. `presentation.plan_presentation` adds those of its figures and pages."""

    def __init__(self, project: Path, name: str, settings: Dataset, inventory: Inventory, digests: Digests):
        self.project, self.name, self.settings, self.inventory = project, name, settings, inventory
        self.files = {role: [source.path for source in found] for role, found in inventory.by_role.items()}
        self.megabytes = sum(estimate_megabytes(project, role, files) for role, files in self.files.items())
        self.shards = choose_shards(settings, self.megabytes)
        self.steps: dict[str, Step] = {}
        self.makers: dict[str, Step] = {}  # of each input that a step can name
        self.by_file: dict[str, Step] = {}  # the step that makes each result
        self._digests = digests
        self._dumped = settings.model_dump(mode="json", by_alias=True, exclude={"shards"})
        self._lineages: dict[Step, Lineage] = {}
        self._fingerprints: dict[Step, str] = {}
        for role in self.files:
            self._plan_source(role)
        for stage, inputs in plan_stages(settings, self.files).items():
            self._plan_stage(stage, inputs)
        self._plan_notes()
        self._plan_config_check()

    def add(self, name: str, task: str, outputs: list[str], inputs: Iterable[str] = (), **more: Any) -> Step:
        """Add a step and return it. `more` are its other fields."""
        makers = {input_name: self.makers[input_name] for input_name in inputs}
        self.steps[name] = Step(name, task, outputs, makers, **more)
        return self.steps[name]

    def add_result(self, name: str, task: str, files: list[str], inputs: Iterable[str], **more: Any) -> Step:
        """Add a step whose files are published, and return it. Later steps name it `ready/<name>`."""
        more.setdefault("artefact", name)
        step = self.add(name, task, list(map(paths.ready, files)), inputs, **more)
        self.makers[f"ready/{name}"] = step
        self.by_file |= dict.fromkeys(files, step)
        return step

    @property
    def tables(self) -> list[str]:
        return [name for name in self.makers if name in TABLES]

    @property
    def results(self) -> list[Step]:
        """The steps whose files a whole run publishes."""
        return [step for step in self.steps.values() if step.artefact and not step.on_request]

    def expand(self, pattern: str, shard: int | None = None) -> list[str]:
        """Return a pattern's paths in this dataset, for one shard or for all."""
        if shard is None and "{shard}" in pattern:
            return [pattern.format(dataset=self.name, shard=number) for number in range(self.shards.count)]
        return [pattern.format(dataset=self.name, shard=shard)]

    def locate(self, pattern: str) -> Path:
        """Return the path in this dataset of a pattern that has no shard."""
        return Path(pattern.format(dataset=self.name))

    def dump_settings(self, keys: Collection[str] | None = None) -> dict[str, Any]:
        """Return some settings, or all that can change a result, as they are written in JSON."""
        return {key: value for key, value in self._dumped.items() if keys is None or key in keys}

    @cached_property
    def source_files(self) -> dict[str, SourceFile]:
        """Each raw file's checksum when the run was planned, its roles, and its publisher's record."""
        found: dict[str, SourceFile] = {}
        for role, files in self.files.items():
            for file in files:
                if file not in found:
                    digest = self.source_digest(file)
                    record = find_source_record(self.project, file, digest)
                    found[file] = {"sha256": digest, "roles": [], "record": record}
                found[file]["roles"].append(role)
        return found

    def source_digest(self, file: str) -> str:
        """Return a raw file's checksum as it is now."""
        digest = self._digests(self.project / file)
        if digest is None:
            raise InputError(f"{file}: no such file. Paths in config.yaml are relative to its folder.")
        return digest

    def lineage(self, step: Step) -> Lineage:
        """Return the raw files, settings, code and libraries of a step and of all before it."""
        if step not in self._lineages:
            files: set[str] = set()
            modules: set[str] = set()
            packages: set[str] = set()
            settings: dict[str, Any] = {}
            for earlier in step.ancestry:
                files.update(earlier.sources)
                modules.update([f"tasks.{earlier.task}", *earlier.code])
                packages.update(earlier.packages)
                settings.update(earlier.settings)
            self._lineages[step] = {
                "sources": {file: self._get_planned_digest(file) for file in sorted(files)},
                "settings": dict(sorted(settings.items())),
                "code": code_digest(frozenset(modules)),
                "packages": {package: package_version(package) for package in sorted(packages)},
            }
        return self._lineages[step]

    def fingerprint(self, step: Step) -> str:
        """Return a checksum that changes with any raw file, any setting or any code behind a step."""
        if step not in self._fingerprints:
            before = [self.fingerprint(parent) for parent in step.inputs.values()]
            own = [self.lineage(step), step.arguments, self.shards.count, self.shards.groups]
            self._fingerprints[step] = hash_json([before, own])[:32]
        return self._fingerprints[step]

    def _get_planned_digest(self, file: str) -> str:
        if file in self.source_files:
            return self.source_files[file]["sha256"]
        return self.source_digest(file)  # a map

    def _plan_source(self, role: str) -> None:
        name, sources = f"sources/{role}", self.inventory.by_role[role]
        self.makers[name] = self.makers[f"notes/{name}"] = self.add(
            f"ingest/{role}",
            "ingest",
            [paths.made(name)],
            list(self.makers)[:1],  # the first role's spellings of regions hold for the others
            sources=tuple(self.files[role]),
            settings={f"reading.{role}": reading_settings(self.settings, role, sources)},
            arguments={"role": role, "unread": self.inventory.unread},
            code=("sources",),
            packages=_READING_LIBRARIES,
        )
        self.add_result(name, "export", [f"{name}.parquet"], [name], kind="source")

    def _plan_stage(self, name: str, inputs: tuple[str, ...]) -> None:
        stage = STAGES[name]
        made = [*stage.makes, f"notes/{name}"]
        step = self.add(
            name,
            "stage",
            list(map(paths.made, made)),
            inputs,
            settings=self.dump_settings(list_settings(name)) | self._dump_expectations(stage.makes),
            arguments={"stage": name},
            code=("validation.checks", *map(name_module, (name, *stage.replays))),
        )
        self.makers |= dict.fromkeys(made, step)
        for table in stage.makes:
            self._plan_table(table)

    def _plan_table(self, table: str) -> None:
        artefact = name_artefact(table)
        files = [f"{artefact}.parquet", f"expectations/{table}.json", f"validation/{table}.json"]
        if not TABLES[table].published:
            self.add_result(artefact, "export", files, [table], kind="intermediate")
            return
        self.add_result(artefact, "export", files, [table], kind="table")
        csv, is_unasked = f"{artefact}.csv", "csv" not in self.settings.formats
        self.add_result(csv, "csv", [csv], [f"ready/{artefact}"], artefact=artefact, on_request=is_unasked)

    def _plan_notes(self) -> None:
        tables = ["region_members"]
        if self.settings.projection.scenarios:
            tables.append("schedule_constants")  # for their base years
        inputs = [name for name in self.makers if name.startswith("notes/") or name in tables]
        settings = self._dump_expectations(["notes"]) | self.dump_settings(["projection"])
        self.makers["notes"] = self.add("notes", "notes", [paths.made("notes")], inputs, settings=settings)
        self._plan_table("notes")

    def _plan_config_check(self) -> None:
        sources = []
        if self.settings.focus:
            sources = [f"sources/{role}" for role in self.files]
        settings = self.dump_settings(["focus", "combine_regions", "aggregate_regions"])
        self.add("check_config", "check_config", [paths.CHECKED], sources, settings=settings)

    def _dump_expectations(self, tables: Iterable[str]) -> dict[str, Any]:
        """Return the user's own expectations of some tables, each table's as a setting of its own."""
        given = self._dumped["expectations"]
        return {f"expectations.{table}": given[table] for table in tables if table in given}


def name_artefact(table: str) -> str:
    """Return a table's name in the manifest, which is its path in the results without the suffix."""
    return f"tables/{table}" if TABLES[table].published else f"intermediate/{table}"
