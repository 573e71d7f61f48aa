"""`explain` cites the cells that move a result when they are changed, and no others."""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest
from support.observing import Case, observe, settings

from popmomentum.audit.lineage import follow
from popmomentum.audit.lineage.trail import Trail
from popmomentum.catalog import MAKERS, STAGES, plan_stages
from popmomentum.config.load import parse_dataset
from popmomentum.frames.notes import Notes
from popmomentum.sources.ingest import ingest_frame
from popmomentum.stages.runner import run_stage

SMALL = {"ages": "groups", "system": False}
TEN = {"counted": "ten years apart", **SMALL}
ALDER = {"region": "Alder", "year": 2020}
LATER = {"region": "Alder", "year": 2025, "scenario": "asked"}
INTERVAL = {"region": "Alder", "year_to": 2020}
# How the world is observed, and the rows that are explained, by table.
QUESTIONS = [
    (
        Case(**SMALL, day="census day", mending="survey"),
        {"population": ALDER, "fertility": ALDER, "spe": ALDER},
    ),
    (
        Case(**SMALL, day="1 January", events="rates"),
        {"life_tables": ALDER, "components_of_change": INTERVAL},
    ),
    (Case(**SMALL, pool_years=3, groups="combined"), {"momentum": {"region": "South", "year": 2020}}),
    (Case(**TEN, events="counts by period", flows="stated twice"), {"spe": ALDER | {"year": 2010}}),
    (Case(**TEN, flows="none", derived="from counts", scenario="mean"), {"projection": LATER}),
    (
        Case(**TEN, events="in count years", flows="net"),
        {"components_of_change": INTERVAL, "transition": ALDER},
    ),
    (Case(**TEN, flows="net", scenario="trend"), {"projection": LATER}),
    (Case(**TEN, events="rates", scenario="sources"), {"projection": LATER}),
    (Case(**TEN, flows="net", mending="deaths"), {"life_tables": ALDER}),
    (Case(**TEN, flows="none", mending="children"), {"population": ALDER}),
    (Case(**TEN, flows="by origin", groups="aggregate"), {"spe": {"region": "Nation", "year": 2020}}),
]


def run(sources, dataset, table, earlier=None):
    """Return the tables up to one, from observations. Those of an `earlier` run stand if their inputs do."""
    roles = [name.removeprefix("sources/") for name in sources]
    planned = plan_stages(dataset.model_copy(update={"tables": [table]}), roles)
    del planned["coverage"]
    made = dict(sources)
    for stage, names in planned.items():
        inputs = {name: made[name] for name in names if not name.startswith("notes/")}
        if earlier and all(rows.equals(earlier[name]) for name, rows in inputs.items()):
            made |= {name: earlier[name] for name in STAGES[stage].makes}
        else:
            made |= run_stage(stage, inputs, dataset)[0]
    return made


def rows_of(table, keys):
    return table[np.all([table[key] == value for key, value in keys.items()], axis=0)]


@cache
def observed(case):
    dataset = parse_dataset(settings(case) | {"projection": settings(case)["projection"] | {"years": 5}})
    sources = {
        f"sources/{role}": ingest_frame(rows, dataset, role, Notes(role))
        for role, rows in observe(case).items()
    }
    return sources, dataset


def cited_cells(made, dataset, table, keys, folder):
    """Return, for each source, which of its rows are cited."""
    names = [name if "/" in name else f"tables/{name}" for name in made]
    for name, rows in zip(names, made.values(), strict=True):
        (folder / name).parent.mkdir(exist_ok=True)
        rows.astype(dict.fromkeys(rows.select_dtypes("category"), "str")).to_parquet(
            folder / f"{name}.parquet"
        )
    trail, values = Trail(folder, names, dataset, keys["region"]), rows_of(made[table], keys)
    follow(trail, table, values.astype(object).where(values.notna(), None).to_dict("records"))
    found = {}
    for name in (name for name in made if name.startswith("sources/")):
        cells = trail.list_cited_cells(name.removeprefix("sources/"))
        lines = {(cell["region"], cell["line"], cell["column"]) for cell in cells}
        found[name] = pd.MultiIndex.from_frame(made[name][["region", "line", "column"]]).isin(lines)
    return found


@pytest.mark.quick_cases(5)
@pytest.mark.parametrize(
    ("case", "table", "keys"), [(case, *each) for case, asked in QUESTIONS for each in asked.items()]
)
def test_a_result_moves_with_the_cells_that_are_cited_and_with_no_others(case, table, keys, tmp_path):
    (sources, dataset), random = observed(case), np.random.default_rng(0)
    made = run(sources, dataset, table)
    before = rows_of(made[table], keys).select_dtypes("float").to_numpy()
    assert len(before)

    def moves(changes):
        changed = dict(sources)
        for name, chosen in changes.items():
            factors = np.where(chosen, random.uniform(1.01, 1.03, len(chosen)), 1)
            changed[name] = sources[name].assign(value=sources[name]["value"] * factors)
        after = rows_of(run(changed, dataset, table, made)[table], keys).select_dtypes("float").to_numpy()
        return not np.allclose(after, before, rtol=1e-10, atol=1e-9, equal_nan=True)

    cited = cited_cells(made, dataset, table, keys, tmp_path)
    assert not moves({name: ~chosen for name, chosen in cited.items()}), "a cell is not cited"
    for name, chosen in cited.items():
        rows = sources[name][chosen & (sources[name]["value"] != 0)]
        # The first and the last year are the likeliest to be cited in vain, and then any cell of them.
        for year in {rows["year"].min(), rows["year"].max()} if len(rows) else ():
            series = rows[rows["year"] == year].groupby(["region", "sex", "measure", "flow"], observed=True)
            one = list(series.groups.values())[random.integers(series.ngroups)]
            assert moves({name: sources[name].index.isin(one)}), rows.loc[one[0]]


@pytest.mark.parametrize(
    ("declared", "regions", "years"),
    [({}, 1, [2020]), ({"other_years": "all"}, 1, [2000, 2010, 2020]), ({"other_regions": "all"}, 3, [2020])],
)
def test_a_stage_with_no_function_is_traced_by_its_declaration(
    declared, regions, years, tmp_path, monkeypatch
):
    sources, dataset = observed(Case(**TEN, events="in count years", flows="net"))
    monkeypatch.setitem(MAKERS, "momentum", replace(MAKERS["momentum"], **declared))
    cited = cited_cells(run(sources, dataset, "momentum"), dataset, "momentum", ALDER, tmp_path)
    counts = sources["sources/population"][cited["sources/population"]]
    assert (counts["region"].nunique(), sorted(set(counts["year"]))) == (regions, years)
