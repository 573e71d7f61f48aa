"""The key `tables`, by which a dataset asks for less."""

import pandas as pd
import pytest
from support.populations import sources
from support.projects import configure, popmomentum

from popmomentum import InputError, analyze


def test_chosen_tables_come_with_what_they_need_and_are_as_in_a_whole_analysis():
    whole, chosen = analyze(**sources()), analyze(**sources(), tables=["momentum"])
    assert {"momentum", "life_tables", "coverage", "notes"} <= chosen.keys()
    assert not {"spe", "projection", "intervals", "intrinsic_rates"} & chosen.keys()
    for name in chosen.keys() - {"notes"}:
        pd.testing.assert_frame_equal(chosen[name], whole[name])


@pytest.mark.parametrize(
    ("tables", "words"),
    [(["momentun"], 'Did you mean "momentum"'), (["spatial_flows"], "give none of"), ([], "at least 1")],
)
def test_tables_that_cannot_be_are_refused(tables, words):
    with pytest.raises(InputError, match=words):
        analyze(**sources(), tables=tables)


def test_a_run_keeps_only_the_chosen_tables_and_still_makes_its_pages(project):
    configure(project, tables=["momentum"])
    popmomentum("run", "-C", project)
    folder = project / "results" / "areas"
    assert (folder / "tables" / "momentum.csv").exists() and not (folder / "tables" / "spe.csv").exists()
    assert "omentum" in (folder / "report.html").read_text(encoding="utf-8")
    popmomentum("verify", "-C", project)
