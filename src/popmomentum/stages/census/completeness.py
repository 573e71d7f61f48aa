"""The completeness of deaths between two censuses, and the factor on each year's deaths that follows."""

import numpy as np
import pandas as pd

from popmomentum.config.census import Census
from popmomentum.config.dataset import Dataset
from popmomentum.demography.ages import AgeGrid, Floats
from popmomentum.demography.death_distribution import (
    CompletenessEstimate,
    IntercensalInterval,
    fit_extinct_generations,
    fit_growth_balance,
)
from popmomentum.frames.blocks import Inputs, Tables, stack
from popmomentum.frames.keys import REGION_YEAR_SEX, is_among
from popmomentum.frames.notes import NoteKind, Notes
from popmomentum.stages.census.intercensal import REFUSED, batch_intervals, repeat_for_both_censuses
from popmomentum.stages.census.replay import require_sources
from popmomentum.stages.common.row_filters import keep_years
from popmomentum.stages.common.screening import SEX_NAMES, read_periods

# Migrants blur the younger ages, and misstated ages the last. No open group starts after 85 here.
FIRST_FITTED_AGE = 30
_YEARS_BELOW_OPEN_AGE = 10
_FEWEST_FITTED_AGES = 4
_PLAUSIBLE = (0.3, 1.25)  # a completeness outside these is refused
_TRUSTED = (0.5, 1.05)  # and one outside these gets a warning
_LARGEST_COVERAGE_RATIO = 1.2  # of one census to the other
_LARGEST_DISAGREEMENT = 0.1  # between the methods, as a share of the higher estimate


