"""Moving Pearson curves from their moment fits to lower their dissimilarity."""

import numpy as np

from popmomentum.demography.ages import AgeGrid, Floats
from popmomentum.demography.pearson import constrained, dissimilarity, shares

_FREE = {"I": [0, 1, 2, 3], "II": [0, 1, 3], "III": [0, 1, 2], "normal": [0, 1]}
_STEPS, _NUDGE, _SMALL_RESIDUAL = 40, 1e-6, 1e-5


def refined(curve: str, shapes: Floats, observed: Floats, ages: AgeGrid) -> Floats:
    """Damped Gauss-Newton steps, weighted so as to minimise absolute residuals.

    A row takes a step only if that lowers its dissimilarity, so it never ends worse than it began.
    SciPy's optimisers solve one problem at a time; this solves the whole batch.
    """
    free = _FREE.get(curve)
    if free is None:
        return shapes
    basis, identity = np.eye(4)[free], np.eye(len(free))
    fitted, damping = shares(curve, shapes, ages), np.full(len(shapes), 1e-3)
    for _ in range(_STEPS):
        # Lowering the kurtosis keeps a beta on its own side of the Type III line.
        nudged = [shares(curve, constrained(curve, shapes - _NUDGE * each), ages) for each in basis]
        slopes = np.nan_to_num((fitted[..., None] - np.stack(nudged, axis=-1)) / _NUDGE)
        residuals = np.nan_to_num(observed - fitted)
        weighted = slopes / np.maximum(np.abs(residuals), _SMALL_RESIDUAL)[..., None]
        normal = np.einsum("rai,raj->rij", weighted, slopes)
        normal += identity * (damping[:, None, None] * normal + 1e-12)
        step = np.linalg.solve(normal, np.einsum("rai,ra->ri", weighted, residuals)[..., None])[..., 0]
        trial = shapes.copy()
        trial[:, free] += step
        trial[trial[:, 1] <= 0] = np.nan
        trial = constrained(curve, trial)
        tried = shares(curve, trial, ages)
        better = dissimilarity(observed, tried) < dissimilarity(observed, fitted)
        shapes, fitted = np.where(better[:, None], trial, shapes), np.where(better[:, None], tried, fitted)
        damping = np.clip(damping * np.where(better, 0.3, 8), 1e-6, 1e6)
    return shapes
