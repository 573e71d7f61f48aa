"""Reading one role's sheets into observations, a chunk at a time."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from popmomentum.config.sources import Source, SourceSettings
from popmomentum.errors import InputError, suggest
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import COLUMNS, COUNTS, MEASURES, Trait, has_trait
from popmomentum.sources.cells import Cells
from popmomentum.sources.corrections import Corrections
from popmomentum.sources.filters import Filters
from popmomentum.sources.labels import EVERY_AGE
from popmomentum.sources.layout import Layout, NotASource, Request, merged
from popmomentum.sources.layouts import recognise
from popmomentum.sources.numbers import Numbers, UnclearMark
from popmomentum.sources.places import place_of
from popmomentum.sources.problems import Problems
from popmomentum.sources.regions import Regions
from popmomentum.sources.sheet import Sheet
from popmomentum.sources.units import RATES, UnclearUnit, evident_base

_TRAIT_OPTIONS = {
    "january": Trait.JANUARY,
    "adjusted": Trait.ADJUSTED,
    "unadjusted_rates": Trait.UNADJUSTED_RATE,
    "age_at_start": Trait.AGE_AT_START,
    "census_transition": Trait.CENSUS_TRANSITION,
    "projected": Trait.PROJECTED,
    "modelled": Trait.MODELLED,
}
_BY_AGE_ONLY = ("asfr", "share", "mx", "qx", "lx", "Lx", "ax")


class Reading:
    """What a role's files have shown so far. `finish` raises whatever was wrong in them."""

    def __init__(
        self,
        settings: SourceSettings,
        role: str,
        files: list[str],
        notes: Notes,
        spellings: Iterable[str] = (),
    ) -> None:
        self._role, self._notes = role, notes
        self._filters = Filters(settings, role)
        self._regions = Regions(settings.rename_regions, [*self._filters.named_regions, *spellings], notes)
        self._corrections = Corrections(settings.corrections, role, files)
        self.problems = Problems(notes)
        self.layouts: dict[str, None] = {}
        self.left_out: Counter[str] = Counter()

    def read(self, sheets: list[Sheet], source: Source) -> Iterator[pd.DataFrame]:
        """One file. Of several sheets, those that hold nothing for the role are left out."""
        refusals = []
        for sheet in sheets:
            try:
                yield from self._read_sheet(sheet, source)
            except NotASource as refusal:
                refusals.append(str(refusal))
        if len(refusals) == len(sheets):
            raise NotASource("\n".join(refusals[:5]))
        for reason in refusals:
            self._notes.add("note", f"Left out: {reason}")

    def finish(self) -> None:
        self._corrections.record(self._notes)
        self.problems.stop_if_any()
        self._filters.check(self._regions.seen, self._notes)

    def _read_sheet(self, sheet: Sheet, source: Source) -> Iterator[pd.DataFrame]:
        layout, held = self._for_role(recognise(sheet, Request(source, self._role)), source)
        cells = Cells(layout, lambda label: self._regions.name(label, source.rename_regions))
        numbers = Numbers(source.decimal or layout.decimal, sheet.delimiter, layout.flags, source.dash)
        used = sorted({*layout.values, *(index for columns in layout.labels for index in columns)})
        scenarios: set[str] = set()
        bases: dict[str, int] = {}
        has_data = False
        for chunk in sheet.body(layout.header, len(layout.column_names), used) if layout.values else ():
            if cells.ended or not len(chunk.lines):
                break
            found, texts = cells.of(chunk)
            found = found.assign(file=_constant(sheet.file, found), sheet=_constant(sheet.name, found))
            held |= set(found.loc[found["skip"] == "", "measure"].unique()) - {""}
            found = self._skipping(found, source, scenarios)
            wanted = (found["skip"] == "").to_numpy()
            has_data |= bool(wanted.any())
            found = _with_values(found, texts, wanted, numbers)
            self._corrections.apply(found, texts)
            found = _in_persons(found[wanted], source, bases if layout.decimal is None else None)
            found = self.problems.check(
                self._filters.keep(_at_both_ends(found), source), texts, layout.column_names
            )
            yield _dated(found, source)[list(COLUMNS)].astype(COLUMNS)
        _check_scenario(sheet, source, scenarios, has_data)
        if not has_data:
            holds = f"it holds {', '.join(sorted(held))}, which is not" if held else "it has no rows of"
            raise NotASource(f"{sheet.title}: {holds} {self._role} data.")
        self.layouts[layout.name] = None
        units = [f"Its {each} values can only be per {base:,}." for each, base in bases.items() if base > 1]
        for text in (*sheet.assumptions, *numbers.assumptions, *cells.assumptions, *units):
            self._notes.add("assumption", f"{sheet.file}: {text}")
        if layout.unread_columns:
            self._notes.add("note", f"{sheet.file}: columns not read: {', '.join(layout.unread_columns)}.")

    def _for_role(self, layout: Layout, source: Source) -> tuple[Layout, set[str]]:
        """The layout with the source's options and only the role's columns, and the other measures."""
        others = {facts.get("measure") for facts in layout.values.values()} - {None, *MEASURES[self._role]}
        values = {
            index: facts for index, facts in layout.values.items() if facts.get("measure") not in others
        }
        given = source.model_dump(include={"region", "year", "sex"}, exclude_none=True)
        traits = sum(trait for option, trait in _TRAIT_OPTIONS.items() if getattr(source, option))
        common = merged(layout.common, {**given, "traits": traits})
        return replace(layout, values=values, common=common), set(map(str, others))

    def _skipping(self, cells: pd.DataFrame, source: Source, scenarios: set[str]) -> pd.DataFrame:
        is_data = cells["skip"] == ""
        scenarios.update(cells.loc[is_data, "scenario"].unique())
        others = [each for each in scenarios if each and not _is_chosen(each, source.scenario)]
        reasons = {
            "another measure": ~cells["measure"].isin(MEASURES[self._role]) & (cells["problem"] == ""),
            "a rate for all ages": (cells["total"] & EVERY_AGE > 0) & cells["measure"].isin(_BY_AGE_ONLY),
            "another scenario": cells["scenario"].isin(others if source.scenario else []),
        }
        skip = cells["skip"]
        for reason, rows in reasons.items():
            if (rows := rows & (skip == "")).any():
                skip = skip.cat.add_categories(reason).mask(rows, reason)
        self.left_out.update({reason: n for reason, n in skip.value_counts().items() if reason and n})
        return cells.assign(skip=skip)


