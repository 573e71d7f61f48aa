"""Paths in the plane of stable against nonstable momentum."""

import textwrap
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from popmomentum.frames.blocks import Inputs
from popmomentum.frames.latest import select_latest_by_region, select_latest_year
from popmomentum.report import marks
from popmomentum.report.canvas import BLUE, COLOURS, GREY, INK, PALE, Canvas, shorten
from popmomentum.report.claims import drop_aggregates
from popmomentum.report.figures.series import draw_momentum_lines, select_momentum
from popmomentum.report.figures.transition import choose_regions_by_stage, name_stage

_COLUMNS = ["region", "year", "sex", "stable", "nonstable", "total", "projected"]
_MARKERS = "osD^v*"
_LABEL_STYLE: dict[str, Any] = {"textcoords": "offset points", "size": 8, "va": "center", "zorder": 5}
_FALLS_BELOW_ONE = {"nrr": "fertility has fallen below replacement", "total": "momentum has fallen below 1"}
_POINTS_PER_INCH = 72
_LABEL_GAPS = (4, 14, 28, 44)  # in points, between a year's dot and its label
_OUTSIDE_PENALTY = 1000  # a label that leaves the panel counts as covering so many obstacles


def swirl(canvas: Canvas, tables: Inputs) -> pd.DataFrame:
    """Draw a region's path in the plane, with its ends and turning points labelled."""
    rows = select_momentum(canvas, tables)
    (axes,) = canvas.add_panels(height=4.6)
    marks.draw_line(canvas, axes, rows, rows["nonstable"], BLUE, x=rows["stable"])
    _frame_plane(axes, rows)
    events = find_turning_points(rows.merge(tables["intrinsic_rates"][["year", "nrr"]]))
    _label_years(axes, rows, events)
    return rows.assign(event=rows["year"].map(events).astype("str"))[[*_COLUMNS, "event"]]


def women(canvas: Canvas, tables: Inputs) -> pd.DataFrame:
    """Draw the momentum of a region's women, over time and in the plane."""
    rows = tables["momentum"].query("sex == 'female'")
    if len(rows) < 2:
        return pd.DataFrame()
    over_time, plane = canvas.add_panels(1, 2)
    draw_momentum_lines(canvas, over_time, rows, 5)
    marks.draw_line(canvas, plane, rows, rows["nonstable"], INK, x=rows["stable"])
    _frame_plane(plane, rows)
    _label_years(plane, rows, dict.fromkeys(_list_end_years(rows), ""))
    return rows[_COLUMNS]


def swirls(canvas: Canvas, tables: Inputs) -> pd.DataFrame:
    """Draw the paths of several regions' women."""
    groups = _group_regions(canvas, tables)
    if sum(rows["region"].nunique() for rows in groups.values()) < 2:
        return pd.DataFrame()
    panels = canvas.add_panel_grid(len(groups), 3.1)
    for axes, (title, rows) in zip(panels, groups.items(), strict=True):
        legend = {}
        for (region, path), colour, marker in zip(rows.groupby("region"), COLOURS, _MARKERS, strict=False):
            marks.draw_line(
                canvas, axes, path, path["nonstable"], colour, x=path["stable"], mark_points=False
            )
            axes.plot(
                *select_latest_year(path)[["stable", "nonstable"]].iloc[0], marker, color=colour, markersize=7
            )
            axes.plot(*path[["stable", "nonstable"]].iloc[0], "o", color=colour, markersize=3)
            legend[shorten(str(region))] = Line2D([], [], color=colour, marker=marker)
        _frame_plane(axes, rows, headroom=0.25)
        axes.legend(legend.values(), legend.keys(), fontsize=7.5, labelspacing=0.2, loc="upper right")
        axes.set_title(title)
    canvas.add_remark("Each path starts at a small dot, and has a large mark at its latest observed year.")
    return pd.concat(groups.values())[_COLUMNS]


def _group_regions(canvas: Canvas, tables: Inputs) -> dict[str, pd.DataFrame]:
    """Return women's momentum for each panel, by its title.

    The focus, or a few regions, share one panel. Otherwise each stage of the transition has one, as in Blue
    and Espenshade's paper.
    """
    rows = tables["momentum"].query("sex == 'female'")
    in_focus = rows[rows["region"].isin(canvas.settings.focus[: len(_MARKERS)])]
    if in_focus["region"].nunique() > 1:
        return {"": in_focus}
    members = drop_aggregates(tables, "momentum").query("sex == 'female'")
    if members["region"].nunique() <= len(_MARKERS):
        return {"": members}
    chosen = choose_regions_by_stage(canvas, select_latest_by_region(members), tables, most_per_stage=4)
    return {
        name_stage(stage): rows[rows["region"].isin(regions["region"])]
        for stage, regions in chosen.groupby("stage")
    }


