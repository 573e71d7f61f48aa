"""Willekens and Rogers' two regions of Yugoslavia."""

import json
from pathlib import Path

import numpy as np
import pandas as pd

from popmomentum import analyze
from published.datasets import cell
from published.section import Row, Section

_NAMES = ("Slovenia", "the rest")
_FIGURES = {  # by region of birth, then of residence; and the tolerance
    "years": ("spatial_life_expectancy", [[64.90, 7.58], [0.81, 65.43]], 0.04),
    "daughters": ("spatial_reproduction", [[0.9619, 0.1224], [0.0107, 1.1748]], 0.0002),
}


def section(data: Path) -> Section:
    tables = analyze(**_sources(data))
    rows = [
        Row(
            f"Yugoslavia 1961, {name}",
            f"born in {born}, in {lived}",
            figures[i][j],
            cell(tables[table], name, birth_region=born, region=lived),
            tolerance,
        )
        for name, (table, figures, tolerance) in _FIGURES.items()
        for i, born in enumerate(_NAMES)
        for j, lived in enumerate(_NAMES)
    ]
    for words, name, figure in (
        ("r", "intrinsic_growth_rate", 0.0061),
        ("Slovenia's stable share", "stable_share", 0.0558),
    ):
        rows.append(
            Row(
                "Yugoslavia 1961",
                words,
                figure,
                cell(tables["spatial_momentum"], name, region="Slovenia"),
                5e-5,
            )
        )
    text = (
        'The women of Slovenia and the rest of Yugoslavia, from Willekens and Rogers, "Spatial Population '
        "Analysis\". The years are the book's, at second hand; the other figures are an independent "
        "calculation. Years and daughters may differ as its linear life table does from the exponential."
    )
    return Section("", text, rows)


def _sources(data: Path) -> dict[str, pd.DataFrame]:
    given = json.loads((data / "worked" / "willekens_rogers_1978_yugoslavia.json").read_text())["input"]
    ages = [*(f"{age}-{age + 4}" for age in given["age"][:-1]), f"{given['age'][-1]}+"]
    keys = pd.DataFrame(
        {"region": _NAMES * len(ages), "year": 1961, "sex": "female", "age": np.repeat(ages, 2)}
    )
    moves = keys.rename(columns={"region": "origin"}).assign(destination=_NAMES[::-1] * len(ages))
    return {
        "population": keys.assign(population=np.ravel(given["population"])),
        "mortality": keys.assign(deaths=np.ravel(given["deaths"])),
        "fertility": keys.assign(births=np.ravel(given["births"])).query("births > 0"),
        "migration": moves.assign(migrants=np.ravel(given["out_migrants"])),
    }
