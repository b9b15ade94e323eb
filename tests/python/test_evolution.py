"""Holes evolved with NRPy through the C interface, by the command in examples/."""

import csv
import math
import subprocess
import sys
from pathlib import Path

import pytest

HOLES = ["reissner_nordstrom", "trumpet_quintessence", "hernquist_halo"]
COARSE, FINE = 60, 120


@pytest.fixture(scope="module")
def runs(repository, isobh_binary, tmp_path_factory):
    """The largest error of the area, and the last constraint, by hole, source and points."""
    output = tmp_path_factory.mktemp("evolution") / "out"
    command = [sys.executable, repository / "examples/evolve.py", "--output", output]
    command += [repository / f"parfiles/{hole}.toml" for hole in HOLES]
    command += ["--time", "20", "--points", str(COARSE), str(FINE), "--source", "areal", "fixed"]
    # `cargo test` builds the C library there.
    subprocess.run([*command, "--library", isobh_binary.parent / "deps"], check=True)
    assert output.with_suffix(".png").read_bytes().startswith(b"\x89PNG")

    results = {}
    with output.with_suffix(".csv").open() as file:
        for row in csv.DictReader(file):
            key = Path(row["parfile"]).stem, row["source"], int(row["points"])
            error = abs(float(row["area_error"]))
            assert math.isfinite(error), row
            results[key] = max(error, results.get(key, [0])[0]), float(row["constraint"])
    return results


@pytest.mark.parametrize("hole", HOLES)
def test_the_area_holds_and_converges_at_fourth_order(runs, hole):
    coarse, fine = runs[hole, "areal", COARSE], runs[hole, "areal", FINE]
    assert fine[0] < 3e-5
    assert math.log2(coarse[0] / fine[0]) > 3.5
    assert math.log2(coarse[1] / fine[1]) > 3.5


@pytest.mark.parametrize("hole", HOLES)
def test_the_fixed_source_drifts_at_any_resolution(runs, hole):
    coarse, fine = runs[hole, "fixed", COARSE], runs[hole, "fixed", FINE]
    assert fine[0] > 10 * 3e-5
    assert math.log2(coarse[0] / fine[0]) < 1
