"""The plots by which a census, and the methods that mend it, are judged."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from popmomentum.demography.accuracy import LAST_AGE_JUDGED
from popmomentum.demography.accuracy import age_ratios as ratios_of
from popmomentum.frames.blocks import Inputs
from popmomentum.frames.keys import SEXES
from popmomentum.frames.latest import latest
from popmomentum.report import marks
from popmomentum.report.canvas import BLUE, GREEN, INK, ORANGE, RED, Canvas

_SEXES = {"female": ("Women", RED), "male": ("Men", BLUE), "both": ("Both sexes", GREEN)}


def age_ratios(canvas: Canvas, tables: Inputs) -> pd.DataFrame:
    quality = next(latest(tables["census_quality"]).itertuples())
    counts = tables["population"].dropna(subset="width")
    counts = counts[
        (counts["year"] == quality.year) & (counts["age"] < LAST_AGE_JUDGED) & (counts["sex"] != "both")
    ]
    kinds = ["enumerated", "smoothed"][: 1 + (counts["smoothed"] != counts["enumerated"]).any()]
    if len(kinds) == 1 and (quality.official or (quality.grade == "accurate" and not quality.heaped)):
        return pd.DataFrame()
    canvas.of_year(str(quality.year))
    canvas.remark(f"The UN's age-sex accuracy index is {quality.age_sex_accuracy:.0f}.")
    (by_age, by_sex), numbers = canvas.panels(1, 2), []
    for kind in kinds:
        fives = counts.groupby([counts["age"] // 5 * 5, "sex"], observed=True)[kind].sum().unstack().dropna()
        style = {"marker": "o", "linewidth": 1.1} if kind == "enumerated" else {"linestyle": "--"}
        rows = pd.DataFrame(
            {"counts": kind, "age": fives.index, "sex_ratio": 100 * fives["male"] / fives["female"]}
        )
        for sex in SEXES:
            rows[f"age_ratio_{sex}"] = np.pad(ratios_of(fives[sex].to_numpy()), 1, constant_values=np.nan)
            label, colour = _SEXES[sex]
            canvas.key(
                f"{label}, {kind}",
                by_age.plot(rows["age"] + 2.5, rows[f"age_ratio_{sex}"], color=colour, **style)[0],
            )
        by_sex.plot(rows["age"] + 2.5, rows["sex_ratio"], color=INK, **style)
        numbers.append(rows)
    for axes, label in ((by_age, "Per 100 of the neighbouring groups' mean"), (by_sex, "Men per 100 women")):
        marks.level(axes, 100)
        axes.set(xlabel="Age", ylabel=label)
    return pd.concat(numbers, ignore_index=True).assign(region=quality.region, year=quality.year)


def completeness(canvas: Canvas, tables: Inputs) -> pd.DataFrame:
    estimates, points = (
        rows[rows["year_to"] == rows["year_to"].max()]
        for rows in (tables["completeness"], tables["completeness_by_age"])
    )
    canvas.of_year(f"{estimates['year_from'].iloc[0]} to {estimates['year_to'].iloc[0]}")
    balance, generations = canvas.panels(1, 2)
    for sex, rows in points.groupby("sex", observed=True):
        label, colour = _SEXES[str(sex)]
        found = estimates[estimates["sex"] == sex].set_index("method")["completeness"]
        (drawn,) = balance.plot(1000 * rows["death_rate"], 1000 * rows["line"], color=colour, linewidth=1)
        canvas.key(
            f"{label}: {found['growth_balance']:.0%} by growth balance, "
            f"{found['extinct_generations']:.0%} by extinct generations",
            drawn,
        )
        _points(balance, 1000 * rows["death_rate"], 1000 * rows["balance"], rows["fitted"], colour)
        _points(generations, rows["age"], 100 * rows["generations"], rows["fitted"], colour)
        fitted = rows[rows["fitted"]]
        generations.hlines(
            100 * fitted["generations"].mean(), fitted["age"].min(), fitted["age"].max(), colour, linewidth=1
        )
    marks.level(generations, 100)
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


def _points(axes: Axes, x: pd.Series, y: pd.Series, fitted: pd.Series, colour: str) -> None:
    axes.plot(x[fitted], y[fitted], "o", color=colour)
    axes.plot(x[~fitted], y[~fitted], "o", color=colour, markerfacecolor="white")


def parity_ratios(canvas: Canvas, tables: Inputs) -> pd.DataFrame:
    rows = tables["parity_ratios"]
    rows = rows[rows["year"] == rows["year"].max()]
    canvas.of_year(rows["year"].iloc[0])
    (children, ratios), age = canvas.panels(1, 2), rows["age"] + 2.5
    for name, label, colour in (
        ("parity", "P, children ever born", BLUE),
        ("equivalent", "F, by last year's births", ORANGE),
    ):
        canvas.key(label, children.plot(age, rows[name], color=colour, marker="o")[0])
    _points(ratios, age, rows["ratio"], rows["age"].between(20, 30), INK)
    canvas.key(
        f"Mean P/F at 20-34, {rows['factor'].iloc[0]:.2f}",
        ratios.hlines(rows["factor"].iloc[0], 20, 35, INK, linewidth=1),
    )
    marks.level(ratios, 1)
    children.set(xlabel="Age of woman", ylabel="Children per woman", ylim=(0, None))
    ratios.set(xlabel="Age of woman", ylabel="P/F")
    return rows
