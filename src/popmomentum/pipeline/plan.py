"""A dataset's steps from its sources to its tables, and all that each depends on."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from popmomentum.catalog import STAGES, TABLES, module_of, plan_stages, settings_of
from popmomentum.config.dataset import Dataset
from popmomentum.errors import InputError
from popmomentum.pipeline import paths
from popmomentum.pipeline.code import code_digest, package_version
from popmomentum.records.files import Digests, digest_of
from popmomentum.records.manifest import Kind, Lineage, SourceFile
from popmomentum.records.publishers import source_record
from popmomentum.sources.files import Inventory, reading_settings
from popmomentum.tasks.shards import plain_megabytes, shards_for

_LIBRARIES = ("great-expectations", "numpy", "pandas", "popmomentum", "pyarrow", "scipy")
_READING_LIBRARIES = (*_LIBRARIES, "pycountry", "python-calamine")


@dataclass(eq=False)
class Step:
    """A rule's job for one dataset, or its jobs for all the dataset's shards."""

    name: str
    task: str  # a module of `tasks`
    outputs: list[str]
    inputs: Mapping[str, "Step"] = field(default_factory=dict)  # the maker of each, by name
    sources: tuple[str, ...] = ()
    settings: Mapping[str, Any] = field(default_factory=dict)
    arguments: Mapping[str, Any] = field(default_factory=dict)
    code: tuple[str, ...] = ()  # modules that the task finds by name
    packages: tuple[str, ...] = _LIBRARIES
    artefact: str = ""  # the manifest's entry for its outputs, if they are published
    kind: Kind = "table"
    on_request: bool = False  # published only when it is named

    @cached_property
    def ancestry(self) -> list["Step"]:
        """The step and all before it, each after those that it needs."""
        return [*dict.fromkeys(step for parent in self.inputs.values() for step in parent.ancestry), self]

    @cached_property
    def files(self) -> list[str]:
        """Its outputs by their paths in the dataset's results."""
        return [each.removeprefix(paths.ready("")) for each in self.outputs if self.artefact]


class Plan:
    def __init__(self, project: Path, name: str, settings: Dataset, inventory: Inventory, digests: Digests):
        self.project, self.name, self.settings, self._digests = project, name, settings, digests
        self.inventory = inventory
        self.files = {role: [each.path for each in found] for role, found in inventory.by_role.items()}
        self.megabytes = sum(plain_megabytes(project, *each) for each in self.files.items())
        self.shards = shards_for(settings, self.megabytes)
        self.steps: dict[str, Step] = {}
        self.makers: dict[str, Step] = {}  # of each input that a step can name
        self.by_file: dict[str, Step] = {}
        self._given = settings.model_dump(mode="json", by_alias=True, exclude={"shards"})
        self._lineages: dict[Step, Lineage] = {}
        self._fingerprints: dict[Step, str] = {}
        for role in self.files:
            self._plan_source(role)
        for stage, inputs in plan_stages(settings, self.files).items():
            self._plan_stage(stage, inputs)
        self._plan_accounts()

    def add(self, name: str, task: str, outputs: list[str], inputs: Iterable[str] = (), **more: Any) -> Step:
        makers = {each: self.makers[each] for each in inputs}
        self.steps[name] = Step(name, task, outputs, makers, **more)
        return self.steps[name]

    def add_result(self, name: str, task: str, files: list[str], inputs: Iterable[str], **more: Any) -> Step:
        step = self.add(name, task, list(map(paths.ready, files)), inputs, **{"artefact": name, **more})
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
        """A pattern's files, for one shard or for all."""
        shards = range(self.shards.count) if shard is None and "{shard}" in pattern else [shard]
        return [pattern.format(dataset=self.name, shard=each) for each in shards]

    def given(self, keys: Iterable[str] | None = None) -> dict[str, Any]:
        """Some settings, or all that can change a result, as JSON."""
        included = set(self._given if keys is None else keys)
        return {key: value for key, value in self._given.items() if key in included}

    @cached_property
    def source_files(self) -> dict[str, SourceFile]:
        found: dict[str, SourceFile] = {}
        for role, file in ((role, file) for role, files in self.files.items() for file in files):
            digest = self.source_digest(file)
            record = source_record(self.project, file, digest)
            found.setdefault(file, {"sha256": digest, "roles": [], "record": record})["roles"].append(role)
        return found

    def source_digest(self, file: str) -> str:
        if digest := self._digests(self.project / file):
            return digest
        raise InputError(f"{file}: no such file. Paths in config.yaml are relative to its folder.")

    def lineage(self, step: Step) -> Lineage:
        if step not in self._lineages:
            steps = step.ancestry
            files = sorted({file for each in steps for file in each.sources})
            packages = sorted({package for each in steps for package in each.packages})
            modules = frozenset(name for each in steps for name in (f"tasks.{each.task}", *each.code))
            self._lineages[step] = {
                "sources": {file: self._first_digest(file) for file in files},
                "settings": dict(sorted({k: v for each in steps for k, v in each.settings.items()}.items())),
                "code": code_digest(modules),
                "packages": {package: package_version(package) for package in packages},
            }
        return self._lineages[step]

    def fingerprint(self, step: Step) -> str:
        """It changes with the content of any raw file, any setting or any code behind the step."""
        if step not in self._fingerprints:
            before = [self.fingerprint(each) for each in step.inputs.values()]
            own = [self.lineage(step), step.arguments, self.shards.count, self.shards.groups]
            self._fingerprints[step] = digest_of([before, own])[:32]
        return self._fingerprints[step]

    def _first_digest(self, file: str) -> str:
        return self.source_files[file]["sha256"] if file in self.source_files else self.source_digest(file)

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
            settings=self.given(settings_of(name)) | self._expectations(stage.makes),
            arguments={"stage": name},
            code=("validation.checks", *map(module_of, (name, *stage.replays))),
        )
        self.makers |= dict.fromkeys(made, step)
        for table in stage.makes:
            self._plan_table(table)

    def _plan_table(self, name: str) -> None:
        result = table_result(name)
        kind = "table" if TABLES[name].published else "intermediate"
        self.add_result(result, "export", table_files(name), [name], kind=kind)
        if TABLES[name].published:
            file, unasked = f"{result}.csv", "csv" not in self.settings.formats
            self.add_result(file, "csv", [file], [f"ready/{result}"], artefact=result, on_request=unasked)

    def _plan_accounts(self) -> None:
        """The two steps that look over the whole dataset."""
        tables = ["region_members"]
        if self.settings.projection.scenarios:
            tables.append("schedule_constants")  # for their base years
        notes = [name for name in self.makers if name.startswith("notes/") or name in tables]
        settings = self._expectations(["notes"]) | self.given(["projection"])
        self.makers["notes"] = self.add("notes", "notes", [paths.made("notes")], notes, settings=settings)
        self._plan_table("notes")
        sources = [f"sources/{role}" for role in self.files if self.settings.focus]
        settings = self.given(["focus", "combine_regions", "aggregate_regions"])
        self.add("check_config", "check_config", [paths.CHECKED], sources, settings=settings)

    def _expectations(self, tables: Iterable[str]) -> dict[str, Any]:
        given = self._given["expectations"]
        return {f"expectations.{table}": given[table] for table in tables if table in given}


def table_result(name: str) -> str:
    return f"{'tables' if TABLES[name].published else 'intermediate'}/{name}"


def table_files(name: str) -> list[str]:
    return [f"{table_result(name)}.parquet", f"expectations/{name}.json", f"validation/{name}.json"]
