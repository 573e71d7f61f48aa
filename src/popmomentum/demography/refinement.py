"""Moving Pearson curves from their moment fits to lower their dissimilarity."""

import numpy as np

from popmomentum.demography.ages import AgeGrid, Floats
from popmomentum.demography.pearson import constrain_to_type, dissimilarity, shares_by_age

# Which of mean, standard deviation, skewness and kurtosis each type leaves free.
_FREE_PARAMETERS = {"I": [0, 1, 2, 3], "II": [0, 1, 3], "III": [0, 1, 2], "normal": [0, 1]}
_STEPS = 40
_NUDGE = 1e-6  # to a parameter, for a numerical derivative
_SMALL_RESIDUAL = 1e-5  # no residual weighs more than one of this size


def refine_shapes(curve: str, shapes: Floats, observed: Floats, ages: AgeGrid) -> Floats:
    """Return shapes that are nearer to the `observed` shares by age, by damped Gauss-Newton steps.

    A row takes a step only if that lowers its dissimilarity, so it never ends worse than it began.
    SciPy's optimisers solve one problem at a time; this solves the whole batch.
    """
    free = _FREE_PARAMETERS.get(curve)
    if free is None:
        return shapes
    nudges = _NUDGE * np.eye(4)[free]
    fitted = shares_by_age(curve, shapes, ages)
    damping = np.full(len(shapes), 1e-3)
    for _ in range(_STEPS):
        # Lowering the kurtosis keeps a beta on its own side of the Type III line.
        nudged = [shares_by_age(curve, constrain_to_type(curve, shapes - nudge), ages) for nudge in nudges]
        slopes = np.nan_to_num((fitted[..., None] - np.stack(nudged, axis=-1)) / _NUDGE)
        trial = shapes.copy()
        trial[:, free] += _solve_step(slopes, np.nan_to_num(observed - fitted), damping)
        trial[trial[:, 1] <= 0] = np.nan  # no curve has such a standard deviation
        trial = constrain_to_type(curve, trial)
        trial_fitted = shares_by_age(curve, trial, ages)

        is_better = dissimilarity(observed, trial_fitted) < dissimilarity(observed, fitted)
        shapes = np.where(is_better[:, None], trial, shapes)
        fitted = np.where(is_better[:, None], trial_fitted, fitted)
        damping = np.clip(damping * np.where(is_better, 0.3, 8), 1e-6, 1e6)
    return shapes


def _solve_step(slopes: Floats, residuals: Floats, damping: Floats) -> Floats:
    """Return each row's step in its free parameters, weighted so as to minimise absolute residuals.

    `slopes` are the derivatives of the fitted shares, by row, age and parameter.
    """
    weighted = slopes / np.maximum(np.abs(residuals), _SMALL_RESIDUAL)[..., None]
    normal_matrix = np.einsum("rai,raj->rij", weighted, slopes)
    normal_matrix += np.eye(slopes.shape[-1]) * (damping[:, None, None] * normal_matrix + 1e-12)
    return np.linalg.solve(normal_matrix, np.einsum("rai,ra->ri", weighted, residuals)[..., None])[..., 0]