def find_turning_points(rows: pd.DataFrame) -> dict[int, str]:
    """Return what happens in the years of a path's turning points, and then its other ends, with no words.

    Of several falls below 1, only the latest counts.
    """
    turning_points = []
    if rows["projected"].nunique() > 1:
        turning_points.append((_find_latest_year(rows), "latest observed"))
    for column, event in _FALLS_BELOW_ONE.items():
        falls = rows[(rows[column] < 1) & (rows[column].shift() >= 1)]
        if len(falls):
            turning_points.append((_find_latest_year(falls), event))
    peak = rows["total"].argmax()
    if 0 < peak < len(rows) - 1:
        turning_points.append((int(rows["year"].iloc[peak]), "momentum peaks"))
    events = dict.fromkeys(_list_end_years(rows), "")
    for year, event in turning_points:
        if events.get(year):
            events[year] += f"; {event}"
        else:
            events[year] = event
    return dict(sorted(events.items(), key=lambda item: item[1] == ""))


def _find_latest_year(rows: pd.DataFrame) -> int:
    return int(select_latest_year(rows)["year"].iloc[0])


def _list_end_years(rows: pd.DataFrame) -> list[int]:
    """Return a path's latest observed year, its first and its last."""
    return [_find_latest_year(rows), int(rows["year"].iloc[0]), int(rows["year"].iloc[-1])]


def _frame_plane(axes: Axes, rows: pd.DataFrame, headroom: float = 0) -> None:
    """Set the axes around some paths, and draw curves of equal total momentum.

    `headroom` is the share of the height that is added on top, for a legend.
    """
    left, right = _choose_limits(rows["stable"])
    bottom, top = _choose_limits(rows["nonstable"])
    top += headroom * (top - bottom)
    for total in (0.5, 0.75, 1, 1.25, 1.5, 2):
        stable = np.linspace(max(left, total / top), min(right, total / bottom), 40)
        if stable[0] < stable[-1]:
            axes.plot(stable, total / stable, color=GREY if total == 1 else PALE, linewidth=0.8, zorder=1)
            end = stable[-1], total / stable[-1]
            axes.annotate(f"{total:g}", end, (-2, 6), color=GREY, ha="right", **_LABEL_STYLE)
    axes.set(xlabel="Stable momentum", ylabel="Nonstable momentum", xlim=(left, right), ylim=(bottom, top))
    axes.locator_params(nbins=6)
    axes.grid(False)


def _choose_limits(momentum: pd.Series) -> tuple[float, float]:
    """Return the ends of an axis that is positive, and holds the values and 1 with a margin."""
    margin = 0.12
    return max(min(momentum.min(), 1) - margin, 0.01), max(momentum.max(), 1) + margin


def _label_years(axes: Axes, rows: pd.DataFrame, events: dict[int, str]) -> None:
    """Label each year in the nearest free spot, with a line to its dot.

    Positions and sizes are in typographic points, from the panel's lower left corner.
    """
    momentum = rows.set_index("year")[["stable", "nonstable"]]
    figure_inches = axes.figure.get_size_inches()  # type: ignore[union-attr]
    panel_size = _POINTS_PER_INCH * np.asarray(axes.get_position().size) * figure_inches
    path = axes.transLimits.transform(momentum.to_numpy()) * panel_size
    obstacles = np.linspace(path[:-1], path[1:], 8).reshape(-1, 2)  # along the path, and later on the labels
    unit_box = np.mgrid[-1:1:20j, -1:1:5j].reshape(2, -1).T
    for year, event in events.items():
        lines = textwrap.wrap(f"{year}: {event}" if event else str(year), 24)
        dot = path[momentum.index.get_loc(year)]
        half_size = np.array([2.4 * max(map(len, lines)) + 2, 5 * len(lines) + 2])
        centre = _find_free_spot(dot, half_size, obstacles, panel_size)
        obstacles = np.concatenate([obstacles, centre + half_size * unit_box])
        axes.plot(*momentum.loc[year], "o", color=INK, markersize=5, zorder=4)
        axes.annotate(
            "\n".join(lines),
            tuple(momentum.loc[year]),
            centre - dot,
            ha="center",
            arrowprops={"arrowstyle": "-", "color": GREY, "linewidth": 0.6, "shrinkA": 0},
            **_LABEL_STYLE,
        )


def _find_free_spot(
    dot: np.ndarray, half_size: np.ndarray, obstacles: np.ndarray, panel_size: np.ndarray
) -> np.ndarray:
    """Return the centre for a dot's label that covers fewest obstacles, and of those the nearest."""
    directions = np.array([(x, y) for x in (1, -1, 0) for y in (0, 1, -1) if x or y])
    centres = np.concatenate([dot + directions * (half_size + gap) for gap in _LABEL_GAPS])
    covered = (np.abs(centres[:, None] - obstacles) < half_size).all(axis=2).sum(axis=1)
    is_outside = ((centres < half_size) | (centres > panel_size - half_size)).any(axis=1)
    return centres[np.argmin(covered + _OUTSIDE_PENALTY * is_outside)]
