"""A project folder, and the plans of its datasets."""

import json
from collections.abc import Mapping
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any

from popmomentum.config.dataset import Dataset
from popmomentum.config.sources import Source
from popmomentum.errors import InputError
from popmomentum.pipeline import paths
from popmomentum.pipeline.code import code_digest
from popmomentum.pipeline.plan import Plan
from popmomentum.pipeline.presentation import plan_presentation
from popmomentum.records.files import Digests, hash_json, write_atomically
from popmomentum.sources.files import read_roles, take_inventory


class Project:
    def __init__(self, path: Path, datasets: Mapping[str, Dataset]) -> None:
        self.path, self.datasets = path.resolve(), datasets
        self.digests = Digests(self.path / paths.DIGESTS)
        self._plans: dict[str, Plan] = {}
        self._faults: dict[str, InputError] = {}
        self._roles: dict[str, list[str] | str] = {}  # of each file in a folder, or why it has none

    def plan(self, dataset: str) -> Plan:
        """Return a dataset's plan, or raise the reason that it has none."""
        if dataset in self._faults:
            raise self._faults[dataset]
        if dataset not in self._plans:
            try:
                self._plans[dataset] = self._make_plan(dataset)
            except InputError as error:
                self._faults[dataset] = error
                raise
        return self._plans[dataset]

    def find_fault(self, dataset: str) -> InputError | None:
        """Return why a dataset has no plan, or None if it has one. That must not hold up the others."""
        try:
            self.plan(dataset)
        except InputError as error:
            return error
        return None

    def save(self) -> None:
        """Keep what was learnt of the files for the next run."""
        self.digests.save(self.path / paths.SCRATCH)
        write_atomically(self.path / paths.ROLES_FOUND, json.dumps(self._roles), self.path / paths.SCRATCH)

    def _make_plan(self, dataset: str) -> Plan:
        settings = self.datasets[dataset]
        inventory = take_inventory(self.path, settings, self._find_roles)
        plan = Plan(self.path, dataset, settings, inventory, self.digests)
        plan_presentation(plan)
        plan.fingerprint(plan.results[-1])  # the report rests on every file, so a missing one is found now
        return plan

    def _find_roles(self, path: Path, source: Source) -> list[str]:
        """Return what a file in a folder of sources holds. That takes reading it, so the answer is kept."""
        key = hash_json([self.digests(path), source.model_dump_json(), code_digest(frozenset(["sources"]))])
        if key in self._saved_roles:
            self._roles[key] = self._saved_roles[key]
        elif key not in self._roles:
            try:
                self._roles[key] = read_roles(path, source)
            except InputError as error:
                self._roles[key] = str(error)
        roles = self._roles[key]
        if isinstance(roles, str):
            raise InputError(roles)
        return roles

    @cached_property
    def _saved_roles(self) -> dict[str, Any]:
        with suppress(OSError, ValueError, TypeError):
            return dict(json.loads((self.path / paths.ROLES_FOUND).read_bytes()))
        return {}
