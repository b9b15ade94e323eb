"""`isobh check` on what the folder of a Cactus run holds besides plain 3D output."""

import json

import h5py
import numpy as np
import pytest
from carpet_files import PAIRS

POINTS, ORIGIN, SPACING = 28, 1.0, 0.125
CONFORMAL = "ADMBase::metric_type = static conformal\n"


def coordinates(spacing=SPACING):
    return np.meshgrid(*[ORIGIN + spacing * np.arange(POINTS)] * 3, indexing="ij")[::-1]


def radius(spacing=SPACING, shift=0.0):
    x, y, z = coordinates(spacing)
    return np.sqrt((x - shift) ** 2 + y * y + z * z)


def adm(psi):
    metric = {f"ADMBASE::g{name}": psi**4 * (i == j) for name, (i, j) in PAIRS.items()}
    return metric | {f"ADMBASE::k{name}": 0 * psi for name in PAIRS}


PSI = 1 + 0.5 / radius()
HOLE, LAPSE = adm(PSI), {"ADMBASE::alp": PSI**-2}


@pytest.fixture
def write(tmp_path):
    """Adds to a file of `run`. `active` has the first and the last index along x, y and z."""

    def add(name, fields, parameters=" ", *, active=((3,) * 3, (24,) * 3), it=0, level=0, time=0.0):
        (tmp_path / "run").mkdir(exist_ok=True)
        ends = ":".join(str(list(end)).replace(" ", "") for end in active)
        with h5py.File(tmp_path / "run" / name, "a") as file:
            header = file.require_group("Parameters and Global Attributes")
            if "All Parameters" not in header:
                header.attrs["nioprocs"], header["All Parameters"] = 1, np.bytes_(parameters)
            for variable, values in fields.items():
                dataset = file.create_dataset(f"{variable} it={it} tl=0 rl={level}", data=values)
                dataset.attrs.update(
                    origin=[ORIGIN] * 3,
                    delta=[SPACING / 2**level] * 3,
                    time=time,
                    iorigin=[0] * 3,
                    cctk_nghostzones=[3] * 3,
                    active=np.bytes_(f"bboxset<CCTK_INT4,3>(set<bbox>:{{({ends}:[1,1,1])}})"),
                )
        return tmp_path / "run" / name

    return add


@pytest.fixture
def verdict(isobh):
    """Asserts the verdict on `run` and phrases of its sentences, and returns the report."""

    def expect(expected, *phrases):
        report = json.loads(isobh("check", "--json", "run", status=expected != "pass").stdout)
        assert report["verdict"] == expected
        for phrase in phrases:
            assert phrase in " ".join(report["reasons"] + report["notes"])
        return report

    return expect


@pytest.mark.parametrize("parameters", ["IO::out_unchunked = yes\n", " "])
@pytest.mark.parametrize(("factor", "expected"), [(1, "pass"), (1.5, "fail")])
def test_merged_ranks_are_judged_beyond_the_first(write, verdict, parameters, factor, expected):
    gxx = HOLE["ADMBASE::gxx"].copy()
    gxx[19:23, 8:20, 8:20] *= factor
    write("adm.h5", HOLE | {"ADMBASE::gxx": gxx}, parameters, active=((3,) * 3, (24, 13, 13)))
    assert verdict(expected)["levels"][0]["points"] == 22**3


def test_the_buffer_zones_of_merged_ranks_stay_out(write, verdict):
    write("adm.h5", HOLE, active=((3,) * 3, (24, 24, 13)))
    # The level lies on a mirror at its lower faces, and has three buffer zones at the others.
    fine = adm(1 + 0.5 / radius(SPACING / 2))
    fine["ADMBASE::gxx"][22:] *= 1.001
    with h5py.File(write("adm.h5", fine, active=((3,) * 3, (21, 21, 11)), level=1), "a") as file:
        buffers = "grid_buffers:[[[[0,0,0],[0,0,0]],[[3,3,3],[3,3,3]]]],grid_prolongation_orders:"
        file["Parameters and Global Attributes/Grid Structure v5"] = np.bytes_(buffers)
    assert verdict("pass")["levels"][1]["points"] == 19**3


@pytest.mark.parametrize(
    ("stored", "factor", "parameters", "expected"),
    [
        (PSI**0.5, PSI**0.5, CONFORMAL, "pass"),
        (PSI**0, 1 + 0.5 / radius() ** 2, CONFORMAL, "fail"),
        (PSI, PSI**2, "IO::out_every = 1\n", "pass"),
        (PSI**0, PSI**2, " ", "inconclusive"),
        (PSI, PSI**0, "ADMBase::metric_type = other\n", "inconclusive"),
    ],
)
def test_the_parameters_say_what_the_metric_is(
    write, verdict, stored, factor, parameters, expected
):
    write("adm.h5", adm(stored) | {"STATICCONFORMAL::psi": factor}, parameters)
    verdict(expected)


def test_the_default_interpolation_of_twopunctures_is_named(write, verdict):
    write("adm.h5", HOLE, "ADMBase::initial_data = twopunctures\n")
    verdict("pass", "TwoPunctures::grid_setup_method")


