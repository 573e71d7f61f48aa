"""The population behind a rate."""

import numpy as np
import pandas as pd

from popmomentum.demography.ages import AgeGrid, Floats, ratio
from popmomentum.frames.blocks import Block, Inputs, blocks, gathered, stack
from popmomentum.frames.keys import REGION_YEAR, REGION_YEAR_SEX, SEXES, is_among, look_up
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import Trait, has_trait
from popmomentum.frames.sums import around, between, listing, summed

_SEXES = pd.DataFrame({"sex": ["female", "male", "both"]})


class Population:
    """A dataset's adjusted counts, on any age groups. It is empty if the dataset has none."""

    def __init__(self, given: pd.DataFrame | list[Block]) -> None:
        self.blocks: list[Block] = []
        self._dates = pd.DataFrame(columns=[*REGION_YEAR_SEX, "date"])
        if not isinstance(given, pd.DataFrame):
            self.blocks = given
        elif len(given):
            self.blocks = list(blocks(given, REGION_YEAR_SEX, ["smoothed", "population"]))
            self._dates = given.loc[given["age"] == 0, [*REGION_YEAR_SEX, "date"]]

    @classmethod
    def of(cls, inputs: Inputs) -> "Population":
        """With the members of combined regions, and the years that the dataset leaves out."""
        return cls(stack(inputs[name] for name in ("population", "member_population") if name in inputs))

    def by_age(self, keys: pd.DataFrame, ages: AgeGrid, column: str = "population") -> Floats:
        """Persons of each key's region, year and sex; NaN where they were not counted."""
        persons = gathered(keys[REGION_YEAR_SEX], self.blocks, column, ages)
        by_sex = np.isnan(persons[:, 0]) & (keys["sex"] == "both").to_numpy()
        if by_sex.any():
            sexes = (keys[by_sex].assign(sex=sex) for sex in SEXES)
            persons[by_sex] = sum(self.by_age(each, ages, column) for each in sexes)
        return persons

    def total(self, keys: pd.DataFrame, column: str = "population") -> Floats:
        """Persons of both sexes and all ages in each region-year."""
        return self.by_age(keys[REGION_YEAR].assign(sex="both"), AgeGrid.of([0]), column)[:, 0]

    def during(self, keys: pd.DataFrame, notes: Notes) -> "Population":
        """With person-years per year in place of the count, for the keys whose period is no calendar year.

        Counts are interpolated to the middle of each year. One must fall within the period or next to it,
        unless it only weights rates, which the key `from_rates` says.
        """
        only_weights = keys.get("from_rates", False)
        periods = keys.assign(from_rates=only_weights)[
            (keys["years"] > 1) | (keys["start"] % 1 > 0) | only_weights
        ]
        periods = periods.dropna(subset="start")
        if periods.empty or not self.blocks:
            return self
        periods = periods[[*REGION_YEAR, "start", "years", "from_rates", *keys.columns.intersection(["sex"])]]
        periods = periods if "sex" in periods else periods.merge(_SEXES, how="cross")
        known = listing(self.blocks).assign(mid_year=lambda rows: rows["year"] + 0.5)
        known["date"] = look_up(known[REGION_YEAR_SEX], self._dates, "date")
        lengths = np.ceil(periods["years"]).to_numpy(dtype=int)
        period = np.repeat(np.arange(len(periods)), lengths)
        years = periods.iloc[period]
        steps = (np.arange(len(period)) - np.repeat(np.cumsum(lengths) - lengths, lengths) + 0.5) / lengths[
            period
        ]
        dates = years[["region", "sex"]].assign(date=years["start"] + years["years"] * steps)
        before, after, share = around(dates, known)
        parts = between(known, before, after, share)
        parts = parts[before[parts.index] >= 0]
        owner = period[parts.index]
        parts = parts.assign(year=periods["year"].to_numpy()[owner], weight=parts["weight"] / lengths[owner])

        length = periods["years"].to_numpy()
        middle = periods["start"].to_numpy() + length / 2
        is_near, off = np.zeros(len(periods), dtype=bool), np.full(len(periods), np.inf)
        # A count may stand for the middle of its year, as it does for a calendar year's events.
        for date in (parts["date"], parts["mid_year"]):
            away = date.to_numpy() - middle[owner]
            is_near |= np.bincount(owner, np.abs(away) <= length[owner] / 2 + 0.5, len(periods)) > 0
            off = np.minimum(off, np.abs(np.bincount(owner, away * parts["weight"], len(periods))))
        is_off = off >= np.where(periods["years"] > 1, 0.499, 0.501)
        divided = is_near & ~periods["from_rates"].to_numpy()
        text = "Events of a period are divided by its person-years, from the counts in and around it."
        notes.add("assumption", text, periods[divided & ~is_off])
        text = (
            "The counts do not span the years of its events, so the nearest stands for the rest. "
            "Rates are wrong by as much as the population changed; add counts for those years."
        )
        notes.add("warning", text, periods[divided & is_off])
        parts = parts[(is_near | periods["from_rates"].to_numpy())[owner]].drop(columns=["date", "mid_year"])
        single = [block.where(~is_among(block.keys, periods)) for block in self.blocks]
        return Population([*single, *summed(self.blocks, parts, REGION_YEAR_SEX)])

    def rebased(self, keys: pd.DataFrame, ages: AgeGrid, notes: Notes) -> Floats:
        """The factor on published rates: 1 - u where the config says that they rest on unadjusted counts."""
        marked = has_trait(keys, Trait.UNADJUSTED_RATE)
        if not marked.any():
            return np.ones((len(keys), 1))
        keys = keys if "sex" in keys else keys.assign(sex="female")
        counted = ratio(self.by_age(keys, ages, "smoothed"), self.by_age(keys, ages), np.nan)
        # Ages beyond the counted open group share its undercoverage.
        counted = pd.DataFrame(counted).ffill(axis=1).to_numpy()
        known = ~np.isnan(counted).all(axis=-1)
        text = "Published rates rest on unadjusted counts"
        notes.add("assumption", f"{text}, and are multiplied by 1 - undercoverage.", keys[marked & known])
        notes.add(
            "warning", f"{text}, and stand as they are for want of a population.", keys[marked & ~known]
        )
        return np.where(marked[:, None], np.nan_to_num(counted, nan=1), 1)
