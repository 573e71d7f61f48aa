"""The default datasets, those of examples/, and others of the publishers' unedited files."""

from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import pandas as pd

from popmomentum.api.inmemory import analyze_dataset
from popmomentum.config.load import CONFIG, load_config, parse_dataset
from published.section import CHECKOUT

_QUEBEC = {"source": "fertility", "region": "Quebec", "year": 1992, "age": "20-24", "value": 77.9}
_FERTILITY = {
    "fertility": "statcan/13100418.csv",
    "corrections": [{**_QUEBEC, "reason": "It fits the total."}],
}
_MIGRANTS = [f"statcan/171000{number}01-eng.csv" for number in ("14", "15", "08")]
_STATES = (
    "New South Wales, Victoria, Queensland, South Australia, Western Australia, Tasmania, "
    "Northern Territory, Australian Capital Territory"
)

REAL: dict[str, dict[str, Any]] = {
    "provinces": {
        "population": ["statcan/17100005-eng.zip", "statcan/1710000501-eng.csv"],
        "mortality": "statcan/1710000601-eng.csv",
        **_FERTILITY,
        "migration": _MIGRANTS,
        "sex_ratio_at_birth": 1.053,
        "years": [2001, 2021],
    },
    "canada": {
        "population": "statcan/canada/population.csv",
        "mortality": "statcan/canada/death_rates.csv",
        "fertility": "statcan/canada/fertility.csv",
        "migration": "statcan/canada/migration.csv",
        "sex_ratio_at_birth": "statcan/canada/births.csv",
    },
    "census": {
        "population": "statcan/9810002301-eng.csv",
        "undercoverage": "statcan/net_undercoverage_by_province_2006_2021.csv",
    },
    "wpp2019": {"sources": "wpp2019"},
    "canada_system": {
        "population": "statcan/17100005-eng.zip",
        "mortality": "statcan/1710000601-eng.csv",
        **_FERTILITY,
        "migration": ["flows/canada/1710002201-eng.csv", "statcan/1710001501-eng.csv"],
        "years": [2016],
    },
    "australia": {
        "population": "flows/australia/ERP_1981-2016.csv",
        "mortality": {"path": "flows/australia/deaths_state_1993_2011.csv", "columns": {"x": "deaths"}},
        "fertility": "flows/australia/births_state_1981_2016.csv",
        "migration": [
            {
                "path": "flows/australia/interstate_flows_1981_2016.csv",
                "columns": {"Reg_O": "origin", "Reg_D": "destination", "A": "age", "Flow": "migrants"}
                | dict.fromkeys(("Corridor", "unicor", "uniflow"), "ignore"),
                "census_transition": True,
                "labels": {"year": {start: start + 5 for start in range(1981, 2012, 5)}},
            },
            {
                "path": "flows/australia/immigration_emigration_state_1981_2016.csv",
                "columns": {"immig": "immigrants", "emig": "emigrants"},
            },
        ],
        "rename_regions": dict(enumerate(_STATES.split(", "), 1)),
        "years": [2011],
    },
    "un_variants": {
        "sources": "wpp2019",
        "years": {"from": 2015},
        "projection": {
            "base_year": 2020,
            "years": 80,
            "scenarios": {
                "zero migration": {"fertility": "sources", "mortality": "sources"},
                "momentum": {
                    "fertility": "replacement",
                    "pattern": "sources",
                    "mortality": {"held_at": 2015},
                },
            },
        },
    },
    "eurostat": {"fertility": "eurostat/estat_demo_frate.tsv", "pearson": {"refine": True}},
    "canada_hfd": {"fertility": "hfd/CANasfrRR.txt"},
    "hfd_refined": {"fertility": "hfd", "pearson": {"refine": True}},
}


@cache
def real(data: Path, name: str) -> dict[str, pd.DataFrame]:
    return analyze_dataset(data, parse_dataset(REAL[name]))


@cache
def example(data: Path, folder: str, name: str) -> dict[str, pd.DataFrame]:
    """With `data` in the place of the example's raw/."""
    with TemporaryDirectory() as project:
        Path(project, "raw").symlink_to(data)
        return analyze_dataset(
            Path(project), load_config(CHECKOUT / "examples" / folder / CONFIG).datasets[name]
        )


@cache
def default(name: str) -> dict[str, pd.DataFrame]:
    return analyze_dataset(CHECKOUT, load_config(CHECKOUT / CONFIG).datasets[name])


def cell(table: pd.DataFrame, column: str, **keys: Any) -> float:
    for key, value in keys.items():
        table = table[table[key] == value]
    (only,) = table[column]
    return float(only)
