"""The plots by which a census, and the methods that mend it, are judged."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from popmomentum.demography import accuracy
from popmomentum.frames.blocks import Inputs
from popmomentum.frames.keys import SEXES
from popmomentum.frames.latest import select_latest_year
from popmomentum.report import marks
from popmomentum.report.canvas import BLUE, GREEN, INK, ORANGE, RED, Canvas

_SEX_STYLES = {"female": ("Women", RED), "male": ("Men", BLUE), "both": ("Both sexes", GREEN)}
_TO_MIDPOINT = 2.5  # years, from the start of a five-year group


def age_ratios(canvas: Canvas, tables: Inputs) -> pd.DataFrame:
    """Draw the latest count's age ratios and sex ratios, if it is heaped, inaccurate or smoothed."""
    quality = next(select_latest_year(tables["census_quality"]).itertuples())
    counts = tables["population"].dropna(subset="width")
    is_judged = (counts["age"] < accuracy.LAST_AGE_JUDGED) & (counts["sex"] != "both")
    counts = counts[(counts["year"] == quality.year) & is_judged]
    if (counts["smoothed"] != counts["enumerated"]).any():
        columns = ["enumerated", "smoothed"]
    elif quality.official or (quality.grade == "accurate" and not quality.heaped):
        return pd.DataFrame()
    else:
        columns = ["enumerated"]
    canvas.add_year_to_title(str(quality.year))
    canvas.add_remark(f"The UN's age-sex accuracy index is {quality.age_sex_accuracy:.0f}.")
    age_panel, sex_panel = canvas.add_panels(1, 2)
    numbers = []
    for column in columns:
        ratios = _compute_ratios(counts, column)
        midpoints = ratios["age"] + _TO_MIDPOINT
        style = {"marker": "o", "linewidth": 1.1} if column == "enumerated" else {"linestyle": "--"}
        for sex in SEXES:
            label, colour = _SEX_STYLES[sex]
            (line,) = age_panel.plot(midpoints, ratios[f"age_ratio_{sex}"], color=colour, **style)
            canvas.add_to_legend(f"{label}, {column}", line)
        sex_panel.plot(midpoints, ratios["sex_ratio"], color=INK, **style)
        numbers.append(ratios)
    for axes in (age_panel, sex_panel):
        marks.draw_reference_line(axes, 100)
    age_panel.set(xlabel="Age", ylabel="Per 100 of the neighbouring groups' mean")
    sex_panel.set(xlabel="Age", ylabel="Men per 100 women")
    return pd.concat(numbers, ignore_index=True).assign(region=quality.region, year=quality.year)


def _compute_ratios(counts: pd.DataFrame, column: str) -> pd.DataFrame:
    """Return the sex ratio and each sex's age ratio in a column of counts, by five-year group."""
    groups = counts.groupby([counts["age"] // 5 * 5, "sex"], observed=True)[column].sum().unstack().dropna()
    ratios = pd.DataFrame(
        {"counts": column, "age": groups.index, "sex_ratio": 100 * groups["male"] / groups["female"]}
    )
    for sex in SEXES:
        # The first and the last group lack a neighbour, and so have no age ratio.
        inner_ratios = accuracy.age_ratios(groups[sex].to_numpy())
        ratios[f"age_ratio_{sex}"] = np.pad(inner_ratios, 1, constant_values=np.nan)
    return ratios


def completeness(canvas: Canvas, tables: Inputs) -> pd.DataFrame:
    """Draw the growth balance and the extinct generations between the last two censuses."""
    estimates = _select_last_period(tables["completeness"])
    points = _select_last_period(tables["completeness_by_age"])
    canvas.add_year_to_title(f"{estimates['year_from'].iloc[0]} to {estimates['year_to'].iloc[0]}")
    balance, generations = canvas.add_panels(1, 2)
    for sex, rows in points.groupby("sex", observed=True):
        label, colour = _SEX_STYLES[str(sex)]
        by_method = estimates[estimates["sex"] == sex].set_index("method")["completeness"]
        (line,) = balance.plot(1000 * rows["death_rate"], 1000 * rows["line"], color=colour, linewidth=1)
        canvas.add_to_legend(
            f"{label}: {by_method['growth_balance']:.0%} by growth balance, "
            f"{by_method['extinct_generations']:.0%} by extinct generations",
            line,
        )
        _draw_points(balance, 1000 * rows["death_rate"], 1000 * rows["balance"], rows["fitted"], colour)
        _draw_points(generations, rows["age"], 100 * rows["generations"], rows["fitted"], colour)
        fitted = rows[rows["fitted"]]
        generations.hlines(
            100 * fitted["generations"].mean(), fitted["age"].min(), fitted["age"].max(), colour, linewidth=1
        )
    marks.draw_reference_line(generations, 100)
    balance.set(
        title="Growth balance, from each age on",
        xlabel="Recorded deaths per 1,000",
        ylabel="Deaths implied by the censuses, per 1,000",
    )
    generations.set(
        title="Synthetic extinct generations",
        xlabel="Age",
        ylabel="Per cent of deaths recorded",
        ylim=(0, None),
    )
    return points


def _select_last_period(rows: pd.DataFrame) -> pd.DataFrame:
    return rows[rows["year_to"] == rows["year_to"].max()]


def _draw_points(axes: Axes, x: pd.Series, y: pd.Series, fitted: pd.Series, colour: str) -> None:
    """Draw the points that an estimate is fitted to as solid, and the others as hollow."""
    axes.plot(x[fitted], y[fitted], "o", color=colour)
    axes.plot(x[~fitted], y[~fitted], "o", color=colour, markerfacecolor="white")


def parity_ratios(canvas: Canvas, tables: Inputs) -> pd.DataFrame:
    """Draw Brass's P and F in the last year, and their ratio."""
    rows = tables["parity_ratios"]
    rows = rows[rows["year"] == rows["year"].max()]
    canvas.add_year_to_title(rows["year"].iloc[0])
    children, ratios = canvas.add_panels(1, 2)
    midpoints = rows["age"] + _TO_MIDPOINT
    for name, label, colour in (
        ("parity", "P, children ever born", BLUE),
        ("equivalent", "F, by last year's births", ORANGE),
    ):
        (line,) = children.plot(midpoints, rows[name], color=colour, marker="o")
        canvas.add_to_legend(label, line)
    _draw_points(ratios, midpoints, rows["ratio"], rows["age"].between(20, 30), INK)
    factor = rows["factor"].iloc[0]
    canvas.add_to_legend(f"Mean P/F at 20-34, {factor:.2f}", ratios.hlines(factor, 20, 35, INK, linewidth=1))
    marks.draw_reference_line(ratios, 1)
    children.set(xlabel="Age of woman", ylabel="Children per woman", ylim=(0, None))
    ratios.set(xlabel="Age of woman", ylabel="P/F")
    return rows
