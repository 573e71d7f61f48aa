"""The completeness of deaths between two censuses, and the factor on each year's deaths that follows."""

import numpy as np
import pandas as pd

from popmomentum.config.census import Census
from popmomentum.config.dataset import Dataset
from popmomentum.demography.ages import AgeGrid
from popmomentum.demography.death_distribution import Interval, extinct_generations, growth_balance
from popmomentum.frames.blocks import Inputs, Tables, stack
from popmomentum.frames.keys import REGION_YEAR_SEX, is_among
from popmomentum.frames.notes import Notes
from popmomentum.stages.census.intercensal import REFUSED, at_both_ends, intervals
from popmomentum.stages.census.replay import require
from popmomentum.stages.common.screening import SEX_NAMES, periods
from popmomentum.stages.common.selection import keep_years

# Migrants blur the younger ages, and misstated ages the last. No open group starts after 85 here.
FIRST_FITTED, _LEFT_OUT, _FEWEST_FITTED = 30, 10, 4
_PLAUSIBLE, _LARGEST_CHANGE_IN_COVERAGE = (0.3, 1.25), 1.2
_TRUSTED, _WIDEST_AGREEMENT = (0.5, 1.05), 0.1


def run(inputs: Inputs, settings: Dataset, notes: Notes) -> Tables:
    require(inputs, "deaths", "population", "mortality")
    with np.errstate(all="ignore"):
        batches = [_estimated(*batch, settings.census, notes) for batch in intervals(inputs, settings, notes)]
    estimates, by_age = (stack(batch[part] for batch in batches) for part in (0, 1))
    if estimates.empty:
        return dict.fromkeys(("completeness", "completeness_by_age", "death_adjustment"), estimates)
    estimates["applied"] = _judged(estimates, settings.census, notes)
    deaths = keep_years(inputs["sources/mortality"], settings.years, settings.pool_years // 2)
    return {
        "completeness": estimates,
        "completeness_by_age": by_age,
        "death_adjustment": _by_year(deaths, estimates[estimates["applied"]], settings.census, notes),
    }


def _estimated(
    keys: pd.DataFrame, ages: AgeGrid, given: Interval, census: Census, notes: Notes
) -> tuple[pd.DataFrame, pd.DataFrame]:
    exact, (first, last) = ages.starts[1:], census.fit_ages or (FIRST_FITTED, ages.starts[-1] - _LEFT_OUT)
    fitted = (exact >= first) & (exact <= last) & (exact < ages.starts[-1])
    if fitted.sum() < _FEWEST_FITTED:
        text = f"{REFUSED}its open group, {ages.starts[-1]:g}+, leaves too few of the ages to fit."
        notes.add("warning", text, at_both_ends(keys))
        return pd.DataFrame(), pd.DataFrame()
    balance, generations = (
        growth_balance(given, fitted),
        extinct_generations(given, fitted, census.level_generations),
    )
    rows = []
    for method, found in (("growth_balance", balance), ("extinct_generations", generations)):
        allowed_for = found.relative_coverage ** (found is balance or census.level_generations)
        completeness = found.completeness * np.exp(-np.abs(np.log(allowed_for)) / 2)
        described = keys.assign(method=method, first_age=exact[fitted][0], last_age=exact[fitted][-1])
        rows.append(
            described.assign(
                completeness=completeness, relative_coverage=found.relative_coverage, allowed_for=allowed_for
            )
        )
    known = np.isfinite(given.balance + given.death_rate + balance.by_age)[:, fitted].all(axis=-1)
    text = f"{REFUSED}it lacks persons or deaths at some ages, or of one sex."
    notes.add("warning", text, at_both_ends(keys[~known]))
    series = {
        "death_rate": given.death_rate,
        "balance": given.balance,
        "line": balance.by_age,
        "generations": generations.by_age,
    }
    by_age = keys[known].merge(pd.DataFrame({"age": exact, "fitted": fitted})[:-1], how="cross")
    by_age = by_age.assign(**{name: values[known, :-1].ravel() for name, values in series.items()})
    estimates = stack(each[known] for each in rows)
    return estimates.replace([np.inf, -np.inf], np.nan), by_age.replace([np.inf, -np.inf], np.nan)


def _judged(rows: pd.DataFrame, census: Census, notes: Notes) -> pd.Series:
    """Which estimates are applied."""

    def note(kind: str, text: "str | pd.Series", chosen: pd.Series) -> None:
        ends = at_both_ends(rows.assign(text=text)[chosen])
        notes.add("warning" if kind == "warning" else "assumption", ends["text"], ends)

    found, is_chosen = rows["completeness"], rows["method"] == census.deaths
    whose = (
        rows["sex"].map(SEX_NAMES)
        + " from "
        + rows["year_from"].astype("str")
        + " to "
        + rows["year_to"].astype("str")
    )
    is_plausible = found.between(*_PLAUSIBLE)
    text = f"{REFUSED}for " + whose + ", a completeness of " + found.map("{:.0%}".format)
    note("warning", text + " is outside {:.0%} to {:.0%}.".format(*_PLAUSIBLE), is_chosen & ~is_plausible)
    is_steady = np.abs(np.log(rows["allowed_for"])) <= np.log(_LARGEST_CHANGE_IN_COVERAGE)
    text = (
        f"{REFUSED}for "
        + whose
        + ", the censuses' coverage differs by over a fifth, or migrants are missing."
    )
    note("warning", text, is_chosen & is_plausible & ~is_steady)
    applied = is_chosen & is_plausible & is_steady

    both = found.groupby([rows[name] for name in ("region", "sex", "year_from")])
    other = both.transform("sum") - found
    text = (
        "Growth balance and extinct generations disagree for " + whose + ": " + found.map("{:.0%}".format)
        + " of deaths are taken as recorded, and the other gives " + other.map("{:.0%}".format)
        + ". Migration, unequal coverage or misstated ages can do this."
    )  # fmt: skip
    note(
        "warning", text, is_chosen & ~((found - other).abs() <= _WIDEST_AGREEMENT * np.maximum(found, other))
    )
    text = "With under half of its deaths recorded, their age pattern is doubtful, and so is the mended e0."
    note("warning", text, applied & (found < _TRUSTED[0]))
    text = (
        "Its deaths seem more complete than its censuses, and are scaled down. Migration can give this too."
    )
    note("warning", text, applied & (found > _TRUSTED[1]))
    text = "Its deaths lie at one end of the interval, so mending gives them the mortality of its middle."
    note("warning", text, applied & rows["off_centre"])
    text = "Completeness is estimated as if nobody migrated between the censuses."
    note("assumption", text, applied & ~rows["with_migrants"])
    text = (
        "Completeness allows for the mean of the migrants given; those without ages follow a model pattern."
    )
    note("assumption", text, applied & rows["with_migrants"])
    return applied


def _by_year(source: pd.DataFrame, applied: pd.DataFrame, census: Census, notes: Notes) -> pd.DataFrame:
    """Relative to the count of each year's own date. A year in two intervals takes the mean of both."""
    series = source.drop_duplicates(REGION_YEAR_SEX)
    series = series[REGION_YEAR_SEX].assign(**periods(series)).astype({"region": "str", "sex": "str"})
    parts = series.merge(applied, on=["region", "sex"])
    start, first, second = parts["start"], parts["first_date"], parts["second_date"]
    along = ((start + parts["years"] / 2 - first) / (second - first)).clip(0, 1)
    coverage = parts["allowed_for"] ** (1 - along) / np.maximum(parts["allowed_for"], 1)
    parts = parts.assign(completeness=parts["completeness"] / coverage)
    overlap = np.minimum(start + parts["years"], second) - np.maximum(start, first)
    inside = is_among(parts[REGION_YEAR_SEX], parts[overlap > 0])
    rows = (
        parts[overlap > np.where(inside, 0, -1)]
        .groupby(REGION_YEAR_SEX, as_index=False)["completeness"]
        .mean()
    )
    texts = [
        f"Deaths of {SEX_NAMES[sex]} from age {census.deaths_from_age} are taken as {each:.1%} complete."
        for sex, each in zip(rows["sex"], rows["completeness"], strict=True)
    ]
    notes.add("correction", texts, rows)
    if census.deaths_from_age:
        text = (
            "Younger children's deaths stand as recorded. If they are incomplete too, e0 is still too high."
        )
        notes.add("assumption", text, rows)
    left = series[series["region"].isin(rows["region"]) & ~is_among(series[REGION_YEAR_SEX], rows)]
    text = "Deaths of {} stand as recorded, unlike others of the region: no estimate covers them."
    notes.add("warning", [text.format(SEX_NAMES[sex]) for sex in left["sex"]], left)
    return rows.assign(from_age=census.deaths_from_age)
