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
from popmomentum.records.files import Digests, digest_of, write_atomically
from popmomentum.sources.files import take_inventory


class Project:
    def __init__(self, path: Path, datasets: Mapping[str, Dataset]) -> None:
        self.path, self.datasets = path.resolve(), datasets
        self.digests = Digests(self.path / paths.DIGESTS)
        self._plans: dict[str, Plan | InputError] = {}
        self._roles: dict[str, Any] = {}

    def plan(self, dataset: str) -> Plan:
        if error := self.fault(dataset):
            raise error
        plan = self._plans[dataset]
        assert isinstance(plan, Plan)
        return plan

    def fault(self, dataset: str) -> InputError | None:
        """Why a dataset has no plan. That must not hold up the others."""
        if dataset not in self._plans:
            try:
                settings = self.datasets[dataset]
                inventory = take_inventory(self.path, settings, self._roles_of)
                plan = self._plans[dataset] = Plan(self.path, dataset, settings, inventory, self.digests)
                plan_presentation(plan)
                plan.fingerprint(plan.results[-1])
            except InputError as error:
                self._plans[dataset] = error
        found = self._plans[dataset]
        return found if isinstance(found, InputError) else None

    def save(self) -> None:
        """Keep what was learnt of the files for the next run."""
        self.digests.save(self.path / paths.SCRATCH)
        write_atomically(self.path / paths.ROLES_FOUND, json.dumps(self._roles), self.path / paths.SCRATCH)

    def _roles_of(self, path: Path, source: Source) -> list[str]:
        """Remembered, as a file in a folder must be read to learn what it holds."""
        key = digest_of([self.digests(path), source.model_dump_json(), code_digest(frozenset(["sources"]))])
        if key in self._roles_before:
            self._roles[key] = self._roles_before[key]
        elif key not in self._roles:
            from popmomentum.sources.roles import roles_of

            try:
                self._roles[key] = roles_of(path, source)
            except InputError as error:
                self._roles[key] = str(error)
        if isinstance(self._roles[key], str):
            raise InputError(self._roles[key])
        return self._roles[key]

    @cached_property
    def _roles_before(self) -> dict[str, Any]:
        with suppress(OSError, ValueError, TypeError):
            return dict(json.loads((self.path / paths.ROLES_FOUND).read_bytes()))
        return {}
