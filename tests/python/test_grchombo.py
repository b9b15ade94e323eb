"""The GRChombo restart file, read with yt and by the rules of Chombo that yt does not check."""

import itertools
import re

import exact_holes
import h5py
import numpy as np
import pytest
import yt

GRID = """
[grid]
lower = [-12.0, -6.0, -4.0]
upper = [12.0, 6.0, 4.0]
spacing = 0.5
refinement_radii = [4.0, 1.0]
[output]
format = "grchombo"
"""
LOWER = np.array([-12.0, -6.0, -4.0])

PAIRS = ["11", "12", "13", "22", "23", "33"]
CCZ4 = [
    "chi",
    *(f"h{pair}" for pair in PAIRS),
    "K",
    *(f"A{pair}" for pair in PAIRS),
    "Theta",
    *(f"Gamma{axis}" for axis in "123"),
    "lapse",
    *(f"{vector}{axis}" for vector in ("shift", "B") for axis in "123"),
]


@pytest.fixture
def generate(isobh, tmp_path):
    """Returns the settings of the parameter lines."""

    def run(spacetime, output="", *overrides):
        (tmp_path / "hole.toml").write_text(spacetime + GRID + output)
        isobh("generate", "hole.toml", *(f"--set={each}" for each in overrides))
        text = (tmp_path / "hole" / "isobh.params.txt").read_text()
        return dict(re.findall(r'^(\w+) = "?(.*?)"?$', text, re.MULTILINE))

    return run


def assert_ccz4(read, adm, names):
    """Compares each component with that of a maximal, conformally flat slice."""
    chi = 1 / adm["gxx"]
    exact = {"chi": chi, "lapse": adm["alp"]}
    for pair, name in zip(PAIRS, exact_holes.PAIRS, strict=True):
        exact[f"h{pair}"] = np.full_like(chi, pair[0] == pair[1])
        exact[f"A{pair}"] = chi * adm[f"k{name}"]
    for index, axis in enumerate("xyz", 1):
        exact[f"shift{index}"] = adm[f"beta{axis}"]
    for name in names:
        if name == "K":
            assert np.abs(read(name)).max() <= 1e-14 * np.abs(exact["A11"]).max()
        else:
            exact_holes.assert_agree(read(name), exact.get(name, 0 * chi), name)


def corners(level):
    """The first and the last cell of each box."""
    return np.array(level["boxes"][()].tolist()).reshape(-1, 2, 3)


HOLES = pytest.mark.parametrize(
    ("spacetime", "exact", "output"),
    [
        (exact_holes.CHARGED, exact_holes.charged, "compression = 1"),
        (exact_holes.TRUMPET, exact_holes.trumpet, ""),
    ],
    ids=["charged", "trumpet"],
)


@HOLES
def test_yt_reads_the_closed_form_on_every_level(generate, spacetime, exact, output):
    dataset = yt.load(generate(spacetime, output)["restart_file"])
    assert dataset.domain_dimensions.tolist() == [48, 24, 16]
    assert dataset.periodicity == (False, False, False)
    assert sorted(name for _, name in dataset.field_list) == sorted(CCZ4)
    assert {grid.Level for grid in dataset.index.grids} == {0, 1, 2}
    for grid in dataset.index.grids:
        point = [grid["index", axis].d + lower for axis, lower in zip("xyz", LOWER, strict=True)]
        assert_ccz4(lambda name, grid=grid: grid["chombo", name].d, exact(*point), CCZ4)


