import shutil
from collections import Counter

import pytest
from filelock import FileLock
from support.paths import CHECKOUT
from support.projects import popmomentum, write_project

from popmomentum.api import inmemory
from popmomentum.config.load import parse_dataset

SHARED_DATA = CHECKOUT.parent / "shared" / "data"


def mark_further_cases(items):
    seen = Counter()
    for item in items:
        if quick := item.get_closest_marker("quick_cases"):
            seen[item.function] += 1
            if seen[item.function] > quick.args[0]:
                item.add_marker("exhaustive")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """The slow go first, so that the cores finish together. The known world runs while `built` is built."""
    mark_further_cases(items)
    items.sort(key=lambda item: item.path.parent.name not in ("docs", "real", "truth", "workflow"))
    items.sort(key=lambda item: item.path.stem not in ("test_known_world", "test_reruns"))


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


@pytest.fixture
def analyze_files(tmp_path, request):
    """As `analyze`, for sources that need options: each role has a list of frames, each with its options.

    It builds the tables that the module lists as WANTED.
    """

    def run(files, **settings):
        for role, given in files.items():
            for number, (frame, options) in enumerate(given):
                frame.to_csv(tmp_path / f"{role}{number}.csv", index=False)
                settings.setdefault(role, []).append({"path": f"{role}{number}.csv", **options})
        settings.setdefault("tables", getattr(request.module, "WANTED", None))
        return inmemory.analyze_dataset(tmp_path, parse_dataset(settings))

    return run
