"""What users stored with an earlier release."""

import compileall
import io
import json
import shutil
import subprocess
import tarfile

import pandas as pd
import pytest
from support.paths import CHECKOUT
from support.projects import contents, popmomentum

FORMAT_1 = "1458986"


def test_a_project_of_format_1_is_explained_compared_and_rebuilt_with_all_that_it_had(tmp_path):
    archive = subprocess.run(["git", "archive", FORMAT_1], cwd=CHECKOUT, capture_output=True)
    if archive.returncode:
        pytest.skip("this copy of the project has no history")
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(tmp_path / "release", filter="data")
    project, release = tmp_path / "project", str(tmp_path / "release" / "src")
    compileall.compile_dir(release, quiet=1)
    popmomentum("init", project, PYTHONPATH=release)
    popmomentum("run", "-C", project, "--cores", 1, PYTHONPATH=release)
    old = shutil.copytree(project / "results", tmp_path / "old")
    assert not (old / "example" / "expectations").exists()

    where = ("example", "spe", "--region", "Canada", "--year", 1990)
    found = json.loads(popmomentum("explain", "-C", project, *where, "--json"))
    assert found["values"][0]["spe"] == pd.read_parquet(old / "example/tables/spe.parquet")["spe"].item()
    assert "raw/example/births.csv" in popmomentum("explain", "-C", project, *where)
    stale = popmomentum("verify", "-C", project, status=1)
    assert "the code changed" in stale
    assert not any(word in stale for word in ("edited", "missing", "not in the manifest", "no longer"))

    popmomentum("run", "-C", project)
    popmomentum("verify", "-C", project)
    assert contents(old).keys() - contents(project / "results").keys() == set()
    for path in old.glob("example/*/*.parquet"):
        before, after = pd.read_parquet(path), pd.read_parquet(project / "results" / path.relative_to(old))
        assert set(before) <= set(after), path.name
    was, now = (pd.read_parquet(each / "example/tables/spe.parquet") for each in (old, project / "results"))
    assert now["spe"].item() == pytest.approx(was["spe"].item(), rel=0.005)
    found = json.loads(popmomentum("diff", old, project / "results", "--json"))["datasets"]["example"]
    assert "code of tables/spe" in found["software"]
    assert (found["sources"], found["settings"], found["removed"]) == ({}, {}, [])
