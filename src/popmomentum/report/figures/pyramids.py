"""A region's ages: observed, stable and stationary."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from popmomentum.frames.blocks import Inputs
from popmomentum.frames.latest import select_latest_year
from popmomentum.report import marks
from popmomentum.report.canvas import BLUE, GREEN, GREY, INK, ORANGE, PALE, SKY, Canvas

_YEAR_STYLES = ((BLUE, "solid"), (GREEN, "dashdot"), (ORANGE, "solid"), (INK, "dotted"))  # the latest first
_POPULATIONS = {
    "p": "P, observed",
    "s1": "S1, stationary from P",
    "q": "Q, stable equivalent",
    "s2": "S2, stationary from Q",
}


def pyramid(canvas: Canvas, tables: Inputs) -> pd.DataFrame:
    """Draw the latest year's observed pyramid, with the stable and the stationary as lines."""
    rows = _choose_latest_year(canvas, tables)
    (axes,) = canvas.add_panels(height=4.2)
    for shares, edges in _split_sides(rows, "observed"):
        steps = axes.stairs(100 * shares, edges, orientation="horizontal", fill=True, color=PALE)
        canvas.add_to_legend("Observed", steps)
    for name, colour in (("stable", BLUE), ("stationary", ORANGE)):
        for shares, edges in _split_sides(rows, name):
            (line,) = axes.plot(100 * shares, (edges[1:] + edges[:-1]) / 2, color=colour)
            canvas.add_to_legend(name.capitalize(), line)
    _frame_pyramid(axes, rows)
    axes.set(xlabel="Per cent of each sex, per year of age", ylabel="Age")
    return rows[["region", "year", "sex", "age", "width", "observed", "stable", "stationary"]]


def stable_ages(canvas: Canvas, tables: Inputs) -> pd.DataFrame:
    """Draw the stable pyramids of some observed years, evenly spaced from the first to the latest."""
    rows = tables["age_structure"]
    years = rows.loc[~rows["projected"], "year"].unique()
    if len(years) < 2:
        return pd.DataFrame()
    positions = np.linspace(0, len(years) - 1, len(_YEAR_STYLES)).round().astype(int)
    rows = rows[rows["year"].isin(years[positions])]
    tfr = tables["intrinsic_rates"].set_index("year")["tfr"]
    (axes,) = canvas.add_panels(height=4.2)
    latest_first = reversed(list(rows.groupby("year")))
    for (year, ages), (colour, dashes) in zip(latest_first, _YEAR_STYLES, strict=False):
        for shares, edges in _split_sides(ages, "stable"):
            (line,) = axes.plot(100 * shares, (edges[1:] + edges[:-1]) / 2, color=colour, linestyle=dashes)
            canvas.add_to_legend(f"{year}: {tfr[year]:.2f} children per woman", line)
    _frame_pyramid(axes, rows)
    axes.set(xlabel="Per cent of each sex, per year of age", ylabel="Age")
    return rows[["region", "year", "sex", "age", "width", "stable"]]


def four_populations(canvas: Canvas, tables: Inputs) -> pd.DataFrame:
    """Draw the latest year's P, S1, Q and S2 in persons, on one scale."""
    rows = _choose_latest_year(canvas, tables)
    panels = canvas.add_panels(2, 2, height=5, sharex=True, sharey=True)
    unit, unit_name = marks.choose_unit(rows["p"].max() / rows["width"].min())
    total_unit, total_unit_name = marks.choose_unit(rows["p"].sum())
    if total_unit > 1:
        total_unit_name = total_unit_name.removesuffix("s")  # as in "2.5 million"
    for axes, (name, title) in zip(panels, _POPULATIONS.items(), strict=True):
        for (persons, edges), colour in zip(_split_sides(rows, name), (SKY, BLUE), strict=False):
            axes.stairs(persons / unit, edges, orientation="horizontal", fill=True, color=colour)
        axes.set_title(f"{title}: {rows[name].sum() / total_unit:,.1f} {total_unit_name}")
    for axes in panels:
        _frame_pyramid(axes, rows)
        axes.set(xlabel=f"{unit_name.capitalize()} per year of age", ylabel="Age")
        axes.label_outer()
    return rows[["region", "year", "sex", "age", "width", *_POPULATIONS]]


def _choose_latest_year(canvas: Canvas, tables: Inputs) -> pd.DataFrame:
    """Return the latest year's ages, and put that year into the title."""
    rows = select_latest_year(tables["age_structure"])
    canvas.add_year_to_title(rows["year"].iloc[0], rows["projected"].iloc[0])
    return rows


def _split_sides(rows: pd.DataFrame, column: str) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Yield each sex's values per year of age, and the edges of its age groups.

    Men's values are negative, and so go to the left. The open group is drawn up to 100 or more.
    """
    for sex, sign in (("female", 1), ("male", -1)):
        ages = rows[rows["sex"] == sex]
        if ages.empty:
            continue
        edges = np.append(ages["age"], max(100, ages["age"].iloc[-1] + 5))
        yield sign * ages[column].to_numpy() / np.diff(edges), edges


def _frame_pyramid(axes: Axes, rows: pd.DataFrame) -> None:
    """Give both sexes the same scale, and name them. Without men, there is no left side."""
    widest = max(map(abs, axes.get_xlim()))
    has_men = (rows["sex"] == "male").any()
    axes.set_xlim(-widest if has_men else 0, widest)
    axes.set_ylim(bottom=0)
    axes.axvline(0, color="white", linewidth=1)
    marks.drop_x_signs(axes)
    if has_men:
        axes.text(0.02, 0.97, "Men", transform=axes.transAxes, ha="left", va="top", color=GREY)
    axes.text(0.98, 0.97, "Women", transform=axes.transAxes, ha="right", va="top", color=GREY)
