"""A dataset's finished results, as the report reads them."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from popmomentum.catalog import TABLES
from popmomentum.config.dataset import Dataset
from popmomentum.records.manifest import Manifest


@dataclass(frozen=True)
class Results:
    manifest: Manifest
    settings: Dataset
    files: Mapping[str, list[Path]]  # by artefact
    figures: Mapping[str, Mapping[str, Any]]  # the title and region of each that was drawn

    @property
    def regions_in_focus(self) -> list[str]:
        drawn = (figure["region"] for figure in self.figures.values())
        return self.settings.focus or list(dict.fromkeys(filter(None, drawn)))

    def table(self, name: str, region: str | None = None) -> pd.DataFrame:
        """Empty where the dataset does not have it."""
        if f"tables/{name}" not in self.files:
            return pd.DataFrame(columns=[column.name for column in TABLES[name].columns])
        filters = None if region is None else [("region", "==", region)]
        return pd.read_parquet(self.files[f"tables/{name}"][0], filters=filters)

    def validations(self) -> list[dict[str, Any]]:
        validated = (name for name, artefact in self.manifest["artefacts"].items() if artefact["validation"])
        reports = [json.loads(self.files[name][-1].read_bytes()) for name in validated]
        return sorted(reports, key=lambda report: list(TABLES).index(report["table"]))
