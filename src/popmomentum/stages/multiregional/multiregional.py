"""Regions that migration joins, as one system: Rogers' life table, stable shares and spatial momentum."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from popmomentum.catalog import STAGES
from popmomentum.config.dataset import Dataset
from popmomentum.demography.ages import AgeGrid, Floats, ratio
from popmomentum.demography.schedules import Schedules
from popmomentum.demography.spatial import StableSystem, multiregional_person_years, solve_stable_system
from popmomentum.demography.spatial_momentum import MoveMatrices, RegionalSystem, StationarySystem
from popmomentum.demography.spe import value_of_a_woman
from popmomentum.frames.blocks import (
    Inputs,
    Tables,
    build_frame_by_age,
    gather_counts,
    split_into_blocks,
    stack,
)
from popmomentum.frames.keys import REGION_YEAR, SEXES, is_among, look_up
from popmomentum.frames.latest import select_latest_year
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import Trait, has_trait
from popmomentum.stages.multiregional.joint_projection import project_jointly
from popmomentum.stages.multiregional.members import Members, find_systems
from popmomentum.stages.multiregional.move_rates import estimate_move_rates
from popmomentum.stages.projection.base_year import BaseYear
from popmomentum.stages.projection.outcomes import TablePart
from popmomentum.stages.projection.source_years import SourceYears

_LARGEST_USUAL_MOMENTUM = 3


def run(inputs: Inputs, settings: Dataset, notes: Notes) -> Tables:
    parts: dict[str, list[pd.DataFrame]] = {name: [] for name in STAGES["multiregional"].makes}
    systems = []
    if len(inputs["migration_balance"]):
        systems = [
            members for members in find_systems(inputs, settings, notes) if _check_moves(members, notes)
        ]
    if systems:
        base_year = _choose_base_year(systems, inputs, settings, notes)
        sources = SourceYears(inputs)
        for members in systems:
            for name, rows in _analyse_system(members, sources, members.year == base_year, settings, notes):
                parts[name].append(rows)
    return {name: stack(frames) for name, frames in parts.items()}


def _check_moves(members: Members, notes: Notes) -> bool:
    """Return whether a system's moves are of one kind, and refuse it if they are not."""
    is_census = has_trait(members.moves, Trait.CENSUS_TRANSITION)
    if is_census.all() or not is_census.any():
        return True
    keys = pd.DataFrame({"region": members.regions, "year": members.year})
    notes.reject("Its system has both yearly moves and census transitions; give one kind.", keys)
    return False


def _choose_base_year(systems: list[Members], inputs: Inputs, settings: Dataset, notes: Notes) -> int:
    """Return the config's base year if it has a system, or else the last observed year that has one."""
    years = {members.year for members in systems}
    wanted = settings.projection.base_year
    if wanted in years:
        return wanted
    constants = inputs["schedule_constants"]
    year = int(select_latest_year(constants[constants["year"].isin(years)])["year"].iloc[0])
    if wanted is not None:
        notes.add("warning", f"There is no system of regions in {wanted}, so it is projected from {year}.")
    return year


def _analyse_system(
    members: Members, sources: SourceYears, is_base_year: bool, settings: Dataset, notes: Notes
) -> Iterator[TablePart]:
    """Yield one system's rows of each table. It is projected only from the base year, and with both sexes."""
    inputs = sources.inputs
    keys = pd.DataFrame({"region": members.regions, "year": members.year})
    schedules = _gather_on_common_ages(keys, inputs, notes)
    base = BaseYear(keys, schedules, sources)
    has_men = bool(schedules.men.any())
    name = members.regions[schedules.population.argmax()]

    moves = estimate_move_rates(members, base, inputs["migration"].query("year == @members.year"), notes)
    flows = _tabulate_pairs(keys, "origin", "destination", migrants=moves.migrants)
    flows = flows.assign(modelled=members.is_fitted)
    yield "spatial_flows", flows[flows["origin"] != flows["destination"]]

    stable = _solve_stable_system(base, moves.rates)
    system = RegionalSystem(schedules, moves.rates)
    yield (
        "spatial_reproduction",
        _tabulate_pairs(keys, "birth_region", "region", daughters=stable.reproduction),
    )
    for sex, years in zip(SEXES, system.years_lived, strict=True):
        if sex == "female" or has_men:
            rows = _tabulate_pairs(keys, "birth_region", "region", years=years)
            yield "spatial_life_expectancy", rows.assign(sex=sex)

    proportional, cohort = _solve_stationary_systems(base, system, notes)
    closed_spe = look_up(keys.assign(sex="both" if has_men else "female"), inputs["momentum"], "s1")
    momentum = keys.assign(
        system=name,
        population=schedules.population,
        spe=proportional.population,
        total=proportional.population / schedules.population,
        cohort_spe=cohort.population,
        cohort_total=cohort.population / schedules.population,
        closed_spe=closed_spe,
        share=schedules.population / schedules.population.sum(),
        stable_share=system.stable_shares(stable.growth_rate, stable.births),
        intrinsic_growth_rate=stable.growth_rate,
        nrr=stable.nrr,
        flows=moves.basis,
    )
    yield "spatial_momentum", momentum
    yield "spatial_values", _tabulate_values(base, proportional, cohort)

    if is_base_year and has_men:
        base = replace(base, replacement_nrr=schedules.nrr * system.proportional_factor)
        rows = project_jointly(base, system.moves, settings.projection, notes)
        yield "spatial_projection", rows.assign(system=name)


