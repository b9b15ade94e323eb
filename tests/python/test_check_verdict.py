"""Wrong data that `isobh check` could mistake for a singularity or miss, and their right twins."""

import json

import h5py
import numpy as np
import pytest
from carpet_files import bent_schwarzschild, brill_lindquist, kerr_schild, write

OFF_GRID = (0.03, -0.02, 0.05)
PUNCTURE = brill_lindquist((1, OFF_GRID))
COARSE = ((-3.0,) * 3, 1 / 8, 49)
# A finer level that shares points with the coarse one, and one that is cell-centred.
SHARED = ((-1.0,) * 3, 1 / 16, 33)
STAGGERED = ((-1.03125,) * 3, 1 / 16, 34)
DIAGONAL = ("gxx", "gyy", "gzz")


@pytest.fixture
def check(isobh):
    return lambda *arguments, status=0: json.loads(
        isobh("check", "--json", *arguments, status=status).stdout
    )


def edit(folder, names, level, change):
    """Replaces the values of the variables `names` on one level by `change` of them."""
    for path in folder.glob("*.h5"):
        with h5py.File(path, "a") as file:
            for name in names:
                for label in file:
                    if f"::{name} " in label and f"rl={level}" in label:
                        file[label][...] = change(file[label][...])
    return folder


def scaled(part, factor):
    def change(values):
        values[part] *= factor
        return values

    return change


def cube(start, end):
    return (slice(start, end),) * 3


def with_finer(coarse, fine):
    """Takes `fine` where the spacing is below that of the coarse level."""
    return lambda points: (fine if np.ptp(points[0, 0, 0, :2]) < 0.1 else coarse)(points)


@pytest.mark.parametrize("fields", [PUNCTURE, kerr_schild(0.0, OFF_GRID)])
@pytest.mark.parametrize("factor", [0, 0.4, 1e9])
@pytest.mark.parametrize("part", [cube(38, 43), cube(8, 10), cube(0, 20)])
def test_a_block_of_bad_values_is_no_core(check, tmp_path, fields, factor, part):
    folder = edit(write(tmp_path / "data", fields, [COARSE]), DIAGONAL, 0, scaled(part, factor))
    report = check(folder, status=1)
    assert report["verdict"] == "fail"
    (singularity,) = report["singularities"]
    assert singularity == {"lower": [0, 0, 0], "upper": [0, 0, 0]}


def test_an_indefinite_metric_fails_even_beside_a_puncture(check, tmp_path):
    folder = edit(
        write(tmp_path / "data", PUNCTURE, [COARSE]), ["gxx"], 0, scaled(cube(26, 27), -1)
    )
    assert "not positive definite" in check(folder, status=1)["reasons"][0]


def test_two_punctures_have_a_core_each_and_none_between_them(check, isobh, tmp_path):
    holes = brill_lindquist((0.5, (2.0, 0.0, 0.0)), (0.5, (-2.03, 0.02, 0.0)))
    folder = write(tmp_path / "data", holes, [COARSE])
    text = isobh("check", folder).stdout
    assert "singular at (2, 0, 0)" in text
    assert "singular at (-2, 0, 0)" in text
    edit(folder, DIAGONAL, 0, scaled(cube(23, 26), 2))
    assert check(folder, status=1)["verdict"] == "fail"


def test_a_ring_that_the_box_cuts_into_arcs_has_one_core(check, tmp_path):
    fields = kerr_schild(0.9, (-0.13, -0.04, -0.01))
    report = check(write(tmp_path / "data", fields, [((-0.84,) * 3, 0.042, 41)]))
    assert len(report["singularities"]) == 1


@pytest.mark.parametrize("seed", range(6))
def test_right_holes_pass_anywhere_on_two_levels(check, tmp_path, seed):
    random = np.random.default_rng(seed)
    spacing = 2 ** random.uniform(-4, -1)
    place = random.uniform(-9, 9, 3) * spacing
    fields = (
        kerr_schild(random.uniform(0, 0.99), place) if seed % 3 else brill_lindquist((1, place))
    )
    fine = (-8.25 if seed % 2 else -8) * spacing
    levels = [((-24 * spacing,) * 3, spacing, 49), ((fine,) * 3, spacing / 2, 34)]
    check(write(tmp_path / "data", fields, levels))


@pytest.mark.parametrize("level", [0, 1])
def test_a_level_of_noise_does_not_pass(check, tmp_path, level):
    random = np.random.default_rng(1)
    folder = write(tmp_path / "data", PUNCTURE, [COARSE, STAGGERED])
    edit(folder, DIAGONAL, level, lambda values: values * random.uniform(0.7, 1.3, values.shape))
    assert check(folder, status=1)["reasons"][0].startswith(f"Level {level}")


def test_a_finest_level_that_cannot_be_judged_is_inconclusive(check, tmp_path):
    # In single precision, rounding drowns the second differences at the finer spacing.
    levels = [COARSE, ((2.0,) * 3, 2**-12, 20)]
    folder = write(tmp_path / "data", PUNCTURE, levels, dtype="f4")
    report = check(folder, status=1)
    assert report["verdict"] == "inconclusive"
    assert report["reasons"][0].startswith("Level 1: only 0 points were judged")
    check(folder, "--levels", 0)


def test_a_finest_level_that_is_all_core_is_no_fault(check, tmp_path):
    levels = [COARSE, ((-0.5,) * 3, 1 / 16, 17)]
    check(write(tmp_path / "data", PUNCTURE, levels))


