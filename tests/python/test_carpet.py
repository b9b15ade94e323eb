"""Carpet output as kuibit, h5py and VTK's XDMF reader see it."""

import h5py
import numpy as np
import pytest
import tomllib
from kuibit.simdir import SimDir
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXdmf2 import vtkXdmfReader

MASS, CHARGE = 1.5, 0.9
CENTER = [0.37, -0.61, 0.23]
LOWER, UPPER = np.array([-6.0, -5.0, -4.0]), np.array([8.0, 4.0, 4.0])
SPACING = np.array([1.0, 0.75, 0.5])
RADII = [2.5, 1.0]
GHOST_ZONES = 2
PARFILE = f"""
[spacetime]
mass = {MASS}
charge = {CHARGE}
center = {CENTER}

[grid]
lower = {LOWER.tolist()}
upper = {UPPER.tolist()}
spacing = {SPACING.tolist()}
ghost_zones = {GHOST_ZONES}
refinement_radii = {RADII}

[output]
extra = ["areal_radius"]
"""


def reissner_nordstrom(x, y, z):
    x, y, z = x - CENTER[0], y - CENTER[1], z - CENTER[2]
    rho = np.sqrt(x**2 + y**2 + z**2)
    tail = (MASS**2 - CHARGE**2) / (4 * rho)
    r = rho + MASS + tail
    return {
        "gyy": (r / rho) ** 2,
        "alp": (rho - tail) / r,
        "areal_radius": r,
        "eTxz": -(CHARGE**2) * x * z / (4 * np.pi * r**2 * rho**4),
        "kxy": 0 * r,
    }


def assert_closed_form(name, values, coordinates):
    exact = reissner_nordstrom(*coordinates)[name]
    np.testing.assert_allclose(values, exact, rtol=2e-14, atol=1e-15, err_msg=name)


@pytest.fixture(params=[("vertex", 0), ("cell", 5)], ids=["vertex", "cell-gzip"])
def output(request, isobh, tmp_path):
    """The output folder, and how far its outermost points lie inside the domain."""
    centering, compression = request.param
    (tmp_path / "run.toml").write_text(f"{PARFILE}compression = {compression}\n")
    isobh("generate", "run.toml", "--set", f'grid.centering="{centering}"')
    return tmp_path / "run", SPACING / 2 * (centering == "cell")


@pytest.mark.parametrize("name", ["gyy", "alp", "areal_radius", "eTxz", "kxy"])
def test_kuibit_reads_every_level(output, name):
    directory, inset = output
    hierarchy = SimDir(str(directory)).gf.xyz[name][0]
    assert hierarchy.refinement_levels == [0, 1, 2]
    np.testing.assert_array_equal(hierarchy.x0, LOWER + inset)
    np.testing.assert_array_equal(hierarchy.x1, UPPER - inset)
    for level, _, data in hierarchy:
        np.testing.assert_array_equal(data.dx, SPACING / 2**level)
        assert_closed_form(name, data.data, data.coordinates_from_grid(as_same_shape=True))


def test_h5py_finds_the_types_that_carpet_reads(output):
    with h5py.File(output[0] / "admbase-metric.h5") as file:
        dataset = file["ADMBASE::gxx it=0 tl=0 rl=2"]
        assert dataset.dtype == np.float64
        assert dataset.attrs["name"] == b"ADMBASE::gxx"
        name = dataset.attrs.get_id("name").get_type()
        assert name.get_size() == len("ADMBASE::gxx") + 1
        assert name.get_strpad() == h5py.h5t.STR_NULLTERM
        for key in ["level", "timestep", "iorigin", "ioffset", "ioffsetdenom", "cctk_bbox"]:
            assert dataset.attrs[key].dtype == np.int32

        attributes = file["Parameters and Global Attributes"].attrs
        assert (attributes["nioprocs"], attributes["carpet_reflevels"]) == (1, 3)
        assert file["isobh"].attrs["format_version"] == 1
        assert tomllib.loads(file["isobh/parameters"][()].decode())["spacetime"]["mass"] == MASS


def test_vtk_opens_every_level_at_the_right_coordinates(output):
    directory, inset = output
    moved = directory.rename(directory.with_name("moved elsewhere"))
    reader = vtkXdmfReader()
    reader.SetFileName(str(moved / "isobh.xmf"))
    reader.Update()
    blocks = reader.GetOutputDataObject(0)
    assert blocks.GetNumberOfBlocks() == 3

    beyond = GHOST_ZONES * SPACING - inset
    bounds = np.column_stack([LOWER - beyond, UPPER + beyond]).ravel()
    np.testing.assert_array_equal(blocks.GetBlock(0).GetBounds(), bounds)
    for block in map(blocks.GetBlock, range(3)):
        points = np.array([block.GetPoint(index) for index in range(block.GetNumberOfPoints())])
        assert block.GetPointData().GetNumberOfArrays() == 16 + 10 + 1
        for name in ["gyy", "alp", "areal_radius", "eTxz", "kxy"]:
            assert_closed_form(name, vtk_to_numpy(block.GetPointData().GetArray(name)), points.T)
