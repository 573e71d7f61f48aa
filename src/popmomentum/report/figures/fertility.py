"""Pearson fits, and the course of fertility."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from popmomentum.demography.ages import AgeGrid, regroup
from popmomentum.frames.blocks import Inputs, stack
from popmomentum.frames.latest import select_latest_year
from popmomentum.report import marks
from popmomentum.report.canvas import BLUE, COLOURS, GREY, INK, PALE, Canvas, shorten
from popmomentum.report.claims import drop_aggregates
from popmomentum.stages.common.denominators import Population

_CURVES = {
    "I": "Type I",
    "II": "Type II",
    "III": "Type III",
    "normal": "Normal",
    "I_modal": "Type I from the mode",
}
_TRENDS = {"tfr": "TFR, births per woman", "mean_age": "Mean age of fertility, years"}
_MOST_MARKED_AGES = 14


def pearson(canvas: Canvas, tables: Inputs) -> pd.DataFrame:
    """Draw the latest year's curves over its rates, and the births that they give if women are counted."""
    fits = select_latest_year(tables["pearson"].query("admissible"))
    if fits.empty:
        return fits
    year = fits["year"].iloc[0]
    canvas.add_year_to_title(year, fits["projected"].iloc[0])
    observed = tables["fertility"][tables["fertility"]["year"] == year]
    fitted = tables["fertility_fitted"][tables["fertility_fitted"]["year"] == year]
    women = _count_women(observed, tables)
    has_women = not np.isnan(women).any()
    panels = canvas.add_panels(1, 2 if has_women else 1)
    rates_panel, births_panel = panels[0], panels[-1]
    numbers = [observed.assign(curve="observed", births=observed["asfr"] * women)]
    if len(observed):
        ages = _read_age_grid(observed)
        steps = rates_panel.stairs(1000 * observed["asfr"], ages.bounds, fill=True, color=PALE)
        canvas.add_to_legend("Observed", steps)
    if has_women:
        births_panel.stairs(observed["asfr"] * women, ages.bounds, fill=True, color=PALE)
        births_panel.set(xlabel="Age of mother", ylabel="Births in the age group")
        marks.separate_y_thousands(births_panel)
    for fit in fits.itertuples():
        rates = fitted[fitted["curve"] == fit.curve]
        colour = COLOURS[list(_CURVES).index(fit.curve)]
        _draw_curve(canvas, rates_panel, fit, rates, colour)
        numbers.append(rates)
        if has_women:
            births = regroup(rates["asfr"].to_numpy(), _read_age_grid(rates), ages) / ages.widths * women
            marker = "o" if len(ages) <= _MOST_MARKED_AGES else ""
            births_panel.plot(ages.midpoints, births, color=colour, linewidth=1.1, marker=marker)
            numbers.append(observed.assign(curve=fit.curve, asfr=np.nan, births=births))
    rates_panel.set(xlabel="Age of mother", ylabel="Births per 1,000 women", ylim=(0, None))
    columns = ["region", "year", "curve", "age", "width", "asfr", "births"]
    return stack(numbers).reindex(columns=columns).astype({"curve": "str"})


def _count_women(observed: pd.DataFrame, tables: Inputs) -> np.ndarray:
    """Return the women in each age group of the observed rates, or NaN where they are not known."""
    if not len(observed):
        return np.full(1, np.nan)
    population = Population(tables.get("population", pd.DataFrame()))
    return population.by_age(observed[:1].assign(sex="female"), _read_age_grid(observed))[0]


def _read_age_grid(rates: pd.DataFrame) -> AgeGrid:
    return AgeGrid.of(rates["age"].to_numpy(), rates["age"].iloc[-1] + rates["width"].iloc[-1])


def _draw_curve(canvas: Canvas, axes: Axes, fit: Any, rates: pd.DataFrame, colour: str) -> None:
    """Draw a curve's rates by single age. `fit` is its row of the table `pearson`."""
    label = _CURVES[fit.curve]
    if not np.isnan(fit.dissimilarity):
        label += f", dissimilarity {fit.dissimilarity:.1f}"
    if fit.selected:
        label += " (selected)"
    width = 2.1 if fit.selected else 1.1
    (line,) = axes.plot(rates["age"] + 0.5, 1000 * rates["asfr"], color=colour, linewidth=width)
    canvas.add_to_legend(label, line)


