"""A system's rates of moving. Counts and rates of moves are by sex, age, destination and origin."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from popmomentum.demography.ages import AgeGrid, Floats, ratio, regroup
from popmomentum.demography.flow_fitting import (
    convert_transitions_to_rates,
    set_leaving_diagonal,
    spread_over_ages,
)
from popmomentum.demography.migration import rogers_castro_shares
from popmomentum.demography.spatial_momentum import MoveMatrices
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import BORN_IN_YEAR, OPEN, Trait, has_trait
from popmomentum.stages.migration.flow_accounts import YEARS_BETWEEN_CENSUSES
from popmomentum.stages.migration.net_migrants import sum_gains_and_losses
from popmomentum.stages.multiregional.members import Members, locate_regions
from popmomentum.stages.projection.base_year import BaseYear

_SEX_SLICES = {"female": slice(0, 1), "male": slice(1, 2), "both": slice(0, 2)}
_HIGHEST_RATE = 2  # moves per person and year
_MOST_LEAVERS = 0.8  # as a share of an origin's survivors between censuses
_END_OF_LIFE = 200  # the age at which an open group ends
_WARNED_BELOW_AGE = 80
# Added to populations and rates, so that moves can be spread over ages at which those are 0.
_TINY_POPULATION, _TINY_RATE = 1e-9, 1e-12


@dataclass(frozen=True)
class MoveRates:
    """A system's moves in one year."""

    rates: MoveMatrices  # per person and year
    migrants: Floats  # a year, by destination and origin
    basis: str  # "observed", "modelled_ages" or "modelled", as in the column `flows`


def estimate_move_rates(members: Members, base: BaseYear, flows: pd.DataFrame, notes: Notes) -> MoveRates:
    """Return a system's rates of moving, from yearly moves or from census transitions.

    `flows` is the year's rows of `migration`, which have the ages of arrivals and departures.
    """
    _warn_of_moves_without_sex(members.moves, base, notes)
    moves = members.moves[["sex", "age", "width", "value", "traits"]].assign(
        origin=locate_regions(members.moves["region"], members.regions),
        destination=locate_regions(members.moves["partner"], members.regions),
    )
    has_age = moves["age"].to_numpy() >= BORN_IN_YEAR
    counts = _count_by_age(moves[has_age], base)
    if not has_age.all():
        _add_moves_without_ages(counts, moves[~has_age], members, base, flows, notes)

    if members.is_fitted:
        basis = "modelled"
    elif has_age.any() or moves.empty:
        basis = "observed"
    else:
        basis = "modelled_ages"

    migrants = _sum_into_matrix(moves, len(base.keys))
    if has_trait(moves, Trait.CENSUS_TRANSITION).any():
        rates = _convert_transitions(counts, has_age.any(), base, flows, notes)
        return MoveRates(rates, migrants / YEARS_BETWEEN_CENSUSES, basis)
    yearly_rates = set_leaving_diagonal(_divide_by_at_risk(counts, base.persons, _HIGHEST_RATE, base, notes))
    return MoveRates(MoveMatrices(yearly_rates, yearly_rates), migrants, basis)


def _warn_of_moves_without_sex(moves: pd.DataFrame, base: BaseYear, notes: Notes) -> None:
    if not base.schedules.men.any() and (moves["sex"] == "both").any():
        text = "The population is of women alone, so moves with no sex are taken as theirs."
        notes.add("warning", text, base.keys)


def _sum_into_matrix(moves: pd.DataFrame, region_count: int) -> Floats:
    """Return the sums of the moves, by destination and origin."""
    cells = moves["destination"].to_numpy() * region_count + moves["origin"].to_numpy()
    sums = np.bincount(cells, moves["value"], region_count * region_count)
    return sums.astype(float).reshape(region_count, region_count)


def _split_source_groups(
    rows: pd.DataFrame, persons: Floats, ages: AgeGrid
) -> Iterator[tuple[slice, Floats, pd.DataFrame]]:
    """Yield each of a source's groups of sex and age: its sexes, its shares, and its rows.

    The shares, by sex, age and origin, spread each origin's movers of the group over `ages`. Within a group,
    all of an origin's people are as likely to move.
    """
    bounds = np.minimum(ages.bounds, _END_OF_LIFE)
    # Those whose age is that at the start of the year are half a year older when they move.
    older_by = pd.Series(0.5 * has_trait(rows, Trait.AGE_AT_START), rows.index)
    for (sex, age, width, shift), group in rows.groupby(["sex", "age", "width", older_by], observed=True):
        sexes = _SEX_SLICES[sex]
        end = _END_OF_LIFE if width == OPEN else age + width + shift
        overlap = np.diff(np.clip(bounds, age + shift, end)) / np.diff(bounds)
        at_risk = (persons[:, sexes] + _TINY_POPULATION) * overlap
        shares = at_risk / at_risk.sum(axis=(1, 2), keepdims=True)
        yield sexes, shares.transpose(1, 2, 0), group


def _count_by_age(moves: pd.DataFrame, base: BaseYear) -> Floats:
    """Return the counts of moves that have ages, on the system's age groups."""
    region_count = len(base.keys)
    counts = np.zeros((2, len(base.ages), region_count, region_count))
    for sexes, shares, group in _split_source_groups(moves, base.persons, base.ages):
        is_within = shares.any(axis=(0, 2))
        counts[sexes, is_within] += shares[:, is_within, None] * _sum_into_matrix(group, region_count)
    return counts


