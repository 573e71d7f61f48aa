"""A region's rates, momentum and size over time."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from popmomentum.frames.blocks import Inputs
from popmomentum.frames.latest import latest
from popmomentum.report import marks
from popmomentum.report.canvas import BLUE, GREEN, GREY, INK, ORANGE, Canvas
from popmomentum.report.claims import of_everyone

_MOMENTUM = {"total": INK, "nonstable": BLUE, "stable": ORANGE}
_RATES = {"birth": "Births", "death": "Deaths", "growth": "Natural increase"}
_KINDS = {"crude": ORANGE, "intrinsic": BLUE}
_PER_1000 = "Per 1,000 people a year"
_CAUSES = {
    "age_structure": "Age structure",
    "mortality": "Mortality",
    "fertility": "Timing, sex ratio of births",
}


def rates(canvas: Canvas, tables: Inputs) -> pd.DataFrame:
    rows = tables["intrinsic_rates"]
    rows = rows.assign(crude_growth_rate=rows["crude_birth_rate"] - rows["crude_death_rate"])
    ends = (_rates_over_time if len(rows) > 1 else _rates_of_a_year)(canvas, rows, tables)
    return rows.filter(regex="^(region|year|projected)$|_rate$").merge(ends, how="left")


def _rates_over_time(canvas: Canvas, rows: pd.DataFrame, tables: Inputs) -> pd.DataFrame:
    panels = canvas.panels(1, 3, 2.9)
    for axes, (name, title) in zip(panels, _RATES.items(), strict=True):
        for kind, colour in _KINDS.items():
            if (values := rows[f"{kind}_{name}_rate"]).notna().any():
                marks.line(canvas, axes, rows, 1000 * values, colour, kind.capitalize())
        axes.set_title(title)
        marks.year_axis(axes, rows["year"], 4)
    panels[0].set_ylabel(_PER_1000)
    marks.level(panels[2], 0)
    return marks.band(canvas, panels[2], tables, "intrinsic_growth_rate", BLUE, 1000)


def _rates_of_a_year(canvas: Canvas, rows: pd.DataFrame, tables: Inputs) -> pd.DataFrame:
    row = rows.iloc[0]
    canvas.of_year(row["year"], row["projected"])
    kinds = {kind: colour for kind, colour in _KINDS.items() if pd.notna(row[f"{kind}_growth_rate"])}
    values = {
        f"{title}, {kind}": 1000 * row[f"{kind}_{name}_rate"]
        for name, title in _RATES.items()
        for kind in kinds
    }
    (axes,) = canvas.panels(height=2.6)
    marks.labelled_bars(axes, values, list(kinds.values()), 0, 1)
    axes.set_xlabel(_PER_1000)
    return marks.band(canvas, axes, tables, "intrinsic_growth_rate", BLUE, 1000, len(values) - 1)


def everyone(canvas: Canvas, tables: Inputs) -> pd.DataFrame:
    """The momentum of both sexes, with a word where there are women alone."""
    rows = of_everyone(tables["momentum"])
    if (alone := rows["sex"] == "female").any():
        canvas.remark("Women alone." if alone.all() else "Years with no figures for men are of women alone.")
    return rows


def momentum_lines(canvas: Canvas, axes: Axes, rows: pd.DataFrame, most_years: int) -> None:
    for name, colour in _MOMENTUM.items():
        marks.line(canvas, axes, rows, rows[name], colour, name.capitalize())
    marks.level(axes, 1)
    marks.year_axis(axes, rows["year"], most_years)
    axes.set_ylabel("Ratio of sizes")


def momentum(canvas: Canvas, tables: Inputs) -> pd.DataFrame:
    rows = everyone(canvas, tables)[["region", "year", *_MOMENTUM, "projected"]]
    (axes,) = canvas.panels(height=3.4 if len(rows) > 1 else 1.9)
    if len(rows) > 1:
        momentum_lines(canvas, axes, rows, 9)
    else:
        row = rows.iloc[0]
        canvas.of_year(row["year"], row["projected"])
        marks.labelled_bars(
            axes, {name.capitalize(): row[name] for name in _MOMENTUM}, list(_MOMENTUM.values()), 1, 3
        )
        axes.set_xlabel("Ratio of sizes")
    for at, (name, colour) in enumerate(_MOMENTUM.items()):
        ends = marks.band(canvas, axes, tables, name, colour, at=None if len(rows) > 1 else at)
        rows = rows.merge(ends, how="left")
    return rows


def momentum_components(canvas: Canvas, tables: Inputs) -> pd.DataFrame:
    rows = everyone(canvas, tables)
    logs = 100 * np.log(rows[["nonstable", "stable", "offset", "total"]])
    (axes,) = canvas.panels()
    years = rows["year"].to_numpy()
    size = marks.bar_width(years)
    parts = logs.drop(columns="total").rename(columns=str.capitalize)
    marks.stacked_bars(canvas, axes, years, parts, [BLUE, ORANGE, GREEN], size, rows["projected"].to_numpy())
    marks.line(canvas, axes, rows, logs["total"], INK, "Total")
    marks.level(axes, 0)
    marks.year_axis(axes, rows["year"], 9)
    axes.set_ylabel("100 × logarithm of the ratio")
    return rows[["region", "year", "projected"]].join(logs.add_prefix("log100_"))


def momentum_change(canvas: Canvas, tables: Inputs) -> pd.DataFrame:
    rows = latest(tables["momentum_change"], "year_to")
    first = rows.iloc[0]
    canvas.of_year(f"{first['year_from']} to {first['year_to']}", first["projected"])
    labels = [*_CAUSES.values(), "Whole change"]
    for axes, (_, row) in zip(
        canvas.panels(1, 3, 2.1, sharex=True, sharey=True), rows.iterrows(), strict=True
    ):
        bars = axes.barh(labels, row[[*_CAUSES, "change"]].astype(float), color=[BLUE, GREEN, ORANGE, INK])
        axes.bar_label(bars, fmt="%+.3f", padding=2, size=8)
        axes.axvline(0, color=GREY, linewidth=0.8)
        axes.set(
            title=f"{row['measure'].capitalize()} momentum", xlabel="Change in the ratio", ylim=(3.6, -0.6)
        )
        axes.use_sticky_edges = False
        axes.margins(x=0.55)
        axes.locator_params("x", nbins=4)
    return rows
