"""`isobh check` on files that isobh did not write, and its residual file in other readers."""

import json

import h5py
import numpy as np
import pytest
from carpet_files import brill_lindquist, kerr_schild, write
from kuibit.simdir import SimDir

# Spacing M/16 beside the hole, and two levels about it.
BESIDE = [((1.25, -1.0, -0.5), 1 / 16, 36)]
NESTED = [((-6.0,) * 3, 0.25, 49), ((-3.0,) * 3, 0.125, 49)]
OFF_GRID = (0.03, -0.02, 0.05)


@pytest.fixture
def check(isobh):
    return lambda *arguments, status=0: json.loads(
        isobh("check", "--json", *arguments, status=status).stdout
    )


def altered(fields, change):
    return lambda points: {
        name: change(name, points, values) for name, values in fields(points).items()
    }


@pytest.mark.parametrize("order", [2, 4, 6, 8])
def test_kerr_schild_passes_and_converges(check, tmp_path, order):
    report = check(write(tmp_path / "data", kerr_schild(0.6), BESIDE), "--order", order)
    for constraint in "hamiltonian", "momentum":
        assert report["levels"][0][constraint]["measured_order"] == pytest.approx(order, abs=0.3)


@pytest.mark.parametrize("spin", [0.3, 0.6, 0.95])
def test_the_ring_of_kerr_is_left_out_and_is_no_fault(check, tmp_path, spin):
    levels = [((-2.0,) * 3, 1 / 16, 64)]
    report = check(write(tmp_path / "data", kerr_schild(spin, OFF_GRID), levels))
    assert report["levels"][0]["counts"]["unresolved"] > 0


def test_a_point_on_the_singularity_is_no_fault(check, tmp_path):
    # In single precision the metric there rounds to one of rank 1.
    fields, levels = kerr_schild(0.0, (1e-9,) * 3), [((-1.0,) * 3, 1 / 16, 32)]
    report = check(write(tmp_path / "data", fields, levels, dtype="f4"))
    assert report["levels"][0]["counts"]["unresolved"] > 0


def test_centre_horizon_and_mass_are_found_in_kerr_schild(check, tmp_path):
    report = check(write(tmp_path / "data", kerr_schild(0.0, OFF_GRID), NESTED, ranks=2))
    assert report["center"] == pytest.approx(OFF_GRID, abs=2e-3)
    assert report["horizon"]["rho"] == pytest.approx(2, rel=1e-5)
    assert report["horizon"]["area"] == pytest.approx(16 * np.pi, rel=1e-5)
    assert report["mass"]["adm"] == pytest.approx(1, rel=1e-5)
    assert report["mass"]["adm_integral"] == pytest.approx(1, rel=1e-5)


def test_two_punctures_pass(check, tmp_path):
    holes = brill_lindquist((0.6, (1.0, 0.0, 0.0)), (0.4, (-1.53, 0.02, 0.0)))
    report = check(write(tmp_path / "data", holes, NESTED))
    assert report["mass"]["adm"] in (None, pytest.approx(1, abs=0.02))


def bump(points):
    squared = (points[0] - 2) ** 2 + points[1] ** 2 + (points[2] - 0.5) ** 2
    return 1 + 1e-4 * np.exp(-squared)


def at_one_point(points, value):
    return np.where((points[0] == 2) & (points[1] == 0) & (points[2] == 0.5), value, 1)


@pytest.mark.parametrize(
    ("prefix", "factor", "phrase"),
    [
        ("k", lambda _: 1.01, "|H| exceeds"),
        ("kxy", lambda _: 1.01, "|M| exceeds"),
        ("g", bump, "|H| exceeds"),
        ("gxy", bump, "exceeds"),
        ("kyz", lambda points: at_one_point(points, np.nan), "ADMBASE::kyz is NaN"),
        ("betax", lambda points: at_one_point(points, np.nan), "ADMBASE::betax is NaN"),
        ("gxx", lambda points: at_one_point(points, 50), "|H| exceeds"),
        ("gxx", lambda points: at_one_point(points, -1), "not positive definite"),
    ],
)
def test_faults_in_kerr_schild_fail(check, tmp_path, prefix, factor, phrase):
    def change(name, points, values):
        return values * factor(points) if name.startswith(prefix) else values

    report = check(write(tmp_path / "data", altered(kerr_schild(0.6), change), BESIDE), status=1)
    assert report["verdict"] == "fail"
    assert phrase in " ".join(report["reasons"])


@pytest.mark.parametrize(
    "layout",
    [
        {"per_variable": True},
        {"ranks": 3},
        {"ranks": 2, "compression": "gzip", "shuffle": True, "chunks": (5, 36, 7)},
        {"dtype": ">f8"},
    ],
)
def test_every_layout_gives_the_same_norms(check, tmp_path, layout):
    plain, other = (
        check(write(tmp_path / name, kerr_schild(0.6), BESIDE, **options))["levels"][0]
        for name, options in [("plain", {}), ("other", layout)]
    )
    assert other["counts"] == plain["counts"]
    for constraint in "hamiltonian", "momentum":
        expected = pytest.approx(plain[constraint]["absolute"]["l2"], rel=1e-12)
        assert other[constraint]["absolute"]["l2"] == expected


