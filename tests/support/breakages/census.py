import numpy as np
import pandas as pd
from support.paths import CHECKOUT

BREAKAGES = [
    ("age_heaping", "whipple", lambda x: 6, 0, "at most 5"),
    ("census_quality", "sex_ratio_score", lambda x: x + 1, 0, "the sum of its scores"),
    ("smoothed_ages", "smoothed", lambda x: x + 1, 0, "keeps each sex's total"),
    ("missed_children", "undercoverage_rate", lambda x: 0.3, 0, "gives the expected children"),
    ("completeness", "completeness", lambda x: 0.1, 0, "30% to 125%"),
    ("completeness_by_age", "balance", lambda x: np.nan, 6, "every fitted age"),
    ("death_adjustment", "completeness", lambda x: 2, 0, "0.3 to 1.5"),
    ("parity_ratios", "factor", lambda x: 3, 0, "0.75 to 2.5"),
    ("undercoverage_effect", "difference", lambda x: x + 1, 0, "unadjusted - adjusted"),
    ("undercoverage_effect", "by_deaths", lambda x: x + 1, 0, "the steps add up"),
]


def dataset():
    raw = CHECKOUT / "examples" / "faulty-census" / "raw"
    files = {"population": "census", "mortality": "deaths", "fertility": "births"}
    given = {role: pd.read_csv(raw / f"{name}.csv") for role, name in files.items()}
    single_years = pd.DataFrame(
        {"region": "B", "year": 2000, "sex": "female", "age": range(101), "population": 9}
    )
    given["population"] = pd.concat([given["population"], single_years.astype({"age": "str"})])
    return given, {
        "census": {"smoothing": "un", "children": True, "deaths": "growth_balance", "births": True}
    }