def _dated(cells: pd.DataFrame, source: Source) -> pd.DataFrame:
    is_stock = (cells["measure"] == "population").to_numpy()
    day = np.where(has_trait(cells, Trait.JANUARY), 0, 0.5)
    if source.reference_date:
        day = (pd.Timestamp(f"2000-{source.reference_date}").dayofyear - 1) / 366
    begins = cells["year"].where(cells["year"] > 0) + np.where(
        is_stock, day, np.where(cells["month"] < -12, 0, cells["month"] / 12)
    )
    return cells.assign(begins=begins, ends=begins + np.where(is_stock, 0, cells["years"]))


def _at_both_ends(cells: pd.DataFrame) -> pd.DataFrame:
    if (cells["partner"] == "").all():
        return cells
    cells = cells[cells["region"].astype("str") != cells["partner"].astype("str")]
    moves = cells[cells["measure"] == "migrants"]
    both = pd.concat([cells, moves.assign(region=moves["partner"], partner=moves["region"], direction="in")])
    return both.astype(dict.fromkeys(("region", "partner", "direction"), "category"))


def _constant(text: str, like: pd.DataFrame) -> pd.Categorical:
    return pd.Categorical.from_codes(np.zeros(len(like), dtype=np.int8), pd.Index([text], dtype="str"))


def _is_chosen(label: str, scenario: str | None) -> bool:
    """By the whole label, or by a code such as M1 in "Projection scenario M1: medium-growth"."""
    names = (label, *re.findall(r"(\w+) ?:", label))
    return scenario is not None and scenario.casefold() in map(str.casefold, names)


def _check_scenario(sheet: Sheet, source: Source, scenarios: set[str], has_data: bool) -> None:
    named = sorted(scenarios - {""})
    if source.scenario is None and len(named) > 1:
        raise InputError(f"{sheet.title}: set `scenario` to one of these: {'; '.join(named[:30])}.")
    if source.scenario and named and not has_data:
        hint = suggest(source.scenario, named) or f" It has: {'; '.join(named[:30])}."
        raise InputError(f'{sheet.title}: there is no scenario "{source.scenario}".{hint}')


def _with_values(cells: pd.DataFrame, texts: pa.Array, wanted: np.ndarray, numbers: Numbers) -> pd.DataFrame:
    is_count = cells["measure"].isin([*COUNTS, "lx", "Lx"]).to_numpy()
    try:
        parsed = numbers.parse(texts if wanted.all() else pc.if_else(wanted, texts, None), is_count)
    except UnclearMark as unclear:
        raise InputError(
            f'{place_of(next(cells.iloc[[unclear.position]].itertuples()))}: "{texts[unclear.position]}" '
            'could have a decimal mark or a thousands separator. Set `decimal` to "." or "," for this source.'
        ) from None
    available = (cells["unavailable"] == 0).to_numpy()
    values = np.where(available, cells["value"].fillna(pd.Series(parsed.values)), np.nan)
    sign = np.full(len(cells), np.nan) if parsed.scale is None else parsed.scale
    bad = (parsed.bad | (is_count & ~np.isnan(sign))) & available
    return cells.assign(value=values, typed=values, bad=bad, sign=sign)


def _in_persons(cells: pd.DataFrame, source: Source, bases: dict[str, int] | None) -> pd.DataFrame:
    """Undo units. A cell's own sign comes first, then the config, then the labels, then the values."""
    scale, values = cells["scale"].to_numpy(dtype=float, copy=True), cells["value"].to_numpy()
    is_count = cells["measure"].isin(COUNTS).to_numpy()
    if source.per is not None:
        scale[cells["measure"].isin(RATES)] = 1 / source.per
    if source.thousands is not None:
        scale[is_count] = 1000 if source.thousands else 1
    scale = np.where(cells["sign"].isna(), scale, cells["sign"])
    for measure in sorted(set(RATES) & set(cells["measure"].cat.categories)) if bases is not None else ():
        assert bases is not None
        rows = (cells["measure"] == measure).to_numpy() & np.isnan(scale)
        try:
            # A standard error is in the unit of its rate.
            base = bases.get("rate" if measure == "standard_error" else measure)
            if base := base or evident_base(measure, values[rows]):
                bases[measure], scale[rows] = base, 1 / base
        except UnclearUnit as unclear:
            raise InputError(f"{source.path}: {unclear}. Set `per` to 1, 100 or 1000, say.") from None
    years = np.where(is_count & (cells["measure"] != "population"), cells["years"], 1)
    scale = np.nan_to_num(scale, nan=1)
    # Dividing by 1,000 gives the same digits as the rate typed per person; multiplying by 0.001 may not.
    return cells.assign(value=np.where(scale < 1, values / np.round(1 / scale, 6), values * scale) / years)
