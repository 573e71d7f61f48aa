import subprocess
import sys
import zipfile

from support.paths import CHECKOUT
from support.projects import popmomentum


def test_a_wheel_brings_the_workflow_and_the_example(tmp_path):
    command = [sys.executable, "-m", "hatchling", "build", "--target", "wheel", "--directory", tmp_path]
    subprocess.run(command, cwd=CHECKOUT, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "installed")
    where = {"cwd": tmp_path, "PYTHONPATH": str(tmp_path / "installed")}
    popmomentum("init", "new", **where)
    said = popmomentum("run", "-C", "new", "results/example/sources/fertility.parquet", "--verbose", **where)
    assert "installed/popmomentum/bundle/Snakefile" in said
    assert (tmp_path / "new/results/example/manifest.json").is_file()
