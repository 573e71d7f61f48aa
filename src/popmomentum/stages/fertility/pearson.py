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
from popmomentum.demography.moments import criteria
from popmomentum.demography.refinement import refined
from popmomentum.demography.schedules import weighted_total
from popmomentum.frames.blocks import Inputs, Tables, blocks, by_age, stack
from popmomentum.frames.keys import REGION_YEAR, positions
from popmomentum.frames.notes import Notes
from popmomentum.stages.common.denominators import Population

_CURVES = pd.CategoricalDtype(get_args(CurveName))
_WITHOUT_RATES = ("III", "I_modal", "normal")  # in order of preference
_SHAPE = ("curve_mean", "curve_variance", "curve_skewness", "curve_kurtosis")


@dataclass(frozen=True)
class _Batch:
    moments: pd.DataFrame
    ages: AgeGrid
    observed: Floats | None = None  # shares of the TFR
    women: Floats | None = None


def run(inputs: Inputs, settings: Dataset, notes: Notes) -> Tables:
    fits, rates = [], []
    chosen = settings.pearson
    for batch in _batches(inputs):
        has_modes = batch.observed is None and batch.moments["modal_age"].notna().any()
        asked = {*chosen.curves, chosen.select}
        names = [name for name in _CURVES.categories if name in asked or (name == "I_modal" and has_modes)]
        tables = {}
        for curve in names:
            tables[curve], asfr = _fit(curve, batch, chosen)
            fitted = tables[curve].loc[tables[curve]["admissible"], [*REGION_YEAR, "curve"]]
            rates.append(by_age(fitted, pearson.single_years(batch.ages), asfr=asfr[fitted.index]))
        for curve, selected in zip(tables, _selected(tables, chosen), strict=True):
            table = tables[curve].assign(selected=selected)
            fits.append(table if curve in asked else table.dropna(subset="modal_age"))
    return {"pearson": stack(fits), "fertility_fitted": stack(rates)}


def _batches(inputs: Inputs) -> Iterator[_Batch]:
    moments = inputs["fertility_moments"].drop(columns="projected")
    population = Population(inputs.get("population", pd.DataFrame()))
    for block in blocks(inputs["fertility"], REGION_YEAR, ["asfr"]):
        own = moments.iloc[positions(block.keys, moments)].reset_index(drop=True)
        shares = block["asfr"] * block.widths / own["tfr"].to_numpy()[:, None]
        yield _Batch(own, block.ages, shares, population.by_age(block.keys.assign(sex="female"), block.ages))
    given = moments[~moments["from_rates"] & (moments["tfr"] > 0) & moments["mean_age"].notna()]
    if len(given):
        yield _Batch(given.reset_index(drop=True), pearson.MODEL_AGES)


def _fit(curve: str, batch: _Batch, settings: Pearson) -> tuple[pd.DataFrame, Floats]:
    of = {name: column.to_numpy() for name, column in batch.moments.select_dtypes(float).items()}
    if curve == "I_modal":
        shapes = pearson.by_mean_and_mode(of["mean_age"], of["modal_age"], *settings.modal_limits)
    else:
        shapes = pearson.by_moments(curve, of["mean_age"], of["variance"], of["third_moment"], of["beta2"])
    tests: dict[str, Floats] = dict.fromkeys(("dissimilarity", "births_ratio"), np.full(len(shapes), np.nan))
    unrefined = None
    if batch.observed is not None and settings.refine:
        unrefined = pearson.dissimilarity(batch.observed, pearson.shares(curve, shapes, batch.ages))
        shapes = refined(curve, shapes, batch.observed, batch.ages)
    shares = pearson.shares(curve, shapes, pearson.single_years(batch.ages))
    asfr = shares * of["tfr"][:, None]
    if batch.observed is not None and batch.women is not None:
        grouped, per_year = pearson.in_groups(shares, batch.ages), batch.women / batch.ages.widths
        births = weighted_total(batch.observed, per_year), weighted_total(grouped, per_year)
        tests = {
            "dissimilarity": pearson.dissimilarity(batch.observed, grouped),
            "births_ratio": ratio(*births, np.nan),
        }
    tests["unrefined_dissimilarity"] = tests["dissimilarity"] if unrefined is None else unrefined

    reason = _reason(curve, of, shapes, asfr)
    admissible = reason == ""
    described = {**tests, **dict(zip(_SHAPE, (shapes ** np.array([1, 2, 1, 1])).T, strict=True))}
    verdicts, unknown = criteria(curve, of["beta1"], of["beta2"]), np.isnan(of["beta2"])
    table = batch.moments.assign(
        curve=pd.Categorical([curve] * len(shapes), dtype=_CURVES),
        admissible=admissible,
        reason=reason,
        shape=pd.Series(pearson.outline(curve, shapes)).where(admissible).array,
        **{name: np.where(admissible, values, np.nan) for name, values in described.items()},
        **{
            f"{name}_criterion": pd.arrays.BooleanArray(
                verdicts.get(name, unknown), unknown | (name not in verdicts)
            )
            for name in ("kappa", "mitra", "stuart_ord")
        },
    )
    return table, asfr


def _reason(curve: str, of: dict[str, Floats], shapes: Floats, asfr: Floats) -> np.ndarray:
    """Why each fit is inadmissible; empty where it is not."""
    is_beta, by_moments = curve in ("I", "II"), curve != "I_modal"
    skewness, kurtosis = shapes[:, 2], shapes[:, 3]
    faults = {
        "There is no modal age.": (not by_moments) & np.isnan(of["modal_age"]),
        "No bell between the modal limits has this mean and mode.": (not by_moments) & np.isnan(kurtosis),
        "Fertility has no variance.": by_moments & ~(of["variance"] > 0),
        "There is no third moment.": np.isnan(skewness),
        "There is no fourth moment.": np.isnan(kurtosis),
        "The kurtosis is too low for any distribution.": is_beta & (kurtosis <= 1 + skewness**2),
        "The kurtosis is too high for a beta curve.": is_beta & np.isnan(pearson.beta_exponents(shapes)[0]),
        "Most of the curve lies outside the fertile ages.": np.isnan(asfr).any(axis=-1),
        "The curve exceeds one birth per woman and year.": (asfr > 1).any(axis=-1),
    }
    return np.select(list(faults.values()), list(faults), "")


def _selected(tables: dict[str, pd.DataFrame], settings: Pearson) -> np.ndarray:
    """For each curve, the rows in which it is selected."""
    misfits = []
    for curve, table in tables.items():
        preference = _WITHOUT_RATES.index(curve) if curve in _WITHOUT_RATES else len(_WITHOUT_RATES)
        eligible = table["admissible"] & (settings.select in ("best", curve))
        misfits.append(np.where(eligible, table["dissimilarity"].fillna(preference), np.inf))
    return (np.arange(len(tables))[:, None] == np.argmin(misfits, axis=0)) & np.isfinite(misfits)
