"""What docs/extending.md shows."""

import json
import re
import shutil

import pandas as pd
import pytest
from support.paths import CHECKOUT
from support.projects import configure, contents, popmomentum, snakemake, table

from popmomentum.config.workflow import Expectation
from popmomentum.errors import InputError
from popmomentum.validation.suite import validate

MANUAL = (CHECKOUT / "docs" / "extending.md").read_text()
OWN_RULE, MODULE = re.findall(r"^```snakemake\n(.*?)^```", MANUAL, re.DOTALL | re.MULTILINE)
BETWEEN = {"type": "expect_column_values_to_be_between", "column": "tfr"}


def test_a_rule_of_one_s_own_is_a_target(project):
    (project / "Snakefile").write_text(OWN_RULE.replace("example", "areas"))
    expected = table(project, "momentum").query("sex == 'both' and total > 1")
    (project / "results/areas/tables/momentum.parquet").unlink()
    popmomentum("run", "-C", project, "growing")
    assert pd.read_csv(project / "growing.csv")["total"].tolist() == pytest.approx(expected["total"].tolist())
    assert "Nothing to be done" in snakemake(project, "growing", snakefile="Snakefile")


def test_the_workflow_runs_as_a_module_with_no_profile_and_no_config_file(tmp_path):
    shutil.copytree(CHECKOUT / "raw" / "example", tmp_path / "raw" / "example")
    (tmp_path / "Snakefile").write_text(MODULE)
    assert "pm_fertility_moments" in snakemake(tmp_path, snakefile="Snakefile")
    census, births = (pd.read_csv(tmp_path / f"raw/example/{name}.csv") for name in ("census", "births"))
    women = census[census["sex"] == "female"].set_index("age")["population"]
    tfr = 5 * (births.set_index("age")["births"] / women).sum()
    assert pd.read_csv(tmp_path / "tfr.csv")["tfr"].item() == pytest.approx(tfr)
    assert "tables/fertility_moments" in (tmp_path / "results/example/manifest.json").read_text()


def test_an_expectation_of_one_s_own_gates_its_table_or_warns(project):
    before = contents(project / "results")
    configure(project, expectations={"fertility_moments": [BETWEEN | {"max_value": 3.2}]})
    configure(
        project,
        "births",
        expectations={"fertility_moments": [BETWEEN | {"max_value": 2, "severity": "warning"}]},
    )
    said = popmomentum("run", "-C", project, "fertility_moments", status=1)
    assert "your expect_column_values_to_be_between(column=tfr, max_value=3.2)" in said
    assert "Prince-Édouard; $(touch run), 2005: found 3.5" in said
    assert "warning (1 case): Unusual: normally your expect_column_values_to_be_between" in said
    changed = {name for name, content in contents(project / "results").items() if content != before.get(name)}
    assert {name for name in changed if name.startswith("areas")} == {"areas/last-failure.txt"}
    assert '"max_value": 2.0' in (project / "results/births/expectations/fertility_moments.json").read_text()


@pytest.mark.parametrize(
    ("given", "said"),
    [
        ({"type": "expect_column_values_to_be_betwen"}, 'mean "expect_column_values_to_be_between"'),
        (BETWEEN | {"column": "tft", "min_value": 1}, 'no column "tft". Did you mean "tfr"'),
        (BETWEEN | {"min_val": 1}, 'no argument "min_val". Did you mean "min_value"'),
        ({"type": "expect_compound_columns_to_be_unique", "column_list": 3}, "must be a list of columns"),
        (BETWEEN, "min_value and max_value cannot both be None"),
        (BETWEEN | {"column": "region", "min_value": 1}, "cannot be run"),
    ],
)
def test_a_mistyped_expectation_is_named(built, given, said):
    with pytest.raises(InputError, match=re.escape(said)):
        validate(
            "fertility_moments",
            table(built, "fertility_moments"),
            {"fertility": table(built, "fertility")},
            [Expectation(**given)],
        )


def test_great_expectations_runs_a_saved_suite_on_the_published_table(built):
    import great_expectations as gx

    saved = json.loads((built / "results/areas/expectations/intrinsic_rates.json").read_text())
    saved["expectations"] = [each for each in saved["expectations"] if not each["meta"]["derived"]]
    asset = gx.get_context(mode="ephemeral").data_sources.add_pandas("mine").add_dataframe_asset("rates")
    definition, rates = asset.add_batch_definition_whole_dataframe("all"), table(built, "intrinsic_rates")
    verdicts = [
        definition.get_batch({"dataframe": rows}).validate(gx.ExpectationSuite(**saved)).success
        for rows in (rates, rates.assign(nrr=-1.0))
    ]
    assert verdicts == [True, False]
