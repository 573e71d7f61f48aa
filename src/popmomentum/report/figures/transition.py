"""Momentum through the demographic transition."""

import numpy as np
import pandas as pd
from matplotlib.lines import Line2D

from popmomentum.frames.blocks import Inputs
from popmomentum.frames.latest import select_latest_by_region
from popmomentum.report import marks
from popmomentum.report.canvas import BLUE, COLOURS, GREY, ORANGE, PALE, Canvas, shorten
from popmomentum.report.claims import drop_aggregates
from popmomentum.report.words import name_year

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
_STAGE_NAMES = {
    1: "before the transition",
    2: "high fertility",
    3: "falling fertility",
    4: "near replacement",
    5: "below replacement",
}
_MOST_REGIONS = 20


def name_stage(stage: int) -> str:
    """Return the title of a stage of the transition. Stage 0 stands for none, and has no title."""
    return f"Stage {stage}, {_STAGE_NAMES[stage]}" if stage else ""


def choose_regions_by_stage(
    canvas: Canvas, momentum: pd.DataFrame, tables: Inputs, most_per_stage: int
) -> pd.DataFrame:
    """Return the rows of each stage's regions in focus and most populous, and say so on the canvas.

    `momentum` has one year of each region. Women alone have no stage, and are put in stage 0.
    """
    rows = momentum.merge(tables["transition"][["region", "year", "stage"]], how="left").fillna({"stage": 0})
    rows = rows.assign(in_focus=rows["region"].isin(canvas.settings.focus)).astype({"stage": int})
    stages = rows.sort_values(["in_focus", "population"], ascending=False).groupby("stage")
    which = "the most populous of each stage" if stages.ngroups > 1 else "the most populous"
    canvas.add_remark(f"Of {len(rows):,} regions, {which} and those in focus are drawn.")
    return stages.head(min(most_per_stage, _MOST_REGIONS // stages.ngroups))


def associations(canvas: Canvas, tables: Inputs) -> pd.DataFrame:
    """Draw a scatter plot of a region's years for each pair of measures in the table `associations`."""
    rows, pairs = tables["transition"], tables["associations"]
    if len(rows) < 3:
        return pd.DataFrame()
    for axes, pair in zip(canvas.add_panels(2, 2, height=5), pairs.itertuples(), strict=True):
        is_growth_rate = pair.measure == "intrinsic_growth_rate"
        scale = 1000 if is_growth_rate else 1
        x, y = scale * rows[pair.against], scale * rows[pair.measure]
        axes.scatter(x, y, 16, np.where(rows["projected"], "white", BLUE), edgecolors=BLUE, linewidths=0.9)
        if is_growth_rate:  # on this line, the rate equals its approximation
            axes.axline((x.iloc[0], x.iloc[0]), slope=1, color=GREY, linewidth=0.8, zorder=0.9)
        if np.isnan(pair.correlation):
            title = "Too few years"
        else:
            title = f"Correlation {pair.correlation:.2f}, {pair.years} years"
        axes.set(title=title, xlabel=_LABELS[pair.against], ylabel=_LABELS[pair.measure])
    if rows["projected"].any():
        canvas.add_remark("Hollow marks are projected, and count in the correlations.")
    return rows[["region", "year", *_LABELS, "projected"]]


def transition(canvas: Canvas, tables: Inputs) -> pd.DataFrame:
    """Draw each region's total momentum over time, in the panel of its latest stage."""
    rows = drop_aggregates(tables, "transition")
    if rows["region"].nunique() < 2:
        return pd.DataFrame()
    latest_stages = select_latest_by_region(rows).set_index("region")["stage"]
    rows, coloured_regions = marks.sample_regions(canvas, rows)
    rows = rows.assign(latest_stage=rows["region"].map(latest_stages).astype(int))
    stages = list(rows.groupby("latest_stage"))
    panels = canvas.add_panel_grid(len(stages), 2.5, sharey=True)
    for number, (axes, (stage, paths)) in enumerate(zip(panels, stages, strict=False)):
        others = paths[~paths["region"].isin(coloured_regions)]
        marks.draw_region_lines(canvas, axes, others, "year", "total", "#B0B0B0", 0.6)
        for region, colour in zip(coloured_regions, COLOURS, strict=False):
            path = paths[paths["region"] == region]
            if len(path):
                marks.draw_line(canvas, axes, path, path["total"], colour)
                canvas.add_to_legend(shorten(region), Line2D([], [], color=colour))
        count = int((latest_stages == stage).sum())
        noun = "regions" if count > 1 else "region"
        axes.set_title(f"{name_stage(stage)}: {count:,} {noun}")
        is_on_left = number % 2 == 0
        axes.set_ylabel(_LABELS["total"] if is_on_left else "")
        marks.draw_reference_line(axes, 1)
        marks.set_year_ticks(axes, rows["year"])
    return rows[["region", "year", "latest_stage", "total", "projected"]]


def replacement_grr(canvas: Canvas, tables: Inputs) -> pd.DataFrame:
    """Draw each region's latest GRR beside the GRR that would replace a generation."""
    rows = select_latest_by_region(drop_aggregates(tables, "momentum").query("sex == 'female'"))
    if rows.empty:
        return rows
    if len(rows) > _MOST_REGIONS:
        rows = choose_regions_by_stage(canvas, rows, tables, _MOST_REGIONS)
    rows = rows[["region", "year"]].merge(tables["intrinsic_rates"]).sort_values("grr", kind="stable")
    is_one_year = rows["year"].nunique() == 1
    if is_one_year:
        canvas.add_year_to_title(rows["year"].iloc[0], rows["projected"].any())
    labels = []
    for row in rows.itertuples():
        year = "" if is_one_year else f", {name_year(row.year, row.projected)}"
        labels.append(f"{shorten(row.region)}{year}  (NRR {row.nrr:.2f})")
    (axes,) = canvas.add_panels(height=0.8 + 0.22 * len(rows))
    positions = np.arange(len(rows))
    axes.hlines(positions, rows["grr"], rows["replacement_grr"], color=PALE, linewidth=3)
    (actual,) = axes.plot(rows["grr"], positions, "o", color=BLUE, markersize=6)
    (needed,) = axes.plot(rows["replacement_grr"], positions, "D", color=ORANGE)
    canvas.add_to_legend("Daughters per woman (GRR)", actual)
    canvas.add_to_legend("Needed for replacement", needed)
    axes.set_yticks(positions, labels)
    axes.set(xlabel="Daughters per woman", ylim=(-0.7, len(rows) - 0.3))
    axes.grid(False, axis="y")
    return rows[["region", "year", "grr", "replacement_grr", "nrr", "projected"]]
