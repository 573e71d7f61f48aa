"""What each result should be in the known world, beside what the product made of an observation of it."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from support import known_world as world
from support.observing import BASE_YEAR, settings

PLACES = {
    "Alder": world.Place((0,)),
    "Birch": world.Place((1,)),
    "Cedar": world.Place((2,)),
    "South": world.Place((1, 2)),
    "Nation": world.Place((0, 1, 2)),
}
START, END = BASE_YEAR + 0.5, BASE_YEAR + 20.5


@dataclass(frozen=True)
class Comparison:
    measure: str
    region: str
    year: int
    found: float  # NaN if it is null or absent
    true: float
    unit: float  # what the error is measured in

    @property
    def error(self):
        return abs(self.found - self.true) / self.unit


def regions_of(case):
    if case.groups == "combined":
        return ["Alder", "South"]
    return [*world.REGIONS, "Nation"] if case.groups == "aggregate" else list(world.REGIONS)


def compare(case, tables):
    for region in regions_of(case):
        for year in (2010, BASE_YEAR):
            yield from _of_year(case, tables, region, year)
        yield from _of_intervals(case, tables, region)
        yield from _of_projection(case, tables, region)


def _cell(tables, table, column, **keys):
    """Return the sum over the rows that have the keys; NaN if there are none."""
    rows = tables.get(table)
    for key, value in keys.items() if rows is not None else ():
        rows = rows[rows[key] == value]
    return np.nan if rows is None else rows[column].sum(min_count=1, skipna=False)


def _rates_time(case, year):
    """Return the date that a year's rates are for: a period's rates stand under its first year."""
    return year + (2.5 if case.events.endswith("by period") else 0.5)


@cache
def _final_sizes(region, year, time):
    """Return the SPE, and what the year's migrants add to it."""
    place = PLACES[region]
    persons, migrants = place.of(world.count(year + 0.5)), place.of(world.net_migrants(year, year + 1))
    return place.final_size(persons, time), place.final_size(migrants, time)


def _of_year(case, tables, region, year):
    place, time, keys = PLACES[region], _rates_time(case, year), {"region": region, "year": year}
    size, (spe, effect) = place.of(world.count(year + 0.5)).sum(), _final_sizes(region, year, time)
    tfr, nrr = place.fertility(time).sum() * world.STEP, place.net_reproduction(time)
    net = place.of(world.net_migrants(year, year + 1)).sum()
    truths = [
        ("population", "spe", "population", size, size),
        ("fertility", "intrinsic_rates", "tfr", tfr, tfr),
        ("fertility", "intrinsic_rates", "nrr", nrr, nrr),
        ("e0", "intrinsic_rates", "e0_female", place.life_expectancy(time)[0], 1),
        ("e0", "intrinsic_rates", "e0_male", place.life_expectancy(time)[1], 1),
        ("spe", "spe", "spe", spe, spe),
        ("spe", "spe", "ratio", spe / size, spe / size),
        ("migration effect", "spe", "migration_effect", effect, size),
    ]
    for measure, table, column, true, unit in truths:
        yield Comparison(measure, region, year, _cell(tables, table, column, **keys), true, unit)
    found = _cell(tables, "spe_scopes", "net_migrants", scope="all", **keys)
    yield Comparison("migrants", region, year, found, net, size)


