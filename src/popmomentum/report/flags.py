"""Which warnings flag a figure. The report, the explorer and the workbook all ask here.

A figure is flagged by each warning in the table `notes` that is for its region and year, and that comes from
a source, a stage or a validation behind its table. A null region or year stands for all.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np
import pandas as pd

from popmomentum.catalog import MAKERS, TABLES
from popmomentum.config.dataset import Dataset
from popmomentum.records.manifest import Manifest

# The opening words of the warnings that concern only some of a region's projections.
_SCENARIO_OPENING = 'In the scenario "'
_CURRENT_MIGRATION_OPENING = "Projected with the base year's net migrants, "
_REPLACEMENT_OPENING = "Replacement migration "
_INCOME_TABLES = ("income", "income_immigrants", "income_quota")


class Quote(NamedTuple):
    """Where a quoted figure stands in the tables."""

    table: str
    region: str | None
    year: int | None  # the base year of a projection, and the end of a period
    scenario: str | None = None
    migration: str | None = None
    year_from: int | None = None  # the start of a period, or of a path of fertility


@dataclass(frozen=True)
class Flag:
    """A warning as it is shown beside a figure."""

    text: str
    region_years: str = ""  # those that it concerns, where a passage speaks of several


class Flags:
    """A dataset's warnings, to be looked up by figure."""

    def __init__(
        self, notes: pd.DataFrame, stages_behind: Mapping[str, Collection[str]], settings: Dataset
    ) -> None:
        """`stages_behind` has, for each table, the values of `notes.stage` that lie behind it."""
        self._warnings = notes[notes["kind"] == "warning"]
        warning_stages = set(self._warnings["stage"].unique())
        self._stages = {table: warning_stages & set(stages) for table, stages in stages_behind.items()}
        self._settings = settings

    def find_texts(self, quotes: Iterable[Quote]) -> tuple[str, ...]:
        """Return the warnings on some figures, each text once."""
        return tuple(dict.fromkeys(text for quote in quotes for text in self._find_warnings(quote)))

    def find_texts_by_row(self, table: str, rows: pd.DataFrame) -> list[tuple[str, ...]]:
        """Return the warnings on each of some rows of a table."""
        if not self._stages.get(table):
            return [()] * len(rows)
        quotes, positions = self._list_distinct_quotes(table, rows)
        texts = [self.find_texts([quote]) for quote in quotes]
        return [texts[position] for position in positions.tolist()]

    def find_flagged_quotes(self, table: str, rows: pd.DataFrame) -> list[Quote]:
        """Return the figures among some rows of a table that have a warning."""
        if not self._stages.get(table):
            return []
        quotes, _ = self._list_distinct_quotes(table, rows)
        return [quote for quote in quotes if self._find_warnings(quote)]

    def locate_warnings(self, quotes: Iterable[Quote]) -> list[Flag]:
        """Return the warnings on the figures of several regions or years, each with those that it flags."""
        region_years: dict[str, dict[str, None]] = defaultdict(dict)  # by text, as ordered sets
        for quote in quotes:
            for text in self._find_warnings(quote):
                region_years[text][_name_region_year(quote)] = None
        return [
            Flag(text, list_first_names([name for name in names if name]))
            for text, names in region_years.items()
        ]

    @cached_property
    def _by_region_year(self) -> dict[tuple[str | None, int | None], list[tuple[str, str]]]:
        """The stage and text of each warning, by region and year."""
        warnings = defaultdict(list)
        columns = (_list_values(self._warnings[name]) for name in ("region", "year", "stage", "text"))
        for region, year, stage, text in zip(*columns, strict=True):
            warnings[region, year].append((stage, text))
        return dict(warnings)

    def _find_warnings(self, quote: Quote) -> list[str]:
        """Return the warnings on one figure. That of a period has those of both its ends."""
        stages = self._stages.get(quote.table)
        if not stages:
            return []
        texts = self._look_up(quote.region, quote.year, stages)
        if quote.year_from is not None:
            if "year_to" in TABLES[quote.table].key_names:
                # The table's own warnings under the first year are about the period before this one.
                stages = stages - _list_own_stages(quote.table)
            texts += self._look_up(quote.region, quote.year_from, stages)
        return [text for text in texts if self._is_about_quote(text, quote)]

    def _look_up(self, region: str | None, year: int | None, stages: Collection[str]) -> list[str]:
        """Return some stages' warnings for a region and year, with those for all regions or all years."""
        keys = product((region, None), (year, None))
        return [text for key in keys for stage, text in self._by_region_year.get(key, ()) if stage in stages]

    def _is_about_quote(self, text: str, quote: Quote) -> bool:
        """Return whether a warning holds for the figure's scenario, going by its opening words."""
        if text.startswith(_SCENARIO_OPENING):
            return quote.scenario is not None and text.startswith(f'{_SCENARIO_OPENING}{quote.scenario}", ')
        if text.startswith(_CURRENT_MIGRATION_OPENING):
            return quote.migration == "current" and quote.scenario not in self._settings.projection.scenarios
        if text.startswith(_REPLACEMENT_OPENING):
            return quote.table == "replacement_migration"
        return True

    def _list_distinct_quotes(self, table: str, rows: pd.DataFrame) -> tuple[list[Quote], np.ndarray]:
        """Return the distinct quotes of some rows, and each row's position among them."""
        keys = _build_quote_columns(table, rows, self._settings)
        positions = keys.groupby(list(keys), dropna=False, sort=False, observed=True).ngroup().to_numpy()
        distinct = keys.iloc[np.unique(positions, return_index=True)[1]]
        columns = (_list_values(distinct[name]) for name in keys)
        return [Quote(table, *values) for values in zip(*columns, strict=True)], positions


