"""Constructed systems of regions, and a plain projection of them that shares no code with the package."""

import numpy as np
import pandas as pd
from support.populations import sources, tidy, together

NAMES = "ABC"
AGES = np.arange(0, 101, 5)
MOBILITY = 0.2 + np.exp(-(((AGES - 22) / 10) ** 2))
PULL = np.array([[0, 0.02, 0.01], [0.005, 0, 0.03], [0.01, 0.002, 0]])  # to each row, from each column


def regions(tfrs=(1.6, 2.2, 3.0), names=NAMES):
    """Regions that differ in their ages, fertility and mortality."""
    parts = [
        sources(tfr=tfr, seed=seed, region=name)
        for seed, (name, tfr) in enumerate(zip(names, tfrs, strict=True))
    ]
    for seed, part in enumerate(parts):
        part["mortality"]["mx"] *= 1 + 0.3 * seed
    return together(*parts)


def persons_of(given):
    return given["population"]["population"].to_numpy().reshape(-1, 2, len(AGES))


def long_table(counts, names=NAMES):
    """From counts by destination, origin, sex and age."""
    return pd.concat(
        tidy(AGES, migrants=0.0)
        .drop(columns="region")
        .assign(origin=names[i], destination=names[j], migrants=counts[j, i].ravel())
        for j, i in zip(*np.nonzero(counts.any(axis=(2, 3))), strict=True)
    )


def system(pull=PULL, **others):
    given = regions(**others)
    counts = pull[:, :, None, None] * MOBILITY * persons_of(given)
    return given | {"migration": long_table(counts, others.get("names", NAMES))}


def growth_matrix(schedules, factors, pull=PULL):
    """Over region, sex and age: half of five years' moves, each Leslie matrix, and the other half."""
    count, size = len(pull), len(AGES)
    leslie = np.zeros((count, 2, size, count, 2, size))
    for region, (_, rows) in enumerate(schedules.groupby("region")):
        female, male, asfr = rows[["female_years", "male_years", "fertility"]].to_numpy().T
        for sex, (lived, share) in enumerate(((female, 1), (male, 1.05))):
            for age in range(size - 2):
                leslie[region, sex, age + 1, region, sex, age] = lived[age + 1] / lived[age]
                births = factors[region] * (asfr[age] + asfr[age + 1] * female[age + 1] / female[age]) / 2
                leslie[region, sex, 0, region, 0, age] = lived[0] * births * share / 2.05
            leslie[region, sex, -1, region, sex, -2:] = lived[-1] / lived[-2:].sum()
    instant = np.kron(pull - np.diag(pull.sum(axis=0)), np.diag(np.tile(MOBILITY, 2)))
    half = np.linalg.matrix_power(np.eye(len(instant)) + instant * 2.5 / 2**24, 2**24)
    return half @ leslie.reshape(instant.shape) @ half
