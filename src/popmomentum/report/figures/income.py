"""The income scenarios."""

import math
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from popmomentum.frames.blocks import Inputs
from popmomentum.report import marks
from popmomentum.report.canvas import COLOURS, GREY, Canvas, shorten
from popmomentum.report.findings.income import GENERATION_YEARS, SETTING_WORDS
from popmomentum.report.words import capitalise_first

# The setting with most values is shown by colour, and the next by the style of the line.
_LINE_PROPERTIES = {"color": COLOURS, "linestyle": ("solid", marks.DASHED, "dotted", "dashdot")}
_MOST_PANELS = 6
_MOST_LINES = 28
_INDEX_LABEL = "Income per head (start = 100)"
_SHARE_LABELS = {
    "newcomer_share": "Newcomers, per cent of everyone",
    "newcomer_share_20_39": "Newcomers, per cent of those aged 20-39",
}


def income(canvas: Canvas, tables: Inputs) -> pd.DataFrame:
    """Draw each scenario's income per head over time, in a panel for each group of scenarios."""
    groups = [rows for _, rows in tables["income"].groupby("group", observed=True)]
    if len(groups) > _MOST_PANELS:
        canvas.add_remark(f"{_MOST_PANELS} of the {len(groups)} groups of scenarios are drawn.")
    groups = [_sample_evenly(canvas, rows, "scenario", _MOST_LINES) for rows in groups[:_MOST_PANELS]]
    panels = canvas.add_panel_grid(len(groups), 3.5, sharey=True)
    for number, (axes, rows) in enumerate(zip(panels, groups, strict=False)):
        _draw_scenarios(axes, rows)
        marks.draw_reference_line(axes, 100)
        is_on_left = number % 2 == 0
        axes.set(
            title=capitalise_first(shorten(rows["group"].iloc[0], 44)),
            xlabel="Years from the start",
            ylabel=_INDEX_LABEL if is_on_left else "",
        )
        axes.locator_params("x", steps=[2, 4, 10], nbins=5)
    low, high = panels[0].get_ylim()
    panels[0].set_ylim(low, high + 0.6 * (high - low))  # room for the legends
    return pd.concat(groups)[["scenario", "generation", "per_capita_index"]]


def _draw_scenarios(axes: Axes, rows: pd.DataFrame) -> None:
    """Draw a line for each scenario of a group, and a legend of the two settings that vary most."""
    varied = [name for name in SETTING_WORDS if rows[name].nunique() > 1]
    varied.sort(key=lambda name: -rows[name].nunique())
    legend = {}  # a handle and a label, by the rank of the setting and of its value
    for _, path in rows.groupby("scenario", observed=True):
        style: dict[str, Any] = {"color": COLOURS[0]}
        for name, (line_property, choices) in zip(varied, _LINE_PROPERTIES.items(), strict=False):
            value = path[name].iloc[0]
            rank = sorted(set(rows[name])).index(value)
            style[line_property] = choices[rank % len(choices)]
            if rows[name].nunique() <= len(choices):
                handle = Line2D([], [], color=GREY)
                handle.set(**{line_property: style[line_property]})
                legend[varied.index(name), rank] = handle, capitalise_first(SETTING_WORDS[name](value))
        axes.plot(GENERATION_YEARS * path["generation"], path["per_capita_index"], linewidth=1.2, **style)
    if legend:
        entries = [legend[ranks] for ranks in sorted(legend)]
        handles, labels = zip(*entries, strict=True)
        axes.legend(handles, labels, fontsize=7, labelspacing=0.2, loc="upper left")


def income_tradeoff(canvas: Canvas, tables: Inputs) -> pd.DataFrame:
    """Draw the first generation's income against its share of newcomers, for each mix of their ages."""
    scenarios = _select_comparable_scenarios(tables)
    no_immigration = scenarios[scenarios["quota"] == 0][:1]
    rows = scenarios[scenarios["quota"] > 0]
    if rows.empty:
        return rows
    rows = _sample_evenly(canvas, rows, "immigrant_ages", len(COLOURS))
    last_number = max(rows["immigrant_ages"].nunique() - 1, 1)
    panels = canvas.add_panels(1, 2, sharey=True)
    for axes, (share, label) in zip(panels, _SHARE_LABELS.items(), strict=True):
        for number, (ages, quotas) in enumerate(rows.groupby("immigrant_ages", observed=True)):
            path = pd.concat([no_immigration, quotas]).sort_values("quota")
            # Mixes with the same share of workers coincide, so each line is thinner than the last.
            width = 4.5 - 3.5 * number / last_number
            (line,) = axes.plot(
                100 * path[share], path["per_capita_index"], color=COLOURS[number], linewidth=width
            )
            canvas.add_to_legend(capitalise_first(SETTING_WORDS["immigrant_ages"](ages)), line)
        marks.draw_reference_line(axes, 100)
        axes.set_xlabel(label)
    panels[0].set_ylabel(_INDEX_LABEL)
    columns = ["scenario", "quota", "immigrant_ages", *_SHARE_LABELS, "per_capita_index"]
    return pd.concat([no_immigration, rows])[columns]


def _select_comparable_scenarios(tables: Inputs) -> pd.DataFrame:
    """Return the first generation of the largest set of scenarios that differ only in the quota and ages."""
    rows = tables["income"].query("generation == 1")
    young_adults = tables["income_immigrants"].query("generation == 1 and age == 20").set_index("scenario")
    shares = young_adults["newcomer_share"].reindex(rows["scenario"]).to_numpy()
    rows = rows.assign(newcomer_share_20_39=shares)
    other_settings = [name for name in SETTING_WORDS if name not in ("quota", "immigrant_ages")]
    sets = [scenarios for _, scenarios in rows.groupby(other_settings)]
    return max(sets, key=lambda scenarios: (scenarios["quota"] > 0).sum())


def _sample_evenly(canvas: Canvas, rows: pd.DataFrame, column: str, most: int) -> pd.DataFrame:
    """Return the rows of at most so many of a column's values, with a remark if any are left out."""
    values = rows[column].unique()
    if len(values) > most:
        canvas.add_remark("Of a large grid, an even sample is drawn.")
    stride = math.ceil(len(values) / most)
    return rows[rows[column].isin(values[::stride])]
