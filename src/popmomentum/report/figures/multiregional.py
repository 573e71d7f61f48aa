"""The flows between regions, and where they lead."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import PowerNorm

from popmomentum.frames.blocks import Inputs
from popmomentum.frames.latest import select_latest_year
from popmomentum.report.canvas import BLUE, GREY, INK, ORANGE, PALE, Canvas, shorten

_MOST_IN_MATRIX = 14  # regions
_MOST_IN_LIST = 30
_MOST_LEVEL_CHARACTERS = 80  # in all the labels under a matrix; more are slanted
_MODELLED_REMARKS = {
    "modelled": "Who moves where is modelled from each region's arrivals and departures.",
    "modelled_ages": "The ages of those who move are modelled.",
}


def spatial_flows(canvas: Canvas, tables: Inputs) -> pd.DataFrame:
    """Draw the matrix of migrants from each region to each other, shaded by their share of the origin."""
    regions = _choose_regions(canvas, tables, _MOST_IN_MATRIX)
    rows = _select_pairs(tables["spatial_flows"], regions, "origin", "destination")
    flows = _pivot(rows, regions, "origin", "destination", "migrants")
    shares_of_origin = flows / regions["population"].to_numpy()[:, None]
    axes = _draw_matrix(canvas, shares_of_origin, flows, "{:,.0f}", regions)
    axes.set(xlabel="To (persons a year)", ylabel="From")
    return rows


def years_by_birthplace(canvas: Canvas, tables: Inputs) -> pd.DataFrame:
    """Draw the matrix of years that a girl born in each region can expect to live in each."""
    regions = _choose_regions(canvas, tables, _MOST_IN_MATRIX)
    women = tables["spatial_life_expectancy"].query("sex == 'female'")
    rows = _select_pairs(women, regions, "birth_region", "region")
    years = _pivot(rows, regions, "birth_region", "region", "years")
    axes = _draw_matrix(canvas, years, years, "{:.1f}", regions)
    axes.set(xlabel="Years lived in", ylabel="Born in")
    return rows


def spatial_momentum(canvas: Canvas, tables: Inputs) -> pd.DataFrame:
    """Draw each region's share today and in the end, and its momentum alone and in the system."""
    rows = _choose_regions(canvas, tables, _MOST_IN_LIST)
    shares, sizes = canvas.add_panels(1, 2, height=1.1 + 0.24 * len(rows), sharey=True)
    _draw_pairs(
        canvas, shares, 100 * rows["share"], 100 * rows["stable_share"], ("Share today", "Stable share"), BLUE
    )
    momentum_alone = rows["closed_spe"] / rows["population"]
    _draw_pairs(canvas, sizes, momentum_alone, rows["total"], ("Alone", "In the system"), ORANGE)
    shares.set_yticks(np.arange(len(rows)), [shorten(region) for region in rows["region"]])
    shares.set(xlabel="Per cent of the system's population", ylim=(len(rows) - 0.4, -0.6))
    sizes.axvline(1, color=GREY, linewidth=0.8, zorder=1)
    sizes.set_xlabel("Final size (SPE) over today's")
    return rows


def _draw_pairs(
    canvas: Canvas, axes: Axes, hollow: pd.Series, solid: pd.Series, labels: tuple[str, str], colour: str
) -> None:
    """Draw a hollow dot and a solid dot for each region, joined by a line."""
    positions = np.arange(len(hollow))
    axes.hlines(positions, hollow, solid, color=PALE, linewidth=2.5, zorder=1)
    (hollow_dots,) = axes.plot(hollow, positions, "o", color=colour, markerfacecolor="white", markersize=6)
    (solid_dots,) = axes.plot(solid, positions, "o", color=colour, markersize=6)
    canvas.add_to_legend(labels[0], hollow_dots)
    canvas.add_to_legend(labels[1], solid_dots)
    axes.set_xlim(0, 1.08 * max(hollow.max(), solid.max(), 1))


def _choose_regions(canvas: Canvas, tables: Inputs, most: int) -> pd.DataFrame:
    """Return the latest year's most populous regions, and put that year and any caveats on the canvas."""
    rows = select_latest_year(tables["spatial_momentum"]).sort_values(
        "population", ascending=False, kind="stable"
    )
    canvas.add_year_to_title(rows["year"].iloc[0], rows["projected"].iloc[0])
    for kind in sorted(set(rows["flows"]) & set(_MODELLED_REMARKS)):
        canvas.add_remark(_MODELLED_REMARKS[kind])
    system_count = rows["system"].nunique()
    if system_count > 1:
        canvas.add_remark(f"The regions form {system_count} separate systems.")
    if len(rows) > most:
        canvas.add_remark(f"Of {len(rows):,} regions, the {most} most populous are drawn.")
    return rows.head(most)


def _select_pairs(rows: pd.DataFrame, regions: pd.DataFrame, down: str, across: str) -> pd.DataFrame:
    """Return the rows of the chosen regions' year in which both columns name one of those regions."""
    rows = rows[rows["year"] == regions["year"].iloc[0]]
    return rows[rows[[down, across]].isin(set(regions["region"])).all(axis=1)]


def _pivot(rows: pd.DataFrame, regions: pd.DataFrame, down: str, across: str, values: str) -> np.ndarray:
    """Return a square matrix in the order of `regions`, with NaN where a pair has no row."""
    names = list(regions["region"])
    matrix = rows.astype({down: "str", across: "str"}).pivot(index=down, columns=across, values=values)
    return matrix.reindex(index=names, columns=names).to_numpy(dtype=float)


def _draw_matrix(
    canvas: Canvas, shades: np.ndarray, numbers: np.ndarray, number_format: str, regions: pd.DataFrame
) -> Axes:
    """Draw `numbers` in cells that are darker where `shades` is higher, and return the new panel."""
    names = [shorten(region, 26) for region in regions["region"]]
    positions = np.arange(len(regions))
    if len(names) * max(map(len, names)) > _MOST_LEVEL_CHARACTERS:
        label_height, rotation, alignment = 0.8, 35, "right"
    else:
        label_height, rotation, alignment = 0.0, 0, "center"
    (axes,) = canvas.add_panels(height=0.9 + label_height + 0.3 * len(names))
    darkness = PowerNorm(0.5, 0, np.nanmax(shades, initial=1e-12))
    axes.pcolormesh(
        positions, positions, shades, cmap="Blues", norm=darkness, edgecolors="white", linewidth=1
    )
    for (row, column), number in np.ndenumerate(numbers):
        if not np.isnan(number):
            colour = "white" if darkness(shades[row, column]) > 0.6 else INK
            text = number_format.format(number)
            axes.text(column, row, text, ha="center", va="center", color=colour, size=7.5)
    axes.set_xticks(positions, names, rotation=rotation, ha=alignment)
    axes.set_yticks(positions, names)
    axes.invert_yaxis()
    axes.grid(False)
    axes.spines[:].set_visible(False)
    return axes
