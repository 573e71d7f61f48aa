"""Regions that migration joins, as one system: Rogers' life table, stable shares and spatial momentum."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from popmomentum.catalog import STAGES
from popmomentum.config.dataset import Dataset
from popmomentum.demography.ages import AgeGrid, Floats, ratio
from popmomentum.demography.schedules import Schedules
from popmomentum.demography.spatial import StableSystem, person_years, stable_system
from popmomentum.demography.spatial_momentum import Moves, Stationary, System
from popmomentum.demography.spe import value_of_a_woman
from popmomentum.frames.blocks import Inputs, Tables, blocks, by_age, gathered, stack
from popmomentum.frames.keys import REGION_YEAR, SEXES, is_among, look_up
from popmomentum.frames.latest import latest
from popmomentum.frames.notes import Notes
from popmomentum.stages.multiregional.members import Members, systems
from popmomentum.stages.multiregional.move_rates import MoveRates
from popmomentum.stages.multiregional.together import projected_together
from popmomentum.stages.projection.outset import Outset
from popmomentum.stages.projection.source_years import SourceYears

Parts = Iterator[tuple[str, pd.DataFrame]]


def run(inputs: Inputs, settings: Dataset, notes: Notes) -> Tables:
    made: dict[str, list[pd.DataFrame]] = {name: [] for name in STAGES["multiregional"].makes}
    found = list(systems(inputs, settings, notes)) if len(inputs["migration_balance"]) else []
    if found:
        base_year, sources = _base_year(found, inputs, settings, notes), SourceYears(inputs)
        for members in found:
            for name, rows in _results(members, sources, members.year == base_year, settings, notes):
                made[name].append(rows)
    return {name: stack(parts) for name, parts in made.items()}


def _base_year(found: list[Members], inputs: Inputs, settings: Dataset, notes: Notes) -> int:
    years, wanted, constants = (
        {each.year for each in found},
        settings.projection.base_year,
        inputs["schedule_constants"],
    )
    if wanted in years:
        return wanted
    year = int(latest(constants[constants["year"].isin(years)])["year"].iloc[0])
    if wanted is not None:
        notes.add("warning", f"There is no system of regions in {wanted}, so it is projected from {year}.")
    return year


def _results(members: Members, sources: SourceYears, is_base: bool, settings: Dataset, notes: Notes) -> Parts:
    inputs = sources.inputs
    keys = pd.DataFrame({"region": members.regions, "year": members.year})
    outset = Outset(keys, _on_one_grid(keys, inputs, notes), sources)
    given, has_men = outset.given, bool(outset.given.men.any())
    moves = MoveRates(members, outset, inputs["migration"].query("year == @members.year"), notes)
    flows = _pairs(keys, "origin", "destination", migrants=moves.migrants).assign(modelled=members.is_fitted)
    yield "spatial_flows", flows[flows["origin"] != flows["destination"]]

    stable, system = _stable(outset, moves.rates), System(given, moves.rates)
    yield "spatial_reproduction", _pairs(keys, "birth_region", "region", daughters=stable.reproduction)
    for sex, years in zip(SEXES[: 1 + has_men], system.years_lived, strict=False):
        yield "spatial_life_expectancy", _pairs(keys, "birth_region", "region", years=years).assign(sex=sex)
    proportional = system.stationary(np.full(len(keys), system.proportional_factor))
    cohort = Stationary(np.full(len(keys), np.nan), np.full(given.women.shape, np.nan))
    if (system.cohort_factors > 0).all():
        cohort = system.stationary(system.cohort_factors)
    text = "Cohort replacement would need a negative fertility here, so its system has no figures for that."
    notes.add("note", text, keys[system.cohort_factors <= 0])
    text = (
        "With one factor on all fertility, it more than trebles within its system. If its own fertility is "
        "the cause, that lowers every other region's SPE: compare the figures at cohort replacement."
    )
    notes.add("warning", text, keys[proportional.population > 3 * given.population])
    name = members.regions[given.population.argmax()]
    yield (
        "spatial_momentum",
        keys.assign(
            system=name,
            population=given.population,
            spe=proportional.population,
            total=proportional.population / given.population,
            cohort_spe=cohort.population,
            cohort_total=cohort.population / given.population,
            closed_spe=look_up(keys.assign(sex="both" if has_men else "female"), inputs["momentum"], "s1"),
            share=given.population / given.population.sum(),
            stable_share=system.stable_shares(stable.growth_rate, stable.births),
            intrinsic_growth_rate=stable.growth_rate,
            nrr=stable.nrr,
            flows=moves.basis,
        ),
    )
    values = {
        "value": proportional.value,
        "cohort_value": cohort.value,
        "closed_value": value_of_a_woman(given),
    }
    yield "spatial_values", by_age(keys, given.ages, **values, women=given.women)
    if is_base and has_men:
        outset = replace(outset, replacement_nrr=given.nrr * system.proportional_factor)
        yield (
            "spatial_projection",
            projected_together(outset, system.moves, settings.projection, notes).assign(system=name),
        )


def _on_one_grid(keys: pd.DataFrame, inputs: Inputs, notes: Notes) -> Schedules:
    """The coarsest of the regions' own. Where any has women alone, none has men."""
    rows, names = inputs["schedules"], ("women", "men", "female_years", "male_years")
    rows = rows[is_among(rows[REGION_YEAR], keys)]
    own = list(
        blocks(
            rows.assign(births=rows["fertility"] * rows["width"].fillna(0)), REGION_YEAR, [*names, "births"]
        )
    )
    ages = own[0].ages
    for block in own[1:]:
        ages = ages.shared_with(block.ages)
    women, men, female, male, births = (gathered(keys, own, name, ages) for name in (*names, "births"))
    if np.isnan(men).any():
        notes.add("note", "Its system's figures are of women alone, and it has no projection.", keys)
        men = male = np.zeros_like(women)
    constants = ("sex_ratio", "female_open_expectancy", "male_open_expectancy")
    scalars = (look_up(keys, inputs["schedule_constants"], name) for name in constants)
    return Schedules(ages, women, men, female, male, births / ages.spans, *scalars)


def _stable(outset: Outset, rates: Moves) -> StableSystem:
    """To the end of childbearing. Infants stand apart where every region's life table has them so."""
    given, keys, tables = outset.given, outset.keys, outset.sources.inputs["life_tables"]
    bounds = given.ages.starts[: given.ages.fertile.stop + 1]
    ages = AgeGrid(
        tuple(np.union1d(bounds, [1]) if is_among(keys, tables[tables["age"] == 1]).all() else bounds)
    )
    holders = np.searchsorted(bounds, ages.starts, "right") - 1
    dying, years = (
        outset.sources.life_table_column(keys.assign(sex="female"), ages, name) for name in ("dx", "Lx")
    )
    moving = ((rates.younger[0, age] + rates.older[0, age]) / 2 for age in holders)
    daughters = given.fertility[:, holders] / (1 + given.sex_ratio[:, None])
    return stable_system(person_years(ratio(dying, years, 1), moving, ages), daughters, ages, given.births)


def _pairs(keys: pd.DataFrame, column: str, row: str, **matrices: Floats) -> pd.DataFrame:
    """Matrices as rows, with the region of each one's column and row under these names."""
    regions = keys["region"].to_numpy()
    ends = {column: np.tile(regions, len(regions)), row: np.repeat(regions, len(regions))}
    return pd.DataFrame(
        {"year": keys["year"].iloc[0], **ends, **{name: each.ravel() for name, each in matrices.items()}}
    )