@pytest.mark.parametrize(
    ("level", "mass"), [(SHARED, 0), (SHARED, 2), (SHARED, 1.0001), (STAGGERED, 1.02)]
)
def test_levels_of_different_holes_contradict_each_other(check, tmp_path, level, mass):
    fields = with_finer(PUNCTURE, brill_lindquist((mass, OFF_GRID)))
    folder = write(tmp_path / "data", fields, [COARSE, level])
    assert "Levels 0 and 1 contradict each other" in check(folder, status=1)["reasons"][-1]
    if mass == 1.0001:
        check(folder, "--tolerance", 1e-3)


def test_levels_with_opposite_curvature_contradict_each_other(check, tmp_path):
    folder = write(tmp_path / "data", kerr_schild(0.0, OFF_GRID), [COARSE, STAGGERED])
    edit(folder, ["kxx", "kxy", "kxz", "kyy", "kyz", "kzz"], 1, np.negative)
    assert "ADMBASE::k" in check(folder, status=1)["reasons"][0]


@pytest.mark.parametrize(
    ("spacing", "name", "part", "factor"),
    [
        (1 / 16, "alp", np.s_[20], 0),
        (1 / 16, "eTxx", np.s_[3:12, 3:12, 3:12], 100),
        (1 / 16, "eTyz", np.s_[5, 6, 7], 1 + 1e-6),
        (1 / 16, "gxx", np.s_[27, 27, 29], 2),
        (1 / 16, "gzz", np.s_[0, 6, 7], 2),
        # This level is too large to be searched whole.
        (1 / 32, "eTxx", np.s_[3:6, 4:7, 3:6], 100),
        (1 / 32, "alp", np.s_[20, 21, 22], 0),
    ],
)
def test_damage_to_our_files_is_found(check, isobh, tmp_path, spacing, name, part, factor):
    (tmp_path / "hole.toml").write_text(
        '[spacetime]\nmass = 1.0\ncharge = 0.6\n[slice]\nlapse = "precollapsed"\n'
        f"[grid]\nlower = {[-1.5] * 3}\nupper = {[1.5] * 3}\nspacing = {spacing}\n"
    )
    isobh("generate", "hole.toml", "--output", "data")
    report = check(edit(tmp_path / "data", [name], 0, scaled(part, factor)), status=1)
    assert report["comparison"]["mismatches"] > 0
    assert report["comparison"]["variable"].endswith(name)


@pytest.mark.parametrize(("spacing", "order"), [(1e-9, 2), (1e-6, 2), (1e-3, 8)])
def test_rounding_noise_is_no_convergence(check, repository, spacing, order):
    parfile = repository / "parfiles" / "charged_kiselev.toml"
    table = check(parfile, "--convergence", "--spacing", spacing, "--order", order, status=1)
    assert table["verdict"] == "inconclusive"


def test_flat_space_has_no_mass_and_needs_no_shift(check, tmp_path):
    folder = write(tmp_path / "data", brill_lindquist((0, OFF_GRID)), [COARSE])
    (folder / "admbase-shift.h5").unlink()
    report = check(folder, "--plot", "flat.svg")
    assert abs(report["mass"]["adm"]) < report["mass"]["adm_error"] < 1e-10
    assert report["singularities"] == []
    assert all(f"beta{axis}" in report["notes"][0] for axis in "xyz")


@pytest.mark.parametrize("size", [2, 8, 128])
def test_the_error_of_the_mass_covers_a_tail_of_many_powers(check, isobh, tmp_path, size):
    # Rezzolla and Zhidenko's metric has the mass r0 (1 + e) / 2.
    f = "(1-2/r)*(1 - 0.1*(2/r) - 0.1*(2/r)^2 + 0.2/(1+0.1*(1-2/r))*(2/r)^3)"
    (tmp_path / "hole.toml").write_text(
        f'[spacetime]\nf = "{f}"\nh = "{f}/(1+0.2*(2/r)^2)^2"\n'
        f"[grid]\nlower = {[-size] * 3}\nupper = {[size] * 3}\nspacing = {size / 16}\n"
    )
    isobh("generate", "hole.toml", "--output", "data")
    for path in (tmp_path / "data").glob("*.h5"):
        with h5py.File(path, "a") as file:
            del file["isobh"]
    mass = check("data")["mass"]
    assert mass["adm"] is None or abs(mass["adm"] - 1.1) < mass["adm_error"]
    assert mass["adm"] or size < 128


def test_the_error_of_the_mass_covers_two_tails(check, isobh, repository):
    isobh("generate", repository / "parfiles" / "trumpet_kiselev.toml", "--output", "data")
    mass = check("data")["mass"]
    assert abs(mass["adm"] - 1) < mass["adm_error"]


@pytest.mark.parametrize("corner", [(1, 1, -100), (1, 1, 1), (-100, -100, 1)])
def test_the_error_of_the_mass_covers_the_directions_that_the_grid_lacks(check, tmp_path, corner):
    folder = write(tmp_path / "data", bent_schwarzschild(1e-3), [(corner, 200 / 35, 36)])
    mass = check(folder, "--center", "0,0,0")["mass"]
    assert abs(mass["adm"] - 1) < mass["adm_error"]


def test_the_mass_is_not_that_of_a_sphere_which_misses_a_hole(check, tmp_path):
    holes = brill_lindquist((1, (0, 0, 0)), (0.05, (15.45,) * 3))
    folder = write(tmp_path / "data", holes, [((-19.987,) * 3, 40 / 35, 36)])
    report = check(folder, "--center", "0,0,0")
    assert len(report["singularities"]) == 2
    assert report["mass"] is None
