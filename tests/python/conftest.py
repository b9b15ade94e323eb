"""What the Python tests share. They run the built command, which `ISOBH` can name."""

import os
import subprocess
from pathlib import Path

import pytest

REPOSITORY = Path(__file__).resolve().parents[2]


@pytest.fixture(scope="session")
def repository():
    """The root of the repository."""
    return REPOSITORY


@pytest.fixture(scope="session")
def isobh_binary():
    """The path of the command."""
    target = REPOSITORY / os.environ.get("CARGO_TARGET_DIR", "target")
    binary = Path(os.environ.get("ISOBH", target / "debug" / "isobh")).resolve()
    if not binary.is_file():
        pytest.fail(f"{binary} does not exist: run `cargo build`, or set ISOBH")
    return binary


@pytest.fixture
def isobh(isobh_binary, tmp_path):
    """Runs the command in `tmp_path`, asserts its exit status, and returns the finished process."""

    def run(*arguments, status=0):
        process = subprocess.run(
            [isobh_binary, *map(str, arguments)],
            cwd=tmp_path,
            capture_output=True,
            text=True,
            check=False,
        )
        assert process.returncode == status, process.stdout + process.stderr
        return process

    return run
