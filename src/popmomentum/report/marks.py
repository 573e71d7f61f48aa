"""Marks that several figures draw in the same way."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.ticker import FuncFormatter, MaxNLocator

from popmomentum.report.canvas import COLOURS, GREY, Canvas
from popmomentum.report.claims import real_intervals

DASHED = (0, (3, 1.6))
_MOST_MARKED_POINTS, _MOST_LINES = 20, 300


def line(
    canvas: Canvas,
    axes: Axes,
    rows: pd.DataFrame,
    y: Any,
    colour: str,
    label: str = "",
    x: Any = None,
    marked: bool = True,
) -> None:
    """Solid through the observed years, and dashed through the projected."""
    x, y = np.asarray(rows["year"] if x is None else x, dtype=float), np.asarray(y, dtype=float)
    projected = rows["projected"].to_numpy()
    marker = "o" if marked and len(rows) <= _MOST_MARKED_POINTS else ""
    (solid,) = axes.plot(x, np.where(projected, np.nan, y), color=colour, marker=marker)
    if projected.any():
        joined = projected | np.append(projected[1:], False)
        style: dict[str, Any] = {
            "marker": marker,
            "markerfacecolor": "white",
            "markevery": projected.tolist(),
        }
        axes.plot(x, np.where(joined, y, np.nan), color=colour, linestyle=DASHED, **style)
        canvas.remark("Dashed lines and hollow marks are projected.")
    if label:
        canvas.key(label, solid)


def many_lines(
    canvas: Canvas, axes: Axes, rows: pd.DataFrame, x: str, y: str, colour: str, width: float
) -> None:
    """A line for each region, drawn at once."""
    alone = rows[~rows["region"].duplicated(keep=False)]
    axes.plot(alone[x], alone[y], "o", color=colour)
    solid, dashed, every_point = [], [], rows[[x, y]].to_numpy(dtype=float)
    for index in rows.groupby("region", observed=True).indices.values():
        points, projected = every_point[index], rows["projected"].to_numpy()[index]
        solid.append(points[~projected])
        dashed.append(points[projected | np.append(projected[1:], False)])
    for parts, style in ((solid, "solid"), (dashed, DASHED)):
        axes.add_collection(
            LineCollection(
                [each for each in parts if len(each)], colors=colour, linewidths=width, linestyles=style
            )
        )
    axes.autoscale_view()
    if rows["projected"].any():
        canvas.remark("Dashed lines and hollow marks are projected.")


def band(
    canvas: Canvas,
    axes: Axes,
    tables: Mapping[str, pd.DataFrame],
    measure: str,
    colour: str,
    scale: float = 1,
    at: int | None = None,
) -> pd.DataFrame:
    """A measure's intervals, where it has any that may be shown. Returns their ends, by year.

    `at` is the place of the measure's bar, in a figure of one year.
    """
    every = tables["intervals"].query("measure == @measure") if "intervals" in tables else None
    if every is None or (rows := real_intervals(every)).empty:
        return pd.DataFrame({"year": pd.Series(dtype="int32")})
    if at is not None:
        axes.hlines(at + 0.38, scale * rows["lower"], scale * rows["upper"], color=GREY, linewidth=3)
    elif len(rows) > _MOST_MARKED_POINTS:
        ends = scale * rows[["lower", "upper"]].reindex(every.index)  # with a gap in the other years
        axes.fill_between(every["year"], ends["lower"], ends["upper"], color=colour, alpha=0.25, linewidth=0)
    else:
        ends = scale * rows[["lower", "upper"]]
        axes.vlines(rows["year"], ends["lower"], ends["upper"], color=colour, alpha=0.35, linewidth=7)
    level = f"{100 * canvas.settings.interval_level:g}%"
    canvas.remark(f"Bands are {level} intervals for chance in counted events, often too narrow to see.")
    return rows[["year", "lower", "upper"]].rename(
        columns={end: f"{measure}_{end}" for end in ("lower", "upper")}
    )


def labelled_bars(
    axes: Axes, values: Mapping[str, float], colours: list[str], base: float, digits: int
) -> None:
    """What a series becomes when it has one year."""
    bars = axes.barh(list(values), [each - base for each in values.values()], 0.6, base, color=colours)
    axes.bar_label(bars, [f"{each:.{digits}f}".replace("-", "−") for each in values.values()], padding=4)
    axes.axvline(base, color=GREY, linewidth=0.8)
    axes.use_sticky_edges = False
    axes.margins(x=0.2)
    axes.invert_yaxis()
    axes.grid(False, axis="y")


def year_axis(axes: Axes, years: pd.Series, most: int = 6) -> None:
    if years.nunique() == 1:
        axes.set_xticks([years.iloc[0]])
        axes.set_xlim(years.iloc[0] - 1, years.iloc[0] + 1)
    else:
        axes.xaxis.set_major_locator(MaxNLocator(most, integer=True, steps=[1, 2, 2.5, 5, 10]))


def level(axes: Axes, value: float) -> None:
    axes.axhline(value, color=GREY, linewidth=0.8, zorder=1)


def in_persons(largest: float) -> tuple[float, str]:
    """The unit in which sizes read best."""
    return next(
        (each for each in ((1e6, "millions"), (1e3, "thousands")) if largest >= 3 * each[0]), (1, "persons")
    )


def unsigned(axes: Axes) -> None:
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{abs(value):,.6g}"))


def thousands(axes: Axes) -> None:
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}"))


def bar_width(years: np.ndarray) -> float:
    return np.diff(years).min() * (0.8 if len(years) < 60 else 1) if len(years) > 1 else 0.4


def sampled(canvas: Canvas, rows: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    """The rows of as many regions as can be told apart, and the regions that get a colour."""
    regions, focus = rows["region"].unique(), canvas.settings.focus
    if len(regions) > _MOST_LINES:
        rows = rows[rows["region"].isin([*regions[:: -(-len(regions) // _MOST_LINES)], *focus])]
        canvas.remark(f"{rows['region'].nunique()} of the {len(regions):,} regions are drawn.")
    return rows, list(regions) if len(regions) <= len(COLOURS) else focus[: len(COLOURS)]


def stacked_bars(
    canvas: Canvas,
    axes: Axes,
    at: np.ndarray,
    parts: pd.DataFrame,
    colours: list[str],
    size: float,
    faded: Any = False,
    upright: bool = True,
) -> None:
    """Bars with gains on one side of 0 and losses on the other."""
    gains = losses = np.zeros(len(parts))
    for (label, column), colour in zip(parts.items(), colours, strict=False):
        values = column.fillna(0).to_numpy()
        draw = axes.bar if upright else axes.barh
        bars = draw(at, values, size, np.where(values >= 0, gains, losses), color=colour, linewidth=0)
        for bar in np.array(bars.patches)[np.broadcast_to(faded, len(parts))]:
            bar.set_alpha(0.45)
        gains, losses = gains + np.maximum(values, 0), losses + np.minimum(values, 0)
        canvas.key(str(label), bars.patches[0])
    axes.use_sticky_edges = False
    if np.any(faded):
        canvas.remark("Pale bars are projected.")
