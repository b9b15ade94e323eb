"""`isobh check` on the files of CarpetX and GRChombo: ours, and ones written as those codes do."""

import itertools
import json

import h5py
import numpy as np
import openpmd_api
import pytest
from carpet_files import GROUPS, PAIRS, brill_lindquist, kerr_schild

HOLE = """
[spacetime]
mass = 1.0
charge = 0.5
center = [0.1, 0.2, -0.3]
[slice]
kind = "trumpet"
[grid]
lower = [-6.0, -4.0, -4.0]
upper = [6.0, 4.0, 4.0]
spacing = 0.25
refinement_radii = [1.0]
"""
CHOMBO_BOX = np.dtype([(f"{end}_{axis}", "i4") for end in ("lo", "hi") for axis in "ijk"])
CHOMBO_VECTOR = np.dtype([(f"intvect{axis}", "i4") for axis in "ijk"])
ARRAY = "level_0/data:datatype=0"
# The first cell and the shape of each box, in x, y, z order, on levels of spacing 1/8 and 1/16.
LEVELS = [
    [((x, y, 0), (8, 12, 16)) for x, y in itertools.product((0, 8), (0, 12))],
    [((8, 8, 8), (16, 8, 16)), ((8, 16, 8), (8, 16, 16))],
]
KERR = kerr_schild(0.6, (-1.5, 1.0, 0.5))


@pytest.fixture
def check(isobh):
    return lambda *arguments, status=0: json.loads(
        isobh("check", "--json", *arguments, status=status).stdout
    )


@pytest.fixture
def generate(isobh, tmp_path):
    def run(form, *settings):
        (tmp_path / "hole.toml").write_text(f'{HOLE}[output]\nformat = "{form}"\n')
        isobh("generate", "hole.toml", *(f"--set={setting}" for setting in settings))
        return next((tmp_path / "hole").glob("*5"))

    return run


def points(first, shape, spacing, offset):
    axes = [(first[axis] + np.arange(shape[axis]) + offset) * spacing for axis in range(3)]
    return np.array(np.meshgrid(*axes[::-1], indexing="ij")[::-1])


def write_carpetx(folder, fields, iteration=0, patch="_patch00"):
    """Makes the calls of CarpetX's OutputOpenPMD."""
    series = openpmd_api.Series(str(folder / "run.it%08T.h5"), openpmd_api.Access.create)
    output = series.iterations[iteration]
    for level, boxes in enumerate(LEVELS):
        suffix, spacing = f"{patch}_lev{level:02}", 0.125 / 2**level
        ends = [[*first[::-1], *np.add(first, shape)[::-1]] for first, shape in boxes]
        output.set_attribute(f"chunkInfo{suffix}", np.ravel(ends).astype("i8"))
        extent = [(cells << level) + 1 for cells in (16, 24, 16)]
        for number, (first, shape) in enumerate(boxes):
            for name, values in fields(points(first, np.add(shape, 1), spacing, 0)).items():
                mesh = output.meshes[f"admbasex_{GROUPS[name[0]]}{suffix}"]
                component = mesh[f"admbasex_{name}"]
                if number == 0:
                    mesh.axis_labels, mesh.grid_spacing = ["z", "y", "x"], [spacing] * 3
                    mesh.grid_global_offset, component.position = [0.0] * 3, [0.0] * 3
                    component.reset_dataset(openpmd_api.Dataset(np.dtype("f8"), extent))
                component.store_chunk(np.ascontiguousarray(values), first[::-1], values.shape)
    series.close()
    return folder


def ccz4(fields):
    """The variables of a plot file that has the metric and the curvature."""
    metric, curvature = (np.zeros((*fields["gxx"].shape, 3, 3)) for _ in range(2))
    for name, (i, j) in PAIRS.items():
        metric[..., i, j] = metric[..., j, i] = fields[f"g{name}"]
        curvature[..., i, j] = curvature[..., j, i] = fields[f"k{name}"]
    chi = np.linalg.det(metric) ** (-1 / 3)
    trace = np.einsum("...ij,...ij", np.linalg.inv(metric), curvature)
    variables = {"K": trace, "chi": chi}
    for i, j in PAIRS.values():
        variables[f"h{i + 1}{j + 1}"] = chi * metric[..., i, j]
        variables[f"A{i + 1}{j + 1}"] = chi * (curvature[..., i, j] - metric[..., i, j] * trace / 3)
    return variables