def _gather_on_common_ages(keys: pd.DataFrame, inputs: Inputs, notes: Notes) -> Schedules:
    """Return the regions' schedules on the age groups that all share. If any lacks men, none has them."""
    rows = inputs["schedules"]
    rows = rows[is_among(rows[REGION_YEAR], keys)]
    # Unlike rates, the births per woman in an age group can be added up into wider groups.
    rows = rows.assign(births=rows["fertility"] * rows["width"].fillna(0))
    columns = ["women", "men", "female_years", "male_years", "births"]
    grids = list(split_into_blocks(rows, REGION_YEAR, columns))
    ages = grids[0].ages
    for block in grids[1:]:
        ages = ages.find_common_grid(block.ages)
    values = {column: gather_counts(keys, grids, column, ages) for column in columns}
    if np.isnan(values["men"]).any():
        notes.add("note", "Its system's figures are of women alone, and it has no projection.", keys)
        values["men"] = values["male_years"] = np.zeros_like(values["women"])
    values["fertility"] = values.pop("births") / ages.spans
    for column in ("sex_ratio", "female_open_expectancy", "male_open_expectancy"):
        values[column] = look_up(keys, inputs["schedule_constants"], column)
    return Schedules(ages, **values)


def _solve_stable_system(base: BaseYear, rates: MoveMatrices) -> StableSystem:
    """Return the system's reproduction and stable growth, from women's rates to the end of childbearing.

    Infants stand apart where every region's life table has them so.
    """
    schedules, sources = base.schedules, base.sources
    life_tables = sources.inputs["life_tables"]
    bounds = base.ages.starts[: base.ages.fertile.stop + 1]
    has_infants = is_among(base.keys, life_tables[life_tables["age"] == 1]).all()
    ages = AgeGrid(tuple(np.union1d(bounds, [1]) if has_infants else bounds))
    # For each of these ages, the group of the schedules that holds it.
    groups = np.searchsorted(bounds, ages.starts, "right") - 1

    female_keys = base.keys.assign(sex="female")
    deaths = sources.gather_life_table_column(female_keys, ages, "dx")
    exposure = sources.gather_life_table_column(female_keys, ages, "Lx")
    move_rates = ((rates.younger[0, group] + rates.older[0, group]) / 2 for group in groups)
    years_lived = multiregional_person_years(ratio(deaths, exposure, 1), move_rates, ages)
    daughters = schedules.fertility[:, groups] / (1 + schedules.sex_ratio[:, None])
    return solve_stable_system(years_lived, daughters, ages, schedules.births)


def _solve_stationary_systems(
    base: BaseYear, system: RegionalSystem, notes: Notes
) -> tuple[StationarySystem, StationarySystem]:
    """Return where the system ends under proportional replacement, and under cohort replacement.

    The first has one factor on all fertility. The second has one for each region, such that the girls born
    in every region replace themselves, and is NaN if a factor is not positive.
    """
    keys, schedules = base.keys, base.schedules
    proportional = system.solve_stationary(np.full(len(keys), system.proportional_factor))
    if (system.cohort_factors > 0).all():
        cohort = system.solve_stationary(system.cohort_factors)
    else:
        cohort = StationarySystem(np.full(len(keys), np.nan), np.full(schedules.women.shape, np.nan))
    text = "Cohort replacement would need a negative fertility here, so its system has no figures for that."
    notes.add("note", text, keys[system.cohort_factors <= 0])
    text = (
        "With one factor on all fertility, it more than trebles within its system. If its own fertility is "
        "the cause, that lowers every other region's SPE: compare the figures at cohort replacement."
    )
    notes.add("warning", text, keys[proportional.population > _LARGEST_USUAL_MOMENTUM * schedules.population])
    return proportional, cohort


def _tabulate_values(
    base: BaseYear, proportional: StationarySystem, cohort: StationarySystem
) -> pd.DataFrame:
    """Return what a woman of each age adds to the SPE of the system, and of her region alone."""
    return build_frame_by_age(
        base.keys,
        base.ages,
        value=proportional.value,
        cohort_value=cohort.value,
        closed_value=value_of_a_woman(base.schedules),
        women=base.schedules.women,
    )


def _tabulate_pairs(keys: pd.DataFrame, column_name: str, row_name: str, **matrices: Floats) -> pd.DataFrame:
    """Return a row for each cell of some matrices, with its column's and row's regions under these names."""
    regions = keys["region"].to_numpy()
    return pd.DataFrame(
        {
            "year": keys["year"].iloc[0],
            column_name: np.tile(regions, len(regions)),
            row_name: np.repeat(regions, len(regions)),
            **{name: matrix.ravel() for name, matrix in matrices.items()},
        }
    )
