import numpy as np

BREAKAGES = [
    ("schedules", "women", lambda x: x + 1, 5, "keeps every person"),
    ("schedule_constants", "sex_ratio", lambda x: np.nan, 0, "never null"),
    ("intrinsic_rates", "intrinsic_growth_rate", lambda x: x + 1e-12, 0, "Lotka"),
    ("intrinsic_rates", "nrr", lambda x: 0.9, 0, "the sign of NRR - 1"),
    ("intrinsic_rates", "e0_male", lambda x: np.inf, 0, "finite"),
    ("age_structure", "stable", lambda x: x + 1e-6, 0, "sums to 1"),
    ("momentum", "offset", lambda x: 1, 0, "nonstable x stable x offset = total"),
    ("age_structure", "q", lambda x: x + 1, 1, "sums of their age groups"),
    ("transition", "approximate_growth_rate", lambda x: -x, 0, "sign of r"),
    ("associations", "correlation", lambda x: 1.5, 0, "at most 1"),
]