def run(inputs: Inputs, settings: Dataset, notes: Notes) -> Tables:
    """Return both methods' estimates, the series by age that they rest on, and each year's completeness."""
    require_sources(inputs, "deaths", "population", "mortality")
    estimate_parts, age_parts = [], []
    with np.errstate(all="ignore"):
        for keys, ages, interval in batch_intervals(inputs, settings, notes):
            estimates, age_series = _estimate_completeness(keys, ages, interval, settings.census, notes)
            estimate_parts.append(estimates)
            age_parts.append(age_series)
    estimates = stack(estimate_parts)
    if estimates.empty:
        return dict.fromkeys(("completeness", "completeness_by_age", "death_adjustment"), estimates)
    estimates["applied"] = _choose_estimates(estimates, settings.census, notes)
    _warn_of_estimates(estimates, settings.census, notes)

    source = keep_years(inputs["sources/mortality"], settings.years, settings.pool_years // 2)
    series = source.drop_duplicates(REGION_YEAR_SEX)
    series = series[REGION_YEAR_SEX].assign(**read_periods(series)).astype({"region": "str", "sex": "str"})
    yearly = _yearly_completeness(series, estimates[estimates["applied"]])
    _note_mending(yearly, series, settings.census, notes)
    return {
        "completeness": estimates,
        "completeness_by_age": stack(age_parts),
        "death_adjustment": yearly.assign(from_age=settings.census.deaths_from_age),
    }


def _estimate_completeness(
    keys: pd.DataFrame, ages: AgeGrid, interval: IntercensalInterval, census: Census, notes: Notes
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the rows of `completeness` and of `completeness_by_age` for a batch of pairs of censuses."""
    exact_ages, open_age = ages.starts[1:], ages.starts[-1]
    if census.fit_ages:
        first, last = census.fit_ages
    else:
        first, last = FIRST_FITTED_AGE, open_age - _YEARS_BELOW_OPEN_AGE
    is_fitted = (exact_ages >= first) & (exact_ages <= last) & (exact_ages < open_age)
    if is_fitted.sum() < _FEWEST_FITTED_AGES:
        text = f"{REFUSED}its open group, {open_age:g}+, leaves too few of the ages to fit."
        notes.add("warning", text, repeat_for_both_censuses(keys))
        return pd.DataFrame(), pd.DataFrame()

    balance = fit_growth_balance(interval, is_fitted)
    generations = fit_extinct_generations(interval, is_fitted, census.level_generations)
    has_data = np.isfinite(interval.balance + interval.death_rate + balance.by_age)[:, is_fitted].all(axis=-1)
    text = f"{REFUSED}it lacks persons or deaths at some ages, or of one sex."
    notes.add("warning", text, repeat_for_both_censuses(keys[~has_data]))

    fitted_ages = exact_ages[is_fitted]
    by_balance = _tabulate_estimate(keys, "growth_balance", balance, fitted_ages, True)
    by_generations = _tabulate_estimate(
        keys, "extinct_generations", generations, fitted_ages, census.level_generations
    )
    estimates = stack([by_balance[has_data], by_generations[has_data]])

    columns = {
        "death_rate": interval.death_rate,
        "balance": interval.balance,
        "line": balance.by_age,
        "generations": generations.by_age,
    }
    # The open group cannot tell the birthdays at its start, so the last age is left out.
    age_series = keys[has_data].merge(
        pd.DataFrame({"age": exact_ages, "fitted": is_fitted})[:-1], how="cross"
    )
    age_series = age_series.assign(
        **{name: values[has_data, :-1].ravel() for name, values in columns.items()}
    )
    return estimates.replace([np.inf, -np.inf], np.nan), age_series.replace([np.inf, -np.inf], np.nan)


def _tabulate_estimate(
    keys: pd.DataFrame,
    method: str,
    estimate: CompletenessEstimate,
    fitted_ages: Floats,
    allows_for_coverage: bool,
) -> pd.DataFrame:
    """Return a method's rows, with the completeness made relative to the better census.

    `allowed_for` is the first census's coverage over the second's, or 1 if the method takes them as equal.
    """
    coverage = estimate.relative_coverage
    allowed_for = coverage if allows_for_coverage else np.ones_like(coverage)
    return keys.assign(
        method=method,
        first_age=fitted_ages[0],
        last_age=fitted_ages[-1],
        completeness=estimate.completeness * np.exp(-np.abs(np.log(allowed_for)) / 2),
        relative_coverage=coverage,
        allowed_for=allowed_for,
    )


def _choose_estimates(estimates: pd.DataFrame, census: Census, notes: Notes) -> pd.Series:
    """Return which estimates are applied: those of the config's method, less the implausible ones."""
    completeness, is_chosen = estimates["completeness"], estimates["method"] == census.deaths
    refusal = f"{REFUSED}for " + _name_intervals(estimates)

    is_plausible = completeness.between(*_PLAUSIBLE)
    text = refusal + ", a completeness of " + completeness.map("{:.0%}".format)
    text += " is outside {:.0%} to {:.0%}.".format(*_PLAUSIBLE)
    _note_intervals("warning", text, estimates, is_chosen & ~is_plausible, notes)

    has_like_coverage = np.abs(np.log(estimates["allowed_for"])) <= np.log(_LARGEST_COVERAGE_RATIO)
    text = refusal + ", the censuses' coverage differs by over a fifth, or migrants are missing."
    _note_intervals("warning", text, estimates, is_chosen & is_plausible & ~has_like_coverage, notes)
    return is_chosen & is_plausible & has_like_coverage


def _warn_of_estimates(estimates: pd.DataFrame, census: Census, notes: Notes) -> None:
    """Warn where the methods disagree or an applied estimate is doubtful, and note what it assumes."""
    completeness, is_applied = estimates["completeness"], estimates["applied"]
    by_interval = completeness.groupby([estimates[name] for name in ("region", "sex", "year_from")])
    other_method = by_interval.transform("sum") - completeness
    agree = (completeness - other_method).abs() <= _LARGEST_DISAGREEMENT * np.maximum(
        completeness, other_method
    )
    text = "Growth balance and extinct generations disagree for " + _name_intervals(estimates) + ": "
    text += completeness.map("{:.0%}".format) + " of deaths are taken as recorded, and the other gives "
    text += other_method.map("{:.0%}".format) + ". Migration, unequal coverage or misstated ages can do this."
    _note_intervals("warning", text, estimates, (estimates["method"] == census.deaths) & ~agree, notes)

    text = "With under half of its deaths recorded, their age pattern is doubtful, and so is the mended e0."
    _note_intervals("warning", text, estimates, is_applied & (completeness < _TRUSTED[0]), notes)
    text = (
        "Its deaths seem more complete than its censuses, and are scaled down. Migration can give this too."
    )
    _note_intervals("warning", text, estimates, is_applied & (completeness > _TRUSTED[1]), notes)
    text = "Its deaths lie at one end of the interval, so mending gives them the mortality of its middle."
    _note_intervals("warning", text, estimates, is_applied & estimates["off_centre"], notes)
    text = "Completeness is estimated as if nobody migrated between the censuses."
    _note_intervals("assumption", text, estimates, is_applied & ~estimates["with_migrants"], notes)
    text = (
        "Completeness allows for the mean of the migrants given; those without ages follow a model pattern."
    )
    _note_intervals("assumption", text, estimates, is_applied & estimates["with_migrants"], notes)


def _name_intervals(estimates: pd.DataFrame) -> pd.Series:
    """Return words such as "women from 2000 to 2010"."""
    years = estimates["year_from"].astype("str") + " to " + estimates["year_to"].astype("str")
    return estimates["sex"].map(SEX_NAMES) + " from " + years


def _note_intervals(
    kind: NoteKind, text: "str | pd.Series", estimates: pd.DataFrame, is_noted: pd.Series, notes: Notes
) -> None:
    """Add a note under the years of both censuses of each marked estimate."""
    rows = repeat_for_both_censuses(estimates.assign(text=text)[is_noted])
    notes.add(kind, rows["text"], rows)


def _yearly_completeness(series: pd.DataFrame, applied: pd.DataFrame) -> pd.DataFrame:
    """Return the completeness of each series of deaths, relative to the count of its own date.

    A year in two intervals takes the mean of both, and a year in none takes any that is within a year of it.
    """
    parts = series.merge(applied, on=["region", "sex"])
    start, first, second = parts["start"], parts["first_date"], parts["second_date"]
    share_elapsed = ((start + parts["years"] / 2 - first) / (second - first)).clip(0, 1)
    coverage = parts["allowed_for"] ** (1 - share_elapsed) / np.maximum(parts["allowed_for"], 1)
    parts = parts.assign(completeness=parts["completeness"] / coverage)
    overlap = np.minimum(start + parts["years"], second) - np.maximum(start, first)
    is_in_an_interval = is_among(parts[REGION_YEAR_SEX], parts[overlap > 0])
    parts = parts[overlap > np.where(is_in_an_interval, 0, -1)]
    return parts.groupby(REGION_YEAR_SEX, as_index=False)["completeness"].mean()


def _note_mending(yearly: pd.DataFrame, series: pd.DataFrame, census: Census, notes: Notes) -> None:
    """Note which series of deaths are mended, and warn of those in the same regions that are not."""
    texts = [
        f"Deaths of {SEX_NAMES[sex]} from age {census.deaths_from_age} are taken as {share:.1%} complete."
        for sex, share in zip(yearly["sex"], yearly["completeness"], strict=True)
    ]
    notes.add("correction", texts, yearly)
    if census.deaths_from_age:
        text = (
            "Younger children's deaths stand as recorded. If they are incomplete too, e0 is still too high."
        )
        notes.add("assumption", text, yearly)
    unmended = series[series["region"].isin(yearly["region"]) & ~is_among(series[REGION_YEAR_SEX], yearly)]
    text = "Deaths of {} stand as recorded, unlike others of the region: no estimate covers them."
    notes.add("warning", [text.format(SEX_NAMES[sex]) for sex in unmended["sex"]], unmended)
