"""Pearson fits, and the course of fertility."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from popmomentum.demography.ages import AgeGrid, regroup
from popmomentum.frames.blocks import Inputs, stack
from popmomentum.frames.latest import latest
from popmomentum.report import marks
from popmomentum.report.canvas import BLUE, COLOURS, GREY, INK, PALE, Canvas, shortened
from popmomentum.report.claims import without_aggregates
from popmomentum.stages.common.denominators import Population

_CURVES = {
    "I": "Type I",
    "II": "Type II",
    "III": "Type III",
    "normal": "Normal",
    "I_modal": "Type I from the mode",
}
_TRENDS = {"tfr": "TFR, births per woman", "mean_age": "Mean age of fertility, years"}


def pearson(canvas: Canvas, tables: Inputs) -> pd.DataFrame:
    fits = latest(tables["pearson"].query("admissible"))
    if fits.empty:
        return fits
    year = fits["year"].iloc[0]
    canvas.of_year(year, fits["projected"].iloc[0])
    observed, fitted = (
        tables[name][tables[name]["year"] == year] for name in ("fertility", "fertility_fitted")
    )
    women = np.full(1, np.nan)
    if len(observed):
        ages = _grid(observed)
        women = Population(tables.get("population", pd.DataFrame())).by_age(
            observed[:1].assign(sex="female"), ages
        )[0]
    panels = canvas.panels(1, 1 if np.isnan(women).any() else 2)
    numbers = [observed.assign(curve="observed", births=observed["asfr"] * women)]
    if len(observed):
        canvas.key("Observed", panels[0].stairs(1000 * observed["asfr"], ages.bounds, fill=True, color=PALE))
    for axes in panels[1:]:
        axes.stairs(observed["asfr"] * women, ages.bounds, fill=True, color=PALE)
        axes.set(xlabel="Age of mother", ylabel="Births in the age group")
        marks.thousands(axes)
    for fit in fits.itertuples():
        rates, colour = fitted[fitted["curve"] == fit.curve], COLOURS[list(_CURVES).index(fit.curve)]
        (drawn,) = panels[0].plot(
            rates["age"] + 0.5, 1000 * rates["asfr"], color=colour, linewidth=1.1 + fit.selected
        )
        tested = "" if np.isnan(fit.dissimilarity) else f", dissimilarity {fit.dissimilarity:.1f}"
        canvas.key(f"{_CURVES[fit.curve]}{tested}{' (selected)' * fit.selected}", drawn)
        numbers.append(rates)
        for axes in panels[1:]:
            births = regroup(rates["asfr"].to_numpy(), _grid(rates), ages) / ages.widths * women
            axes.plot(ages.midpoints, births, color=colour, linewidth=1.1, marker="o" * (len(ages) < 15))
            numbers.append(observed.assign(curve=fit.curve, asfr=np.nan, births=births))
    panels[0].set(xlabel="Age of mother", ylabel="Births per 1,000 women", ylim=(0, None))
    return (
        stack(numbers)
        .reindex(columns=["region", "year", "curve", "age", "width", "asfr", "births"])
        .astype({"curve": "str"})
    )


def _grid(rates: pd.DataFrame) -> AgeGrid:
    return AgeGrid.of(rates["age"].to_numpy(), rates["age"].iloc[-1] + rates["width"].iloc[-1])


def fertility_trends(canvas: Canvas, tables: Inputs) -> pd.DataFrame:
    rows = tables["fertility_moments"][["region", "year", *_TRENDS, "projected"]]
    panels = _observed_trends(canvas, rows, BLUE, "")
    for axes in panels:
        marks.year_axis(axes, rows["year"], 5)
    return rows.merge(marks.band(canvas, panels[0], tables, "tfr", BLUE), how="left")


def fertility_projection(canvas: Canvas, tables: Inputs) -> pd.DataFrame:
    paths = tables["fertility_projection"][["scenario", "region", "year", *_TRENDS]]
    past = tables["fertility_moments"][tables["fertility_moments"]["year"] <= paths["year"].min()]
    for axes, name in zip(_observed_trends(canvas, past, INK, "Observed"), _TRENDS, strict=True):
        for number, (scenario, path) in enumerate(paths.groupby("scenario", observed=True)):
            colour = COLOURS[number % len(COLOURS)]
            canvas.key(
                f"Scenario “{scenario}”",
                *axes.plot(path["year"], path[name], color=colour, linestyle=marks.DASHED),
            )
        marks.year_axis(axes, paths["year"], 5)
    return pd.concat([past.reindex(columns=paths.columns), paths]).astype({"scenario": "str"})


def _observed_trends(canvas: Canvas, rows: pd.DataFrame, colour: str, label: str) -> list[Axes]:
    panels = canvas.panels(1, 2, 3)
    for axes, (name, title) in zip(panels, _TRENDS.items(), strict=True):
        marks.line(canvas, axes, rows, rows[name], colour, label)
        axes.set_title(title)
    return panels


def beta_chart(canvas: Canvas, tables: Inputs) -> pd.DataFrame:
    rows = without_aggregates(tables, "fertility_moments").dropna(subset="beta1")
    rows = rows[~rows["projected"]] if not rows["projected"].all() else rows
    if rows.empty:
        return rows
    rows, named = marks.sampled(canvas, rows)
    if rows["beta2"].isna().any():
        canvas.remark("Where the source has no fourth moment, β2 is that of the Type III curve.")
    rows = rows.assign(beta2=rows["beta2"].fillna(3 + 1.5 * rows["beta1"]))
    plane, course = canvas.panels(1, 2, 3.7, width_ratios=[3, 2])
    groups = [(rows[~rows["region"].isin(named)], "#B0B0B0", 0.5, "Other regions")]
    groups += [
        (rows[rows["region"] == name], colour, 1.6, shortened(name))
        for name, colour in zip(named, COLOURS, strict=False)
    ]
    for own, colour, width, label in (group for group in groups if len(group[0])):
        marks.many_lines(canvas, plane, own, "beta1", "beta2", colour, width)
        marks.many_lines(canvas, course, own, "year", "beta1", colour, width)
        last = own.drop_duplicates("region", keep="last")
        plane.plot(last["beta1"], last["beta2"], "o", color=colour, markersize=2 + 2 * width)
        canvas.key(label, Line2D([], [], color=colour))
    canvas.key("Type III line", plane.axline((0, 3), slope=1.5, color=INK, linewidth=0.8))
    canvas.key("Normal curve", *plane.plot(0, 3, "s", color=INK, markerfacecolor=GREY))
    plane.set(xlabel="β1, squared skewness", ylabel="β2, kurtosis")
    course.set_ylabel("β1")
    marks.year_axis(course, rows["year"], 4)
    return rows[["region", "year", "beta1", "beta2", "projected"]]
