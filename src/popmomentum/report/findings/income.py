"""What immigration does to income per head, in the model."""

from collections.abc import Callable, Iterator
from typing import Any

import pandas as pd

from popmomentum.report.finding import Finding, Headline, Section
from popmomentum.report.flags import Quote
from popmomentum.report.results import Results
from popmomentum.report.words import listed

_AGES = ("0–19", "20–39", "40–59", "60–79", "80 and over")


def _ages(mix: str) -> str:
    if mix == "initial":
        return "immigrants as old as the residents"
    shares = {ages: float(share) for ages, share in zip(_AGES, mix.split("/"), strict=False) if float(share)}
    if len(shares) == 1:
        return f"all immigrants aged {next(iter(shares))}"
    return f"immigrants aged {listed([f'{ages} ({share:.3g}%)' for ages, share in shares.items()])}"


# Each setting of a scenario, in words.
SETTINGS: dict[str, Callable[[Any], str]] = {
    "quota": lambda share: f"immigration of {100 * share:g}% a generation" if share else "no immigration",
    "immigrant_ages": _ages,
    "fertility": lambda tfr: f"{tfr:.3g} children per woman",
    "productivity_growth": lambda rate: f"productivity {100 * rate:+g}% a generation",
    "falling_mortality": lambda falls: f"{'falling' if falls else 'constant'} mortality",
    "senior_participation": lambda factor: (
        f"seniors working {factor:g} times as much" if factor != 1 else "seniors working as now"
    ),
    "immigrant_productivity": lambda factor: f"immigrants {factor:g} times as productive",
    "child_weight": lambda weight: f"a child counting as {weight:g} of an adult",
}


def income_labels(rows: pd.DataFrame) -> list[str]:
    """Each row's scenario in words: the settings that differ within its group."""
    varied = rows.groupby("group", observed=True)[list(SETTINGS)].nunique() > 1
    labels = []
    for row in rows.to_dict("records"):
        names = [name for name in SETTINGS if varied.at[row["group"], name]]
        labels.append(", ".join(SETTINGS[name](row[name]) for name in names) or row["group"])
    return labels


def income_title(results: Results) -> str:
    income = results.settings.income
    return f"Income per head in a model{f' of {income.region}' if income and income.region else ''}"


def of_dataset(results: Results) -> Iterator[Finding]:
    rows = results.table("income").query("generation > 0")
    if rows.empty:
        return
    region = results.settings.income.region if results.settings.income else None
    year = results.settings.income.year if results.settings.income else None
    generation = rows.groupby("scenario")["generation"].max().min()
    ends = rows[rows["generation"] == generation].sort_values("per_capita_index", kind="stable")
    usual = {name: ends[name].mode().iloc[0] for name in SETTINGS}
    low, high = ends.iloc[[0, -1]].to_dict("records")
    text = f"{income_title(results)} starts at 100. After {20 * generation} years it is "
    text += f"{low['per_capita_index']:.1f} with {_described(low, usual)}"
    if len(ends) > 1:
        text += (
            f", the lowest of {len(ends):,} scenarios. The highest is {high['per_capita_index']:.1f}, with "
        )
        text += _described(high, usual)
    span = " to ".join(dict.fromkeys(f"{each['per_capita_index']:.0f}" for each in (low, high)))
    quotes = [Quote("income", region, year, row["scenario"]) for row in (low, high)]
    headline = Headline(span, f"income per head after {20 * generation} years, from 100 at the start", quotes)
    yield Finding(
        Section.MIGRATION,
        f"{text}.",
        region,
        figures=("income",),
        basis=(
            "A generation is 20 years, and income follows the number of workers and their productivity. "
            "This is no forecast."
        ),
        headline=None if results.has("coverage") else headline,
        quotes=quotes,
    )
    quotas = results.table("income_quota").query("smallest_quota > 0")
    for row in quotas.sort_values("smallest_quota", kind="stable")[:1].to_dict("records"):
        text = (
            "Of the scenarios that need immigration to keep income per head at 100 or more in every "
            "generation, the one that needs least takes "
            f"{row['smallest_quota']:.1%} of the population in each generation, with "
            f"{_described(row, usual)}."
        )
        yield Finding(
            Section.MIGRATION,
            text,
            region,
            figures=("income_tradeoff",),
            quotes=[Quote("income_quota", region, year, row["scenario"])],
        )


def _described(row: dict[str, Any], usual: dict[str, Any]) -> str:
    """Its immigration, and whatever else sets it apart."""
    always = ("quota", "immigrant_ages") if row.get("quota", 1) else ("quota",)
    names = [
        name
        for name in SETTINGS
        if name in row and (name in always or (row[name] != usual[name] and name != "immigrant_ages"))
    ]
    return listed([SETTINGS[name](row[name]) for name in names])
