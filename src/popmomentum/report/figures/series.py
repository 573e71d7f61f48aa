"""A region's rates, momentum and size over time."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from popmomentum.frames.blocks import Inputs
from popmomentum.frames.latest import select_latest_year
from popmomentum.report import marks
from popmomentum.report.canvas import BLUE, GREEN, GREY, INK, ORANGE, Canvas
from popmomentum.report.claims import select_whole_population

_MOMENTUM_COLOURS = {"total": INK, "nonstable": BLUE, "stable": ORANGE}
_RATE_TITLES = {"birth": "Births", "death": "Deaths", "growth": "Natural increase"}
_RATE_COLOURS = {"crude": ORANGE, "intrinsic": BLUE}
_PER_1000 = "Per 1,000 people a year"
_CAUSES = {
    "age_structure": "Age structure",
    "mortality": "Mortality",
    "fertility": "Timing, sex ratio of births",
}


def rates(canvas: Canvas, tables: Inputs) -> pd.DataFrame:
    """Draw the crude and intrinsic rates of birth, death and growth: as lines, or as bars for one year."""
    rows = tables["intrinsic_rates"]
    rows = rows.assign(crude_growth_rate=rows["crude_birth_rate"] - rows["crude_death_rate"])
    if len(rows) > 1:
        intervals = _draw_rate_lines(canvas, rows, tables)
    else:
        intervals = _draw_rate_bars(canvas, rows, tables)
    return rows.filter(regex="^(region|year|projected)$|_rate$").merge(intervals, how="left")


def _draw_rate_lines(canvas: Canvas, rows: pd.DataFrame, tables: Inputs) -> pd.DataFrame:
    """Draw the rates over time, and return the intervals of intrinsic growth."""
    panels = canvas.add_panels(1, 3, height=2.9)
    for axes, (name, title) in zip(panels, _RATE_TITLES.items(), strict=True):
        for kind, colour in _RATE_COLOURS.items():
            values = rows[f"{kind}_{name}_rate"]
            if values.notna().any():
                marks.draw_line(canvas, axes, rows, 1000 * values, colour, kind.capitalize())
        axes.set_title(title)
        marks.set_year_ticks(axes, rows["year"], 4)
    birth_panel, _, growth_panel = panels
    birth_panel.set_ylabel(_PER_1000)
    marks.draw_reference_line(growth_panel, 0)
    return marks.draw_intervals(canvas, growth_panel, tables, "intrinsic_growth_rate", BLUE, scale=1000)


def _draw_rate_bars(canvas: Canvas, rows: pd.DataFrame, tables: Inputs) -> pd.DataFrame:
    """Draw the rates of a single year, and return the interval of intrinsic growth."""
    row = rows.iloc[0]
    canvas.add_year_to_title(row["year"], row["projected"])
    colours = {kind: colour for kind, colour in _RATE_COLOURS.items() if pd.notna(row[f"{kind}_growth_rate"])}
    values = {
        f"{title}, {kind}": 1000 * row[f"{kind}_{name}_rate"]
        for name, title in _RATE_TITLES.items()
        for kind in colours
    }
    (axes,) = canvas.add_panels(height=2.6)
    marks.draw_labelled_bars(axes, values, list(colours.values()), base=0, digits=1)
    axes.set_xlabel(_PER_1000)
    return marks.draw_intervals(
        canvas, axes, tables, "intrinsic_growth_rate", BLUE, scale=1000, bar_position=len(values) - 1
    )


def select_momentum(canvas: Canvas, tables: Inputs) -> pd.DataFrame:
    """Return the momentum of both sexes, and add a remark if any year is of women alone."""
    rows = select_whole_population(tables["momentum"])
    is_women_alone = rows["sex"] == "female"
    if is_women_alone.any():
        if is_women_alone.all():
            canvas.add_remark("Women alone.")
        else:
            canvas.add_remark("Years with no figures for men are of women alone.")
    return rows


def draw_momentum_lines(canvas: Canvas, axes: Axes, rows: pd.DataFrame, most_ticks: int) -> None:
    for name, colour in _MOMENTUM_COLOURS.items():
        marks.draw_line(canvas, axes, rows, rows[name], colour, name.capitalize())
    marks.draw_reference_line(axes, 1)
    marks.set_year_ticks(axes, rows["year"], most_ticks)
    axes.set_ylabel("Ratio of sizes")


def momentum(canvas: Canvas, tables: Inputs) -> pd.DataFrame:
    """Draw total, nonstable and stable momentum with their intervals: as lines, or as bars for one year."""
    rows = select_momentum(canvas, tables)[["region", "year", *_MOMENTUM_COLOURS, "projected"]]
    is_series = len(rows) > 1
    if is_series:
        (axes,) = canvas.add_panels(height=3.4)
        draw_momentum_lines(canvas, axes, rows, 9)
    else:
        (axes,) = canvas.add_panels(height=1.9)
        row = rows.iloc[0]
        canvas.add_year_to_title(row["year"], row["projected"])
        values = {name.capitalize(): row[name] for name in _MOMENTUM_COLOURS}
        marks.draw_labelled_bars(axes, values, list(_MOMENTUM_COLOURS.values()), base=1, digits=3)
        axes.set_xlabel("Ratio of sizes")
    for position, (name, colour) in enumerate(_MOMENTUM_COLOURS.items()):
        bar_position = None if is_series else position
        intervals = marks.draw_intervals(canvas, axes, tables, name, colour, bar_position=bar_position)
        rows = rows.merge(intervals, how="left")
    return rows


def momentum_components(canvas: Canvas, tables: Inputs) -> pd.DataFrame:
    """Draw the logarithms of the three factors of total momentum, as a stacked bar for each year."""
    rows = select_momentum(canvas, tables)
    logs = 100 * np.log(rows[["nonstable", "stable", "offset", "total"]])
    (axes,) = canvas.add_panels()
    years, projected = rows["year"].to_numpy(), rows["projected"].to_numpy()
    width = marks.choose_bar_width(years)
    parts = logs.drop(columns="total").rename(columns=str.capitalize)
    marks.draw_stacked_bars(canvas, axes, years, parts, [BLUE, ORANGE, GREEN], width, projected)
    marks.draw_line(canvas, axes, rows, logs["total"], INK, "Total")
    marks.draw_reference_line(axes, 0)
    marks.set_year_ticks(axes, rows["year"], 9)
    axes.set_ylabel("100 × logarithm of the ratio")
    return rows[["region", "year", "projected"]].join(logs.add_prefix("log100_"))


def momentum_change(canvas: Canvas, tables: Inputs) -> pd.DataFrame:
    """Draw the causes of the latest change in momentum, in a panel for each of its three measures."""
    rows = select_latest_year(tables["momentum_change"], "year_to")
    first = rows.iloc[0]
    canvas.add_year_to_title(f"{first['year_from']} to {first['year_to']}", first["projected"])
    labels = [*_CAUSES.values(), "Whole change"]
    panels = canvas.add_panels(1, 3, height=2.1, sharex=True, sharey=True)
    for axes, (_, row) in zip(panels, rows.iterrows(), strict=True):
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