@HOLES
def test_ghost_cells_hold_true_values(generate, spacetime, exact, output):
    output += '\ntrailing_components = ["phi", "Pi"]'
    settings = generate(spacetime, output, "grid.ghost_zones=4")
    assert settings["num_ghosts"] == "4"
    names = [*CCZ4, "phi", "Pi"]
    # As GRChombo finds them: from the lower corner, less `center`.
    cells = [int(settings[f"N{axis}"]) for axis in "123"]
    coarsest = float(settings["L"]) / max(cells)
    corner = exact_holes.CENTER - np.array(settings["center"].split(), float)
    with h5py.File(settings["restart_file"]) as file:
        assert file.attrs["num_components"] == 27
        assert [file.attrs[f"component_{index}"].decode() for index in range(27)] == names
        for number in range(int(settings["max_level"]) + 1):
            level = file[f"level_{number}"]
            spacing = coarsest / 2**number
            assert level.attrs["dx"] == spacing
            assert level["data_attributes"].attrs["outputGhost"].tolist() == (4, 4, 4)
            offsets, data = level["data:offsets=0"][()], level["data:datatype=0"]
            assert (offsets[0], offsets[-1]) == (0, len(data))
            for (first, last), span in zip(
                corners(level), itertools.pairwise(offsets), strict=True
            ):
                x, y, z = (
                    corner[a] + (np.arange(first[a] - 4, last[a] + 5) + 0.5) * spacing
                    for a in range(3)
                )
                values = data[slice(*span)].reshape(27, len(z), len(y), len(x))
                stored = dict(zip(names, values, strict=True))
                assert_ccz4(stored.get, exact(*np.ix_(z, y, x)[::-1]), names)


def test_boxes_are_sorted_disjoint_coarsenable_and_nested(generate):
    settings = generate(exact_holes.CHARGED, "", "grid.spacing=0.25")
    coarser = None
    with h5py.File(settings["restart_file"]) as file:
        for number, radius in enumerate([np.inf, 4.0, 1.0]):
            level = file[f"level_{number}"]
            cells = np.array([96, 48, 32]) * 2**number
            assert level.attrs["prob_domain"].tolist() == (0, 0, 0, *(cells - 1))
            boxes = corners(level)
            assert number == 2 or len(boxes) > 1
            assert boxes[:, 0].tolist() == sorted(boxes[:, 0].tolist())
            assert (boxes[:, 0] % 8 == 0).all() and (boxes[:, 1] % 8 == 7).all()
            assert (boxes >= 0).all() and (boxes < cells).all()
            covered = np.zeros(cells, np.int8)
            for first, last in boxes:
                covered[tuple(map(slice, first, last + 1))] += 1
                if coarser is not None:
                    around = map(slice, np.maximum(first // 2 - 8, 0), last // 2 + 9)
                    assert coarser[tuple(around)].all()
            assert covered.max() == 1
            spacing, hole = level.attrs["dx"], exact_holes.CENTER - LOWER
            within = [
                abs((np.arange(cells[a]) + 0.5) * spacing - hole[a]) <= radius for a in range(3)
            ]
            assert covered[np.ix_(*within)].all()
            coarser = covered


def test_attributes_have_the_types_that_chombo_files_them_under(generate):
    with h5py.File(generate(exact_holes.CHARGED)["restart_file"]) as file:
        for name, integers, reals in [
            ("/", "max_level num_levels iteration num_components", "time"),
            ("Chombo_global", "SpaceDim", "testReal"),
            ("level_2", "ref_ratio is_periodic_0", "dx time"),
            ("level_2/data_attributes", "comps", ""),
        ]:
            attributes = file[name].attrs
            assert all(attributes[key].dtype == np.int32 for key in integers.split())
            assert all(attributes[key].dtype == np.float64 for key in reals.split())
            for key in attributes:
                # An array crashes Chombo, and it misreads a string of variable length.
                assert attributes.get_id(key).shape == ()
                assert attributes.get_id(key).dtype.kind != "O"
        box = ("lo_i", "lo_j", "lo_k", "hi_i", "hi_j", "hi_k")
        assert file["level_2"].attrs["prob_domain"].dtype.names == box


def test_yt_reads_more_than_ten_levels(generate):
    radii = [2.0 ** (1 - level) for level in range(11)]
    settings = generate(exact_holes.CHARGED, "", f"grid.refinement_radii={radii}")
    dataset = yt.load(settings["restart_file"])
    for grid in dataset.index.grids:
        assert grid.dds.d.tolist() == [0.5 / 2**grid.Level] * 3
    finest = dataset.index.grids[-1]
    assert finest.Level == 11
    point = [finest["index", axis].d + lower for axis, lower in zip("xyz", LOWER, strict=True)]
    exact_holes.assert_agree(
        finest["chombo", "chi"].d, 1 / exact_holes.charged(*point)["gxx"], "chi"
    )