def _of_intervals(case, tables, region):
    """The first and the last, between the dates that the table gives. The counts then test those dates."""
    place, rows = PLACES[region], tables["components_of_change"].query("region == @region")
    for row in rows.iloc[[0, len(rows) // 2, -1]].itertuples():
        dates, size = (row.date_from, row.date_to), place.of(world.count(row.date_from)).sum()
        person_years = size * (row.date_to - row.date_from)
        for found, date in zip((row.start, row.end), dates, strict=True):
            yield Comparison("count", region, row.year_to, found, place.of(world.count(date)).sum(), size)
        for name in ("births", "deaths"):
            true = place.of(world.events(name, *dates)).sum()
            yield Comparison("events", region, row.year_to, getattr(row, name), true, true)
        true = place.of(world.net_migrants(*dates)).sum()
        yield Comparison("migrants", region, row.year_to, row.net_migrants, true, person_years)
        yield Comparison("residual", region, row.year_to, row.residual, 0, person_years)


def _of_projection(case, tables, region):
    keys = {"region": region, "year": int(END), "scenario": "asked"}
    is_open = "migration" in settings(case)["projection"]["scenarios"]["asked"]
    size, e0 = _projected(region, case.scenario, _rates_time(case, BASE_YEAR))
    measure = "open projection" if is_open else "closed projection"
    yield Comparison(
        measure, region, BASE_YEAR, _cell(tables, "projection", "population", **keys), size, size
    )
    yield Comparison("future e0", region, BASE_YEAR, _cell(tables, "projection", "e0_female", **keys), e0, 1)
    if (
        case.system
        and case.flows not in ("net", "none")
        and region != "Nation"
        and case.scenario in _IN_SYSTEM
    ):
        size = PLACES[region].of(_projected_together(case.scenario, _rates_time(case, BASE_YEAR))).sum()
        found = _cell(tables, "spatial_projection", "population", **keys)
        yield Comparison("system", region, BASE_YEAR, found, size, size)


_IN_SYSTEM = ("current", "sources", "trend", "mean")
_YEARS_OF_MIGRANTS = {"current": (BASE_YEAR, BASE_YEAR + 1), "mean": (2010, 2020)}


@cache
def _projected(region, scenario, time):
    """Return a region's size at the end, and its women's e0."""
    place = PLACES[region]
    forces, persons = place.held(time), place.of(world.count(START))
    if scenario == "sources":
        return place.of(world.count(END)).sum(), place.life_expectancy(END)[0]
    if scenario == "replacement":
        forces = place.held(time, 1 / place.net_reproduction(time))
    if scenario == "trend":
        forces = replace(forces, death_rates=place.death_rates)
    if scenario in _YEARS_OF_MIGRANTS:
        first, last = _YEARS_OF_MIGRANTS[scenario]
        net = place.of(world.net_migrants(first, last)) / (last - first)
        forces = replace(forces, arrivals=lambda _: net)
    if scenario == "paths":
        forces = _along_paths(place, forces, time)
    e0 = world.person_years(forces.death_rates(END, world.AGES))[0, 0].sum()
    if scenario not in ("trend", "paths"):
        e0 = place.life_expectancy(time)[0]
    return world.simulate(persons, START, END, forces).sum(), e0


def _along_paths(place, held, time):
    """A TFR of 1.4 by 2035, life expectancies of 90 and 86 by 2040, and 2,000 more arrivals a year."""
    rates, factors = place.death_rates(time), np.exp(np.linspace(1, -2, 301))
    reached = np.array([world.person_years(rates * each).sum(axis=-1)[0] for each in factors])
    tfr, first = held.fertility(time).sum() * world.STEP, place.life_expectancy(time)

    def death_rates(now, age):
        wanted = first + (np.array([90, 86]) - first) * (now - START) / (END - START)
        factor = np.array([np.interp(wanted[sex], reached[:, sex], factors) for sex in (0, 1)])
        return place.death_rates(time, age) * factor[:, None]

    arrivals = world.immigrants(time)[:1]
    return replace(
        held,
        death_rates=death_rates,
        fertility=lambda now: held.fertility(now) * np.interp(now, [START, 2035.5], [1, 1.4 / tfr]),
        arrivals=lambda _: 2000 * arrivals / arrivals.sum(),
    )


@cache
def _projected_together(scenario, time):
    """Return all regions at the end, with the base year's rates of moving between them."""
    forces = world.Forces(moving=lambda _: world.rates_of_moving(START))
    if scenario != "sources":
        forces = replace(forces, fertility=lambda _: world.fertility(time), arrivals=None, emigration=None)
    if scenario in _YEARS_OF_MIGRANTS:
        first, last = _YEARS_OF_MIGRANTS[scenario]
        net = world.net_migrants(first, last, ["international"]) / (last - first)
        forces = replace(
            forces, death_rates=lambda _, age: world.death_rates(time, age), arrivals=lambda _: net
        )
    return world.simulate(world.count(START), START, END, forces)
