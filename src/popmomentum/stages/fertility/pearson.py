"""Pearson's curves for each region-year: their fits, criteria and tests, and their rates by single year."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import get_args

import numpy as np
import pandas as pd

from popmomentum.config.dataset import Dataset
from popmomentum.config.fertility import CurveName, Pearson
from popmomentum.demography import pearson
from popmomentum.demography.ages import AgeGrid, Floats, ratio
from popmomentum.demography.moments import apply_criteria
from popmomentum.demography.refinement import refine_shapes
from popmomentum.demography.schedules import weighted_total
from popmomentum.frames.blocks import Inputs, Tables, build_frame_by_age, split_into_blocks, stack
from popmomentum.frames.keys import REGION_YEAR, find_positions
from popmomentum.frames.notes import Notes
from popmomentum.stages.common.denominators import Population

_CURVES = pd.CategoricalDtype(get_args(CurveName))
_PREFERENCE_WITHOUT_RATES = ("III", "I_modal", "normal")  # best first, where no fit can be measured
_CRITERIA = ("kappa", "mitra", "stuart_ord")


@dataclass(frozen=True)
class _FitBatch:
    """Region-years that are fitted together. Those that have moments alone have no arrays."""

    moments: pd.DataFrame  # their rows of `fertility_moments`
    ages: AgeGrid
    observed: Floats | None = None  # shares of the TFR, by region-year and age
    women: Floats | None = None  # NaN where they were not counted


def run(inputs: Inputs, settings: Dataset, notes: Notes) -> Tables:
    """Return a row for each region-year and curve, and the rates of the admissible curves."""
    fits, rates = [], []
    requested: set[str] = {*settings.pearson.curves, settings.pearson.select}
    for batch in _make_batches(inputs):
        tables = {}
        for curve in _list_curves(batch, requested):
            table, asfr = _fit_curve(curve, batch, settings.pearson)
            tables[curve] = table
            admissible = table.loc[table["admissible"], [*REGION_YEAR, "curve"]]
            rates.append(
                build_frame_by_age(
                    admissible, pearson.split_into_single_years(batch.ages), asfr=asfr[admissible.index]
                )
            )
        for curve, is_selected in zip(tables, _select_curves(tables, settings.pearson), strict=True):
            table = tables[curve].assign(selected=is_selected)
            if curve not in requested:
                table = table.dropna(subset="modal_age")
            fits.append(table)
    return {"pearson": stack(fits), "fertility_fitted": stack(rates)}


def _make_batches(inputs: Inputs) -> Iterator[_FitBatch]:
    """Yield a batch for each set of age groups, then one of the region-years that have moments alone."""
    moments = inputs["fertility_moments"].drop(columns="projected")
    population = Population(inputs.get("population", pd.DataFrame()))
    for block in split_into_blocks(inputs["fertility"], REGION_YEAR, ["asfr"]):
        block_moments = moments.iloc[find_positions(block.keys, moments)].reset_index(drop=True)
        shares = block["asfr"] * block.widths / block_moments["tfr"].to_numpy()[:, None]
        women = population.by_age(block.keys.assign(sex="female"), block.ages)
        yield _FitBatch(block_moments, block.ages, shares, women)
    without_rates = moments[~moments["from_rates"] & (moments["tfr"] > 0) & moments["mean_age"].notna()]
    if len(without_rates):
        yield _FitBatch(without_rates.reset_index(drop=True), pearson.MODEL_AGES)


def _list_curves(batch: _FitBatch, requested: set[str]) -> list[str]:
    """Return the curves to fit: those requested, and `I_modal` if the source gives a modal age."""
    if batch.observed is None and batch.moments["modal_age"].notna().any():
        requested = requested | {"I_modal"}
    return [curve for curve in _CURVES.categories if curve in requested]


def _fit_curve(curve: str, batch: _FitBatch, settings: Pearson) -> tuple[pd.DataFrame, Floats]:
    """Return one curve's rows of the table `pearson`, and its rates by region-year and single age."""
    moments = {name: column.to_numpy() for name, column in batch.moments.select_dtypes(float).items()}
    shapes = _match_moments(curve, moments, settings)
    unrefined = None
    if batch.observed is not None and settings.refine:
        unrefined = pearson.dissimilarity(batch.observed, pearson.shares_by_age(curve, shapes, batch.ages))
        shapes = refine_shapes(curve, shapes, batch.observed, batch.ages)
    shares = pearson.shares_by_age(curve, shapes, pearson.split_into_single_years(batch.ages))
    asfr = shares * moments["tfr"][:, None]

    dissimilarity, births_ratio = _measure_fit(shares, batch)
    mean, variance, skewness, kurtosis = (shapes ** np.array([1, 2, 1, 1])).T
    figures = {
        "dissimilarity": dissimilarity,
        "births_ratio": births_ratio,
        "unrefined_dissimilarity": dissimilarity if unrefined is None else unrefined,
        "curve_mean": mean,
        "curve_variance": variance,
        "curve_skewness": skewness,
        "curve_kurtosis": kurtosis,
    }
    reason = _explain_inadmissible(curve, moments, shapes, asfr)
    admissible = reason == ""
    table = batch.moments.assign(
        curve=pd.Categorical([curve] * len(shapes), dtype=_CURVES),
        admissible=admissible,
        reason=reason,
        shape=pd.Series(pearson.classify_shape(curve, shapes)).where(admissible).array,
        **{name: np.where(admissible, values, np.nan) for name, values in figures.items()},
        **_apply_criteria(curve, moments["beta1"], moments["beta2"]),
    )
    return table, asfr


