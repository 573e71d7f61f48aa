"""Marks that several figures draw in the same way."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.ticker import FuncFormatter, MaxNLocator

from popmomentum.report.canvas import COLOURS, GREY, Canvas
from popmomentum.report.claims import drop_modelled_intervals

DASHED = (0, (3, 1.6))
_MOST_MARKED_POINTS = 20
_MOST_LINES = 300
_PROJECTED_REMARK = "Dashed lines and hollow marks are projected."


def draw_line(
    canvas: Canvas,
    axes: Axes,
    rows: pd.DataFrame,
    y: Any,
    colour: str,
    label: str = "",
    x: Any = None,
    mark_points: bool = True,
) -> None:
    """Draw a line that is solid through the observed years, and dashed through the projected.

    `y` and `x` have a value for each of the rows. By default, `x` is the year.
    """
    if x is None:
        x = rows["year"]
    x, y = np.asarray(x, dtype=float), np.asarray(y, dtype=float)
    projected = rows["projected"].to_numpy()
    marker = "o" if mark_points and len(rows) <= _MOST_MARKED_POINTS else ""
    (solid,) = axes.plot(x, np.where(projected, np.nan, y), color=colour, marker=marker)
    if projected.any():
        axes.plot(
            x,
            np.where(_is_on_dashed_line(projected), y, np.nan),
            color=colour,
            linestyle=DASHED,
            marker=marker,
            markerfacecolor="white",
            markevery=projected.tolist(),
        )
        canvas.add_remark(_PROJECTED_REMARK)
    if label:
        canvas.add_to_legend(label, solid)


def draw_region_lines(
    canvas: Canvas, axes: Axes, rows: pd.DataFrame, x: str, y: str, colour: str, width: float
) -> None:
    """Draw a line for each region, all at once. A region with one year is a dot."""
    single_years = rows[~rows["region"].duplicated(keep=False)]
    axes.plot(single_years[x], single_years[y], "o", color=colour)
    all_points = rows[[x, y]].to_numpy(dtype=float)
    solid, dashed = [], []
    for positions in rows.groupby("region", observed=True).indices.values():
        points, projected = all_points[positions], rows["projected"].to_numpy()[positions]
        solid.append(points[~projected])
        dashed.append(points[_is_on_dashed_line(projected)])
    for lines, style in ((solid, "solid"), (dashed, DASHED)):
        lines = [line for line in lines if len(line)]
        axes.add_collection(LineCollection(lines, colors=colour, linewidths=width, linestyles=style))
    axes.autoscale_view()
    if rows["projected"].any():
        canvas.add_remark(_PROJECTED_REMARK)


def _is_on_dashed_line(projected: np.ndarray) -> np.ndarray:
    """Return which points are projected or come just before one that is, so that the two lines join."""
    return projected | np.append(projected[1:], False)


def draw_intervals(
    canvas: Canvas,
    axes: Axes,
    tables: Mapping[str, pd.DataFrame],
    measure: str,
    colour: str,
    scale: float = 1,
    bar_position: int | None = None,
) -> pd.DataFrame:
    """Draw a measure's intervals, where it has any that may be shown, and return their ends by year.

    `bar_position` is that of the measure's bar, in a figure of one year.
    """
    no_intervals = pd.DataFrame({"year": pd.Series(dtype="int32")})
    if "intervals" not in tables:
        return no_intervals
    all_years = tables["intervals"].query("measure == @measure")
    rows = drop_modelled_intervals(all_years)
    if rows.empty:
        return no_intervals
    ends = scale * rows[["lower", "upper"]]
    if bar_position is not None:
        axes.hlines(bar_position + 0.38, ends["lower"], ends["upper"], color=GREY, linewidth=3)
    elif len(rows) > _MOST_MARKED_POINTS:
        ends = ends.reindex(all_years.index)  # with a gap in the other years
        axes.fill_between(
            all_years["year"], ends["lower"], ends["upper"], color=colour, alpha=0.25, linewidth=0
        )
    else:
        axes.vlines(rows["year"], ends["lower"], ends["upper"], color=colour, alpha=0.35, linewidth=7)
    level = f"{100 * canvas.settings.interval_level:g}%"
    canvas.add_remark(f"Bands are {level} intervals for chance in counted events, often too narrow to see.")
    return rows[["year", "lower", "upper"]].rename(
        columns={"lower": f"{measure}_lower", "upper": f"{measure}_upper"}
    )


def draw_labelled_bars(
    axes: Axes, values: Mapping[str, float], colours: list[str], base: float, digits: int
) -> None:
    """Draw a horizontal bar from `base` to each value, in place of series that have only one year."""
    lengths = [value - base for value in values.values()]
    labels = [f"{value:.{digits}f}".replace("-", "−") for value in values.values()]
    bars = axes.barh(list(values), lengths, 0.6, base, color=colours)
    axes.bar_label(bars, labels, padding=4)
    axes.axvline(base, color=GREY, linewidth=0.8)
    axes.use_sticky_edges = False
    axes.margins(x=0.2)
    axes.invert_yaxis()
    axes.grid(False, axis="y")


def draw_stacked_bars(
    canvas: Canvas,
    axes: Axes,
    positions: np.ndarray,
    parts: pd.DataFrame,
    colours: list[str],
    width: float,
    projected: Any = False,
    upright: bool = True,
) -> None:
    """Draw a bar for each row of `parts`, with gains on one side of 0 and losses on the other.

    `projected` is one flag for all rows, or one for each. Such bars are pale.
    """
    gains = losses = np.zeros(len(parts))
    for (label, column), colour in zip(parts.items(), colours, strict=False):
        values = column.fillna(0).to_numpy()
        starts = np.where(values >= 0, gains, losses)
        if upright:
            bars = axes.bar(positions, values, width, starts, color=colour, linewidth=0)
        else:
            bars = axes.barh(positions, values, width, starts, color=colour, linewidth=0)
        for bar in np.array(bars.patches)[np.broadcast_to(projected, len(parts))]:
            bar.set_alpha(0.45)
        gains, losses = gains + np.maximum(values, 0), losses + np.minimum(values, 0)
        canvas.add_to_legend(str(label), bars.patches[0])
    axes.use_sticky_edges = False
    if np.any(projected):
        canvas.add_remark("Pale bars are projected.")


def draw_reference_line(axes: Axes, y: float) -> None:
    axes.axhline(y, color=GREY, linewidth=0.8, zorder=1)


def set_year_ticks(axes: Axes, years: pd.Series, most: int = 6) -> None:
    if years.nunique() == 1:
        axes.set_xticks([years.iloc[0]])
        axes.set_xlim(years.iloc[0] - 1, years.iloc[0] + 1)
    else:
        axes.xaxis.set_major_locator(MaxNLocator(most, integer=True, steps=[1, 2, 2.5, 5, 10]))


def drop_x_signs(axes: Axes) -> None:
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{abs(value):,.6g}"))


def separate_y_thousands(axes: Axes) -> None:
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}"))


def choose_unit(persons: float) -> tuple[float, str]:
    """Return the size and name of the unit in which a number of persons reads best."""
    if persons >= 3e6:
        return 1e6, "millions"
    if persons >= 3e3:
        return 1e3, "thousands"
    return 1, "persons"


def choose_bar_width(years: np.ndarray) -> float:
    """Return a width in years. Bars touch if there are so many that gaps would not show."""
    if len(years) <= 1:
        return 0.4
    filled_share = 0.8 if len(years) < 60 else 1
    return np.diff(years).min() * filled_share


def sample_regions(canvas: Canvas, rows: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    """Return the rows of as many regions as can be told apart, and the regions that get a colour."""
    regions, focus = rows["region"].unique(), canvas.settings.focus
    if len(regions) > _MOST_LINES:
        stride = math.ceil(len(regions) / _MOST_LINES)
        rows = rows[rows["region"].isin([*regions[::stride], *focus])]
        canvas.add_remark(f"{rows['region'].nunique()} of the {len(regions):,} regions are drawn.")
    if len(regions) <= len(COLOURS):
        return rows, list(regions)
    return rows, focus[: len(COLOURS)]