def test_datasets_may_be_links_to_another_file(write, verdict, tmp_path):
    source = write("adm.h5", HOLE).rename(tmp_path / "adm.h5")
    with h5py.File(source) as linked, h5py.File(tmp_path / "run/all.h5", "w") as file:
        file["other"] = np.ones(400_000)
        for name in linked:
            file[name] = h5py.ExternalLink("../adm.h5", name)
    verdict("pass")


@pytest.mark.parametrize(("it", "expected"), [(1, "pass"), (0, "fail")])
def test_levels_may_differ_in_time_after_the_first_iteration(write, verdict, it, expected):
    for level, time in enumerate((0.125, 0.0625)):
        moved = adm(1 + 0.5 / radius(SPACING / 2**level, time / 2))
        write("checkpoint.chkpt.it_1.h5", moved, it=it, level=level, time=time)
    verdict(expected, "different times" if it else "contradict")


def test_files_that_are_being_written_matter_only_if_they_are_needed(write, verdict, isobh):
    path = write("adm.h5", HOLE)
    for name in "mp_psi4.h5", "admbase-lapse.h5", "eTtt.xy.h5":
        path.with_name(name).touch()
    # A writer holds its lock for as long as the file is open.
    with h5py.File(path, "r+"):
        verdict("pass", "admbase-lapse.h5, eTtt.xy.h5, mp_psi4.h5")
    path.with_name("eTtt.h5").touch()
    assert "eTtt.h5: it is truncated" in isobh("check", "run", status=2).stderr


def test_a_file_that_opens_may_be_broken_too(write, verdict, isobh):
    path = write("adm.h5", HOLE)
    with h5py.File(path.with_name("alp.xy.h5"), "w") as file:
        file["ADMBASE::alp it=0 tl=0 rl=0"] = h5py.ExternalLink("gone.h5", "alp")
    verdict("pass", "still being written: alp.xy.h5")
    path.with_name("alp.xy.h5").rename(path.with_name("eTtt.h5"))
    assert "eTtt.h5" in isobh("check", "run", status=2).stderr


def test_an_iteration_that_has_the_curvature_too_is_named(write, isobh):
    write("metric.h5", {name: values for name, values in HOLE.items() if "::g" in name})
    write("checkpoint.chkpt.it_64.h5", HOLE, it=64)
    assert "--iteration 64" in isobh("check", "run", status=2).stderr


def test_the_corner_that_is_nearest_to_a_hole_is_no_singularity(write, verdict):
    gxx = HOLE["ADMBASE::gxx"].copy()
    gxx[8, 8, 8] *= 1.5
    write("adm.h5", HOLE | {"ADMBASE::gxx": gxx})
    report = verdict("fail")
    assert report["singularities"] == []


def test_one_copy_of_each_variable_is_read(write, verdict):
    write("checkpoint.chkpt.it_0.h5", HOLE | LAPSE)
    write("alp.h5", LAPSE)
    assert verdict("pass", "second copies of variables: alp.h5")["files"] == 1


def test_a_vacuum_may_have_part_of_its_shift(write, verdict):
    write("adm.h5", HOLE | {"ADMBASE::betax": 0 * PSI})
    verdict("pass", "is missing: betax")


@pytest.mark.parametrize("others", [{}, LAPSE])
def test_a_metric_in_two_dimensions_is_named_with_the_output_to_add(write, isobh, others):
    write("alp.h5", others)
    path = write("admbase-metric.xy.h5", {name: values[0] for name, values in HOLE.items()})
    with h5py.File(path.with_name("mp_psi4.h5"), "w") as file:
        file["l2_m2_r50.00"] = np.zeros((1, 3))
    message = isobh("check", "run", status=2).stderr
    assert all(phrase in message for phrase in ("only in 2D", "IOHDF5::out_vars", "metric"))
    assert "mp_psi4" not in message


@pytest.mark.parametrize(("core", "expected"), [(4, "fail"), (0, "inconclusive")])
def test_a_fluid_without_its_stress_energy_never_passes(write, verdict, core, expected):
    write("adm.h5", adm(1 + 0.5 / np.hypot(radius(), core)))
    write("rho.h5", {"HYDROBASE::rho": 1e-3 + 0 * PSI})
    verdict(expected, "a fluid", "TmunuBase::stress_energy_scalar")


@pytest.mark.parametrize(
    ("power", "mass", "expected", "phrase"),
    [(6, 0, "pass", ""), (4, 0, "fail", "Gauss's law"), (4, 0.5, "pass", "ProcaBase::mu")],
)
def test_the_field_of_procabase_obeys_the_law_of_gauss(
    write, verdict, power, mass, expected, phrase
):
    components = zip("xyz", coordinates(), strict=True)
    field = {f"PROCABASE::E{axis}": 1e-6 * x / radius() ** 3 / PSI**power for axis, x in components}
    write("adm.h5", HOLE | field, f"ProcaBase::mu = {mass}\n")
    assert (verdict(expected, phrase)["levels"][0]["gauss"] is None) == (mass > 0)
