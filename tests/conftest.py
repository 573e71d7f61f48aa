import shutil

import pytest
from filelock import FileLock
from support.paths import CHECKOUT
from support.projects import popmomentum, write_project

SHARED_DATA = CHECKOUT.parent / "shared" / "data"


@pytest.fixture(scope="session")
def shared_data():
    """The publishers' own files, which are not part of the project."""
    if not SHARED_DATA.is_dir():
        pytest.skip("the publishers' files are not in ../shared/data")
    return SHARED_DATA


@pytest.fixture(scope="session")
def built(tmp_path_factory, worker_id):
    """A project that has been run, once for all the tests. Leave it as it is."""
    base = tmp_path_factory.getbasetemp()
    folder = (base if worker_id == "master" else base.parent) / "données d'essai"
    with FileLock(folder.with_suffix(".lock")):
        if not folder.exists():
            popmomentum("run", "-C", write_project(folder), "--cores", 2)
    return folder


@pytest.fixture
def project(built, tmp_path):
    """A copy of it to change."""
    return shutil.copytree(built, tmp_path / "copy")
