"""A constructed closed population that grows at one rate, so that it is known at any date."""

import numpy as np
import pandas as pd
from support.populations import hazard, tidy, together

SIZE, GROWTH = 1e6, 0.008  # in the middle of 2000
_STEP = 0.02
_AGES = np.arange(_STEP / 2, 120, _STEP)
_RATES = hazard(_AGES) * np.array([[1], [1.4]])
_STARTS = np.arange(0, 101, 5)


def at(date, year, region="A", size=SIZE, growth=GROWTH, starts=_STARTS):
    """The persons at a date, and their deaths and births a year."""
    persons = np.exp(-growth * _AGES - _STEP * (_RATES.cumsum(axis=1) - _RATES / 2)) * [[1], [1.05]]
    scale = size * np.exp(growth * (date - 2000.5)) / persons.sum()
    mothers = persons[0] * np.exp(-(((_AGES - 28) / 8) ** 2)) * (_AGES > 15) * (_AGES < 50)

    def table(name, by_sex, sexes=("female", "male")):
        sums = scale * np.add.reduceat(by_sex, np.searchsorted(_AGES, starts), axis=1)
        return pd.concat(
            tidy(starts, sexes=[sex], region=region, year=year, **{name: each})
            for sex, each in zip(sexes, sums, strict=True)
        ).reset_index(drop=True)

    births = table("births", [2.05 / _STEP * mothers / mothers.sum()], ["female"])
    return {
        "population": table("population", persons),
        "mortality": table("deaths", persons * _RATES),
        "fertility": births.query("births > 0").drop(columns="sex"),
    }


def observed(years, **how):
    return together(*(at(year + 0.5, year, **how) for year in years))


def counted(days):
    """The counts on days such as 2001-12-31."""
    dates = [day.year + (day.day_of_year - 0.5) / 365.25 for day in pd.to_datetime(days)]
    return pd.concat(at(date, day)["population"] for date, day in zip(dates, days, strict=True))
