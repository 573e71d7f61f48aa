"""Projected populations, and the causes of their change."""

import numpy as np
import pandas as pd

from popmomentum.frames.blocks import Inputs
from popmomentum.report import marks
from popmomentum.report.canvas import BLUE, COLOURS, GREEN, GREY, INK, ORANGE, PINK, Canvas, shortened
from popmomentum.report.runs import CAUSES, RUN, causes_of, leading, run_label, scenario_label

_COLOURS = [BLUE, ORANGE, GREEN, PINK]
_MOST_REGIONS = 30


def paths(canvas: Canvas, tables: Inputs) -> pd.DataFrame:
    rows = tables["projection"][
        ["region", *RUN, "year", "base_year", "population", "women", "births", "emptied"]
    ]
    canvas.of_year(f"from {rows['base_year'].iloc[0]}")
    unit, name = marks.in_persons(rows["population"].iloc[0])
    named = list(canvas.settings.projection.scenarios)
    scenarios = [*named, *sorted(set(rows["scenario"]) - set(named))]
    variants = list(rows.groupby(rows["migration"] != "none"))
    for axes, (migrating, own) in zip(canvas.panels(1, len(variants), sharey=True), variants, strict=True):
        for scenario, path in own[~own["emptied"]].groupby("scenario", observed=True):
            colour = COLOURS[scenarios.index(scenario) % len(COLOURS)]
            width = 2.6 if scenario in named else 1.4
            (drawn,) = axes.plot(
                path["year"], path["population"] / unit, color=colour, linestyle=marks.DASHED, linewidth=width
            )
            canvas.key(scenario_label(scenario), drawn)
        axes.set_title("With migration" if migrating else "No migration")
        axes.set_ylabel("" if migrating else f"Population, {name}")
        marks.year_axis(axes, own["year"], 5)
    canvas.remark("Except in a named scenario, mortality and migration stay as in the base year.")
    if rows["emptied"].any():
        canvas.remark("A path stops where departures empty an age group.")
    # Current fertility can multiply a population a hundredfold, which would flatten every other path.
    highest = min(rows["population"].max(), 2 * rows.loc[rows["scenario"] != "current", "population"].max())
    axes.set_ylim(0, 1.05 * highest / unit)
    return rows


def growth_causes(canvas: Canvas, tables: Inputs) -> pd.DataFrame:
    rows = causes_of(leading(tables["projection"], canvas.settings.projection), tables["growth_causes"])
    if rows.empty:
        return rows
    canvas.of_year(f"from {rows['base_year'].iloc[0]}")
    canvas.remark(f"Projected. {run_label(rows['scenario'].iloc[0], rows['run'].iloc[0])}.")
    unit, name = marks.in_persons(rows[list(CAUSES)].abs().max(axis=None))
    (axes,) = canvas.panels()
    years = rows["year"].to_numpy()
    marks.stacked_bars(canvas, axes, years, _parts(rows) / unit, _COLOURS, marks.bar_width(years))
    canvas.key("Whole change", *axes.plot(years, rows["change"] / unit, color=INK, linestyle=marks.DASHED))
    marks.level(axes, 0)
    marks.year_axis(axes, rows["year"], 9)
    axes.set_ylabel(f"Change since {rows['base_year'].iloc[0]}, {name}")
    return rows


def causes_by_region(canvas: Canvas, tables: Inputs) -> pd.DataFrame:
    runs = leading(tables["projection"], canvas.settings.projection)
    rows = causes_of(runs.drop_duplicates("region", keep="last"), tables["growth_causes"])
    if "coverage" in tables:
        rows = rows[~rows["region"].isin(tables["coverage"].query("aggregate")["region"])]
    alike = [own for _, own in rows.groupby(["scenario", "run", "base_year", "year"], observed=True)]
    if len(rows := max(alike, key=len, default=rows)) < 2:
        return pd.DataFrame()
    first = rows.iloc[0]
    canvas.of_year(f"{first['base_year']} to {first['year']}", True)
    canvas.remark(f"{run_label(first['scenario'], first['run'])}.")
    if len(rows) > _MOST_REGIONS:
        canvas.remark(
            f"Of {len(rows):,} regions, the {_MOST_REGIONS} most populous and those in focus are drawn."
        )
        largest = rows["base_population"].rank(ascending=False, method="first") <= _MOST_REGIONS
        rows = rows[largest | rows["region"].isin(canvas.settings.focus)]
    rows = rows.iloc[np.argsort((rows["change"] / rows["base_population"]).to_numpy(), kind="stable")]
    (axes,) = canvas.panels(height=0.9 + 0.2 * len(rows))
    at, per_cent = np.arange(len(rows)), 100 / rows["base_population"]
    marks.stacked_bars(canvas, axes, at, _parts(rows).mul(per_cent, axis=0), _COLOURS, 0.75, upright=False)
    canvas.key("Whole change", *axes.plot(rows["change"] * per_cent, at, "D", color=INK))
    axes.set_yticks(at, [shortened(region) for region in rows["region"]])
    axes.axvline(0, color=GREY, linewidth=0.8)
    axes.set(xlabel=f"Per cent of the population in {first['base_year']}", ylim=(-0.7, len(rows) - 0.3))
    axes.grid(False, axis="y")
    return rows


def _parts(rows: pd.DataFrame) -> pd.DataFrame:
    return rows[list(CAUSES)].rename(columns=str.capitalize)
