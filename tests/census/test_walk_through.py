import shutil

import pandas as pd
from construct_faulty_census import true_counts
from support.paths import CHECKOUT
from support.populations import analysis_of, value
from support.projects import popmomentum
from world_counts import as_sources, results

from popmomentum.api.inmemory import analyze_dataset
from popmomentum.config.load import load_config

WANTED = ["undercoverage_effect", "intrinsic_rates", "momentum"]
analyze = analysis_of(WANTED)


def test_the_manual_has_the_figures_of_the_faulty_census():
    project = CHECKOUT / "examples" / "faulty-census"
    tables = analyze_dataset(project, load_config(project / "config.yaml").datasets["mended"])
    truth = results(analyze(**as_sources(true_counts()))).loc["Faultland", 2010]
    page = (CHECKOUT / "docs" / "census.md").read_text(encoding="utf-8")
    for measure, digits in (("e0_female", 1), ("tfr", 2), ("total", 3)):
        before, after = (
            value(tables["undercoverage_effect"], name, year=2010, measure=measure)
            for name in ("unadjusted", "adjusted")
        )
        assert f"| {before:.{digits}f} |" in page
        assert f"| {after:.{digits}f} | {truth[measure]:.{digits}f} |" in page


def test_a_run_stores_the_fitted_line_of_completeness(tmp_path):
    project = shutil.copytree(CHECKOUT / "examples" / "faulty-census", tmp_path / "project")
    target = "results/mended/tables/completeness_by_age.parquet"
    popmomentum("run", "-C", project, "--cores", 1, target)
    assert pd.read_parquet(project / target)["line"].notna().any()
