"""What the Python and the Slicer tests share."""

import os
import subprocess
from pathlib import Path

import pytest

from support import BUILD


@pytest.fixture(scope="session")
def data():
    folder = os.environ.get("DEXEL_DATA_DIR")
    if not folder:
        pytest.skip("DEXEL_DATA_DIR is not set")
    return Path(folder)


@pytest.fixture(scope="session")
def dexel():
    """Runs the program, and returns what it printed."""

    def run(*arguments):
        done = subprocess.run([BUILD / "bin/dexel", *map(str, arguments)], capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout

    return run
