import numpy as np
import pytest
import yaml
from published.income import simulations
from support.paths import CHECKOUT
from support.populations import column, sources, value

from popmomentum import InputError, analyze

ALPHA = yaml.safe_load((CHECKOUT / "config.yaml").read_text())["datasets"]["alpha"]["income"]["calibration"]


def simulated(**scenario):
    return analyze(income={"calibration": ALPHA, "scenarios": {"only": scenario}})


def test_the_default_run_reproduces_every_cell_but_ten_that_rest_on_unprinted_inputs():
    rows = simulations().rows
    assert len(rows) == 1093
    assert [row.group for row in rows if not row.reproduces] == ["Table 4"] * 2 + ["Table 7"] * 8
    assert max(row.difference for row in rows) < 0.5


def test_the_model_is_the_paper_s_matrix():
    matrix = np.zeros((10, 10))
    for first, sex, share in ((0, "female", 1 / 2.05), (5, "male", 1.05 / 2.05)):
        birth, *later = ALPHA["survival"][sex]
        matrix[first, 1] = birth * share * 1.9
        matrix[np.arange(first + 1, first + 5), np.arange(first, first + 4)] = later
    persons, working = (
        np.array(ALPHA["women"] + ALPHA["men"]),
        np.array([0, 0.75, 0.75, 0.1, 0, 0, 0.85, 0.85, 0.2, 0]),
    )
    expected = [working @ persons / persons.sum()]
    for _ in range(6):
        persons = (
            matrix @ persons + 0.15 * (matrix @ persons).sum() * np.tile([0.1, 0.5, 0.2, 0.15, 0.05], 2) / 2
        )
        expected.append(working @ persons / persons.sum())
    ours = simulated(quota=0.15, immigrant_ages=[0.1, 0.5, 0.2, 0.15, 0.05], fertility=1.9, generations=6)[
        "income"
    ]
    assert ours["per_capita_index"].to_numpy() == pytest.approx(100 * np.array(expected) / expected[0])


def test_the_smallest_quota_just_holds_income_per_head():
    quota = value(simulated(immigrant_ages=[25, 75, 0])["income_quota"], "smallest_quota")
    paths = simulated(immigrant_ages=[25, 75, 0], quota=[quota - 1e-4, quota])["income"].query(
        "generation > 0"
    )
    below, enough = paths.groupby("quota")["per_capita_index"].min()
    assert below < 99.999
    assert enough == pytest.approx(100, abs=1e-5)


def test_no_quota_of_children_holds_income_per_head():
    row = simulated(immigrant_ages=[1, 0, 0])["income_quota"].iloc[0]
    assert np.isnan(row["smallest_quota"])
    assert "No quota" in row["remark"]


def test_a_grid_gives_each_scenario_what_it_gives_alone():
    grid = simulated(quota=np.linspace(0, 0.99, 100).tolist(), fertility=np.linspace(1, 2.98, 100).tolist())[
        "income"
    ]
    assert grid["scenario"].nunique() == 10_000
    alone = simulated(quota=0.99, fertility=1)["income"]["income_index"].to_numpy()
    assert column(grid, "income_index", quota=0.99, fertility=1) == pytest.approx(alone)


def test_a_stationary_population_calibrated_from_its_data_stays_level():
    given = sources()
    first = analyze(**given)
    lived = first["life_tables"]
    given["population"]["population"] = 1e4 * lived["Lx"] * np.where(lived["sex"] == "male", 1.05, 1)
    replacement = 2.05 * 20 / column(lived, "Lx", sex="female")[4:8].sum()
    income = {"region": "A", "year": 2000, "scenarios": {"level": {"fertility": replacement}}}
    ours = analyze(**given, income=income)["income"]
    assert ours[["population_index", "per_capita_index"]].to_numpy() == pytest.approx(100)
    with pytest.raises(InputError, match="no complete results"):
        analyze(**given, income=income | {"year": 2001})


@pytest.mark.parametrize(
    ("scenario", "cause"),
    [
        ({"immigrant_ages": [25, 50, 20]}, "add up to 95"),
        ({"immigrant_ages": [[25, 50, 25], [110, -10, 0]]}, "none of them negative"),
        ({"quota": -0.1}, "greater than or equal to 0"),
        ({"quota": [0.1, 0.1]}, "same value twice"),
        ({"senior_participation": 6}, "over 100% of seniors"),
        ({"qouta": 0.1}, 'Did you mean "quota"'),
    ],
)
def test_impossible_scenarios_are_refused(scenario, cause):
    with pytest.raises(InputError, match=cause):
        simulated(**scenario)
