"""Sweden's counties, from Statistics Sweden's arrays in the R package demdata, as tidy sources."""

import warnings

import numpy as np
import rdata


def counties(shared_data, first, last):
    population, deaths, births = (_array(shared_data, name) for name in ("popn", "deaths", "births"))
    # Deaths are by the age reached in the year, so about half of those at each age were a year younger.
    reached = deaths.to_numpy().astype(float)
    moved = reached / 2 * (np.arange(len(reached)) > 0)[:, None, None, None]
    deaths = deaths.copy(data=reached - moved + np.roll(moved, -1, axis=0))
    sources = {
        "population": _rows(population, "population", first - 1, last),
        "mortality": _rows(deaths, "deaths", first, last),
        "fertility": _rows(births.sum("sex"), "births", first, last).query("age != 'no information'"),
    }
    sources["population"]["year"] += "-12-31"
    return sources


def _array(shared_data, name):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        (array,) = rdata.read_rda(shared_data / "jobs" / "sweden" / f"sweden.{name}.rda").values()
    return array


def _rows(array, measure, first, last):
    rows = array.to_series().rename(measure).reset_index()
    return rows[rows["year"].astype(int).between(first, last)].astype({"year": "str"})
