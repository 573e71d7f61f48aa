"""What immigration does to income per head, in the model."""

from collections.abc import Callable, Iterator
from typing import Any

import pandas as pd

from popmomentum.report.finding import Finding, Headline, Section
from popmomentum.report.flags import Quote
from popmomentum.report.results import Results
from popmomentum.report.words import join_with_and

GENERATION_YEARS = 20
_AGE_GROUPS = ("0–19", "20–39", "40–59", "60–79", "80 and over")


def _describe_ages(mix: str) -> str:
    """Return the immigrants' ages in words. `mix` is "initial", or per cents by age such as "25/50/25"."""
    if mix == "initial":
        return "immigrants as old as the residents"
    pairs = zip(_AGE_GROUPS, mix.split("/"), strict=False)
    shares = {ages: float(share) for ages, share in pairs if float(share)}
    if len(shares) == 1:
        return f"all immigrants aged {next(iter(shares))}"
    groups = [f"{ages} ({share:.3g}%)" for ages, share in shares.items()]
    return f"immigrants aged {join_with_and(groups)}"


def _describe_seniors(factor: float) -> str:
    if factor == 1:
        return "seniors working as now"
    return f"seniors working {factor:g} times as much"


# For each setting of a scenario, a function that puts its value into words.
SETTING_WORDS: dict[str, Callable[[Any], str]] = {
    "quota": lambda share: f"immigration of {100 * share:g}% a generation" if share else "no immigration",
    "immigrant_ages": _describe_ages,
    "fertility": lambda tfr: f"{tfr:.3g} children per woman",
    "productivity_growth": lambda rate: f"productivity {100 * rate:+g}% a generation",
    "falling_mortality": lambda falls: "falling mortality" if falls else "constant mortality",
    "senior_participation": _describe_seniors,
    "immigrant_productivity": lambda factor: f"immigrants {factor:g} times as productive",
    "child_weight": lambda weight: f"a child counting as {weight:g} of an adult",
}


def label_income_scenarios(rows: pd.DataFrame) -> list[str]:
    """Return each row's scenario in words: the settings that differ within its group, or else the group."""
    is_varied = rows.groupby("group", observed=True)[list(SETTING_WORDS)].nunique() > 1
    labels = []
    for row in rows.to_dict("records"):
        words = [SETTING_WORDS[name](row[name]) for name in SETTING_WORDS if is_varied.at[row["group"], name]]
        labels.append(", ".join(words) if words else row["group"])
    return labels


def write_income_title(results: Results) -> str:
    income = results.settings.income
    if income and income.region:
        return f"Income per head in a model of {income.region}"
    return "Income per head in a model"


def describe_dataset(results: Results) -> Iterator[Finding]:
    """Yield the range of income over the scenarios, and the least immigration that keeps it from falling."""
    rows = results.table("income").query("generation > 0")
    if rows.empty:
        return
    generation = rows.groupby("scenario")["generation"].max().min()  # the last that every scenario reaches
    ends = rows[rows["generation"] == generation].sort_values("per_capita_index", kind="stable")
    usual = {name: ends[name].mode().iloc[0] for name in SETTING_WORDS}
    yield _describe_range(results, ends, GENERATION_YEARS * generation, usual)
    quotas = results.table("income_quota").query("smallest_quota > 0")
    if len(quotas):
        smallest = quotas.sort_values("smallest_quota", kind="stable").head(1).to_dict("records")[0]
        yield _describe_smallest_quota(results, smallest, usual)


def _describe_range(results: Results, ends: pd.DataFrame, years: int, usual: dict[str, Any]) -> Finding:
    """Return the lowest and the highest income. `ends` has each scenario after `years`, the lowest first."""
    low, high = ends.iloc[[0, -1]].to_dict("records")
    text = (
        f"{write_income_title(results)} starts at 100. After {years} years it is "
        f"{low['per_capita_index']:.1f} with {_describe_scenario(low, usual)}"
    )
    if len(ends) > 1:
        text += (
            f", the lowest of {len(ends):,} scenarios. The highest is {high['per_capita_index']:.1f}, with "
            f"{_describe_scenario(high, usual)}"
        )
    quotes = [_quote_scenario(results, "income", row) for row in (low, high)]
    headline = None
    if not results.has_table("coverage"):  # a dataset with regions has headlines of its own
        lowest, highest = f"{low['per_capita_index']:.0f}", f"{high['per_capita_index']:.0f}"
        span = lowest if lowest == highest else f"{lowest} to {highest}"
        headline = Headline(span, f"income per head after {years} years, from 100 at the start", quotes)
    return Finding(
        Section.MIGRATION,
        f"{text}.",
        quotes[0].region,
        figures=("income",),
        basis=(
            "A generation is 20 years, and income follows the number of workers and their productivity. "
            "This is no forecast."
        ),
        headline=headline,
        quotes=quotes,
    )


def _describe_smallest_quota(results: Results, row: dict[str, Any], usual: dict[str, Any]) -> Finding:
    text = (
        "Of the scenarios that need immigration to keep income per head at 100 or more in every "
        f"generation, the one that needs least takes {row['smallest_quota']:.1%} of the population in each "
        f"generation, with {_describe_scenario(row, usual)}."
    )
    quote = _quote_scenario(results, "income_quota", row)
    return Finding(Section.MIGRATION, text, quote.region, figures=("income_tradeoff",), quotes=[quote])


def _quote_scenario(results: Results, table: str, row: dict[str, Any]) -> Quote:
    """Return a scenario's quote, under the region and year that the model starts from, if it has them."""
    income = results.settings.income
    if income is None:
        return Quote(table, None, None, row["scenario"])
    return Quote(table, income.region, income.year, row["scenario"])


def _describe_scenario(row: dict[str, Any], usual: dict[str, Any]) -> str:
    """Return a scenario's immigration in words, and whatever else differs from the commonest settings."""
    words = []
    for name, describe in SETTING_WORDS.items():
        if name not in row:
            continue
        if name == "immigrant_ages":
            is_mentioned = row.get("quota") != 0  # `income_quota` has no quota, and always has immigrants
        else:
            is_mentioned = name == "quota" or row[name] != usual[name]
        if is_mentioned:
            words.append(describe(row[name]))
    return join_with_and(words)
