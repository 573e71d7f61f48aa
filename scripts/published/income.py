"""Every cell of the income paper's tables."""

from pathlib import Path

import pandas as pd

from published.datasets import default
from published.section import Row, Section, guess, in_words, printed

_AT_ODDS = (
    "The printed cells disagree: the odds of a newcomer are proportional to the quota, so the 17.3 printed "
    "for a quota of 30% implies 12.2 here."
)
_RECONSTRUCTED = {
    4: guess("the paper starts with other numbers aged 60 to 99 than we reconstruct."),
    7: guess("the paper's mortality falls at other rates than we reconstruct."),
}


def _row(table: int, figure: str, value: float, ours: float, cause: str = "") -> Row:
    within = 0.05 + 0.001 * max(abs(value), 100)
    return Row(f"Table {table}", figure, value, ours, within, cause or _RECONSTRUCTED.get(table, ""))


def sections(data: Path) -> list[Section]:
    return [simulations()]


def simulations() -> Section:
    tables = default("alpha")
    # Without immigrants, their ages do not matter.
    ours = tables["income"].assign(
        immigrant_ages=lambda rows: rows["immigrant_ages"].where(rows["quota"] > 0, "")
    )
    paper = printed("alpha_paths").fillna({"immigrant_ages": ""})
    parameters = list(paper.columns[1:8])
    paper = paper.melt(list(paper.columns[:9]), var_name="generation").dropna().astype({"generation": int})
    rows = []
    for cell in paper.merge(ours, how="left", on=[*parameters, "generation"], validate="m:1").to_dict(
        "records"
    ):
        value = cell[cell["measure"]] * (1 if cell["measure"].endswith("index") else 100)
        figure = f"{in_words(cell['measure'])} in generation {cell['generation']}, quota {cell['quota']:.0%}"
        rows.append(_row(cell["table"], figure, cell["value"], value))
    rows = sorted([*rows, *_newcomers(ours, tables["income_immigrants"])], key=lambda row: row.group)
    text = (
        "The paper prints neither its starting population by sex nor its rates of "
        "mortality decline, so both are reconstructed; see [the income model](income.md)."
    )
    return Section("income", text, rows)


def _newcomers(income: pd.DataFrame, by_age: pd.DataFrame) -> list[Row]:
    first = income.query("group == 'immigration' and generation == 1")
    groups = first.drop(columns="newcomer_share").merge(by_age).astype({"age": "str"})
    ours = pd.concat([groups, first.assign(age="all")]).set_index(["quota", "age", "immigrant_ages"])
    return [
        _row(
            4,
            f"newcomers in the age group {age}, quota {quota:.0%}",
            value,
            100 * ours["newcomer_share"][quota, age, mix],
            _AT_ODDS * ((quota, age, mix) == (0.2, "80", "initial")),
        )
        for quota, age, mix, value in printed("alpha_table_4").melt(["quota", "age"]).itertuples(index=False)
    ]
