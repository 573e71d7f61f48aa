"""A region's ages: observed, stable and stationary."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from popmomentum.frames.blocks import Inputs
from popmomentum.frames.latest import latest
from popmomentum.report import marks
from popmomentum.report.canvas import BLUE, GREEN, GREY, INK, ORANGE, PALE, SKY, Canvas

_YEARS = ((BLUE, "solid"), (GREEN, "dashdot"), (ORANGE, "solid"), (INK, "dotted"))
_FOUR = {
    "p": "P, observed",
    "s1": "S1, stationary from P",
    "q": "Q, stable equivalent",
    "s2": "S2, stationary from Q",
}


def pyramid(canvas: Canvas, tables: Inputs) -> pd.DataFrame:
    rows = _latest(canvas, tables)
    (axes,) = canvas.panels(height=4.2)
    for shares, edges in _sides(rows, "observed"):
        canvas.key(
            "Observed", axes.stairs(100 * shares, edges, orientation="horizontal", fill=True, color=PALE)
        )
    for name, colour in (("stable", BLUE), ("stationary", ORANGE)):
        for shares, edges in _sides(rows, name):
            (drawn,) = axes.plot(100 * shares, (edges[1:] + edges[:-1]) / 2, color=colour)
            canvas.key(name.capitalize(), drawn)
    _finish(axes, rows)
    axes.set(xlabel="Per cent of each sex, per year of age", ylabel="Age")
    return rows[["region", "year", "sex", "age", "width", "observed", "stable", "stationary"]]


def stable_ages(canvas: Canvas, tables: Inputs) -> pd.DataFrame:
    """Observed years, evenly spaced from the first to the latest."""
    rows = tables["age_structure"]
    years = rows.loc[~rows["projected"], "year"].unique()
    if len(years) < 2:
        return pd.DataFrame()
    rows = rows[rows["year"].isin(years[np.linspace(0, len(years) - 1, len(_YEARS)).round().astype(int)])]
    tfr = tables["intrinsic_rates"].set_index("year")["tfr"]
    (axes,) = canvas.panels(height=4.2)
    for (year, own), (colour, dashes) in zip(list(rows.groupby("year"))[::-1], _YEARS, strict=False):
        for shares, edges in _sides(own, "stable"):
            (drawn,) = axes.plot(100 * shares, (edges[1:] + edges[:-1]) / 2, color=colour, linestyle=dashes)
            canvas.key(f"{year}: {tfr[year]:.2f} children per woman", drawn)
    _finish(axes, rows)
    axes.set(xlabel="Per cent of each sex, per year of age", ylabel="Age")
    return rows[["region", "year", "sex", "age", "width", "stable"]]


def four_populations(canvas: Canvas, tables: Inputs) -> pd.DataFrame:
    rows = _latest(canvas, tables)
    panels = canvas.panels(2, 2, 5, sharex=True, sharey=True)
    unit, unit_name = marks.in_persons(rows["p"].max() / rows["width"].min())
    whole, whole_name = marks.in_persons(rows["p"].sum())
    for axes, (name, title) in zip(panels, _FOUR.items(), strict=True):
        for (persons, edges), colour in zip(_sides(rows, name), (SKY, BLUE), strict=False):
            axes.stairs(persons / unit, edges, orientation="horizontal", fill=True, color=colour)
        axes.set_title(
            f"{title}: {rows[name].sum() / whole:,.1f} "
            f"{whole_name.removesuffix('s') if whole > 1 else 'persons'}"
        )
    for axes in panels:
        _finish(axes, rows)
        axes.set(xlabel=f"{unit_name.capitalize()} per year of age", ylabel="Age")
        axes.label_outer()
    return rows[["region", "year", "sex", "age", "width", *_FOUR]]


def _latest(canvas: Canvas, tables: Inputs) -> pd.DataFrame:
    rows = latest(tables["age_structure"])
    canvas.of_year(rows["year"].iloc[0], rows["projected"].iloc[0])
    return rows


def _sides(rows: pd.DataFrame, column: str) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Men to the left and women to the right, per year of age. The open group is drawn up to 100 or more."""
    for sex, sign in (("female", 1), ("male", -1)):
        if (own := rows[rows["sex"] == sex]).empty:
            continue
        edges = np.append(own["age"], max(100, own["age"].iloc[-1] + 5))
        yield sign * own[column].to_numpy() / np.diff(edges), edges


def _finish(axes: Axes, rows: pd.DataFrame) -> None:
    widest = max(map(abs, axes.get_xlim()))
    has_men = (rows["sex"] == "male").any()
    axes.set_xlim(-widest * has_men, widest)
    axes.set_ylim(bottom=0)
    axes.axvline(0, color="white", linewidth=1)
    marks.unsigned(axes)
    for x, sex, side in ((0.02, "Men", "left"), (0.98, "Women", "right"))[not has_men :]:
        axes.text(x, 0.97, sex, transform=axes.transAxes, ha=side, va="top", color=GREY)