def write_grchombo(path, fields, change=dict, ghosts=3, iteration=0, levels=LEVELS, **options):
    """Follows GRAMRLevel::writePlotLevel. Ghost cells hold zeros, as unfilled ones may."""
    path.parent.mkdir(exist_ok=True)
    with h5py.File(path, "w") as file:
        file.create_group("Chombo_global").attrs["SpaceDim"] = 3
        for level, boxes in enumerate(levels):
            group, spacing = file.create_group(f"level_{level}"), 0.125 / 2**level
            last = [(cells << level) - 1 for cells in (16, 24, 16)]
            group.attrs.update(dx=spacing, prob_domain=np.array((0, 0, 0, *last), CHOMBO_BOX))
            ends = [(*first, *(np.add(first, shape) - 1)) for first, shape in boxes]
            group["boxes"] = np.array(ends, CHOMBO_BOX)
            parts = [change(ccz4(fields(points(*box, spacing, 0.5)))) for box in boxes]
            runs = [np.ravel([np.pad(each, ghosts) for each in part.values()]) for part in parts]
            group["data:offsets=0"] = np.cumsum([0, *map(len, runs)])
            group.create_dataset("data:datatype=0", data=np.concatenate(runs), **options)
            group.create_group("data_attributes").attrs.update(
                comps=len(parts[0]), outputGhost=np.array((ghosts,) * 3, CHOMBO_VECTOR)
            )
        file.attrs.update(num_levels=len(levels), num_components=len(parts[0]), iteration=iteration)
        file.attrs.update({f"component_{c}": np.bytes_(name) for c, name in enumerate(parts[0])})
    return path


def with_wrong_curvature(points):
    return {name: values * (1 + 0.01 * (name[0] == "k")) for name, values in KERR(points).items()}


def assert_converges(report, name, counts):
    assert (report["format"], [level["points"] for level in report["levels"]]) == (name, counts)
    for constraint in "hamiltonian", "momentum":
        assert report["levels"][0][constraint]["measured_order"] == pytest.approx(4, abs=0.3)


@pytest.mark.parametrize("compression", [0, 1])
@pytest.mark.parametrize("form", ["carpetx", "grchombo"])
def test_our_files_pass_with_their_matter_and_field(check, generate, form, compression):
    extra = 'output.extra=["electric_field"]'
    report = check(generate(form, extra, f"output.compression={compression}").parent)
    assert report["has_matter"]
    assert report["comparison"]["difference"] < 1e-13
    assert report["horizon"]["r"] == pytest.approx(1 + 0.75**0.5, rel=1e-4)
    assert report["levels"][0]["gauss"]["measured_order"] == pytest.approx(4, abs=0.3)
    assert f"{'adds' if form == 'carpetx' else 'supplies'} their matter" in report["advice"][0]


@pytest.mark.parametrize(("form", "name"), [("carpetx", "a.it08.h5"), ("grchombo", "a.3d.hdf5")])
def test_a_file_that_is_being_written_gets_a_note(check, generate, form, name):
    folder = generate(form).parent
    (folder / name).touch()
    assert f"still being written or not HDF5: {name}" in " ".join(check(folder)["notes"])


def test_a_trailing_component_may_be_named_like_a_field(check, generate):
    path = generate("grchombo", 'output.trailing_components=["Ex", "Ey", "Ez"]')
    assert check(path)["levels"][0]["gauss"] is None


def test_damage_to_our_carpetx_file_is_found(check, generate, isobh):
    path, meshes = generate("carpetx"), "data/0/meshes"
    with h5py.File(path, "a") as file:
        file[f"{meshes}/admbasex_curv_patch00_lev00/admbasex_kxy"][5, 6, 7] *= 1.001
    assert check(path, status=1)["comparison"]["variable"] == "ADMBASE::kxy"
    with h5py.File(path, "a") as file:
        for name in [name for name in file[meshes] if name.startswith("tmunubasex")]:
            del file[meshes][name]
    assert "hold no T_μν" in check(path, status=1)["reasons"][-1]
    with h5py.File(path, "a") as file:
        del file[f"{meshes}/admbasex_metric_patch00_lev01"]
    assert "level 1" in isobh("check", path, status=2).stderr


