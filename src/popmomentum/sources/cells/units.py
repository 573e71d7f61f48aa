"""Bringing values to persons and fractions, and what values are possible."""

from math import inf

import numpy as np
import pandas as pd

from popmomentum.config.sources import Source
from popmomentum.demography.ages import Floats
from popmomentum.frames.observations import COUNTS, Trait
from popmomentum.sources.formats.sheet import Sheet
from popmomentum.sources.labels.facts import Mark
from popmomentum.sources.layouts.layout import Unsettled

# Inclusive limits, once in persons or fractions. Any other measure is at least 0.
_POSSIBLE = {
    "mx": (0, 50),
    "qx": (0, 1),
    "asfr": (0, 1),
    "tfr": (0, 20),
    "children_ever_born": (0, 20),
    "mean_age": (10, 65),
    "modal_age": (10, 65),
    "variance": (0, 750),
    "third_moment": (-inf, inf),
    "crude_birth_rate": (0, 0.2),
    "rate": (-0.99, 0.99),
    "standard_error": (0, 0.5),
    "migrants": (-inf, inf),
    "migration_rate": (-2, 2),
    "sex_ratio": (0.5, 2),
}
# Above the first figure, a value is hardly per person. If that is common, and the largest value lies in the
# range that follows, only the unit at the end makes sense of the table.
_UNIT_SIGNS = {
    "asfr": (1, (35, 600), 1000),
    "mx": (3, (90, 2000), 1000),
    "qx": (1, (150, 1000), 1000),
    "crude_birth_rate": (1, (7, 70), 1000),
    "rate": (0.3, (1, 40), 100),
    "sex_ratio": (2, (80, 140), 100),
    "migration_rate": (0.5, (inf, inf), 1000),
}
RATES = (*_UNIT_SIGNS, "standard_error", "share")
_COMMON = 0.25
_FEW_COUNTS, _COUNTS_JUDGED = 5, 2000
# With no unit stated, a typical value above this is possible, but more likely in another unit.
_DOUBTFUL = {"migration_rate": (0.01, "per 1,000"), "rate": (0.1, "per cent")}
_WITHOUT_UNIT = ("lx", "Lx", "ax", "mean_age", "modal_age", "variance", "third_moment")

Rows = slice | np.ndarray


def find_limits(measure: str) -> tuple[float, float]:
    """Return the lowest and the highest value that a measure can have."""
    return _POSSIBLE.get(measure, (0, inf))


