"""Momentum through the demographic transition."""

import numpy as np
import pandas as pd
from matplotlib.lines import Line2D

from popmomentum.frames.blocks import Inputs
from popmomentum.frames.latest import latest_by_region
from popmomentum.report import marks
from popmomentum.report.canvas import BLUE, COLOURS, GREY, ORANGE, PALE, Canvas, shortened
from popmomentum.report.claims import without_aggregates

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
_MOST_REGIONS = 20


def stage_title(stage: int) -> str:
    return f"Stage {stage}, {_STAGES[stage]}" if stage else ""


def leading_regions(canvas: Canvas, sizes: pd.DataFrame, tables: Inputs, most: int) -> pd.DataFrame:
    """Of rows with one year for each region, those of the focus and of each stage's most populous.

    Women alone have no stage, and are put in stage 0.
    """
    rows = sizes.merge(tables["transition"][["region", "year", "stage"]], how="left").fillna({"stage": 0})
    rows = rows.assign(in_focus=rows["region"].isin(canvas.settings.focus)).astype({"stage": int})
    stages = rows.sort_values(["in_focus", "population"], ascending=False).groupby("stage")
    which = "the most populous of each stage" if stages.ngroups > 1 else "the most populous"
    canvas.remark(f"Of {len(rows):,} regions, {which} and those in focus are drawn.")
    return stages.head(min(most, _MOST_REGIONS // stages.ngroups))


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
    rows = without_aggregates(tables, "transition")
    if rows["region"].nunique() < 2:
        return pd.DataFrame()
    reached = latest_by_region(rows).set_index("region")["stage"]
    rows, named = marks.sampled(canvas, rows)
    rows = rows.assign(latest_stage=rows["region"].map(reached).astype(int))
    stages = list(rows.groupby("latest_stage"))
    panels = canvas.grid(len(stages), 2.5, sharey=True)
    for axes, (stage, own) in zip(panels, stages, strict=False):
        marks.many_lines(canvas, axes, own[~own["region"].isin(named)], "year", "total", "#B0B0B0", 0.6)
        for region, colour in zip(named, COLOURS, strict=False):
            if len(path := own[own["region"] == region]):
                marks.line(canvas, axes, path, path["total"], colour)
                canvas.key(shortened(region), Line2D([], [], color=colour))
        count = int((reached == stage).sum())
        axes.set_title(f"{stage_title(stage)}: {count:,} region{'s' * (count > 1)}")
        axes.set_ylabel(_LABELS["total"] if panels.index(axes) % 2 == 0 else "")
        marks.level(axes, 1)
        marks.year_axis(axes, rows["year"])
    return rows[["region", "year", "latest_stage", "total", "projected"]]


def replacement_grr(canvas: Canvas, tables: Inputs) -> pd.DataFrame:
    rows = latest_by_region(without_aggregates(tables, "momentum").query("sex == 'female'"))
    if rows.empty:
        return rows
    if len(rows) > _MOST_REGIONS:
        rows = leading_regions(canvas, rows, tables, _MOST_REGIONS)
    rows = rows[["region", "year"]].merge(tables["intrinsic_rates"]).sort_values("grr", kind="stable")
    names = [shortened(region) for region in rows["region"]]
    if rows["year"].nunique() == 1:
        canvas.of_year(rows["year"].iloc[0], rows["projected"].any())
    else:
        years = (f"{row.year}{' (projected)' * row.projected}" for row in rows.itertuples())
        names = [f"{name}, {year}" for name, year in zip(names, years, strict=True)]
    (axes,) = canvas.panels(height=0.8 + 0.22 * len(rows))
    at = np.arange(len(rows))
    axes.hlines(at, rows["grr"], rows["replacement_grr"], color=PALE, linewidth=3)
    canvas.key("Daughters per woman (GRR)", *axes.plot(rows["grr"], at, "o", color=BLUE, markersize=6))
    canvas.key("Needed for replacement", *axes.plot(rows["replacement_grr"], at, "D", color=ORANGE))
    axes.set_yticks(at, [f"{name}  (NRR {nrr:.2f})" for name, nrr in zip(names, rows["nrr"], strict=True)])
    axes.set(xlabel="Daughters per woman", ylim=(-0.7, len(rows) - 0.3))
    axes.grid(False, axis="y")
    return rows[["region", "year", "grr", "replacement_grr", "nrr", "projected"]]
