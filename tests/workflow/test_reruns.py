import json
import os

import pandas as pd
import pytest
from support.projects import (
    AWKWARD,
    configure,
    contents,
    edited_code,
    jobs_done,
    popmomentum,
    scale,
    steps_done,
    table,
    write_project,
)

from popmomentum import analyze
from popmomentum.catalog.figures import FIGURES


def test_the_workflow_publishes_what_analyze_returns(built):
    roles = ("population", "mortality", "fertility")
    frames = {role: pd.read_csv(built / "raw" / f"{role}.csv", dtype=str) for role in roles}
    tables = analyze(**frames, focus=AWKWARD[:1])
    assert {path.stem for path in (built / "results/areas/tables").glob("*.csv")} == set(tables)
    for name in tables.keys() - {"notes"}:
        published, returned = (each.convert_dtypes() for each in (table(built, name), tables[name]))
        pd.testing.assert_frame_equal(published, returned, check_dtype=False, rtol=1e-9)


def test_a_moved_project_with_touched_files_rebuilds_nothing(project):
    for number, path in enumerate(sorted((project / "results").rglob("*"), reverse=True)):
        os.utime(path, (1e9 + number, 1e9 + number))
    for path in [project / "config.yaml", *(project / "raw").iterdir()]:
        os.utime(path, (4e9, 4e9))
    assert "Nothing to be done" in popmomentum("run", "-C", project)
    popmomentum("verify", "-C", project)


def test_new_fertility_with_an_old_date_rebuilds_only_what_rests_on_it(built, project):
    scale(project / "raw" / "fertility.csv", "asfr", 1.1, region="$x$")
    stale = popmomentum("verify", "-C", project, status=1)
    assert "tables/spe.parquet: out of date (sources changed: raw/fertility.csv)" in stale
    assert "life_tables" not in stale
    assert "intrinsic_rates" in popmomentum("run", "-C", project, "--dry-run")

    assert "only 10 of 11 region-years" in popmomentum("run", "-C", project, "tables")
    assert {dataset for dataset, _, _ in jobs_done(project)} == {"areas"}
    assert not {"ingest/population", "adjust", "life_tables"} & steps_done(project)
    old, new = (table(each, "intrinsic_rates").set_index("region")["nrr"] for each in (built, project))
    assert (new / old).groupby("region").mean().to_dict() == pytest.approx(
        {region: 1.1 if region == "$x$" else 1 for region in AWKWARD}
    )

    found = json.loads(popmomentum("diff", built / "results", project / "results", "--json"))["datasets"]
    assert list(found["areas"]["sources"]) == ["raw/fertility.csv"]
    assert {move["place"] for move in found["areas"]["moves"]} == {"$x$, 2000", "$x$, 2005", "$x$, 2010"}
    sizes = [abs(move["relative"]) for move in found["areas"]["moves"]]
    assert sizes == sorted(sizes, reverse=True)
    assert "births: no difference" in popmomentum("diff", built / "results", project / "results")


def test_a_new_setting_rebuilds_a_table_that_is_asked_for_by_name(built, project):
    configure(project, sex_ratio_at_birth=1.1)
    assert "config changed: sex_ratio_at_birth" in popmomentum("verify", "-C", project, status=1)
    said = popmomentum("run", "-C", project, "results/areas/tables/intrinsic_rates.csv")
    assert "out of date and not asked for" in said
    assert not {"momentum", "pearson", "report"} & steps_done(project)
    old, new = (table(each, "intrinsic_rates")["grr"].to_numpy() for each in (built, project))
    assert new == pytest.approx(old * 2.05 / 2.1)
    assert "sex_ratio_at_birth: 1.05 -> 1.1" in popmomentum("diff", built / "results", project / "results")


def test_an_edit_to_a_figure_s_code_redraws_only_its_figures(project, tmp_path):
    code = edited_code(tmp_path / "code", "report/figures/pyramids.py", '"Age"', '"Years of age"')
    assert "pyramid.png: out of date (the code changed)" in popmomentum(
        "verify", "-C", project, status=1, PYTHONPATH=code
    )
    popmomentum("run", "-C", project, "figures", PYTHONPATH=code)
    drawn = {step.rpartition("/")[2] for step in steps_done(project)}
    assert "pyramid" in drawn
    assert {FIGURES[name].module for name in drawn} == {"pyramids"}
    assert "Years of age" in next(project.glob("results/areas/figures/*/pyramid.svg")).read_text()


def test_another_region_s_figure_is_a_target(project):
    popmomentum("run", "-C", project, "results/areas/figures/a-b/pyramid.svg")
    assert steps_done(project) == {"figures/a-b/pyramid"}
    assert "a/../b" in (project / "results/areas/figures/a-b/pyramid.svg").read_text()
    popmomentum("verify", "-C", project)


def test_shards_on_one_core_in_another_folder_give_the_same_bytes(built, tmp_path):
    project = write_project(tmp_path / "sharded")
    configure(project, shards=2)
    popmomentum("run", "-C", project)
    ours, theirs = contents(project / "results"), contents(built / "results")
    assert [name for name in ours | theirs if ours.get(name) != theirs.get(name)] == []
    assert {part for _, rule, part in jobs_done(project) if rule == "momentum"} == {"0", "1"}