def test_single_precision_passes_and_still_shows_a_fault(check, tmp_path):
    check(write(tmp_path / "right", kerr_schild(0.6), BESIDE, dtype="f4"))
    wrong = altered(
        kerr_schild(0.6), lambda name, _, values: values * (1 + 0.01 * (name[0] == "k"))
    )
    assert (
        check(write(tmp_path / "wrong", wrong, BESIDE, dtype="f4"), status=1)["verdict"] == "fail"
    )


@pytest.mark.parametrize("inactive", [np.nan, 7.0])
def test_points_outside_the_active_region_are_not_used(check, tmp_path, inactive):
    levels = [((0.5, -2.0, -2.0), 1 / 8, 36), *BESIDE]
    report = check(write(tmp_path / "data", kerr_schild(), levels, ranks=2, inactive=inactive))
    for level in report["levels"]:
        assert (level["points"], level["counts"]["edge"]) == (30**3, 30**3 - 26**3)
        assert (level["not_finite_inactive"] > 0) == np.isnan(inactive)


def test_an_iteration_can_be_chosen(check, isobh, tmp_path):
    wrong = altered(kerr_schild(), lambda name, _, values: values * (1 + 0.01 * (name[0] == "k")))
    write(tmp_path / "data", wrong, BESIDE, iteration=128)
    folder = write(tmp_path / "data", kerr_schild(), BESIDE, iteration=64)
    assert check(folder)["iteration"] == 64
    assert check(folder, "--iteration", 128, status=1)["verdict"] == "fail"
    check(folder, "--iteration", 128, "--tolerance", 0.05)
    assert "it has 64, 128" in isobh("check", folder, "--iteration", 3, status=2).stderr


def test_one_file_brings_the_rest_of_its_set(check, tmp_path):
    folder = write(tmp_path / "data", kerr_schild(), BESIDE, ranks=2)
    for rank in range(2):
        with h5py.File(tmp_path / f"checkpoint.it_0.file_{rank}.h5", "w") as whole:
            for path in folder.glob(f"*.file_{rank}.h5"):
                with h5py.File(path) as part:
                    for name in part.keys() - whole.keys():
                        part.copy(name, whole)
    assert check("checkpoint.it_0.file_1.h5")["levels"][0]["boxes"] == 2


def test_slices_and_other_files_in_the_folder_are_passed_over(check, tmp_path):
    folder = write(tmp_path / "data", kerr_schild(), BESIDE)
    with h5py.File(folder / "gxx.xy.h5", "w") as file:
        file.create_group("Parameters and Global Attributes")
        file["ADMBASE::gxx it=0 tl=0 rl=0"] = np.ones((4, 4))
    with h5py.File(folder / "mp_psi4.h5", "w") as file:
        file["l2_m2_r100.00"] = np.ones((4, 3))
    assert "mp_psi4.h5" in " ".join(check(folder)["notes"])


def test_the_residual_file_holds_the_residual_and_opens_in_kuibit(check, isobh, tmp_path):
    # For γ = Φ⁴ δ with Φ = 1 + x²/10, H is −8 Φ⁻⁵ ∇²Φ = −1.6 Φ⁻⁵.
    def change(name, points, values):
        return values * (1 + points[0] ** 2 / 10) ** 4 if name[0] == "g" else values

    folder = write(
        tmp_path / "data", altered(brill_lindquist((0, (9, 9, 9))), change), BESIDE, ranks=2
    )
    (tmp_path / "residual").mkdir()
    target = "residual/isobh-constraints.h5"
    report = check(folder, "--order", 8, "--write", target, status=1)
    fields = SimDir(str(tmp_path / "residual")).gf.xyz
    (residual,), (status,) = (fields[name][0].all_components for name in ("H", "status"))
    judged = status.data == 1
    assert judged.sum() == report["levels"][0]["counts"]["violated"] == 28**3
    exact = -1.6 * (1 + residual.coordinates_from_grid(as_same_shape=True)[0] ** 2 / 10) ** -5
    np.testing.assert_allclose(residual.data[judged], exact[judged], rtol=1e-10)
    norms = report["levels"][0]["hamiltonian"]["absolute"]
    assert norms["l2"] == pytest.approx(np.sqrt(np.mean(exact[judged] ** 2)), rel=1e-10)
    assert norms["linf"] == pytest.approx(1.6 / 1.225**5, rel=1e-10)
    assert norms["linf_at"][0] == 1.5
    assert "it exists" in isobh("check", folder, "--write", target, status=2).stderr


@pytest.mark.parametrize(
    ("part", "phrase"),
    [("rl=1", "level 1"), ("rl=0", "level 0"), ("rl=1 c=0", "component c=0")],
)
def test_a_missing_level_or_box_is_named(isobh, tmp_path, part, phrase):
    folder = write(tmp_path / "data", brill_lindquist((1, OFF_GRID)), NESTED, ranks=2)
    for path in folder.iterdir():
        with h5py.File(path, "a") as file:
            for name in [name for name in file if part in name]:
                del file[name]
    assert phrase in isobh("check", folder, status=2).stderr
