"""Momentum through the demographic transition."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.lines import Line2D

from popmomentum.frames.blocks import Inputs
from popmomentum.frames.latest import latest_by_region
from popmomentum.report import marks
from popmomentum.report.canvas import BLUE, COLOURS, GREY, PALE, Canvas, shortened

_LABELS = {
    "intrinsic_growth_rate": "r, per 1,000",
    "approximate_growth_rate": "ln(NRR) / 30, per 1,000",
    "nonstable": "Nonstable momentum",
    "stable": "Stable momentum",
    "total": "Total momentum",
    "tfr_ratio": "Current over past TFR",
    "past_tfr": "Past TFR, births per woman",
    "tfr": "Current TFR, births per woman",
}
_STAGES = {
    1: "before the transition",
    2: "high fertility",
    3: "falling fertility",
    4: "near replacement",
    5: "below replacement",
}
_MOST_YEAR_LABELS = 9
_YEAR_LABEL: dict[str, Any] = {
    "textcoords": "offset points",
    "bbox": {"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 0.5},
}


def swirl(canvas: Canvas, tables: Inputs) -> pd.DataFrame:
    rows = tables["transition"]
    (axes,) = canvas.panels(height=4.6)
    marks.line(canvas, axes, rows, rows["nonstable"], BLUE, x=rows["stable"])
    x, y = (
        np.linspace(min(rows[name].min(), 1) - 0.1, max(rows[name].max(), 1) + 0.1, 50)
        for name in ("stable", "nonstable")
    )
    curves = axes.contour(x, y, np.outer(y, x), levels=8, colors=PALE, linewidths=0.8, zorder=1)
    axes.clabel(curves, fontsize=8, colors=GREY)
    labelled: list[np.ndarray] = []
    for row in rows.iloc[np.linspace(0, len(rows) - 1, _MOST_YEAR_LABELS).round()].itertuples():
        at = np.array([row.stable / np.ptp(x), row.nonstable / np.ptp(y)])
        if all(np.abs(at - other).max() > 0.05 for other in labelled):
            axes.annotate(str(row.year), (row.stable, row.nonstable), (6, 5), **_YEAR_LABEL)
            labelled.append(at)
    axes.set(xlabel=_LABELS["stable"], ylabel=_LABELS["nonstable"])
    axes.grid(False)
    return rows[["region", "year", "stable", "nonstable", "total", "projected"]]


def associations(canvas: Canvas, tables: Inputs) -> pd.DataFrame:
    rows, pairs = tables["transition"], tables["associations"]
    if len(rows) < 3:
        return pd.DataFrame()
    for axes, pair in zip(canvas.panels(2, 2, 5), pairs.itertuples(), strict=True):
        scale = 1000 if pair.measure == "intrinsic_growth_rate" else 1
        x, y = scale * rows[pair.against], scale * rows[pair.measure]
        axes.scatter(x, y, 16, np.where(rows["projected"], "white", BLUE), edgecolors=BLUE, linewidths=0.9)
        if scale > 1:
            axes.axline((x.iloc[0], x.iloc[0]), slope=1, color=GREY, linewidth=0.8, zorder=0.9)
        title = (
            "Too few years"
            if np.isnan(pair.correlation)
            else f"Correlation {pair.correlation:.2f}, {pair.years} years"
        )
        axes.set(title=title, xlabel=_LABELS[pair.against], ylabel=_LABELS[pair.measure])
    if rows["projected"].any():
        canvas.remark("Hollow marks are projected, and count in the correlations.")
    return rows[["region", "year", *_LABELS, "projected"]]


def transition(canvas: Canvas, tables: Inputs) -> pd.DataFrame:
    rows = tables["transition"]
    if rows["region"].nunique() < 2:
        return pd.DataFrame()
    rows, named = marks.sampled(canvas, rows)
    reached = latest_by_region(rows).set_index("region")["stage"]
    rows = rows.assign(latest_stage=rows["region"].map(reached).astype(int))
    stages = list(rows.groupby("latest_stage"))
    columns = min(len(stages), 2)
    panels = canvas.panels(
        -(-len(stages) // columns), columns, 1 + 2.1 * -(-len(stages) // columns), sharey=True
    )
    for axes, (stage, own) in zip(panels, stages, strict=False):
        marks.many_lines(canvas, axes, own[~own["region"].isin(named)], "year", "total", "#B0B0B0", 0.6)
        for region, colour in zip(named, COLOURS, strict=False):
            if len(path := own[own["region"] == region]):
                marks.line(canvas, axes, path, path["total"], colour)
                canvas.key(shortened(region), Line2D([], [], color=colour))
        count = own["region"].nunique()
        axes.set_title(f"Stage {stage}, {_STAGES[stage]}: {count} region{'s' * (count > 1)}")
        axes.set_ylabel(_LABELS["total"] if panels.index(axes) % columns == 0 else "")
        marks.level(axes, 1)
        marks.year_axis(axes, rows["year"])
    for axes in panels[len(stages) :]:
        axes.remove()
    return rows[["region", "year", "latest_stage", "total", "projected"]]
