"""A system's rates of moving, by sex, age, destination and origin."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from popmomentum.demography.ages import AgeGrid, Floats, ratio, regroup
from popmomentum.demography.flow_fitting import rates_behind, with_ages, with_diagonal
from popmomentum.demography.migration import rogers_castro
from popmomentum.demography.spatial_momentum import Moves
from popmomentum.frames.notes import Kind, Notes
from popmomentum.frames.observations import BORN_IN_YEAR, OPEN, Trait, has_trait
from popmomentum.stages.migration.flow_accounts import YEARS_BETWEEN_CENSUSES
from popmomentum.stages.migration.net_migrants import gains_and_losses
from popmomentum.stages.multiregional.members import Members, places
from popmomentum.stages.projection.outset import Outset

_SEXES = {"female": slice(0, 1), "male": slice(1, 2), "both": slice(0, 2)}
_HIGHEST_RATE, _MOST_LEAVERS = 2, 0.8  # a year; and of an origin's survivors between censuses
_END_OF_LIFE, _OLD = 200, 80


class MoveRates:
    """`flows` is the year's table of migration, which has the ages of arrivals and departures."""

    def __init__(self, members: Members, outset: Outset, flows: pd.DataFrame, notes: Notes) -> None:
        self._members, self._outset, self._flows, self._notes = members, outset, flows, notes
        self._persons, self._ages = outset.persons, outset.given.ages
        moves, regions = members.moves, members.regions
        rows = moves[["sex", "age", "width", "value", "traits"]].assign(
            origin=places(moves["region"], regions),
            destination=places(moves["partner"], regions),
        )
        is_census = has_trait(moves, Trait.CENSUS_TRANSITION)
        if is_census.any() and not is_census.all():
            notes.reject(
                "Its system has both yearly moves and census transitions; give one kind.", outset.keys[:1]
            )
        if not self._persons[:, 1].any() and (rows["sex"] == "both").any():
            self._note(
                "warning", "The population is of women alone, so moves with no sex are taken as theirs."
            )
        has_age = rows["age"].to_numpy() >= BORN_IN_YEAR
        counts = self._by_age(rows[has_age])
        self._add_totals(counts, rows[~has_age])
        self.basis = (
            "modelled"
            if members.is_fitted
            else "observed"
            if has_age.any() or rows.empty
            else "modelled_ages"
        )
        self.migrants = self._matrix(rows) / (YEARS_BETWEEN_CENSUSES if is_census.any() else 1)
        self.rates = (
            self._of_transitions(counts, has_age.any()) if is_census.any() else self._of_moves(counts)
        )

    def _note(self, kind: Kind, text: str, where: np.ndarray | slice = slice(None)) -> None:
        self._notes.add(kind, text, self._outset.keys[where])

    def _matrix(self, rows: pd.DataFrame) -> Floats:
        size = len(self._persons)
        cells = rows["destination"].to_numpy() * size + rows["origin"].to_numpy()
        return np.bincount(cells, rows["value"], size * size).astype(float).reshape(size, size)

    def _groups(self, rows: pd.DataFrame, persons: Floats) -> Iterator[tuple[slice, Floats, pd.DataFrame]]:
        """Each of a source's groups: its sexes, each origin's shares of it by sex and age, and its rows.

        Within a group, all of an origin's people are as likely to move.
        """
        bounds = np.minimum(self._ages.bounds, _END_OF_LIFE)
        older_by = pd.Series(0.5 * has_trait(rows, Trait.AGE_AT_START), rows.index)
        for (sex, age, width, shift), group in rows.groupby(["sex", "age", "width", older_by], observed=True):
            end = _END_OF_LIFE if width == OPEN else age + width + shift
            overlap = np.diff(np.clip(bounds, age + shift, end)) / np.diff(bounds)
            at_risk = (persons[:, _SEXES[sex]] + 1e-9) * overlap
            yield _SEXES[sex], (at_risk / at_risk.sum(axis=(1, 2), keepdims=True)).transpose(1, 2, 0), group

    def _by_age(self, rows: pd.DataFrame) -> Floats:
        counts = np.zeros((2, len(self._ages), len(self._persons), len(self._persons)))
        for sexes, shares, group in self._groups(rows, self._persons):
            within = shares.any(axis=(0, 2))
            counts[sexes, within] += shares[:, within, None] * self._matrix(group)
        return counts

    def _pattern(self) -> tuple[Floats, str]:
        """Rates by sex and age, at any level; and what they are."""
        if self._members.national is None:
            return np.tile(
                rogers_castro(self._ages, np.ones(len(self._ages))), (2, 1)
            ), "a Rogers-Castro pattern"
        nation = self._persons.sum(axis=0, keepdims=True)
        counts = np.zeros(nation.shape[1:])
        for sexes, shares, group in self._groups(self._members.national, nation):
            counts[sexes] += shares[..., 0] * group["value"].sum()
        return ratio(counts, nation[0]), f"the migrants of {self._members.national['region'].iloc[0]}"

    def _add_totals(self, counts: Floats, rows: pd.DataFrame) -> None:
        if rows.empty:
            return
        keys, ages, persons = self._outset.keys, self._ages, self._persons
        known = self._flows[(self._flows["scope"] == "internal") & (self._flows["direction"] != "net")]
        known = known[known["has_ages"]]
        arrivals, departures = gains_and_losses(known, keys, ages)
        rates, pattern = self._pattern()
        has_own = arrivals.sum(axis=(1, 2)) > 0
        self._note("assumption", "Moves to it that have no ages get those of its in-migrants.", has_own)
        self._note("assumption", f"Moves to it that have no ages get those of {pattern}.", ~has_own)
        for sex, group in rows.groupby("sex", observed=True):
            own = _SEXES[str(sex)]
            cells = (each[:, own].reshape(len(keys), -1) for each in (persons + 1e-9, arrivals, departures))
            spread = with_ages(self._matrix(group), next(cells), rates[own].ravel() + 1e-12, *cells)
            counts[own] += spread.reshape(counts[own].shape)

    def _shares(self, counts: Floats, at_risk: Floats, highest: float) -> Floats:
        """Counts over those at risk, in place, with each origin's sum held to a limit."""
        leaving = counts.sum(axis=-2).transpose(2, 0, 1)
        is_held = (leaving > highest * at_risk + 0.5)[..., self._ages.starts < _OLD].any(axis=(1, 2))
        text = "More leave it at some ages than its population allows, so their rates are held down."
        self._note("warning", text, is_held)
        counts *= ratio(np.ones(1), np.maximum(at_risk, leaving / highest)).transpose(1, 2, 0)[:, :, None]
        return counts

    def _of_moves(self, counts: Floats) -> Moves:
        rates = with_diagonal(self._shares(counts, self._persons, _HIGHEST_RATE))
        return Moves(rates, rates)

    def _of_transitions(self, counts: Floats, by_age_at_end: bool) -> Moves:
        """An origin's survivors are its stayers and leavers: not those who came, from inside or outside."""
        ages, years = self._ages, YEARS_BETWEEN_CENSUSES
        gains, losses = gains_and_losses(
            self._flows[self._flows["scope"] != "internal"], self._outset.keys, ages
        )
        from_abroad = years * regroup(np.maximum(gains - losses, 0), ages, ages, years / 2 * by_age_at_end)
        arrived, left = (counts.sum(axis=axis).transpose(2, 0, 1) for axis in (-1, -2))
        shares = self._shares(counts, self._persons - arrived - from_abroad + left, _MOST_LEAVERS)
        lengths = np.minimum(ages.midpoints, years) if by_age_at_end else np.full(len(ages), years)
        rates = np.array([[rates_behind(each) for each in own] for own in shares]) / lengths[:, None, None]
        self._note("assumption", "Its rates of moving are those that give the census's transitions.")
        if not by_age_at_end:
            return Moves(rates, rates)
        unborn = ages.starts < years
        if not rates[:, unborn].any():
            rates[:, unborn] = rates[:, [unborn.sum()]]
            self._note(
                "assumption", "Children born between the censuses move as the youngest who were counted."
            )
        return Moves(
            *(rates[:, _holding(ages, ages.starts + ages.spans * part + years / 2)] for part in (0.25, 0.75))
        )


def _holding(ages: AgeGrid, exact: Floats) -> np.ndarray:
    return np.searchsorted(ages.starts, exact, "right") - 1
