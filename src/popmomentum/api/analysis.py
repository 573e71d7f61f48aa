"""The pipeline's tables from DataFrames."""

from typing import Any

import pandas as pd

from popmomentum.api.inmemory import run_stages
from popmomentum.config.load import parse_dataset
from popmomentum.errors import InputError
from popmomentum.frames.notes import Notes
from popmomentum.sources.ingest import ingest_frame


def analyze(
    *,
    population: pd.DataFrame | None = None,
    mortality: pd.DataFrame | None = None,
    fertility: pd.DataFrame | None = None,
    undercoverage: pd.DataFrame | None = None,
    migration: pd.DataFrame | None = None,
    sex_ratio_at_birth: float | pd.DataFrame = 1.05,
    births: pd.DataFrame | None = None,
    **settings: Any,
) -> dict[str, pd.DataFrame]:
    """Return every table that these tidy sources can feed, by name, as the pipeline would publish it.

    `settings` are a dataset's other keys in config.yaml, such as `years` or `fertility_model`. Assumptions
    and warnings are in the table `notes`. Bad input raises InputError, and an impossible result its
    subclass ValidationError.
    """
    sources = {
        "population": population,
        "mortality": mortality,
        "fertility": fertility,
        "births": births,
        "undercoverage": undercoverage,
        "migration": migration,
    }
    if isinstance(sex_ratio_at_birth, pd.DataFrame):
        sources["sex_ratio_at_birth"] = sex_ratio_at_birth
    else:
        settings["sex_ratio_at_birth"] = sex_ratio_at_birth
    frames = {role: frame for role, frame in sources.items() if frame is not None}
    for role, frame in frames.items():
        if not isinstance(frame, pd.DataFrame):
            raise InputError(f"{role} must be a DataFrame, not {type(frame).__name__}.")
    dataset = parse_dataset(settings)
    if dataset.sources:
        raise InputError("analyze takes DataFrames; to read a folder of sources, use `popmomentum run`.")

    def read_frame(role: str, notes: Notes, spellings: list[str]) -> pd.DataFrame:
        return ingest_frame(frames[role], dataset, role, notes, spellings)

    return run_stages(frames, read_frame, dataset)
