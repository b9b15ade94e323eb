"""The package gives the command's results, for any kind of array and path."""

import json
import multiprocessing
import pickle
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import h5py
import numpy as np
import pytest
import tomllib

import isobh as package

pytestmark = pytest.mark.filterwarnings("ignore::isobh.DataWarning")

SCHWARZSCHILD = {"spacetime": {"mass": 2}}
FILES = ["charged_kiselev.toml", "halo_spike.toml", "charged_binary.toml", "gw150914.par"]


def columns(text):
    header, *rows = text.splitlines()
    values = np.array([row.split(",") for row in rows], dtype=float)
    return dict(zip(header.split(","), values.T))


def bits(arrays):
    return [(name, np.asarray(values, float).tobytes()) for name, values in arrays.items()]


def contents(folder):
    """The bits of each dataset. Threads may store its chunks in any order."""
    found = {}
    for path in [*folder.glob("*.h5"), *folder.glob("*.hdf5")]:
        with h5py.File(path) as file:
            names = []
            file.visit(names.append)
            datasets = [file[name] for name in names if isinstance(file[name], h5py.Dataset)]
            found |= {(path.name, each.name): each[()].tobytes() for each in datasets}
    return found


@pytest.mark.parametrize("name", FILES)
def test_inspect_and_sample_equal_the_command_after_pickling_too(isobh, repository, name):
    path = repository / "parfiles" / name
    points = np.random.default_rng(1).uniform(-6, 6, (20, 3))
    report = json.loads(isobh("inspect", path, "--json").stdout)
    printed = isobh("sample", path, "--at", *(",".join(map(repr, at)) for at in points.tolist()))
    expected = {k: v for k, v in columns(printed.stdout).items() if k not in ("x", "y", "z")}

    data = package.load(path)
    for each in [data, pickle.loads(pickle.dumps(data)), package.load(data.parameters)]:
        assert each.inspect() == report
        assert bits(each.sample(*points.T)) == bits(expected)


@pytest.mark.parametrize("method", ["patches", "newton"])
def test_profile_equals_the_command(isobh, repository, method):
    path = repository / "parfiles/trumpet_kiselev.toml"
    printed = isobh("profile", path, "--rho=0.01:50:600:log", "--derivatives", "--method", method)
    expected = columns(printed.stdout)

    profile = package.load(path).profile(expected["rho"], derivatives=True, method=method)
    assert bits(profile) == bits(expected)
    assert profile["refined"].dtype == bool


@pytest.mark.parametrize("name", ["reissner_nordstrom", "carpetx", "grchombo"])
def test_generate_and_check_equal_the_command(isobh, repository, tmp_path, monkeypatch, name):
    path = repository / f"parfiles/{name}.toml"
    isobh("generate", path, "--output", "command")
    report = json.loads(isobh("check", "command", "--json", "--order=6", "--outer-radius=3").stdout)

    monkeypatch.chdir(tmp_path)
    folder = pickle.loads(pickle.dumps(package.load(path))).generate()
    assert folder.name == name
    assert contents(folder) == contents(tmp_path / "command") != {}
    assert package.check(folder, order=6, outer_radius=3) == report
    assert report["verdict"] == "pass"


def test_a_dict_is_read_as_its_file(repository):
    path = repository / "parfiles/binary_in_halo.toml"
    assert package.load(tomllib.loads(path.read_text())).parameters == package.load(path).parameters


def test_a_dict_may_hold_numpy_values_fractions_and_none():
    fluid = {"w": Fraction(1, 3), "K": np.float32(-0.75)}
    keys = {"mass": np.int64(1), "center": np.arange(3), "fluid": (fluid,), "charge": None}
    data = package.load({"spacetime": keys})
    # This fluid acts as the charge √0.75.
    assert data.inspect()["r_plus"] == 1.5
    assert data.parameters["spacetime"]["center"] == [0, 1, 2]


def test_overrides_take_any_value_and_text_stays_text():
    odd = 'a "folder"\\ with\nmass = 3 ρ'
    overrides = {"spacetime.f": "1 - 2*M/r", "spacetime.parameters.M": 4, "output.directory": odd}
    data = package.load({}, overrides)
    assert data.inspect()["r_plus"] == 8
    assert pickle.loads(pickle.dumps(data)).parameters["output"]["directory"] == odd


@pytest.mark.parametrize(
    "x",
    [
        2,
        [1, 2.0],
        (Fraction(1, 2), 4),
        np.array([1, 2], np.uint8),
        np.array([1, 2], np.float16),
        np.array([1, 2], ">f8"),
        np.arange(1.0, 9.0)[::-2],
        np.asfortranarray(np.arange(1.0, 7.0).reshape(2, 3)),
        np.frombuffer(b"_" + np.array([1.0, 2.0]).tobytes(), offset=1),
        np.empty((0, 3)),
    ],
)
def test_any_real_array_is_taken(x):
    data, rho = package.load(SCHWARZSCHILD), np.asarray(x, float)
    for result in [data.sample(x, 0, 0, "conformal_factor"), data.profile(x)]:
        assert result["conformal_factor"].shape == rho.shape
        np.testing.assert_allclose(result["conformal_factor"], 1 + 1 / rho, rtol=1e-15)


def test_coordinates_broadcast():
    x, y = np.ogrid[1:2:100j, -1:1:90j]
    values = package.load(SCHWARZSCHILD).sample(x, y, 3, fields=["GXX", "kxy", "gxx"])
    assert list(values) == ["gxx", "kxy"]
    np.testing.assert_allclose(values["gxx"], (1 + (x * x + y * y + 9) ** -0.5) ** 4, rtol=2e-15)


def metric_at(data, x):
    return data.sample(x, 0, 0, "gxx")["gxx"].item()


@pytest.mark.filterwarnings("ignore:.*fork")
@pytest.mark.parametrize("start", ["fork", "spawn"])
def test_data_serve_other_processes_after_threads_have_run(start):
    data = package.load(SCHWARZSCHILD)
    assert metric_at(data, 1) == 16
    with multiprocessing.get_context(start).Pool(2) as pool:
        work = pool.starmap_async(metric_at, [(data, 1), (data, 0.5)])
        assert work.get(timeout=120) == [16, 81]


def test_threads_share_data():
    data = package.load(SCHWARZSCHILD)
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(metric_at, [data] * 8, [1, 0.5] * 4)) == [16, 81] * 4


def test_repr_names_the_file_and_the_physics(repository):
    text = repr(package.load(repository / "parfiles/gw150914.toml"))
    assert "gw150914.toml" in text and "0.31" in text and "'separation': 10.0" in text
