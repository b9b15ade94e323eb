"""The package as a whole: its stubs, its docstrings, its examples and its neighbours."""

import doctest
import subprocess
import sys

import numpy as np
import pytest

import isobh as package


def python(*arguments, cwd):
    command = [sys.executable, *map(str, arguments)]
    process = subprocess.run(command, cwd=cwd, capture_output=True, text=True, check=False)
    assert process.returncode == 0, process.stdout + process.stderr
    return process.stdout


def test_the_stubs_match_the_module(tmp_path):
    assert "Success" in python("-m", "mypy.stubtest", "isobh", cwd=tmp_path)


def test_the_examples_in_the_docstrings_hold(tmp_path, monkeypatch):
    examples = [test for test in doctest.DocTestFinder().find(package) if test.examples]
    assert len(examples) == 9
    for test in examples:
        (tmp_path / test.name).mkdir()
        monkeypatch.chdir(tmp_path / test.name)
        assert doctest.DocTestRunner().run(test).failed == 0


@pytest.mark.parametrize("modules", ["isobh, h5py, kuibit.simdir", "kuibit.simdir, h5py, isobh"])
def test_h5py_and_kuibit_share_the_process(repository, tmp_path, modules):
    program = f"""
import {modules}
folder = isobh.load({str(repository / "parfiles/schwarzschild.toml")!r}).generate()
with h5py.File(folder / "admbase-metric.h5") as file:
    print(isobh.check(folder)["verdict"], file["ADMBASE::gxy it=0 tl=0 rl=0"][0, 0, 0])
print(kuibit.simdir.SimDir(str(folder)).gf.xyz["gxx"][0]([0.5, 0.0, 0.0]))
"""
    assert python("-c", program, cwd=tmp_path).split() == ["pass", "0.0", "16.0"]


def test_the_scan_meets_the_closed_forms_of_a_charge(repository, tmp_path):
    rows = [
        line.split()
        for line in python(repository / "examples/scan_fluid.py", cwd=tmp_path).splitlines()
    ]
    # A fluid with w = 1/3 is a charge with Q² = −K.
    k, horizon, shadow = np.array([row[1:] for row in rows if row[0] == "1/3"], float).T
    light_ring = (3 + np.sqrt(9 + 8 * k)) / 2
    assert len(k) == 13
    np.testing.assert_allclose(horizon, 1 + np.sqrt(1 + k), rtol=1e-14)
    f = 1 - 2 / light_ring - k / light_ring**2
    np.testing.assert_allclose(shadow, light_ring / np.sqrt(f), rtol=1e-14)
    assert (tmp_path / "scan_fluid.png").stat().st_size > 10_000


def test_the_binding_energy_meets_the_post_newtonian_one(repository, tmp_path):
    printed = python(repository / "examples/binding_energy.py", cwd=tmp_path)
    rows = [line.split() for line in printed.splitlines()]
    (d, vacuum), (_, halos) = (
        np.array([row[1:] for row in rows if row[0] == name], float).T
        for name in ("vacuum", "halos")
    )
    # In ADM coordinates E/M = −ν/2d · (1 − (7 − ν)/4d + …), and here ν = 1/4.
    assert np.all(abs(vacuum * -8 * d - (1 - 27 / 16 / d)) < 3 / d**2)
    assert np.all(halos < vacuum)
    assert (tmp_path / "binding_energy.png").stat().st_size > 10_000