def fertility_trends(canvas: Canvas, tables: Inputs) -> pd.DataFrame:
    """Draw the TFR, with its intervals, and the mean age of fertility over time."""
    rows = tables["fertility_moments"][["region", "year", *_TRENDS, "projected"]]
    panels = _draw_trends(canvas, rows, BLUE, label="")
    for axes in panels:
        marks.set_year_ticks(axes, rows["year"], 5)
    intervals = marks.draw_intervals(canvas, panels[0], tables, "tfr", BLUE)
    return rows.merge(intervals, how="left")


def fertility_projection(canvas: Canvas, tables: Inputs) -> pd.DataFrame:
    """Draw the TFR and the mean age of fertility in the past, and then in each scenario."""
    paths = tables["fertility_projection"][["scenario", "region", "year", *_TRENDS]]
    moments = tables["fertility_moments"]
    past = moments[moments["year"] <= paths["year"].min()]
    panels = _draw_trends(canvas, past, INK, label="Observed")
    for axes, name in zip(panels, _TRENDS, strict=True):
        for number, (scenario, path) in enumerate(paths.groupby("scenario", observed=True)):
            colour = COLOURS[number % len(COLOURS)]
            (line,) = axes.plot(path["year"], path[name], color=colour, linestyle=marks.DASHED)
            canvas.add_to_legend(f"Scenario “{scenario}”", line)
        marks.set_year_ticks(axes, paths["year"], 5)
    return pd.concat([past.reindex(columns=paths.columns), paths]).astype({"scenario": "str"})


def _draw_trends(canvas: Canvas, rows: pd.DataFrame, colour: str, label: str) -> list[Axes]:
    """Draw the TFR and the mean age in a new panel each, and return the panels."""
    panels = canvas.add_panels(1, 2, height=3)
    for axes, (name, title) in zip(panels, _TRENDS.items(), strict=True):
        marks.draw_line(canvas, axes, rows, rows[name], colour, label)
        axes.set_title(title)
    return panels


def beta_chart(canvas: Canvas, tables: Inputs) -> pd.DataFrame:
    """Draw each region's path in Pearson's plane of β1 and β2, and its β1 over time."""
    rows = drop_aggregates(tables, "fertility_moments").dropna(subset="beta1")
    if not rows["projected"].all():
        rows = rows[~rows["projected"]]
    if rows.empty:
        return rows
    rows, coloured_regions = marks.sample_regions(canvas, rows)
    if rows["beta2"].isna().any():
        canvas.add_remark("Where the source has no fourth moment, β2 is that of the Type III curve.")
    rows = rows.assign(beta2=rows["beta2"].fillna(3 + 1.5 * rows["beta1"]))
    plane, over_time = canvas.add_panels(1, 2, height=3.7, width_ratios=[3, 2])
    groups = [(rows[~rows["region"].isin(coloured_regions)], "#B0B0B0", 0.5, "Other regions")]
    for region, colour in zip(coloured_regions, COLOURS, strict=False):
        groups.append((rows[rows["region"] == region], colour, 1.6, shorten(region)))
    for paths, colour, width, label in groups:
        if paths.empty:
            continue
        marks.draw_region_lines(canvas, plane, paths, "beta1", "beta2", colour, width)
        marks.draw_region_lines(canvas, over_time, paths, "year", "beta1", colour, width)
        ends = paths.drop_duplicates("region", keep="last")
        plane.plot(ends["beta1"], ends["beta2"], "o", color=colour, markersize=2 + 2 * width)
        canvas.add_to_legend(label, Line2D([], [], color=colour))
    canvas.add_to_legend("Type III line", plane.axline((0, 3), slope=1.5, color=INK, linewidth=0.8))
    (normal,) = plane.plot(0, 3, "s", color=INK, markerfacecolor=GREY)
    canvas.add_to_legend("Normal curve", normal)
    plane.set(xlabel="β1, squared skewness", ylabel="β2, kurtosis")
    over_time.set_ylabel("β1")
    marks.set_year_ticks(over_time, rows["year"], 4)
    return rows[["region", "year", "beta1", "beta2", "projected"]]
