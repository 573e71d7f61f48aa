"""Events in groups of ages reached, whose first holds both those born in the year and older children."""

import numpy as np
import pandas as pd
import pytest
from support.populations import tidy, value

from popmomentum.demography.ages import AgeGrid
from popmomentum.frames.blocks import Block
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import OPEN, Trait
from popmomentum.stages.migration.flow_ages import _regroup_by_age_at_move


def test_migrants_keep_their_groups():
    keys = pd.DataFrame({"region": ["A"], "year": [2020], "sex": ["female"]})
    # Ten a year of age: 45 reach 0-4, which spans four years and a half, and 50 reach 5-9.
    columns = {"value": np.array([[45.0, 50, 0]]), "traits": np.full((1, 3), Trait.AGE_AT_START.value)}
    block = Block(keys, np.array([-1, 4, 9]), np.array([5, 5, OPEN]), columns)
    migrants = _regroup_by_age_at_move(block, AgeGrid.of([0, 1, 5, 10]), np.ones((1, 4)), Notes("migration"))
    assert migrants[0] == pytest.approx([10, 40, 45, 0])


def test_deaths_keep_their_groups(analyze_files):
    ages = np.arange(0, 91, 5)
    deaths = tidy(ages, deaths=2 * np.exp(0.1 * ages)).rename(columns={"age": "age reached"})
    files = {"population": [(tidy(ages, population=1e5), {})], "mortality": [(deaths, {})]}
    table = analyze_files(files, tables=["life_tables"])["life_tables"]
    assert value(table, "mx", sex="female", age=50) == pytest.approx(2e-5 * np.exp(5), rel=1e-6)
