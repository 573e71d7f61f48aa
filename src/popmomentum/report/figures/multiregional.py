"""The flows between regions, and where they lead."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import PowerNorm

from popmomentum.frames.blocks import Inputs
from popmomentum.frames.latest import latest
from popmomentum.report.canvas import BLUE, GREY, INK, ORANGE, PALE, Canvas, shortened

_MOST_IN_MATRIX, _MOST_IN_LIST = 14, 30
_MODELLED = {
    "modelled": "Who moves where is modelled from each region's arrivals and departures.",
    "modelled_ages": "The ages of those who move are modelled.",
}


def spatial_flows(canvas: Canvas, tables: Inputs) -> pd.DataFrame:
    regions = _regions(canvas, tables, _MOST_IN_MATRIX)
    rows = _among(tables["spatial_flows"], regions, "origin", "destination")
    flows = _matrix(rows, regions, "origin", "destination", "migrants")
    axes = _grid(canvas, flows / regions["population"].to_numpy()[:, None], flows, "{:,.0f}", regions)
    axes.set(xlabel="To (persons a year)", ylabel="From")
    return rows


def years_by_birthplace(canvas: Canvas, tables: Inputs) -> pd.DataFrame:
    regions = _regions(canvas, tables, _MOST_IN_MATRIX)
    rows = _among(
        tables["spatial_life_expectancy"].query("sex == 'female'"), regions, "birth_region", "region"
    )
    years = _matrix(rows, regions, "birth_region", "region", "years")
    _grid(canvas, years, years, "{:.1f}", regions).set(xlabel="Years lived in", ylabel="Born in")
    return rows


def spatial_momentum(canvas: Canvas, tables: Inputs) -> pd.DataFrame:
    rows = _regions(canvas, tables, _MOST_IN_LIST)
    at = np.arange(len(rows))
    shares, sizes = canvas.panels(1, 2, 1.1 + 0.24 * len(rows), sharey=True)
    pairs = (
        (shares, 100 * rows["share"], 100 * rows["stable_share"], "Share today", "Stable share", BLUE),
        (sizes, rows["closed_spe"] / rows["population"], rows["total"], "Alone", "In the system", ORANGE),
    )
    for axes, first, second, *labels, colour in pairs:
        axes.hlines(at, first, second, color=PALE, linewidth=2.5, zorder=1)
        canvas.key(labels[0], *axes.plot(first, at, "o", color=colour, markerfacecolor="white", markersize=6))
        canvas.key(labels[1], *axes.plot(second, at, "o", color=colour, markersize=6))
        axes.set_xlim(0, 1.08 * max(first.max(), second.max(), 1))
    shares.set_yticks(at, [shortened(region) for region in rows["region"]])
    shares.set(xlabel="Per cent of the system's population", ylim=(len(rows) - 0.4, -0.6))
    sizes.axvline(1, color=GREY, linewidth=0.8, zorder=1)
    sizes.set_xlabel("Final size (SPE) over today's")
    return rows


def _regions(canvas: Canvas, tables: Inputs, most: int) -> pd.DataFrame:
    """The latest year's, the most populous first."""
    rows = latest(tables["spatial_momentum"]).sort_values("population", ascending=False, kind="stable")
    canvas.of_year(rows["year"].iloc[0], rows["projected"].iloc[0])
    for kind in sorted(set(rows["flows"]) & set(_MODELLED)):
        canvas.remark(_MODELLED[kind])
    if (count := rows["system"].nunique()) > 1:
        canvas.remark(f"The regions form {count} separate systems.")
    if len(rows) > most:
        canvas.remark(f"Of {len(rows):,} regions, the {most} most populous are drawn.")
    return rows.head(most)


def _among(rows: pd.DataFrame, regions: pd.DataFrame, *ends: str) -> pd.DataFrame:
    rows = rows[rows["year"] == regions["year"].iloc[0]]
    return rows[rows[list(ends)].isin(set(regions["region"])).all(axis=1)]


def _matrix(rows: pd.DataFrame, regions: pd.DataFrame, down: str, across: str, values: str) -> np.ndarray:
    names = list(regions["region"])
    wide = rows.astype({down: "str", across: "str"}).pivot(index=down, columns=across, values=values)
    return wide.reindex(index=names, columns=names).to_numpy(dtype=float)


def _grid(canvas: Canvas, shades: np.ndarray, numbers: np.ndarray, form: str, regions: pd.DataFrame) -> Axes:
    names, at = [shortened(region, 26) for region in regions["region"]], np.arange(len(regions))
    is_crowded = len(names) * max(map(len, names)) > 80
    (axes,) = canvas.panels(height=0.9 + 0.8 * is_crowded + 0.3 * len(names))
    depth = PowerNorm(0.5, 0, np.nanmax(shades, initial=1e-12))
    axes.pcolormesh(at, at, shades, cmap="Blues", norm=depth, edgecolors="white", linewidth=1)
    for (row, column), number in np.ndenumerate(numbers):
        if not np.isnan(number):
            colour = "white" if depth(shades[row, column]) > 0.6 else INK
            axes.text(column, row, form.format(number), ha="center", va="center", color=colour, size=7.5)
    axes.set_xticks(at, names, rotation=35 * is_crowded, ha="right" if is_crowded else "center")
    axes.set_yticks(at, names)
    axes.invert_yaxis()
    axes.grid(False)
    axes.spines[:].set_visible(False)
    return axes
