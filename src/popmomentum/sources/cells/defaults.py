"""Every value's date, sex and kind of age: as stated, or else marked as assumed."""

import numpy as np
import pandas as pd

from popmomentum.config.sources import Source
from popmomentum.frames.observations import EVERY_YEAR, Trait
from popmomentum.sources.labels.dates import day_of
from popmomentum.sources.labels.facts import Mark
from popmomentum.sources.labels.months import PART_OF_YEAR_NOTE

Remarks = dict[tuple[str, str], None]  # kinds and texts of notes
_OF_CHILDREN = ("fertility", "births")


def assign_dates(cells: pd.DataFrame, source: Source, role: str, remarks: Remarks) -> pd.DataFrame:
    """Return the cells with `begins` and `ends`: a period for events, and a moment for a population."""
    year, years, traits = (cells[name].to_numpy() for name in ("year", "years", "traits"))
    year = np.where(year == EVERY_YEAR, np.float32(np.nan), year.astype(np.float32))
    start = np.nan_to_num(cells["start"].to_numpy())
    if role != "population":
        if source.census_transition:
            return cells.assign(begins=year - 4.5, ends=year + 0.5)
        begins = year + start
        return cells.assign(begins=begins, ends=begins + years.astype(np.float32))
    day = cells["day"].to_numpy()
    if (stated := parse_reference_day(source)) is not None:
        day = np.full_like(day, stated)
        traits = traits & ~Trait.DATE_ASSUMED.value
    is_in_month = np.isnan(day) & ~np.isnan(days_of_months := _date_months(cells))
    if is_in_month.any():
        remarks["assumption", PART_OF_YEAR_NOTE] = None
        day, traits = (
            np.where(is_in_month, days_of_months, day),
            traits | _bits(is_in_month, Trait.DATE_ASSUMED),
        )
    if (undated := np.isnan(day)).any():
        remarks[
            "assumption", "No date is read for its counts, which are taken as mid-year; see `reference_date`."
        ] = None
        middle = np.where(years > 1, start + years / 2, 0.5) if years.max() > 1 else 0.5
        day = np.where(undated, np.float32(middle), day)
    traits = traits | _bits(undated, Trait.DATE_ASSUMED) | _bits(day == 0, Trait.JANUARY)
    return cells.assign(begins=(at := year + day), ends=at, traits=traits)


def _date_months(cells: pd.DataFrame) -> np.ndarray:
    """Return the fraction of the year at the middle of each cell's month, or the end of its quarter."""
    days = np.full(len(cells) if {"month", "quarter"} & {*cells.columns} else 1, np.nan, dtype=np.float32)
    if "quarter" in cells:
        days = np.where(cells["quarter"] > 0, cells["quarter"] / 4, days)
    if "month" in cells:
        days = np.where(cells["month"] > 0, (cells["month"] - 0.5) / 12, days)
    return days.astype(np.float32)


def parse_reference_day(source: Source) -> float | None:
    """Return the fraction of the year at which the config says that a source's people were counted."""
    if source.january:
        return 0
    return day_of(*map(int, source.reference_date.split("-"))) if source.reference_date else None


def assign_sexes(cells: pd.DataFrame, role: str, is_of_women: bool, remarks: Remarks) -> pd.DataFrame:
    """Return the cells, each with a sex. If the table also counts people, `female` may be the mothers'."""
    sex = cells["sex"]
    assumed = (sex == "").to_numpy()
    if assumed.any():
        sex = sex.cat.add_categories(["both"]) if "both" not in sex.cat.categories else sex
        sex = sex.mask(assumed, "both")
        if role in ("population", "mortality") and not {"male", "female"} <= {*sex.cat.categories}:
            remarks["assumption", "It names no sex, so its figures are taken as both sexes'; see `sex`."] = (
                None
            )
    if role in _OF_CHILDREN:
        may_be_mother_s = (sex == "female") & (is_of_women | (cells["measure"] != "births"))
        assumed = assumed | (may_be_mother_s & ~is_marked(cells, Mark.CHILD_S_SEX)).to_numpy()
    return cells.assign(sex=sex, traits=cells["traits"] | _bits(assumed, Trait.SEX_ASSUMED))


def assign_kind_of_age(cells: pd.DataFrame, role: str, remarks: Remarks) -> pd.DataFrame:
    """Return the cells with ages reached in the year as ages at its start, which are one less."""
    age, traits = cells["age"].to_numpy(), cells["traits"].to_numpy()
    reached = is_marked(cells, Mark.AGE_REACHED) & (traits & Trait.AGE_AT_START.value == 0)
    if reached.any() and role in ("mortality", "migration"):
        remarks["assumption", "Ages reached in the year are converted to ages at its start, if read."] = None
        age, traits = age - (reached & (age >= 0)), traits | _bits(reached, Trait.AGE_AT_START)
    elif reached.any() and not (role == "population" and (cells["day"] == 1).all()):
        text = "Its ages are those reached in the year. Taken as completed years, they are too high."
        remarks["warning", text] = None
    assumed = ~is_marked(cells, Mark.AGE_STATED) & (traits & Trait.AGE_AT_START.value == 0) & (age >= 0)
    return cells.assign(age=age, traits=traits | _bits(assumed, Trait.AGE_ASSUMED))


def is_marked(cells: pd.DataFrame, mark: Mark) -> np.ndarray:
    return cells["marks"].to_numpy() & mark.value != 0


def _bits(rows: np.ndarray, trait: Trait) -> np.ndarray:
    return rows * np.int32(trait)
