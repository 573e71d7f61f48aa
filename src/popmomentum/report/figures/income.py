"""The income scenarios."""

from typing import Any

import pandas as pd
from matplotlib.lines import Line2D

from popmomentum.frames.blocks import Inputs
from popmomentum.report import marks
from popmomentum.report.canvas import COLOURS, GREY, Canvas, shortened
from popmomentum.report.findings.income import SETTINGS
from popmomentum.report.words import capital

_DASHES = ("solid", marks.DASHED, "dotted", "dashdot")
_MOST_PANELS, _MOST_LINES = 6, 28
_INDEX = "Income per head (start = 100)"


def income(canvas: Canvas, tables: Inputs) -> pd.DataFrame:
    groups = [rows for _, rows in tables["income"].groupby("group", observed=True)]
    if len(groups) > _MOST_PANELS:
        canvas.remark(f"{_MOST_PANELS} of the {len(groups)} groups of scenarios are drawn.")
    groups, drawn = groups[:_MOST_PANELS], []
    panels = canvas.grid(len(groups), 3.5, sharey=True)
    for axes, rows in zip(panels, groups, strict=False):
        rows = _thinned(canvas, rows, "scenario")
        varied = sorted(
            (name for name in SETTINGS if rows[name].nunique() > 1), key=lambda name: -rows[name].nunique()
        )
        legend, styles = {}, {"color": COLOURS, "linestyle": _DASHES}
        for _, path in rows.groupby("scenario", observed=True):
            style: dict[str, Any] = {"color": COLOURS[0]}
            for name, (aspect, choices) in zip(varied, styles.items(), strict=False):
                value = path[name].iloc[0]
                style[aspect] = choices[(place := sorted(set(rows[name])).index(value)) % len(choices)]
                if rows[name].nunique() <= len(choices):
                    key = Line2D([], [], color=GREY)
                    key.set(**{aspect: style[aspect]})
                    legend[varied.index(name), place] = key, capital(SETTINGS[name](value))
            axes.plot(20 * path["generation"], path["per_capita_index"], linewidth=1.2, **style)
        if legend:
            axes.legend(
                *zip(*map(legend.get, sorted(legend)), strict=True),
                fontsize=7,
                labelspacing=0.2,
                loc="upper left",
            )
        marks.level(axes, 100)
        axes.set(
            title=capital(shortened(rows["group"].iloc[0], 44)),
            xlabel="Years from the start",
            ylabel=_INDEX * (panels.index(axes) % 2 == 0),
        )
        axes.locator_params("x", steps=[2, 4, 10], nbins=5)
        drawn.append(rows)
    low, high = panels[0].get_ylim()
    panels[0].set_ylim(low, high + 0.6 * (high - low))
    return pd.concat(drawn)[["scenario", "generation", "per_capita_index"]]


def income_tradeoff(canvas: Canvas, tables: Inputs) -> pd.DataFrame:
    rows = tables["income"].query("generation == 1")
    young = (
        tables["income_immigrants"]
        .query("generation == 1 and age == 20")
        .set_index("scenario")["newcomer_share"]
    )
    rows = rows.assign(newcomer_share_20_39=young.reindex(rows["scenario"]).to_numpy())
    # The largest set of scenarios that differ in nothing but the quota and the ages.
    others = [name for name in SETTINGS if name not in ("quota", "immigrant_ages")]
    rows = max((each for _, each in rows.groupby(others)), key=lambda each: (each["quota"] > 0).sum())
    closed, rows = rows[rows["quota"] == 0][:1], rows[rows["quota"] > 0]
    if rows.empty:
        return rows
    rows = _thinned(canvas, rows, "immigrant_ages", len(COLOURS))
    shares = {
        "newcomer_share": "Newcomers, per cent of everyone",
        "newcomer_share_20_39": "Newcomers, per cent of those aged 20-39",
    }
    for axes, (share, label) in zip(canvas.panels(1, 2, sharey=True), shares.items(), strict=True):
        for (ages, own), colour in zip(rows.groupby("immigrant_ages", observed=True), COLOURS, strict=False):
            path = pd.concat([closed, own]).sort_values("quota")
            # Mixes with the same share of workers coincide, so each line is thinner than the last.
            width = 4.5 - 3.5 * COLOURS.index(colour) / max(rows["immigrant_ages"].nunique() - 1, 1)
            canvas.key(
                capital(SETTINGS["immigrant_ages"](ages)),
                *axes.plot(100 * path[share], path["per_capita_index"], color=colour, linewidth=width),
            )
        marks.level(axes, 100)
        axes.set(xlabel=label, ylabel=_INDEX * (share == "newcomer_share"))
    return pd.concat([closed, rows])[["scenario", "quota", "immigrant_ages", *shares, "per_capita_index"]]


def _thinned(canvas: Canvas, rows: pd.DataFrame, by: str, most: int = _MOST_LINES) -> pd.DataFrame:
    values = rows[by].unique()
    if len(values) > most:
        canvas.remark("Of a large grid, an even sample is drawn.")
    return rows[rows[by].isin(values[:: -(-len(values) // most)])]
