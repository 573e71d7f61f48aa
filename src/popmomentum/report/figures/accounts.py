"""What births and each flow add to the SPE."""

import numpy as np
import pandas as pd

from popmomentum.frames.blocks import Inputs
from popmomentum.frames.latest import select_latest_year
from popmomentum.report import marks
from popmomentum.report.canvas import COLOURS, GREY, INK, Canvas, shorten
from popmomentum.report.claims import AGE_CAVEATS, drop_aggregates
from popmomentum.report.words import capitalise_first

_MOST_REGIONS = 30
_UNIT = "Per 1,000 of the SPE, in one year"


def spe_effects(canvas: Canvas, tables: Inputs) -> pd.DataFrame:
    """Draw a region's effects of births and of each flow, as a stacked bar for each year."""
    rows = tables["spe"]
    effects = _tabulate_effects(canvas, rows, tables["spe_flows"])
    if effects.isna().any(axis=None):
        canvas.add_remark("Some years lack some flows, so the totals are not comparable.")
    (axes,) = canvas.add_panels()
    years, projected = rows["year"].to_numpy(), rows["projected"].to_numpy()
    parts = effects.rename(columns=capitalise_first)
    marks.draw_stacked_bars(
        canvas, axes, years, parts, list(COLOURS), marks.choose_bar_width(years), projected
    )
    if len(effects.columns) > 1:
        marks.draw_line(canvas, axes, rows, 1000 * rows["relative_total_effect"], INK, "Total")
    marks.draw_reference_line(axes, 0)
    marks.set_year_ticks(axes, rows["year"], 9)
    axes.set_ylabel(_UNIT)
    return _melt_effects(rows, effects)


def spe_regions(canvas: Canvas, tables: Inputs) -> pd.DataFrame:
    """Draw a stacked bar for each region, in the latest year, and of those with a total if any has one."""
    accounts = drop_aggregates(tables, "spe")
    with_total = accounts.dropna(subset="total_effect")
    rows = select_latest_year(with_total if len(with_total) else accounts)
    if len(rows) < 2:
        return pd.DataFrame()
    canvas.add_year_to_title(rows["year"].iloc[0], rows["projected"].iloc[0])
    if len(rows) > _MOST_REGIONS:
        is_large = rows["population"].rank(ascending=False, method="first") <= _MOST_REGIONS
        canvas.add_remark(
            f"Of {len(rows):,} regions, the {_MOST_REGIONS} most populous and those in focus are drawn."
        )
        rows = rows[is_large | rows["region"].isin(canvas.settings.focus)]
    rows = rows.sort_values(["relative_total_effect", "relative_births_effect"])
    effects = _tabulate_effects(canvas, rows, tables["spe_flows"])
    (axes,) = canvas.add_panels(height=0.9 + 0.2 * len(rows))
    positions = np.arange(len(rows))
    parts = effects.rename(columns=capitalise_first)
    marks.draw_stacked_bars(canvas, axes, positions, parts, list(COLOURS), 0.75, upright=False)
    if len(effects.columns) > 1:
        (totals,) = axes.plot(1000 * rows["relative_total_effect"], positions, "D", color=INK)
        canvas.add_to_legend("Total", totals)
    axes.set_yticks(positions, [shorten(region) for region in rows["region"]])
    axes.axvline(0, color=GREY, linewidth=0.8)
    axes.set(xlabel=_UNIT, ylim=(-0.7, len(rows) - 0.3))
    axes.grid(False, axis="y")
    return _melt_effects(rows, effects)


def _tabulate_effects(canvas: Canvas, rows: pd.DataFrame, flows: pd.DataFrame) -> pd.DataFrame:
    """Return each row's effects per 1,000 of the SPE, with a column for births and one for each flow.

    The canvas gets a remark if any of these flows was not counted by age.
    """
    flows = flows.merge(rows[["region", "year"]].reset_index(names="row"))
    for flag, caveat in AGE_CAVEATS.items():
        if flows[flag].any():
            canvas.add_remark(caveat)
    by_flow = flows.groupby(["row", _label_flows(flows)])["relative_effect"].sum().unstack()
    births = rows[["relative_births_effect"]].set_axis(["Births"], axis=1)
    return 1000 * births.join(by_flow)


def _label_flows(flows: pd.DataFrame) -> pd.Series:
    """Return each flow's label in the legend. The smallest share one, if there are too few colours."""
    labels = flows["flow"].astype("str")
    has_several_directions = flows.groupby("flow", observed=True)["direction"].transform("nunique") > 1
    is_ambiguous = has_several_directions | labels.isin(["Births", "Total"])
    labels = labels.mask(is_ambiguous, labels + " (" + flows["direction"].astype("str") + ")")
    sizes = flows["relative_effect"].abs().groupby(labels).sum().sort_values(ascending=False)
    if len(sizes) >= len(COLOURS):
        largest = sizes.index[: len(COLOURS) - 2]  # births and the other flows need a colour each
        labels = labels.where(labels.isin(largest), "Other flows")
    return labels


def _melt_effects(rows: pd.DataFrame, effects: pd.DataFrame) -> pd.DataFrame:
    """Return the plotted numbers, with a row for each part of each bar."""
    parts = effects.melt(var_name="part", value_name="effect_per_1000", ignore_index=False).dropna()
    return rows[["region", "year", "projected"]].join(parts).astype({"part": "str"})
