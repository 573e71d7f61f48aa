import numpy as np

BREAKAGES = [
    ("fertility_basis", "start", lambda x: x - 2, 0, "overlaps the row's year"),
    ("fertility", "asfr", lambda x: 85, 5, "at most 1"),
    ("fertility_moments", "tfr", lambda x: np.nan, 0, "give a TFR"),
    ("pearson", "reason", lambda x: None, 0, "either a shape or a reason"),
    ("pearson", "dissimilarity", lambda x: x + 1, 2, "never worsens"),
    ("fertility_fitted", "asfr", lambda x: x + 1e-6, 0, "add up to the TFR"),
    ("cohort_fertility", "cumulative_fertility", lambda x: 0, 1, "never fall"),
    ("fertility_projection", "tfr", lambda x: 0, 0, "above 0"),
    ("fertility_projection_by_age", "asfr", lambda x: x + 1e-6, 0, "add up to the TFR"),
]