def find_stages_behind_tables(manifest: Manifest) -> dict[str, set[str]]:
    """Return, for each table, the sources, stages and validations whose notes lie behind it."""
    stages = {note["id"]: note["stage"] for note in manifest["notes"]}
    return {
        name.removeprefix("tables/"): {stages[note] for note in artefact["notes"]}
        for name, artefact in manifest["artefacts"].items()
        if name.startswith("tables/")
    }


def quote_rows(table: str, rows: pd.DataFrame) -> list[Quote]:
    """Quote a table in each of some rows' region and year."""
    return [Quote(table, region, year) for region, year in zip(rows["region"], rows["year"], strict=True)]


def list_first_names(names: list[str], most: int = 3) -> str:
    """Return words such as "A; B; C and 2 more"."""
    if len(names) <= most:
        return "; ".join(names)
    return f"{'; '.join(names[:most])} and {len(names) - most:,} more"


def _build_quote_columns(table: str, rows: pd.DataFrame, settings: Dataset) -> pd.DataFrame:
    """Return the fields of each row's Quote, after the table's name."""
    keys = rows.reindex(columns=list(Quote._fields[1:]))
    if table in _INCOME_TABLES and settings.income:
        return keys.assign(region=settings.income.region, year=settings.income.year)
    if "run" in rows:
        keys["migration"] = rows["run"]  # in growth_causes, `migration` is a number of persons
    if "year_to" in rows:
        keys["year"] = rows["year_to"]
    if "base_year" in rows:
        keys["year"] = rows["base_year"]
    if table == "replacement_migration":
        keys["year"] = _find_first_years(keys)
    if table == "fertility_projection":
        keys["year_from"] = _find_first_years(keys)
    return keys


def _find_first_years(keys: pd.DataFrame) -> pd.Series:
    return keys.groupby(["region", "scenario"], dropna=False, observed=True)["year"].transform("min")


def _list_own_stages(table: str) -> set[str]:
    """Return the stage that makes a table, and the validations of all that it makes."""
    stage = MAKERS[table]
    return {stage.name, *(f"validation/{name}" for name in stage.makes)}


def _name_region_year(quote: Quote) -> str:
    return " ".join(str(part) for part in (quote.region, quote.year) if part is not None)


def _list_values(column: pd.Series) -> list:
    """Return a column's values, with None for a null."""
    return column.astype(object).where(column.notna(), None).tolist()
