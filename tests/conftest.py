from pathlib import Path

import pytest

SHARED_DATA = Path(__file__).resolve().parents[2] / "shared" / "data"


@pytest.fixture(scope="session")
def shared_data():
    """The publishers' own files, which are not part of the project."""
    if not SHARED_DATA.is_dir():
        pytest.skip("the publishers' files are not in ../shared/data")
    return SHARED_DATA