def _match_moments(curve: str, moments: dict[str, Floats], settings: Pearson) -> Floats:
    """Return the curve's shapes: a row of mean, standard deviation, skewness and kurtosis for each fit."""
    mean = moments["mean_age"]
    if curve == "I_modal":
        return pearson.fit_by_mean_and_mode(mean, moments["modal_age"], *settings.modal_limits)
    return pearson.fit_by_moments(curve, mean, moments["variance"], moments["third_moment"], moments["beta2"])


def _measure_fit(shares: Floats, batch: _FitBatch) -> tuple[Floats, Floats]:
    """Return the dissimilarity in per cent, and observed over fitted births; NaN without rates by age."""
    if batch.observed is None or batch.women is None:
        return np.full(len(shares), np.nan), np.full(len(shares), np.nan)
    fitted = pearson.sum_into_groups(shares, batch.ages)
    women_per_year_of_age = batch.women / batch.ages.widths
    observed_births = weighted_total(batch.observed, women_per_year_of_age)
    fitted_births = weighted_total(fitted, women_per_year_of_age)
    return pearson.dissimilarity(batch.observed, fitted), ratio(observed_births, fitted_births, np.nan)


def _apply_criteria(curve: str, beta1: Floats, beta2: Floats) -> dict[str, pd.arrays.BooleanArray]:
    """Return whether each criterion accepts the curve; null if it has no limits for it, or without beta2."""
    verdicts = apply_criteria(curve, beta1, beta2)
    columns = {}
    for name in _CRITERIA:
        if name in verdicts:
            accepts, is_null = verdicts[name], np.isnan(beta2)
        else:
            accepts, is_null = np.zeros(len(beta2), dtype=bool), np.ones(len(beta2), dtype=bool)
        columns[f"{name}_criterion"] = pd.arrays.BooleanArray(accepts, is_null)
    return columns


def _explain_inadmissible(curve: str, moments: dict[str, Floats], shapes: Floats, asfr: Floats) -> np.ndarray:
    """Return the first reason why each fit is inadmissible; an empty text where there is none."""
    skewness, kurtosis = shapes[:, 2], shapes[:, 3]
    faults: dict[str, np.ndarray | np.bool_] = {}
    if curve == "I_modal":
        faults["There is no modal age."] = np.isnan(moments["modal_age"])
        faults["No bell between the modal limits has this mean and mode."] = np.isnan(kurtosis)
    else:
        faults["Fertility has no variance."] = ~(moments["variance"] > 0)
    faults["There is no third moment."] = np.isnan(skewness)
    faults["There is no fourth moment."] = np.isnan(kurtosis)
    if curve in ("I", "II"):
        faults["The kurtosis is too low for any distribution."] = kurtosis <= 1 + skewness**2
        faults["The kurtosis is too high for a beta curve."] = np.isnan(pearson.beta_exponents(shapes)[0])
    faults["Most of the curve lies outside the fertile ages."] = np.isnan(asfr).any(axis=-1)
    faults["The curve exceeds one birth per woman and year."] = (asfr > 1).any(axis=-1)
    return np.select(list(faults.values()), list(faults), "")


def _select_curves(tables: dict[str, pd.DataFrame], settings: Pearson) -> np.ndarray:
    """Return, by curve and region-year, whether it is the eligible curve with the lowest dissimilarity."""
    misfits = []
    for curve, table in tables.items():
        rank = len(_PREFERENCE_WITHOUT_RATES)
        if curve in _PREFERENCE_WITHOUT_RATES:
            rank = _PREFERENCE_WITHOUT_RATES.index(curve)
        is_eligible = table["admissible"] & (settings.select in ("best", curve))
        misfits.append(np.where(is_eligible, table["dissimilarity"].fillna(rank), np.inf))
    is_best = np.arange(len(tables))[:, None] == np.argmin(misfits, axis=0)
    return is_best & np.isfinite(misfits)
