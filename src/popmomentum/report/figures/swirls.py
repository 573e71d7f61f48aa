"""Paths in the plane of stable against nonstable momentum."""

import textwrap
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from popmomentum.frames.blocks import Inputs
from popmomentum.frames.latest import latest, latest_by_region
from popmomentum.report import marks
from popmomentum.report.canvas import BLUE, COLOURS, GREY, INK, PALE, Canvas, shortened
from popmomentum.report.claims import without_aggregates
from popmomentum.report.figures.series import everyone, momentum_lines
from popmomentum.report.figures.transition import leading_regions, stage_title

_COLUMNS = ["region", "year", "sex", "stable", "nonstable", "total", "projected"]
_MARKERS = "osD^v*"
_LABEL: dict[str, Any] = {"textcoords": "offset points", "size": 8, "va": "center", "zorder": 5}


def swirl(canvas: Canvas, tables: Inputs) -> pd.DataFrame:
    rows = everyone(canvas, tables)
    (axes,) = canvas.panels(height=4.6)
    marks.line(canvas, axes, rows, rows["nonstable"], BLUE, x=rows["stable"])
    _plane(axes, rows)
    events = years_that_matter(rows.merge(tables["intrinsic_rates"][["year", "nrr"]]))
    _label_years(axes, rows, events)
    return rows.assign(event=rows["year"].map(events).astype("str"))[[*_COLUMNS, "event"]]


def women(canvas: Canvas, tables: Inputs) -> pd.DataFrame:
    rows = tables["momentum"].query("sex == 'female'")
    if len(rows) < 2:
        return pd.DataFrame()
    course, plane = canvas.panels(1, 2)
    momentum_lines(canvas, course, rows, 5)
    marks.line(canvas, plane, rows, rows["nonstable"], INK, x=rows["stable"])
    _plane(plane, rows)
    _label_years(plane, rows, dict.fromkeys(_ends(rows), ""))
    return rows[_COLUMNS]


def swirls(canvas: Canvas, tables: Inputs) -> pd.DataFrame:
    """One frame for the focus or for a few regions; else, as in the paper, one for each stage."""
    every = tables["momentum"].query("sex == 'female'")
    members = without_aggregates(tables, "momentum").query("sex == 'female'")
    focus = every[every["region"].isin(canvas.settings.focus[: len(_MARKERS)])]
    if focus["region"].nunique() > 1 or members["region"].nunique() <= len(_MARKERS):
        frames = {"": focus if focus["region"].nunique() > 1 else members}
    else:
        chosen = leading_regions(canvas, latest_by_region(members), tables, 4)
        frames = {
            stage_title(stage): every[every["region"].isin(own["region"])]
            for stage, own in chosen.groupby("stage")
        }
    if sum(rows["region"].nunique() for rows in frames.values()) < 2:
        return pd.DataFrame()
    for axes, (title, rows) in zip(canvas.grid(len(frames), 3.1), frames.items(), strict=True):
        keys = {}
        for (region, own), colour, marker in zip(rows.groupby("region"), COLOURS, _MARKERS, strict=False):
            marks.line(canvas, axes, own, own["nonstable"], colour, x=own["stable"], marked=False)
            axes.plot(*latest(own)[["stable", "nonstable"]].iloc[0], marker, color=colour, markersize=7)
            axes.plot(*own[["stable", "nonstable"]].iloc[0], "o", color=colour, markersize=3)
            keys[shortened(str(region))] = Line2D([], [], color=colour, marker=marker)
        _plane(axes, rows, 0.25)
        axes.legend(keys.values(), keys, fontsize=7.5, labelspacing=0.2, loc="upper right")
        axes.set_title(title)
    canvas.remark("Each path starts at a small dot, and has a large mark at its latest observed year.")
    return pd.concat(frames.values())[_COLUMNS]


def years_that_matter(rows: pd.DataFrame) -> dict[int, str]:
    """A path's ends and turning points, the most telling first. A crossing is the last of its kind."""
    events = dict.fromkeys(_ends(rows), "")
    found = [(latest(rows)["year"], "latest observed")] * bool(rows["projected"].nunique() > 1)
    for column, what in (
        ("nrr", "fertility has fallen below replacement"),
        ("total", "momentum has fallen below 1"),
    ):
        crossed = rows[(rows[column] < 1) & (rows[column].shift() >= 1)]
        found += [(latest(crossed)["year"], what)] * (len(crossed) > 0)
    if 0 < (peak := rows["total"].argmax()) < len(rows) - 1:
        found.append((rows["year"].iloc[[peak]], "momentum peaks"))
    for years, what in found:
        year = int(years.iloc[0])
        events[year] = "; ".join(filter(None, [events.get(year), what]))
    return dict(sorted(events.items(), key=lambda event: not event[1]))


def _ends(rows: pd.DataFrame) -> list[int]:
    return [int(latest(rows)["year"].iloc[0]), int(rows["year"].iloc[0]), int(rows["year"].iloc[-1])]


def _plane(axes: Axes, rows: pd.DataFrame, headroom: float = 0) -> None:
    """With curves of equal total momentum."""
    x, y = (
        np.array([max(min(rows[name].min(), 1) - 0.12, 0.01), max(rows[name].max(), 1) + 0.12])
        for name in ("stable", "nonstable")
    )
    y[-1] += headroom * np.ptp(y)
    for total in (0.5, 0.75, 1, 1.25, 1.5, 2):
        inside = np.linspace(max(x[0], total / y[-1]), min(x[-1], total / y[0]), 40)
        if inside[0] < inside[-1]:
            axes.plot(inside, total / inside, color=GREY if total == 1 else PALE, linewidth=0.8, zorder=1)
            end = inside[-1], total / inside[-1]
            axes.annotate(f"{total:g}", end, (-2, 6), color=GREY, ha="right", **_LABEL)
    axes.set(xlabel="Stable momentum", ylabel="Nonstable momentum", xlim=x, ylim=y)
    axes.locator_params(nbins=6)
    axes.grid(False)


def _label_years(axes: Axes, rows: pd.DataFrame, events: dict[int, str]) -> None:
    """Each in the nearest place that is free, with a line to its point."""
    points = rows.set_index("year")[["stable", "nonstable"]]
    size = 72 * axes.get_position().size * axes.figure.get_size_inches()  # type: ignore[union-attr]
    path = axes.transLimits.transform(points.to_numpy()) * size
    taken = np.linspace(path[:-1], path[1:], 8).reshape(-1, 2)
    for year, what in events.items():
        lines = textwrap.wrap(f"{year}: {what}" if what else str(year), 24)
        text, at = "\n".join(lines), path[points.index.get_loc(year)]
        half = np.array([2.4 * max(map(len, lines)) + 2, 5 * len(lines) + 2])
        ways = np.array([(x, y) for x in (1, -1, 0) for y in (0, 1, -1) if x or y])
        places = np.concatenate([at + ways * (half + gap) for gap in (4, 14, 28, 44)])
        hits = (np.abs(places[:, None] - taken) < half).all(axis=2).sum(axis=1)
        place = places[np.argmin(hits + 1000 * ((places < half) | (places > size - half)).any(axis=1))]
        filled = np.mgrid[-1:1:20j, -1:1:5j].reshape(2, -1).T
        taken = np.concatenate([taken, place + half * filled])
        axes.plot(*points.loc[year], "o", color=INK, markersize=5, zorder=4)
        style = {"arrowstyle": "-", "color": GREY, "linewidth": 0.6, "shrinkA": 0}
        axes.annotate(text, tuple(points.loc[year]), place - at, ha="center", arrowprops=style, **_LABEL)
