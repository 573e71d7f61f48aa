"""The known world as statistical offices would publish it. It shares no code with the product."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd
from support import known_world as world

BASE_YEAR = 2020
SEXES = ("female", "male")
MISSED, MISSED_CHILDREN, DEATHS_RECORDED = 0.04, 0.1, 0.8
_GRIDS = {
    "single": range(101),
    "groups": [0, 1, *range(5, 96, 5)],
    "early": range(0, 76, 5),
}
_CENSUS_DAYS = {2000: (4, 1), 2010: (10, 8), 2020: (3, 1)}


@dataclass(frozen=True)
class Case:
    """One way of observing the world, and of analysing it. The defaults are clean and exact."""

    day: str = "mid-year"
    counted: str = "yearly"
    ages: str = "single"
    events: str = "counts"
    chance: bool = False
    flows: str = "gross"
    pool_years: int = 1
    groups: str = "none"
    derived: str = "no"
    mending: str = "none"
    scenario: str = "current"
    system: bool = True

    @property
    def count_years(self):
        if self.counted == "ten years apart":
            return [2000, 2010, 2020]
        return list(range(2009, 2025) if self.day == "31 December" else range(2010, 2026))

    def count_date(self, year):
        """Return the date of a year's count as it is written, and in decimal years."""
        if self.day == "mid-year":
            return f"{year}-07-01", year + 0.5
        if self.day == "31 December":
            return f"{year}-12-31", year + 1
        month, day = (1, 1)
        if self.day == "census day":
            month, day = _CENSUS_DAYS[year] if self.counted == "ten years apart" else (10, 1)
        return f"{year}-{month:02}-{day:02}", year + (pd.Timestamp(year, month, day).day_of_year - 1) / 365.25

    def grid(self, year):
        if self.ages == "changing":
            return list(range(0, 86, 5)) if year < 2015 else list(_GRIDS["single"])
        return list(_GRIDS[self.ages])


CHOICES = {
    "day": ("mid-year", "1 January", "31 December", "census day"),
    "counted": ("yearly", "ten years apart"),
    "ages": ("single", "groups", "early", "changing"),
    "events": ("counts", "rates", "counts by period", "rates by period", "in count years"),
    "chance": (False, True),
    "flows": ("gross", "net", "by origin", "without ages", "stated twice", "in some years", "none"),
    "pool_years": (1, 3),
    "groups": ("none", "aggregate", "combined"),
    "derived": ("no", "from counts", "at the source's level"),
    "mending": ("none", "survey", "smoothing", "children", "deaths"),
    "scenario": ("current", "replacement", "sources", "trend", "mean", "paths"),
    "system": (True, False),
}


def observe(case, seed=0):
    """Return the sources, by role."""
    random = np.random.default_rng(seed)
    drawn = (
        (lambda counts: random.poisson(np.abs(counts)) * np.sign(counts))
        if case.chance
        else (lambda counts: counts)
    )
    sources = {"population": _counts(case), **_vital_events(case, drawn)}
    if case.flows != "none":
        sources["migration"] = _flows(case, drawn)
    if case.mending == "survey":
        sources["undercoverage"] = pd.DataFrame({"rate": [MISSED]})
    return sources


def _grouped(values, starts):
    return np.add.reduceat(values, (np.array(starts) / world.STEP).astype(int), axis=-1)


def _rows(values, starts, measure, is_open=True, **keys):
    """Return an array by region, perhaps sex, and age group as tidy rows."""
    labels = [str(a) if b == a + 1 else f"{a}-{b - 1}" for a, b in pairwise(starts)]
    axes = {"region": world.REGIONS, "sex": SEXES, "age": [*labels, f"{starts[-1]}+"] if is_open else labels}
    if values.ndim == 2:
        del axes["sex"]
    grids = np.meshgrid(*(np.array(each, dtype=object) for each in axes.values()), indexing="ij")
    columns = {name: grid.ravel() for name, grid in zip(axes, grids, strict=True)}
    return pd.DataFrame({**columns, **keys, measure: values.ravel()})


def _counts(case):
    coverage = np.ones(len(world.AGES))
    if case.mending == "survey":
        coverage *= 1 - MISSED
    if case.mending == "children":
        coverage[world.AGES < 10] = 1 - MISSED_CHILDREN
    parts = []
    for year in case.count_years:
        label, date = case.count_date(year)
        counts = _grouped(world.count(date) * coverage, case.grid(year))
        parts.append(_rows(counts, case.grid(year), "population", year=label))
    return pd.concat(parts)


def _periods(case):
    """Yield the label, the start and the end of each period of events, and whether it has rates."""
    as_rates = case.events.startswith("rates")
    if case.events.endswith("by period"):
        yield from ((f"{year}-{year + 4}", year, year + 5, as_rates) for year in range(2000, 2025, 5))
    else:
        years = case.count_years if case.events == "in count years" else range(2000, 2026)
        yield from ((str(year), year, year + 1, as_rates) for year in years)
    if case.scenario == "sources":
        yield from ((str(year), year, year + 1, True) for year in (2030, 2035, 2040))