@pytest.mark.parametrize(
    ("component", "phrase"),
    [(0, "ADMBASE::g"), (2, "gxy"), (7, "ADMBASE::k"), (15, "Gamma1"), (18, "alp"), (25, "phi")],
)
def test_damage_to_our_grchombo_file_is_found(check, generate, component, phrase):
    path = generate("grchombo", 'output.trailing_components=["phi", "Pi"]')
    with h5py.File(path, "a") as file:
        # The first cell of the last box, which the box before it holds as a ghost.
        box = file["level_0/boxes"][-1]
        x, y, z = (box[f"hi_{axis}"] - box[f"lo_{axis}"] + 7 for axis in "ijk")
        start = file["level_0/data:offsets=0"][-2] + component * x * y * z
        file[ARRAY][start + (3 * y + 3) * x + 3] += 1e-6
    report = check(path, status=1)
    assert report["verdict"] == "fail"
    assert phrase in " ".join(report["reasons"])


@pytest.mark.parametrize("patch", ["_patch00", ""])
def test_the_output_of_carpetx_is_read_box_by_box(check, tmp_path, patch):
    write_carpetx(tmp_path / "run", with_wrong_curvature, 64, patch)
    report = check(write_carpetx(tmp_path / "run", KERR, 0, patch))
    assert_converges(report, "CarpetX", [17 * 25 * 17, 17 * (17 * 9 + 9 * 16)])
    assert check("run", "--iteration", 64, status=1)["verdict"] == "fail"


def test_what_carpetx_output_lacks_is_named(isobh, tmp_path):
    def without_curvature(points):
        return {name: values for name, values in KERR(points).items() if name[0] != "k"}

    (tmp_path / "adios/run.it00000000.bp5").mkdir(parents=True)
    for folder, phrase in [
        (write_carpetx(tmp_path / "part", without_curvature), "add ADMBaseX::curv"),
        (write_carpetx(tmp_path / "patches", KERR, patch="_patch01"), "multipatch"),
        ("adios", 'openpmd_format = "HDF5"'),
    ]:
        assert phrase in isobh("check", folder, status=2).stderr


@pytest.mark.parametrize("layout", [{}, {"ghosts": 0}, {"chunks": (1000,)}, {"dtype": "f4"}])
def test_the_output_of_grchombo_is_read_box_by_box(check, tmp_path, layout):
    folder = tmp_path / "run/hdf5"
    folder.parent.mkdir()
    write_grchombo(folder / "Kerrp_000000.3d.hdf5", KERR, **layout)
    write_grchombo(folder / "Kerrp_000010.3d.hdf5", with_wrong_curvature, iteration=10, **layout)
    with h5py.File(folder / "Emptyp_000000.3d.hdf5", "w") as file:
        file.create_group("Chombo_global")
    report = check("run")
    if "dtype" not in layout:
        assert_converges(report, "GRChombo", [16 * 24 * 16, 2 * 16 * 8 * 16])
    assert check("run", "--iteration", 10, status=1)["verdict"] == "fail"


@pytest.mark.parametrize(
    ("name", "value", "verdict"),
    [
        ("phi", 0, "pass"),
        ("Ham", 1, "pass"),
        ("B1", 1, "pass"),
        ("phi", 1e-9, "inconclusive"),
        ("Theta", np.nan, "fail"),
        ("Gamma2", 1e-6, "fail"),
    ],
)
def test_other_components_of_grchombo_are_examined(check, tmp_path, name, value, verdict):
    def change(variables):
        flat = {key: values.round() for key, values in variables.items() if key[0] == "h"}
        return variables | flat | {name: value + 0 * variables["K"]}

    path = write_grchombo(tmp_path / "a.hdf5", brill_lindquist((1, (-1, 1, 1))), change)
    assert check(path, status=verdict != "pass")["verdict"] == verdict


def test_what_chombo_would_misread_is_refused(isobh, tmp_path):
    def without_trace(variables):
        return {name: values for name, values in variables.items() if name != "K"}

    path = tmp_path / "a.hdf5"
    for options, phrase in [
        ({"levels": [LEVELS[0][::-1]]}, "not sorted"),
        ({"levels": [LEVELS[0][:-1]]}, "leave out a part"),
        ({"levels": [LEVELS[0], LEVELS[1][:1] * 2]}, "overlaps"),
        ({"change": without_trace}, "component K"),
    ]:
        assert phrase in isobh("check", write_grchombo(path, KERR, **options), status=2).stderr
    with h5py.File(write_grchombo(path, KERR), "a") as file:
        del file["level_1/data_attributes"].attrs["outputGhost"]
    assert "outputGhost" in isobh("check", path, status=2).stderr
