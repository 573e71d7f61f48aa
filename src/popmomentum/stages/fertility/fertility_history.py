"""The observed years from which a fertility projection starts."""

import numpy as np
import pandas as pd

from popmomentum.config.fertility import FertilityProjection
from popmomentum.demography.ages import Floats
from popmomentum.errors import InputError, list_problems, suggest


def refusal(text: str) -> InputError:
    return InputError(f"config.yaml: fertility_projection: {text}")


class History:
    """Moments by region and year, up to the base year. The nation is the first region."""

    def __init__(self, moments: pd.DataFrame, settings: FertilityProjection) -> None:
        moments = moments.astype({"region": "str"})
        known = sorted(set(moments["region"]))
        others = known if settings.regions is None else settings.regions
        self.regions = list(dict.fromkeys([settings.nation, *others]))
        for name in (*self.regions, *settings.region_settings):
            if name not in known or name not in self.regions:
                raise refusal(f'"{name}" is not among its regions with fertility.{suggest(name, known)}')
        self._moments = moments[moments["region"].isin(self.regions)]
        national = self._moments[self._moments["region"] == settings.nation]
        observed = national.loc[national["tfr"].notna() & ~national["projected"], "year"]
        if observed.empty and settings.base_year is None:
            raise refusal(f"{settings.nation} has no observed TFR to start from. Set base_year.")
        self.base_year = int(observed.max() if settings.base_year is None else settings.base_year)
        if settings.horizon <= self.base_year:
            raise refusal(
                f"the horizon ({settings.horizon}) must come after the base year, {self.base_year}."
            )
        self._national = national[national["year"] <= self.base_year]

    def last_year(self, measure: str) -> int:
        """The age pattern may end before the TFR, which can be estimated from total births."""
        years = self._national.loc[self._national[measure].notna(), "year"]
        if years.empty:
            raise refusal(f"{self.regions[0]} has no {measure} up to {self.base_year}.")
        return self.base_year if measure == "tfr" else int(years.max())

    def recent(self, measure: str, counts: np.ndarray) -> Floats:
        """By region and year, the last years up to the longest of `counts`. Each region must have its own."""
        years = np.arange(self.last_year(measure) - counts.max() + 1, self.last_year(measure) + 1)
        wide = self._moments.pivot(index="region", columns="year", values=measure)
        values = wide.reindex(index=self.regions, columns=years).to_numpy(dtype=float)
        needed = years > years[-1] - counts[:, None]
        lacking = needed & ~(np.isfinite(values) & ((values > 0) | (measure == "third_moment")))
        problems = [
            f"{self.regions[row]} lacks {measure} for {', '.join(map(str, years[lacking[row]]))}."
            for row in np.flatnonzero(lacking.any(axis=-1))
        ]
        if problems:
            advice = "Average over fewer years, set an earlier base_year, or list the others under regions."
            raise refusal(f"the history is too short.\n{list_problems(problems)}\n{advice}")
        return np.where(needed, values, np.nan)
