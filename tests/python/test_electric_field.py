"""The electric field in each format, with its parity."""

import re

import h5py
import numpy as np
import openpmd_api
import pytest
from kuibit.simdir import SimDir

CHARGE = -0.6
PARFILE = f"""
[spacetime]
mass = 1.0
charge = {CHARGE}
center = [0.0, 0.3, -0.2]
[slice]
lapse = "precollapsed"
[grid]
lower = [0.0, -2.0, -4.0]
upper = [4.0, 6.0, 4.0]
spacing = 0.5
[output]
extra = ["electric_field"]
"""


@pytest.fixture
def generate(isobh, tmp_path):
    def run(output_format):
        (tmp_path / "hole.toml").write_text(f'{PARFILE}format = "{output_format}"')
        isobh("generate", "hole.toml")
        return tmp_path / "hole"

    return run


def assert_coulomb(values, axis, x, y, z):
    """Eⁱ = Q xⁱ/r³ for the areal radius r, which is odd along its own axis."""
    offset = np.broadcast_arrays(x, y - 0.3, z + 0.2)
    rho = np.linalg.norm(offset, axis=0)
    r = rho + 1 + (1 - CHARGE**2) / (4 * rho)
    np.testing.assert_allclose(values, CHARGE * offset[axis] / r**3, rtol=1e-13, atol=1e-17)


def test_kuibit_reads_it_from_carpet_files(generate):
    functions = SimDir(str(generate("carpet"))).gf.xyz
    for axis, name in enumerate(["Ex", "Ey", "Ez"]):
        level = functions[name][0][0][0]
        assert_coulomb(level.data, axis, *level.coordinates_from_grid(as_same_shape=True))


def test_openpmd_reads_it_from_the_carpetx_file(generate):
    path = str(generate("carpetx") / "hole.it%08T.h5")
    series = openpmd_api.Series(path, openpmd_api.Access.read_only)
    mesh = series.iterations[0].meshes["isobh_extra_patch00_lev00"]
    z, y, x = np.mgrid[-4:4.1:0.5, -2:6.1:0.5, 0:4.1:0.5]
    for axis, name in enumerate(["isobh_ex", "isobh_ey", "isobh_ez"]):
        values = mesh[name].load_chunk()
        series.flush()
        assert_coulomb(values, axis, x, y, z)


def test_grchombo_gets_it_with_the_parity_of_the_shift(generate):
    folder = generate("grchombo")
    lines = (folder / "isobh.params.txt").read_text()
    parities = re.search(r"^vars_parity = (.*)$", lines, re.MULTILINE)[1].split()
    with h5py.File(folder / "hole.3d.hdf5") as file:
        names = [file.attrs[f"component_{n}"].decode() for n in range(len(parities))]
        assert names[-3:] == ["Ex", "Ey", "Ez"]
        shift = names.index("shift1")
        assert parities[-3:] == parities[shift : shift + 3] == ["1", "2", "3"]
        # One box, with three ghost cells on each face.
        values = file["level_0/data:datatype=0"][()].reshape(len(names), 22, 22, 14)
    z, y, x = np.mgrid[-5.25:5.3:0.5, -3.25:7.3:0.5, -1.25:5.3:0.5]
    for axis in range(3):
        assert_coulomb(values[axis - 3], axis, x, y, z)
