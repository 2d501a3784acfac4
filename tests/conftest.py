import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def data():
    """The folder of real recordings, which the project may not ship."""
    folder = os.environ.get("CARDIORESERVE_DATA")
    if not folder:
        pytest.skip("set CARDIORESERVE_DATA to a folder with field/ and annotated/ recordings")
    return Path(folder)


@pytest.fixture(scope="session")
def field(data):
    return data / "field"
