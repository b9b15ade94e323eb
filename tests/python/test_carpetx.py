"""The CarpetX file, read with the library that CarpetX uses and through the `.par` lines alone."""

import re
import subprocess
import sys

import exact_holes
import numpy as np
import openpmd_api
import pytest

GRID = """
[grid]
lower = [-12.0, -8.0, -4.0]
upper = [12.0, 12.0, 4.0]
spacing = [0.5, 0.5, 0.25]
refinement_radii = [3.0, 1.0]
[output]
format = "carpetx"
"""

GROUPS = {
    "admbasex_metric": "gxx gxy gxz gyy gyz gzz",
    "admbasex_curv": "kxx kxy kxz kyy kyz kzz",
    "admbasex_lapse": "alp",
    "admbasex_shift": "betax betay betaz",
    "tmunubasex_ettt": "ettt",
    "tmunubasex_etti": "ettx etty ettz",
    "tmunubasex_etij": "etxx etxy etxz etyy etyz etzz",
    "isobh_extra": "energy_density",
}


@pytest.fixture
def generate(isobh, tmp_path):
    """Returns the settings of the `.par` lines, and the series that they name."""

    def run(spacetime, output=""):
        (tmp_path / "hole.toml").write_text(spacetime + GRID + output)
        isobh("generate", "hole.toml")
        text = (tmp_path / "hole" / "isobh.par").read_text()
        settings = dict(re.findall(r'^(\w+::\S+) = "?(.*?)"?$', text, re.MULTILINE))
        stem = f"{settings['IO::filereader_ID_dir']}/{settings['IO::filereader_ID_files']}"
        return settings, openpmd_api.Series(f"{stem}.it%08T.h5", openpmd_api.Access.read_only)

    return run


def domain(settings, level):
    """The lower corner, the spacing and the cells of a level, in the order z, y, x."""
    lower, upper, cells = (
        np.array([float(settings["CarpetX::" + key.format(axis)]) for axis in "zyx"])
        for key in ("{}min", "{}max", "ncells_{}")
    )
    cells = cells.astype(int) * 2**level
    return lower, (upper - lower) / cells, cells


def load(series, component, first, last):
    values = component.load_chunk(first.tolist(), (last - first + 1).tolist())
    series.flush()
    return values


def filled(series, level):
    corners = series.iterations[0].get_attribute(f"chunkInfo_patch00_lev{level:02}")
    return np.reshape(corners, (2, 3))


@pytest.mark.parametrize(
    ("spacetime", "exact", "output", "groups"),
    [
        (exact_holes.CHARGED, exact_holes.charged, 'extra = ["energy_density"]', 8),
        (exact_holes.TRUMPET, exact_holes.trumpet, "compression = 1", 4),
    ],
    ids=["charged", "trumpet"],
)
def test_every_level_agrees_with_the_closed_form(generate, spacetime, exact, output, groups):
    settings, series = generate(spacetime, output)
    meshes = series.iterations[0].meshes
    assert settings["CarpetX::max_num_levels"] == "3"
    assert len(meshes) == 3 * groups
    read = settings["IO::filereader_ID_vars"].lower().replace("::", "_").split()
    assert read == list(GROUPS)[:4]
    for level in range(3):
        lower, spacing, cells = domain(settings, level)
        first, last = filled(series, level)
        z, y, x = np.ix_(
            *(lower[a] + spacing[a] * np.arange(first[a], last[a] + 1) for a in range(3))
        )
        fields = exact(x, y, z)
        for group, names in list(GROUPS.items())[:groups]:
            mesh = meshes[f"{group}_patch00_lev{level:02}"]
            assert mesh.axis_labels == ["z", "y", "x"]
            assert mesh.grid_spacing == spacing.tolist()
            assert mesh.grid_global_offset == lower.tolist()
            for name in names.split():
                component = mesh[f"{group.split('_')[0]}_{name}"]
                assert component.shape == (cells + 1).tolist()
                exact_holes.assert_agree(load(series, component, first, last), fields[name], name)


def test_levels_are_padded_past_their_radius_and_hold_nan_beyond(generate, tmp_path):
    settings, series = generate(exact_holes.CHARGED)
    hole = np.array([float(settings[f"BoxInBox::position_{axis}_1"]) for axis in "zyx"])
    assert hole.tolist() == list(exact_holes.CENTER[::-1])
    for level, radius in [(1, 3.0), (2, 1.0)]:
        assert float(settings[f"BoxInBox::radius_1[{level}]"]) == radius
        lower, spacing, cells = domain(settings, level)
        lapse = series.iterations[0].meshes[f"admbasex_lapse_patch00_lev{level:02}"]
        values = load(series, lapse["admbasex_alp"], 0 * cells, cells)
        # Whole blocks of 8 cells around the radius, and one more.
        first = np.maximum(8 * np.floor((hole - radius - lower) / spacing / 8) - 8, 0).astype(int)
        last = np.minimum(8 * np.ceil((hole + radius - lower) / spacing / 8) + 8, cells).astype(int)
        inside = values[tuple(map(slice, first, last + 1))]
        assert np.isfinite(inside).all()
        assert np.isnan(values).sum() == values.size - inside.size > 0
    dense = 8 * 11 * values.size
    assert (tmp_path / "hole" / "hole.it00000000.h5").stat().st_size < dense / 4


def test_the_validator_finds_no_error(generate, tmp_path):
    generate(exact_holes.CHARGED, 'extra = ["areal_radius"]')
    path = tmp_path / "hole" / "hole.it00000000.h5"
    command = [sys.executable, "-c", "from openpmd_validator.check_h5 import main; main()"]
    report = subprocess.run([*command, "-i", path], capture_output=True, text=True, check=False)
    assert "Result: 0 Errors" in report.stdout, report.stdout + report.stderr