def _are_in_tenths(counts: Floats) -> bool:
    """Return whether counts are rounded to one decimal. Halves alone are the means of two counts."""
    tenths = counts[:: len(counts) // _COUNTS_JUDGED + 1] * 10
    tenths = tenths[np.isfinite(tenths)]
    is_rounded = np.allclose(tenths, tenths.round(), rtol=0, atol=1e-6)
    return bool(is_rounded and len(tenths) > _FEW_COUNTS and (tenths.round() % 5 != 0).mean() > 0.5)


class Units:
    """One table's. A cell's own sign comes first, then the config, then the labels, then the values."""

    def __init__(self, sheet: Sheet, source: Source) -> None:
        self._sheet, self._source = sheet, source
        self._bases: dict[str, int] = {}
        self.remarks: dict[tuple[str, str], None] = {}

    def undo(self, cells: pd.DataFrame) -> pd.DataFrame:
        """Return the cells with counts in persons a year, and rates per person."""
        values = cells["value"].to_numpy(copy=True)
        is_assumed = np.zeros(len(cells), dtype=bool)
        codes = cells["measure"].cat.codes.to_numpy()
        for code, measure in sorted(enumerate(cells["measure"].cat.categories), key=lambda each: each[1]):
            is_of_measure = codes == code
            if measure in _WITHOUT_UNIT or not is_of_measure.any():
                continue
            rows = slice(None) if is_of_measure.all() else is_of_measure
            convert = self._convert_counts if measure in COUNTS else self._convert_rates
            values[rows], is_assumed[rows] = convert(cells, rows, measure)
        return cells.assign(value=values, traits=cells["traits"] | is_assumed * np.int32(Trait.UNIT_ASSUMED))

    def _convert_counts(self, cells: pd.DataFrame, rows: Rows, measure: str) -> tuple[Floats, np.ndarray]:
        """Return some counts in persons a year, and whether the unit of each was assumed."""
        times = cells["times"].to_numpy()[rows].astype(float)
        if self._source.thousands is not None:
            times[:] = 1000 if self._source.thousands else 1
        elif self._sheet.scales:
            times = self._allow_for_formats(times, cells[["line", "column"]].to_numpy()[rows])
        is_in_persons = cells["marks"].to_numpy()[rows] & Mark.IN_PERSONS.value != 0
        values = cells["value"].to_numpy()[rows] * np.nan_to_num(times, nan=1)
        if measure == "population" and _are_in_tenths(values[np.isnan(times) & ~is_in_persons]):
            text = "Its counts have one decimal, as thousands do, but are taken as persons."
            self.remarks["warning", f"{text} `thousands` states which they are."] = None
        if measure != "population" and cells["years"].max() > 1:
            values = values / self._count_years(cells[["years", "marks"]].iloc[rows], values, np.isnan(times))
        return values, np.isnan(times) & ~is_in_persons

    def _count_years(self, cells: pd.DataFrame, values: Floats, lacks_unit: np.ndarray) -> np.ndarray:
        """Return how many years each count is the sum of. One that is a yearly average is of one."""
        years = cells["years"].to_numpy()
        is_average = (cells["marks"].to_numpy() & Mark.YEARLY.value != 0) & (years > 1)
        if is_average.any():
            self.remarks[
                "assumption", "It says that its counts are yearly averages, so they are not divided."
            ] = None
        is_sum = (years > 1) & ~is_average & lacks_unit & (values > 0)
        # The mean of whole numbers over five years is a whole number of fifths.
        sums, in_parts = values[is_sum], values[is_sum] * years[is_sum]
        if (sums % 1 > 0).sum() > len(sums) / 2 and np.allclose(
            in_parts, in_parts.round(), rtol=0, atol=1e-6
        ):
            text = "Its counts for periods look like yearly averages, but are divided as sums."
            self.remarks["warning", f"{text} In `blocks`, `unit: per year` says that they are averages."] = (
                None
            )
        return np.where(is_average, 1, years)

    def _convert_rates(self, cells: pd.DataFrame, rows: Rows, measure: str) -> tuple[Floats, np.ndarray]:
        """Return some rates per person, and whether the base of each was assumed."""
        values, per, sign = (cells[name].to_numpy()[rows].astype(float) for name in ("value", "per", "sign"))
        if self._source.per is not None and measure in RATES:
            per[:] = self._source.per
        elif self._sheet.hides_per_cents and (per == 100).any() and np.nanmax(np.abs(values)) < 1:
            raise Unsettled(
                f"{self._sheet.title}: its per cents are all below 1, so they may be fractions that are "
                "shown as per cents. Set `per` to 1 or 100.",
                per=1,
            )
        per = np.where(np.isnan(sign), per, np.round(1 / sign))
        is_unstated = np.isnan(per) & (measure in RATES)
        if is_unstated.any():
            per[is_unstated] = self._infer_base(measure, values[is_unstated])
        return values / np.nan_to_num(per, nan=1), is_unstated

    def _allow_for_formats(self, times: Floats, positions: np.ndarray) -> Floats:
        """Return the units of what some cells hold. A heading's "thousands" is that of what they show."""
        scales = np.array([self._sheet.scales.get((line, column), 1) for line, column in positions.tolist()])
        is_scaled = (scales > 1) & (times >= scales)
        if is_scaled.any():
            self.remarks["assumption", "Its unit is taken as that of its cells as they are shown."] = None
        return np.where(is_scaled, times / scales, times)

    def _infer_base(self, measure: str, values: Floats) -> int:
        """Return how many persons some rates are per. One slip decides nothing."""
        # A standard error is in the unit of its rate.
        if known := self._bases.get("rate" if measure == "standard_error" else measure):
            return known
        sizes = np.abs(values[np.isfinite(values) & (values != 0)])
        if not len(sizes) or measure not in _UNIT_SIGNS:
            return 1
        threshold, (lowest, highest), base = _UNIT_SIGNS[measure]
        if (sizes > threshold).mean() < _COMMON:
            base = 1
        elif (sizes > threshold).mean() <= 0.4 or not lowest <= sizes.max() <= highest:
            raise Unsettled(
                f"{self._sheet.title}: values of {measure} up to {sizes.max():g} leave their unit unclear. "
                "Set `per` to the base of its rates: 1, 1000 or 100000, say.",
                per=base,
            )
        else:
            self.remarks["assumption", f"Its {measure} values can only be per {base:,}."] = None
        usual, other = _DOUBTFUL.get(measure, (inf, ""))
        if base == 1 and (typical := np.quantile(sizes, 0.75)) > usual:
            text = f"With no unit stated, a {measure} of {typical:.3g} is taken as {typical:.1%}."
            self.remarks["warning", f"{text} If it is {other}, set `per`; `per: 1` confirms it."] = None
        elif base == 1 and other:
            self.remarks[
                "assumption", f"Its {measure} values are taken as fractions; `per` states another unit."
            ] = None
        self._bases[measure] = base
        return base