def _vital_events(case, drawn):
    mortality, fertility = [], []
    for label, first, last, as_rates in _periods(case):
        starts = case.grid(first)
        mothers = list(range(15, 51, 1 if len(starts) > 50 else 5))
        exposure, deaths, births = (
            world.events(name, first, last) for name in ("exposure", "deaths", "births")
        )
        if case.mending == "deaths" and first < 2030:
            deaths = deaths * np.where(world.AGES < 5, 1, DEATHS_RECORDED)
        deaths, births = drawn(_grouped(deaths, starts)), drawn(_grouped(births, mothers))[:, :-1]
        if as_rates:
            deaths, births = (
                deaths / _grouped(exposure, starts),
                births / _grouped(exposure[:, 0], mothers)[:, :-1],
            )
        mortality.append(_rows(deaths, starts, "mx" if as_rates else "deaths", year=label))
        fertility.append(_rows(births, mothers, "asfr" if as_rates else "births", False, year=label))
    return {"mortality": pd.concat(mortality), "fertility": pd.concat(fertility)}


def _flows(case, drawn):
    parts = []
    for year in range(2000, 2041 if case.scenario == "sources" else 2026):
        starts = [age for age in case.grid(year) if age <= 90]
        moves = drawn(_grouped(world.events("moves", year, year + 1), starts))
        flows = {
            ("immigrants", "in", "international"): drawn(
                _grouped(world.events("immigrants", year, year + 1), starts)
            ),
            ("emigrants", "out", "international"): drawn(
                _grouped(world.events("emigrants", year, year + 1), starts)
            ),
            ("in-migrants", "in", "internal"): moves.sum(axis=1),
            ("out-migrants", "out", "internal"): moves.sum(axis=0),
        }
        by_age, in_total = _choose_stated_flows(case, year, flows)
        if case.flows in ("by origin", "stated twice"):
            parts.append(_moves(moves, starts, year))
        for (flow, way, scope), values in by_age.items():
            parts.append(_rows(values, starts, "migrants", year=year, flow=flow, direction=way, scope=scope))
        for (flow, way, scope), values in in_total.items():
            keys = {"region": world.REGIONS, "year": year, "flow": flow, "direction": way, "scope": scope}
            parts.append(
                pd.DataFrame({**keys, "sex": "both", "age": "total", "migrants": values.sum(axis=(1, 2))})
            )
    return pd.concat(parts, ignore_index=True)


def _choose_stated_flows(case, year, flows):
    """Return the flows that a source states by age, and those that it states in total."""
    net = sum(values if way == "in" else -values for (_, way, _), values in flows.items())
    balance = {("net migration", "net", ""): net}
    internal = {key: values for key, values in flows.items() if key[2] == "internal"}
    international = {key: values for key, values in flows.items() if key[2] == "international"}
    if case.flows == "net":
        return balance, {}
    if case.flows == "without ages":
        return {}, flows
    if case.flows == "in some years" and year < 2016:
        return internal, {}
    if case.flows == "by origin":
        return international, {}
    if case.flows == "stated twice":
        return international, balance | internal
    return flows, {}


def _moves(moves, starts, year):
    rows = pd.concat(
        _rows(values, starts, "migrants", year=year, destination=destination)
        for destination, values in zip(world.REGIONS, moves, strict=True)
    )
    return rows[rows["region"] != rows["destination"]].rename(columns={"region": "origin"})


def settings(case):
    """Return the keys of the dataset."""
    scenarios = {
        "current": {"migration": "current"},
        "replacement": {"fertility": "replacement"},
        "sources": {
            "fertility": "sources",
            "mortality": "sources",
            "migration": "sources",
            "departures": "rates",
        },
        "trend": {"mortality": "trend"},
        "mean": {"migration": {"from": 2010, "to": 2019}},
        "paths": {
            "fertility": {2035: 1.4},
            "mortality": {"female": {2040: 90}, "male": {2040: 86}},
            "migration": 2000,
        },
    }
    scenario = scenarios[case.scenario]
    if case.flows == "none" and case.derived == "no" and case.scenario != "paths":
        scenario = scenario | {"migration": "none"}
    census = {
        "smoothing": {"smoothing": "arriaga"},
        "children": {"children": True},
        "deaths": {"deaths": "growth_balance"},
    }
    return {
        "pool_years": case.pool_years,
        "aggregate_regions": {"Nation": "all"} if case.groups == "aggregate" else {},
        "combine_regions": {"South": ["Birch", "Cedar"]} if case.groups == "combined" else {},
        "migration_from_counts": case.derived != "no",
        "migration_level": "sources" if case.derived == "at the source's level" else "counts",
        "census": census.get(case.mending, {}),
        "multiregional": case.system,
        "on_invalid": "skip",
        "projection": {"base_year": BASE_YEAR, "years": 20, "scenarios": {"asked": scenario}},
    }


def every_pair(seed=0):
    """Return few cases among which every two choices occur together, by a greedy search."""
    random, names = np.random.default_rng(seed), list(CHOICES)

    def pairs(values):
        return {(names[a], values[a], names[b], values[b]) for b in range(len(names)) for a in range(b)}

    wanted = {
        (a, x, b, y) for at, b in enumerate(names) for a in names[:at] for x in CHOICES[a] for y in CHOICES[b]
    }
    cases = []
    while wanted:
        values = [options[random.integers(len(options))] for options in CHOICES.values()]
        first, x, second, y = min(wanted, key=str)
        values[names.index(first)], values[names.index(second)] = x, y
        for at in [*random.permutation(len(names)), *random.permutation(len(names))]:
            tried = ([*values[:at], each, *values[at + 1 :]] for each in (values[at], *CHOICES[names[at]]))
            values = max(tried, key=lambda each: len(pairs(each) & wanted))
        wanted -= pairs(values)
        cases.append(Case(*values))
    return cases
