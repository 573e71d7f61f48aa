"""What a Snakemake user types without thinking."""

import os
import shutil

import pandas as pd
import pytest
import yaml
from support.projects import configure, contents, popmomentum, scale, snakemake, steps_done, table

RATES = "results/areas/tables/intrinsic_rates.csv"
MOMENTS = "results/births/tables/fertility_moments.csv"


def test_config_and_configfile_change_the_numbers_and_the_next_run_goes_back(built, project):
    grr = table(built, "intrinsic_rates")["grr"].to_numpy()
    snakemake(project, RATES, "--config", "sex_ratio_at_birth=1.1")
    assert pd.read_csv(project / RATES)["grr"].to_numpy() == pytest.approx(grr * 2.05 / 2.1)
    assert "config changed: sex_ratio_at_birth" in popmomentum("verify", "-C", project, status=1)

    (project / "more.yaml").write_text(yaml.safe_dump({"datasets": {"areas": {"sex_ratio_at_birth": 1.2}}}))
    popmomentum("run", "-C", project, RATES, "--configfile", project / "more.yaml")
    assert pd.read_csv(project / RATES)["grr"].to_numpy() == pytest.approx(grr * 2.05 / 2.2)

    snakemake(project, RATES, "--rerun-triggers", "mtime")
    assert contents(project / "results") == contents(built / "results")


def test_a_mistake_in_config_is_named(project):
    said = popmomentum("run", "-C", project, "--config", "sex_ratio=1.1", status=1)
    assert "--config" in said
    assert 'Did you mean "sex_ratio_at_birth"' in said
    assert "before --config" in popmomentum("run", "-C", project, "--config", "shards=2", RATES, status=1)


def test_forcing_a_file_or_a_rule_recomputes_it_to_the_same_bytes(built, project):
    said = popmomentum("run", "-C", project, "-n", "-R", "life_tables")
    assert "rule momentum:" in said
    assert "rule pearson:" not in said
    snakemake(project, "-f", MOMENTS)
    assert {"fertility_moments", "tables/fertility_moments.csv"} <= steps_done(project)
    assert "fertility" not in steps_done(project)
    assert contents(project / "results") == contents(built / "results")


def test_until_says_that_it_published_nothing_and_a_stage_as_target_publishes(built, project):
    scale(project / "raw" / "other.csv", "asfr", 1.1, region="A")
    assert "Nothing was published" in snakemake(project, "--until", "fertility_moments")
    assert contents(project / "results") == contents(built / "results")
    popmomentum("run", "-C", project, "fertility_moments")
    assert not {"fertility_moments", "pearson"} & steps_done(project)
    old, new = (pd.read_csv(each / MOMENTS)["tfr"].item() for each in (built, project))
    assert new == pytest.approx(1.1 * old)


def test_delete_all_output_leaves_no_result_and_every_source(project):
    raw = contents(project / "raw")
    popmomentum("run", "-C", project, "--delete-all-output")
    assert contents(project / "results") == {}
    assert contents(project / "raw") == raw


def test_summary_names_just_what_a_change_overtook(project):
    def pending():
        rows = [line.split("\t") for line in snakemake(project, "--summary").splitlines() if "\t" in line]
        assert RATES in [row[0] for row in rows]
        return {row[0] for row in rows[1:] if row[-1] != "no update"}

    assert pending() == set()
    configure(project, sex_ratio_at_birth=1.1)
    changed = pending()
    assert RATES in changed
    assert "results/areas/tables/life_tables.csv" not in changed


def test_the_file_graph_shows_real_files_and_lint_finds_nothing(project):
    assert "/life_tables.arrow" in snakemake(project, "--filegraph")
    assert (project / "results/.work/areas/shards/0/life_tables.arrow").is_file()
    assert "good condition" in snakemake(project, "--lint")


@pytest.mark.parametrize("run", [snakemake, lambda folder, **how: popmomentum("run", "-C", folder, **how)])
def test_one_dataset_s_missing_file_stops_no_other(built, project, run):
    (project / "raw" / "mortality.csv").unlink()
    (project / MOMENTS).unlink()
    assert "raw/mortality.csv: " in run(project, status=1)
    after = contents(project / "results")
    assert b"raw/mortality.csv" in after.pop("areas/last-failure.txt")
    assert after == contents(built / "results")


def test_plain_snakemake_without_a_profile_builds_the_same_bytes_with_no_record_to_go_by(built, project):
    source = project / "raw" / "other.csv"
    sound = source.read_bytes()
    scale(source, "asfr", 1.1, region="A")
    shutil.rmtree(project / ".snakemake")
    snakemake(project, MOMENTS, "--workflow-profile", "none")
    assert (project / MOMENTS).read_bytes() != (built / MOMENTS).read_bytes()

    source.write_bytes(sound)
    os.utime(source, (0, 0))
    shutil.rmtree(project / "results" / "births")
    snakemake(project, "--workflow-profile", "none")
    assert contents(project / "results") == contents(built / "results")
