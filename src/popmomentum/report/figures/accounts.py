"""What births and each flow add to the SPE."""

import numpy as np
import pandas as pd

from popmomentum.frames.blocks import Inputs
from popmomentum.frames.latest import latest
from popmomentum.report import marks
from popmomentum.report.canvas import COLOURS, GREY, INK, Canvas, shortened
from popmomentum.report.claims import AGES_REST_ON, without_aggregates
from popmomentum.report.words import capital

_MOST_REGIONS = 30
_UNIT = "Per 1,000 of the SPE, in one year"


def spe_effects(canvas: Canvas, tables: Inputs) -> pd.DataFrame:
    rows = tables["spe"]
    parts = _parts(canvas, rows, tables["spe_flows"])
    if parts.isna().any(axis=None):
        canvas.remark("Some years lack some flows, so the totals are not comparable.")
    (axes,) = canvas.panels()
    years = rows["year"].to_numpy()
    size = marks.bar_width(years)
    named = parts.rename(columns=capital)
    marks.stacked_bars(canvas, axes, years, named, list(COLOURS), size, rows["projected"].to_numpy())
    if len(parts.columns) > 1:
        marks.line(canvas, axes, rows, 1000 * rows["relative_total_effect"], INK, "Total")
    marks.level(axes, 0)
    marks.year_axis(axes, rows["year"], 9)
    axes.set_ylabel(_UNIT)
    return _numbers(rows, parts)


def spe_regions(canvas: Canvas, tables: Inputs) -> pd.DataFrame:
    accounts = without_aggregates(tables, "spe")
    whole = accounts.dropna(subset="total_effect")
    rows = latest(whole if len(whole) else accounts)
    if len(rows) < 2:
        return pd.DataFrame()
    canvas.of_year(rows["year"].iloc[0], rows["projected"].iloc[0])
    if len(rows) > _MOST_REGIONS:
        largest = rows["population"].rank(ascending=False, method="first") <= _MOST_REGIONS
        canvas.remark(
            f"Of {len(rows):,} regions, the {_MOST_REGIONS} most populous and those in focus are drawn."
        )
        rows = rows[largest | rows["region"].isin(canvas.settings.focus)]
    rows = rows.sort_values(["relative_total_effect", "relative_births_effect"])
    parts = _parts(canvas, rows, tables["spe_flows"])
    (axes,) = canvas.panels(height=0.9 + 0.2 * len(rows))
    at = np.arange(len(rows))
    marks.stacked_bars(canvas, axes, at, parts.rename(columns=capital), list(COLOURS), 0.75, upright=False)
    if len(parts.columns) > 1:
        canvas.key("Total", *axes.plot(1000 * rows["relative_total_effect"], at, "D", color=INK))
    axes.set_yticks(at, [shortened(region) for region in rows["region"]])
    axes.axvline(0, color=GREY, linewidth=0.8)
    axes.set(xlabel=_UNIT, ylim=(-0.7, len(rows) - 0.3))
    axes.grid(False, axis="y")
    return _numbers(rows, parts)


def _parts(canvas: Canvas, rows: pd.DataFrame, flows: pd.DataFrame) -> pd.DataFrame:
    """Per 1,000: a column for births and one for each flow, with the smallest together if there are many."""
    flows = flows.merge(rows[["region", "year"]].reset_index(names="row"))
    for flag, words in AGES_REST_ON.items():
        if flows[flag].any():
            canvas.remark(words)
    names = flows["flow"].astype("str")
    shared = flows.groupby("flow", observed=True)["direction"].transform("nunique") > 1
    names = names.mask(
        shared | names.isin(["Births", "Total"]), names + " (" + flows["direction"].astype("str") + ")"
    )
    sizes = flows["relative_effect"].abs().groupby(names).sum().sort_values(ascending=False)
    if len(sizes) >= len(COLOURS):
        names = names.where(names.isin(sizes.index[: len(COLOURS) - 2]), "Other flows")
    wide = flows.groupby(["row", names])["relative_effect"].sum().unstack()
    return 1000 * rows[["relative_births_effect"]].set_axis(["Births"], axis=1).join(wide)


def _numbers(rows: pd.DataFrame, parts: pd.DataFrame) -> pd.DataFrame:
    long = parts.melt(var_name="part", value_name="effect_per_1000", ignore_index=False).dropna()
    return rows[["region", "year", "projected"]].join(long).astype({"part": "str"})
