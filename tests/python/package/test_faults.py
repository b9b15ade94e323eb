"""Bad input, trouble with files, warnings and Ctrl-C."""

import contextlib
import os
import pty
import signal
import subprocess
import sys
import time
import warnings

import numpy as np
import pytest

import isobh as package

GRID = {"lower": [-4] * 3, "upper": [4] * 3, "spacing": 0.25}
HOLE = {"spacetime": {"mass": 2}, "slice": {"kind": "trumpet"}, "grid": GRID}


def itself():
    keys = {}
    keys["spacetime"] = keys
    return keys


@pytest.mark.parametrize("text", ["mass = 1\ncharge = 2", "mas = 1", "f = '1 - 2/r +'", "mass ="])
def test_bad_input_raises_the_message_of_the_command(isobh, tmp_path, text):
    path = tmp_path / "bad.toml"
    path.write_text(f"[spacetime]\n{text}\n")
    with pytest.raises(ValueError) as raised:
        package.load(path).inspect()
    assert f"error: {raised.value}\n" == isobh("inspect", path, status=2).stderr


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda _: package.load({"spacetime": {"mass": 1j}}), "spacetime.mass: .* not complex"),
        (lambda _: package.load({"spacetime": {"mass": True}}), "not a boolean"),
        (lambda _: package.load({"spacetime": {"mass": np.nan}}), "spacetime.mass = nan"),
        (lambda _: package.load({"hole": [{"mass": 1}, {"mas": 1}]}), r"^[^,]*hole\[2\].mas"),
        (lambda _: package.load(itself()), "nested too deeply"),
        (lambda _: package.load(HOLE, {"grid.dx": 1}), "did you mean spacing"),
        (lambda data: data.sample(1, 2, np.inf), "no data at"),
        (lambda data: data.sample(1j, 2, 3), "x must hold real numbers"),
        (lambda data: data.sample(1, "2", 3), "y must hold real numbers"),
        (lambda data: data.sample(np.ma.masked_less([1, 2], 2), 0, 0), "masked"),
        (lambda data: data.sample([1, 2], [1, 2, 3], 0), "broadcast"),
        (lambda data: data.sample(1, 2, 3, ["psi"]), "no field .psi.; the fields are gxx"),
        (lambda data: data.profile([1, -1]), "-1"),
        (lambda data: data.profile(np.nan), "NaN"),
        (lambda data: data.profile(1, method="guess"), "newton"),
        (lambda data: data.convergence(halvings=-1), "0 or more"),
        (lambda _: package.load({"hole": [{"mass": 1}]}).profile(1), "spherical"),
        (lambda _: package.check(".", order=3), "2, 4, 6 or 8"),
        (lambda _: package.check(".", levels=[-1]), "0 or more"),
    ],
)
def test_bad_arguments_raise_a_value_error(call, words):
    with pytest.raises(ValueError, match=words):
        call(package.load(HOLE))


def test_trouble_with_files_raises_an_os_error(tmp_path):
    with pytest.raises(FileNotFoundError, match="absent.toml"):
        package.load(tmp_path / "absent.toml")
    with pytest.raises(FileNotFoundError, match="absent"):
        package.check(tmp_path / "absent")
    data = package.load(HOLE)
    folder = data.generate(tmp_path / "out")
    with pytest.raises(FileExistsError, match="force"):
        data.generate(folder)
    with pytest.raises(OSError, match="cannot write"):
        data.generate(folder / "isobh.par" / "below")
    data.generate(os.fsencode(folder), force=True)
    (folder / "admbase-curv.h5").write_text("cut")
    with pytest.raises(OSError, match="admbase-curv"):
        package.check(folder)


def test_warnings_point_at_the_caller_and_nothing_is_printed(tmp_path, capfd):
    with pytest.warns(package.DataWarning, match="unfit for an evolution") as caught:
        package.load(HOLE, {"slice.kind": "wormhole"}).generate(tmp_path / "out")
    with pytest.warns(package.DataWarning, match="blocking_factor") as more:
        package.load(HOLE, {"output.blocking_factor": 16})
    assert {each.filename for each in [*caught, *more]} == {__file__}
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        package.load(HOLE).generate(tmp_path / "trumpet")
    assert capfd.readouterr() == ("", "")


# Gzip makes this last for minutes, and keeps it small.
LONG = {"grid.spacing": 1 / 64, "output.compression": 9}
LONG_CALLS = {
    "generate": f"isobh.load({HOLE}, {LONG}).generate('out')",
    "profile": f"isobh.load({HOLE}).profile(numpy.linspace(1, 2, 10**7), method='newton')",
}


@pytest.mark.parametrize("call", LONG_CALLS)
def test_a_long_call_shows_progress_frees_the_gil_and_stops_cleanly(tmp_path, call):
    program = f"""
import isobh, numpy, os, signal, sys, threading
# Only a thread that gets the GIL can send this.
threading.Thread(target=lambda: (input(), os.kill(os.getpid(), signal.SIGINT))).start()
signal.signal(signal.SIGINT, signal.default_int_handler)
try:
    {LONG_CALLS[call]}
except KeyboardInterrupt:
    print("stopped", isobh.load({HOLE}).inspect()["r_plus"])
"""
    screen, terminal = pty.openpty()
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": terminal}
    command, environment = [sys.executable, "-c", program], os.environ | {"TERM": "xterm"}
    with subprocess.Popen(command, cwd=tmp_path, env=environment, **pipes) as process:
        os.close(terminal)
        shown = b""
        with contextlib.suppress(OSError):
            while b"% " not in shown.replace(b",", b""):
                shown += os.read(screen, 1000)
        printed, _ = process.communicate(b"\n")
    os.close(screen)
    assert printed == b"stopped 4.0\n", shown
    assert list(tmp_path.iterdir()) == []


def test_the_packaged_command_has_the_exit_statuses_and_stops_cleanly(tmp_path):
    command = [sys.executable, "-m", "isobh"]
    printed = subprocess.run([*command, "init"], capture_output=True, check=True)
    (tmp_path / "hole.toml").write_bytes(printed.stdout)
    assert subprocess.run([*command, "check", "absent"], cwd=tmp_path, check=False).returncode == 2

    command += ["generate", "hole.toml", *(f"--set={key}={value}" for key, value in LONG.items())]
    command += [
        "--set=grid.lower=-4,-4,-4",
        "--set=grid.upper=4,4,4",
        "--set=grid.refinement_radii=[]",
    ]
    with subprocess.Popen(command, cwd=tmp_path) as process:
        while process.poll() is None and not (tmp_path / "hole").exists():
            time.sleep(0.01)
        process.send_signal(signal.SIGINT)
    assert process.returncode == 2
    assert [path.name for path in tmp_path.iterdir()] == ["hole.toml"]