def _choose_age_pattern(members: Members, base: BaseYear) -> tuple[Floats, str]:
    """Return rates of moving by sex and age, at any level, and a description of where they come from."""
    ages, national_migrants = base.ages, members.national_migrants
    if national_migrants is None:
        return np.tile(rogers_castro_shares(ages, np.ones(len(ages))), (2, 1)), "a Rogers-Castro pattern"
    national_persons = base.persons.sum(axis=0, keepdims=True)
    counts = np.zeros(national_persons.shape[1:])
    for sexes, shares, group in _split_source_groups(national_migrants, national_persons, ages):
        counts[sexes] += shares[..., 0] * group["value"].sum()
    return ratio(counts, national_persons[0]), f"the migrants of {national_migrants['region'].iloc[0]}"


def _add_moves_without_ages(
    counts: Floats, moves: pd.DataFrame, members: Members, base: BaseYear, flows: pd.DataFrame, notes: Notes
) -> None:
    """Add totals to `counts`, at the ages of the regions' arrivals and departures or else of a pattern."""
    keys, region_count = base.keys, len(base.keys)
    internal = flows[(flows["scope"] == "internal") & (flows["direction"] != "net")]
    arrivals, departures = sum_gains_and_losses(internal[internal["has_ages"]], keys, base.ages)
    pattern, description = _choose_age_pattern(members, base)
    has_ages = arrivals.sum(axis=(1, 2)) > 0
    notes.add("assumption", "Moves to it that have no ages get those of its in-migrants.", keys[has_ages])
    notes.add("assumption", f"Moves to it that have no ages get those of {description}.", keys[~has_ages])
    persons = base.persons + _TINY_POPULATION
    for sex, group in moves.groupby("sex", observed=True):
        sexes = _SEX_SLICES[str(sex)]
        spread = spread_over_ages(
            _sum_into_matrix(group, region_count),
            persons[:, sexes].reshape(region_count, -1),
            pattern[sexes].ravel() + _TINY_RATE,
            arrivals[:, sexes].reshape(region_count, -1),
            departures[:, sexes].reshape(region_count, -1),
        )
        counts[sexes] += spread.reshape(counts[sexes].shape)


def _divide_by_at_risk(counts: Floats, at_risk: Floats, limit: float, base: BaseYear, notes: Notes) -> Floats:
    """Divide counts, in place, by those at risk in their origin, and return them.

    `at_risk` is by region, sex and age. Each origin's sum over the destinations is held to `limit`.
    """
    leaving = counts.sum(axis=-2).transpose(2, 0, 1)
    is_excess = leaving > limit * at_risk + 0.5  # half a person more is rounding
    is_held_down = is_excess[..., base.ages.starts < _WARNED_BELOW_AGE].any(axis=(1, 2))
    text = "More leave it at some ages than its population allows, so their rates are held down."
    notes.add("warning", text, base.keys[is_held_down])
    reciprocals = ratio(np.ones(1), np.maximum(at_risk, leaving / limit))
    counts *= reciprocals.transpose(1, 2, 0)[:, :, None]
    return counts


def _convert_transitions(
    counts: Floats, is_by_age_at_end: bool, base: BaseYear, flows: pd.DataFrame, notes: Notes
) -> MoveMatrices:
    """Return the yearly rates that give a census's transitions: its people by where they lived before.

    Transitions that came with ages have the age at the census, and so at the end of the interval.
    """
    ages, years = base.ages, YEARS_BETWEEN_CENSUSES
    survivors = _estimate_origin_survivors(counts, is_by_age_at_end, base, flows)
    shares = _divide_by_at_risk(counts, survivors, _MOST_LEAVERS, base, notes)
    years_exposed = np.minimum(ages.midpoints, years) if is_by_age_at_end else np.full(len(ages), years)
    interval_rates = np.array(
        [[convert_transitions_to_rates(matrix) for matrix in sex_shares] for sex_shares in shares]
    )
    rates = interval_rates / years_exposed[:, None, None]
    notes.add("assumption", "Its rates of moving are those that give the census's transitions.", base.keys)
    if not is_by_age_at_end:
        return MoveMatrices(rates, rates)

    is_born_since = ages.starts < years
    if not rates[:, is_born_since].any():
        youngest_counted = is_born_since.sum()
        rates[:, is_born_since] = rates[:, [youngest_counted]]
        text = "Children born between the censuses move as the youngest who were counted."
        notes.add("assumption", text, base.keys)
    # Those who move in the middle of either half of an age group are half an interval older at the census.
    younger = _find_age_groups(ages, ages.starts + ages.spans * 0.25 + years / 2)
    older = _find_age_groups(ages, ages.starts + ages.spans * 0.75 + years / 2)
    return MoveMatrices(rates[:, younger], rates[:, older])


def _estimate_origin_survivors(
    counts: Floats, is_by_age_at_end: bool, base: BaseYear, flows: pd.DataFrame
) -> Floats:
    """Return the survivors of those who lived in each region at the earlier census, by region, sex and age.

    They are its stayers and leavers: not those who came, from inside the system or outside.
    """
    ages, years = base.ages, YEARS_BETWEEN_CENSUSES
    gains, losses = sum_gains_and_losses(flows[flows["scope"] != "internal"], base.keys, ages)
    older_by = years / 2 if is_by_age_at_end else 0.0
    from_abroad = years * regroup(np.maximum(gains - losses, 0), ages, ages, older_by)
    arrived = counts.sum(axis=-1).transpose(2, 0, 1)
    left = counts.sum(axis=-2).transpose(2, 0, 1)
    return base.persons - arrived - from_abroad + left


def _find_age_groups(ages: AgeGrid, exact_ages: Floats) -> np.ndarray:
    return np.searchsorted(ages.starts, exact_ages, "right") - 1
