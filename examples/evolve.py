"""Evolves spherical holes with NRPy through the C interface, and plots how well they keep.

    pip install -r examples/evolution/requirements.txt
    python examples/evolve.py parfiles/reissner_nordstrom.toml

It needs cargo and a C compiler. It writes evolution.png and evolution.csv, with the error of the
horizon's area and the Hamiltonian constraint against time. The exit status is 1 if a run broke down.
"""

import argparse
import csv
import itertools
import math
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from matplotlib.figure import Figure

SOURCES = Path(__file__).resolve().parent / "evolution"
REPOSITORY = SOURCES.parents[1]


class Run(NamedTuple):
    parfile: Path
    source: str
    points: int
    rows: list[list[float]]
    """The time, the relative error of the area, and the constraint."""
    finished: bool

    def label(self) -> str:
        return f"{self.parfile.stem}, {self.source} source, N = {self.points}"


def build_library() -> Path:
    """Builds the C library, and returns its folder."""
    command = ["cargo", "build", "--release", "--package", "isobh-capi"]
    subprocess.run(command, cwd=REPOSITORY, check=True)
    return REPOSITORY / os.environ.get("CARGO_TARGET_DIR", "target") / "release"


def build_program(library: Path, folder: Path) -> Path:
    """Has NRPy write the equations into `folder`, and compiles the program there."""
    command = [sys.executable, str(SOURCES / "equations.py"), str(folder)]
    subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
    program = folder / "evolve"
    command = [os.environ.get("CC", "cc"), "-std=c99", "-O2", str(SOURCES / "evolve.c")]
    command += [f"-I{folder}", f"-I{REPOSITORY / 'crates/isobh-capi/include'}", f"-o{program}"]
    command += [f"-L{library}", "-Xlinker", "-rpath", "-Xlinker", str(library)]
    subprocess.run([*command, "-lisobh_capi", "-lm"], check=True)
    return program


def evolve(program: Path, parfile: Path, source: str, points: int, time: float) -> Run:
    command = [str(program), str(parfile), str(points), str(time), source]
    process = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=False)
    rows = [list(map(float, line.split(","))) for line in process.stdout.splitlines()[1:]]
    if not rows:
        sys.exit(2)
    has_horizon = math.isfinite(rows[-1][1])
    return Run(parfile, source, points, rows, process.returncode == 0 and has_horizon)


def plot(runs: list[Run], path: Path) -> None:
    figure = Figure(figsize=(8, 6.5), layout="constrained")
    area, constraint = figure.subplots(2, sharex=True)
    for run in runs:
        times, errors, constraints = zip(*run.rows)
        style = "--" if run.source == "fixed" else "-"
        area.semilogy(times[1:], [abs(error) for error in errors[1:]], style, label=run.label())
        constraint.semilogy(times, constraints, style)
    area.set_ylabel("|horizon area / exact − 1|")
    constraint.set_ylabel("largest |H| from r₊ to 5 r₊")
    constraint.set_xlabel("time")
    figure.legend(loc="outside upper center", ncols=2, fontsize="small", frameon=False)
    figure.savefig(path, dpi=110)


def save(runs: list[Run], path: Path) -> None:
    with path.open("w", newline="") as file:
        table = csv.writer(file)
        table.writerow(["parfile", "source", "points", "time", "area_error", "constraint"])
        table.writerows([*run[:3], *row] for run in runs for row in run.rows)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("parfiles", type=Path, nargs="+", metavar="PARFILE")
    add("--points", type=int, nargs="+", default=[100, 200], help="radial (default: 100 200)")
    add("--time", type=float, default=0, help="the length of a run (default: 50 horizon radii)")
    add("--source", choices=["areal", "fixed"], nargs="+", default=["areal"], help="of the matter")
    add("--output", default="evolution", help="the stem of the two files (default: evolution)")
    add("--library", type=Path, help="a folder with libisobh_capi (default: build it with cargo)")
    return parser.parse_args()


def main() -> int:
    arguments = parse_arguments()
    library = (arguments.library or build_library()).resolve()
    runs = []
    with tempfile.TemporaryDirectory() as folder:
        program = build_program(library, Path(folder))
        for case in itertools.product(arguments.parfiles, arguments.source, arguments.points):
            run = evolve(program, case[0], case[1], case[2], arguments.time)
            time, error, constraint = run.rows[-1]
            print(
                f"{run.label()}: at t = {time:g} the area is off by {error:.2e}, H = {constraint:.1e}"
            )
            runs.append(run)
    save(runs, Path(f"{arguments.output}.csv"))
    plot(runs, Path(f"{arguments.output}.png"))
    return 0 if all(run.finished for run in runs) else 1


if __name__ == "__main__":
    sys.exit(main())
