import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def data():
    """The folder of public benchmark files."""
    folder = os.environ.get("HYBRIDFJSP_DATA")
    if not folder:
        pytest.skip("set HYBRIDFJSP_DATA to the folder of benchmark files")
    return Path(folder)
