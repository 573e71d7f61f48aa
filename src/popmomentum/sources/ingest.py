"""A role's sources as observations."""

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from popmomentum.config.sources import SourceSettings
from popmomentum.notes import Notes
from popmomentum.observations import ALL_AGES, COLUMNS, MEASURES, OPEN, no_observations

_SERIES = ["region", "year", "sex", "measure", "flow", "direction"]


def ingest(project: Path, settings: SourceSettings, role: str, notes: Notes) -> pd.DataFrame:
    return settle(pd.concat(scan(project, settings, role, notes)), settings, role, notes)


def ingest_frame(frame: pd.DataFrame, settings: SourceSettings, role: str, notes: Notes) -> pd.DataFrame:
    return settle(_tidy(frame.reset_index(drop=True), role, settings, role), settings, role, notes)


def scan(project: Path, settings: SourceSettings, role: str, notes: Notes) -> Iterator[pd.DataFrame]:
    for source in settings.configured(role):
        frame = pd.read_csv(project / source.path, keep_default_na=False, na_values=[""])
        yield _tidy(frame, source.path, settings, role)


def settle(rows: pd.DataFrame, settings: SourceSettings, role: str, notes: Notes) -> pd.DataFrame:
    if rows.empty:
        return no_observations()
    rows = rows.astype(COLUMNS).sort_values([*_SERIES, "age"], ignore_index=True)
    following = rows.groupby(_SERIES, observed=True)["age"].shift(-1)
    step = rows["age"] - rows.groupby(_SERIES, observed=True)["age"].shift(1)
    last = step.fillna(1) if role == "fertility" else OPEN
    widths = (following - rows["age"]).fillna(last)
    return rows.assign(width=rows["width"].where(rows["width"] >= 0, widths)).astype(COLUMNS)


def _age(label: str) -> tuple[int, int]:
    numbers = [int(float(each)) for each in re.findall(r"[\d.]+", label)]
    if not numbers:
        return ALL_AGES, OPEN
    if len(numbers) == 2:
        return numbers[0], numbers[1] - numbers[0] + 1
    return numbers[0], OPEN if "+" in label else -1


def _tidy(frame: pd.DataFrame, name: str, settings: SourceSettings, role: str) -> pd.DataFrame:
    blank = {"region": "", "year": 0, "sex": "both", "age": "", "flow": "", "direction": "", "scope": ""}
    keys = frame.reindex(columns=list(blank)).astype(object).fillna(blank)
    codes, labels = pd.factorize(keys["age"].astype(str))
    ages = np.array([_age(label) for label in labels])[codes]
    keys = keys.assign(age=ages[:, 0], width=ages[:, 1], traits=0, file=name, sheet="", line=keys.index + 2)
    if "width" in frame:
        keys["width"] = frame["width"].fillna(OPEN)
    rows = pd.concat(
        keys.assign(measure=each, value=frame[each], column=list(frame).index(each) + 1)
        for each in MEASURES[role]
        if each in frame
    )[list(COLUMNS)].astype(COLUMNS)
    if settings.regions is not None:
        members = [member for listed in settings.combine_regions.values() for member in listed]
        rows = rows[rows["region"].isin(["", *settings.regions, *members])]
    return rows
