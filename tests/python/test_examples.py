"""The Python programs in examples/."""

import subprocess
import sys

import pytest


def test_read_output_prints_the_closed_form(isobh, repository, tmp_path):
    isobh("generate", repository / "parfiles/reissner_nordstrom.toml", "--output", "out")
    command = [sys.executable, repository / "examples/read_output.py", tmp_path / "out"]
    lines = subprocess.check_output(command, text=True).splitlines()

    assert len(lines) == 1 + 5 + 3
    for line in lines[1:6]:
        rho, metric, lapse = map(float, line.split())
        phi_squared = (1 + 1 / (2 * rho)) ** 2 - (0.6 / (2 * rho)) ** 2
        assert metric == pytest.approx(phi_squared**2, rel=1e-14)
        assert lapse == pytest.approx(1 / phi_squared, rel=1e-14)
    assert lines[6] == "level 0 spans [-4.75 -4.75 -4.75] to [4.75 4.75 4.75]"
