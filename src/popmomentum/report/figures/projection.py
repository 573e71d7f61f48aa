"""Projected populations, and the causes of their change."""

import numpy as np
import pandas as pd

from popmomentum.frames.blocks import Inputs
from popmomentum.report import marks
from popmomentum.report.canvas import BLUE, COLOURS, GREEN, GREY, INK, ORANGE, PINK, Canvas, shorten
from popmomentum.report.claims import find_aggregates
from popmomentum.report.projection_runs import (
    CAUSES,
    RUN_KEYS,
    join_causes,
    label_run,
    label_scenario,
    select_leading_runs,
)

_CAUSE_COLOURS = [BLUE, ORANGE, GREEN, PINK]
_MOST_REGIONS = 30


def paths(canvas: Canvas, tables: Inputs) -> pd.DataFrame:
    """Draw a region's population in each scenario, in one panel without migration and one with it."""
    columns = ["region", *RUN_KEYS, "year", "base_year", "population", "women", "births", "emptied"]
    rows = tables["projection"][columns]
    canvas.add_year_to_title(f"from {rows['base_year'].iloc[0]}")
    unit, unit_name = marks.choose_unit(rows["population"].iloc[0])
    named_scenarios = list(canvas.settings.projection.scenarios)
    scenarios = [*named_scenarios, *sorted(set(rows["scenario"]) - set(named_scenarios))]
    variants = list(rows.groupby(rows["migration"] != "none"))
    panels = canvas.add_panels(1, len(variants), sharey=True)
    for axes, (has_migration, variant) in zip(panels, variants, strict=True):
        for scenario, path in variant[~variant["emptied"]].groupby("scenario", observed=True):
            colour = COLOURS[scenarios.index(scenario) % len(COLOURS)]
            width = 2.6 if scenario in named_scenarios else 1.4
            (line,) = axes.plot(
                path["year"], path["population"] / unit, color=colour, linestyle=marks.DASHED, linewidth=width
            )
            canvas.add_to_legend(label_scenario(scenario), line)
        axes.set_title("With migration" if has_migration else "No migration")
        axes.set_ylabel("" if has_migration else f"Population, {unit_name}")
        marks.set_year_ticks(axes, variant["year"], 5)
    canvas.add_remark("Except in a named scenario, mortality and migration stay as in the base year.")
    if rows["emptied"].any():
        canvas.add_remark("A path stops where departures empty an age group.")
    # Current fertility can multiply a population a hundredfold, which would flatten every other path.
    highest_of_others = rows.loc[rows["scenario"] != "current", "population"].max()
    highest = min(rows["population"].max(), 2 * highest_of_others)
    panels[-1].set_ylim(0, 1.05 * highest / unit)
    return rows


def growth_causes(canvas: Canvas, tables: Inputs) -> pd.DataFrame:
    """Draw the causes of a region's change since its base year, as a stacked bar for each year."""
    run = select_leading_runs(tables["projection"], canvas.settings.projection)
    rows = join_causes(run, tables["growth_causes"])
    if rows.empty:
        return rows
    canvas.add_year_to_title(f"from {rows['base_year'].iloc[0]}")
    canvas.add_remark(f"Projected. {label_run(rows['scenario'].iloc[0], rows['run'].iloc[0])}.")
    unit, unit_name = marks.choose_unit(rows[list(CAUSES)].abs().max(axis=None))
    (axes,) = canvas.add_panels()
    years = rows["year"].to_numpy()
    parts = _label_causes(rows) / unit
    marks.draw_stacked_bars(canvas, axes, years, parts, _CAUSE_COLOURS, marks.choose_bar_width(years))
    (line,) = axes.plot(years, rows["change"] / unit, color=INK, linestyle=marks.DASHED)
    canvas.add_to_legend("Whole change", line)
    marks.draw_reference_line(axes, 0)
    marks.set_year_ticks(axes, rows["year"], 9)
    axes.set_ylabel(f"Change since {rows['base_year'].iloc[0]}, {unit_name}")
    return rows


def causes_by_region(canvas: Canvas, tables: Inputs) -> pd.DataFrame:
    """Draw the causes of each region's change to the horizon, in per cent of its base population."""
    rows = _select_comparable_regions(canvas, tables)
    if len(rows) < 2:
        return pd.DataFrame()
    first = rows.iloc[0]
    canvas.add_year_to_title(f"{first['base_year']} to {first['year']}", projected=True)
    canvas.add_remark(f"{label_run(first['scenario'], first['run'])}.")
    if len(rows) > _MOST_REGIONS:
        canvas.add_remark(
            f"Of {len(rows):,} regions, the {_MOST_REGIONS} most populous and those in focus are drawn."
        )
        is_large = rows["base_population"].rank(ascending=False, method="first") <= _MOST_REGIONS
        rows = rows[is_large | rows["region"].isin(canvas.settings.focus)]
    relative_change = rows["change"] / rows["base_population"]
    rows = rows.iloc[np.argsort(relative_change.to_numpy(), kind="stable")]
    (axes,) = canvas.add_panels(height=0.9 + 0.2 * len(rows))
    positions = np.arange(len(rows))
    to_per_cent = 100 / rows["base_population"]
    parts = _label_causes(rows).mul(to_per_cent, axis=0)
    marks.draw_stacked_bars(canvas, axes, positions, parts, _CAUSE_COLOURS, 0.75, upright=False)
    (totals,) = axes.plot(rows["change"] * to_per_cent, positions, "D", color=INK)
    canvas.add_to_legend("Whole change", totals)
    axes.set_yticks(positions, [shorten(region) for region in rows["region"]])
    axes.axvline(0, color=GREY, linewidth=0.8)
    axes.set(xlabel=f"Per cent of the population in {first['base_year']}", ylim=(-0.7, len(rows) - 0.3))
    axes.grid(False, axis="y")
    return rows


def _select_comparable_regions(canvas: Canvas, tables: Inputs) -> pd.DataFrame:
    """Return the causes at the horizon, of the largest set of regions with the same assumptions and years."""
    runs = select_leading_runs(tables["projection"], canvas.settings.projection)
    rows = join_causes(runs.drop_duplicates("region", keep="last"), tables["growth_causes"])
    if "coverage" in tables:
        rows = rows[~rows["region"].isin(find_aggregates(tables["coverage"]))]
    sets = [regions for _, regions in rows.groupby(["scenario", "run", "base_year", "year"], observed=True)]
    return max(sets, key=len, default=rows)


def _label_causes(rows: pd.DataFrame) -> pd.DataFrame:
    """Return the columns of the causes, under their labels in the legend."""
    return rows[list(CAUSES)].rename(columns=str.capitalize)
