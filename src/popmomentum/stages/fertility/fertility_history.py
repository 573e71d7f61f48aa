"""The observed years from which a fertility projection starts."""

import numpy as np
import pandas as pd

from popmomentum.config.fertility import FertilityProjection
from popmomentum.demography.ages import Floats
from popmomentum.errors import InputError, list_problems, suggest


def make_projection_error(text: str) -> InputError:
    return InputError(f"config.yaml: fertility_projection: {text}")


class FertilityHistory:
    """The moments of fertility by region and year, up to the base year. The nation is the first region."""

    def __init__(self, moments: pd.DataFrame, settings: FertilityProjection) -> None:
        moments = moments.astype({"region": "str"})
        self.regions = _choose_regions(sorted(set(moments["region"])), settings)
        self._moments = moments[moments["region"].isin(self.regions)]
        national = self._moments[self._moments["region"] == settings.nation]
        self.base_year = _choose_base_year(national, settings)
        if settings.horizon <= self.base_year:
            raise make_projection_error(
                f"the horizon ({settings.horizon}) must come after the base year, {self.base_year}."
            )
        self._national = national[national["year"] <= self.base_year]

    def find_last_year(self, measure: str) -> int:
        """Return the base year for the TFR, and for any other measure the nation's last year with it.

        The age pattern may end before the TFR, which can be estimated from total births.
        """
        years = self._national.loc[self._national[measure].notna(), "year"]
        if years.empty:
            raise make_projection_error(f"{self.regions[0]} has no {measure} up to {self.base_year}.")
        return self.base_year if measure == "tfr" else int(years.max())

    def require_recent(self, measure: str, year_counts: np.ndarray) -> Floats:
        """Return a measure's last values by region and year, or raise an error if a region lacks any.

        `year_counts` says how many years each region needs. Its values before those are NaN.
        """
        last_year = self.find_last_year(measure)
        years = np.arange(last_year - year_counts.max() + 1, last_year + 1)
        by_year = self._moments.pivot(index="region", columns="year", values=measure)
        values = by_year.reindex(index=self.regions, columns=years).to_numpy(dtype=float)
        is_needed = years > years[-1] - year_counts[:, None]
        is_usable = np.isfinite(values)
        if measure != "third_moment":  # the only one that may be negative
            is_usable &= values > 0
        is_lacking = is_needed & ~is_usable
        problems = [
            f"{self.regions[row]} lacks {measure} for {', '.join(map(str, years[is_lacking[row]]))}."
            for row in np.flatnonzero(is_lacking.any(axis=-1))
        ]
        if problems:
            advice = "Average over fewer years, set an earlier base_year, or list the others under regions."
            raise make_projection_error(f"the history is too short.\n{list_problems(problems)}\n{advice}")
        return np.where(is_needed, values, np.nan)


def _choose_regions(available: list[str], settings: FertilityProjection) -> list[str]:
    """Return the nation, then its regions: those that the config lists, or else all the others."""
    others = available if settings.regions is None else settings.regions
    regions = list(dict.fromkeys([settings.nation, *others]))
    for name in (*regions, *settings.region_settings):
        if name not in available or name not in regions:
            raise make_projection_error(
                f'"{name}" is not among its regions with fertility.{suggest(name, available)}'
            )
    return regions


def _choose_base_year(national: pd.DataFrame, settings: FertilityProjection) -> int:
    """Return the config's base year, or else that of the nation's last observed TFR."""
    if settings.base_year is not None:
        return settings.base_year
    observed_years = national.loc[national["tfr"].notna() & ~national["projected"], "year"]
    if observed_years.empty:
        raise make_projection_error(f"{settings.nation} has no observed TFR to start from. Set base_year.")
    return int(observed_years.max())
