"""Measures isobh beside dd, a SciPy script and a closed-form C loop, and prints tables.

scripts/benchmark builds the command and the package, and then runs this. The runs take turns, so
that a change in the machine's load touches all alike. Each figure is the best of its repeats.
Output goes to a memory-backed folder by default, which needs 15 GB.
"""

import argparse
import json
import math
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

BENCHES = Path(__file__).resolve().parent
TARGET = BENCHES.parent / os.environ.get("CARGO_TARGET_DIR", "target")
ISOBH = TARGET / "release" / "isobh"
POINTS = 257**3
# 554 points to an axis are ten times as many.
LARGE_POINTS = 554**3
LARGE_SPACING = f"grid.spacing={16 / 553!r}"
FIELDS = 11
# A binary without matter: the diagonal of the metric, the lapse and the curvature.
BINARY_FIELDS = 10
BINARY_GRID = ["refinement_radii=[]", "spacing=0.125", "ghost_zones=0"]
OTHER_FORMATS = ["carpetx", "grchombo"]
MIB = 2**20

Command = Sequence[str | Path]


@dataclass(frozen=True, order=True)
class Cost:
    """What one process took."""

    seconds: float
    peak_mib: float


def measure(command: Command) -> Cost:
    """Runs a command that must succeed."""
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - start
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode != 0:
        raise subprocess.CalledProcessError(process.returncode, command)
    return Cost(seconds, usage.ru_maxrss / 1024)


def output_of(command: Command) -> str:
    """What a command prints."""
    return subprocess.run(
        command, cwd=BENCHES.parent, check=True, stdout=subprocess.PIPE, text=True
    ).stdout


def time_processes(scratch: Path, repeats: int) -> dict[str, Cost]:
    """The best time and the worst memory of every whole process."""
    out = scratch / "out"
    generate: Command = [ISOBH, "generate", BENCHES / "benchmark.toml", "--quiet", "--output", out]

    binary: Command = [ISOBH, "generate", BENCHES.parent / "parfiles/gw150914.toml", "--quiet"]
    binary = [*binary, "--output", out, *(f"--set=grid.{each}" for each in BINARY_GRID)]

    def dd(points: int, fields: int = FIELDS) -> Command:
        count = f"count={round(8 * fields * points / MIB)}"
        return ["dd", "if=/dev/zero", f"of={out}/zeros", "bs=1M", count, "status=none"]

    def in_format(name: str) -> Command:
        return [*generate, f"--set=output.format={name}", "--set=grid.ghost_zones=3"]

    # The commands of a turn share one folder, which is emptied after it.
    turns: list[dict[str, Command]] = [
        {"dd": dd(POINTS)},
        {"generate": generate, "check": [ISOBH, "check", out]},
        {"scipy": [sys.executable, BENCHES / "numpy_baseline.py", "257", out]},
        {"large dd": dd(LARGE_POINTS)},
        {"large": [*generate, "--set", LARGE_SPACING]},
        *({name: in_format(name)} for name in OTHER_FORMATS),
        {"binary dd": dd(POINTS, BINARY_FIELDS)},
        {"binary": binary},
    ]
    costs: dict[str, list[Cost]] = {}
    for turn in turns * repeats:
        out.mkdir()
        for name, command in turn.items():
            costs.setdefault(name, []).append(measure(command))
        shutil.rmtree(out)
    return {
        name: Cost(min(runs).seconds, max(run.peak_mib for run in runs))
        for name, runs in costs.items()
    }


def time_closed_form() -> float:
    """The nanoseconds that the C loop takes for a point."""
    program = TARGET / "closed_form"
    # Without -fno-math-errno the compiler does not vectorise the square root.
    flags = ["-O3", "-march=native", "-fno-math-errno"]
    output_of([os.environ.get("CC", "cc"), *flags, BENCHES / "closed_form.c", "-o", program, "-lm"])
    return float(output_of([program]))


def time_source() -> dict[str, float]:
    """The nanoseconds that the areal source takes for a point, through the C interface."""
    program = TARGET / "source"
    output_of(["cargo", "build", "--release", "--locked", "--package", "isobh-capi"])
    sources: Command = [BENCHES / "source.c", TARGET / "release" / "libisobh_capi.a"]
    flags = ["-O2", "-Icrates/isobh-capi/include", "-lpthread", "-ldl", "-lm"]
    output_of([os.environ.get("CC", "cc"), *sources, *flags, "-o", program])
    holes: dict[str, str | Path] = {
        "h = f": BENCHES / "benchmark.toml",
        "h ≠ f": "parfiles/hernquist_halo.toml",
    }
    return {
        f"{form}, {name}": float(figure)
        for name, parfile in holes.items()
        for form, figure in zip(["E, Sᵢ and Sᵢⱼ", "T^μν"], output_of([program, parfile]).split())
    }


def short(value: float) -> str:
    """Three digits, without an exponent."""
    return f"{float(f'{value:.3g}'):g}"


@dataclass(frozen=True)
class Row:
    """A figure, or the ratio of two, and the range in which it has to stay."""

    what: str
    unit: str
    value: float
    over: float | None = None
    least: float = 0.0
    most: float = math.inf

    def holds(self) -> bool:
        return self.least <= self.value / (self.over or 1) <= self.most

    def __str__(self) -> str:
        figure = f"{short(self.value)} {self.unit}"
        if self.over:
            figure += f" / {short(self.over)} {self.unit} = {short(self.value / self.over)}"
        return f"| {self.what} | {figure} |"


def spherical_rows(costs: dict[str, Cost], kernels: dict[str, float]) -> list[Row]:
    generate, large, check = (costs[name] for name in ("generate", "large", "check"))
    dd, large_dd, scipy = (costs[name].seconds for name in ("dd", "large dd", "scipy"))
    one, two = kernels["one_thread_ns"], kernels["two_threads_ns"]
    per_point = 1e9 * large.seconds / LARGE_POINTS, 1e9 * generate.seconds / POINTS
    geometry = kernels["geometry_ns"], time_closed_form()
    return [
        Row("`generate` / `dd`", "s", generate.seconds, dd, most=1.25),
        Row("The same at ten times the points", "s", large.seconds, large_dd, most=1.25),
        Row("A point at ten times the points / at 257³", "ns", *per_point, most=1.2),
        Row("SciPy script / `generate`", "s", scipy, generate.seconds, least=4),
        Row("Set-up of six terms / SciPy script", "s", kernels["set_up_s"], scipy, most=0.01),
        Row("Φ⁴ and α on one core / C loop", "ns", *geometry, most=2),
        Row("Newton / patches, all fields", "ns", kernels["newton_ns"], one, least=100),
        Row("Sampling on one thread / on two", "ns", one, two, least=1.8),
        Row("Sampling a formula / the built-in family", "ns", kernels["formula_ns"], one, most=1.1),
        Row("`check` / `generate`", "s", check.seconds, generate.seconds, most=5),
        Row("Peak memory of `generate`", "MiB", generate.peak_mib, most=256),
        Row("The same at ten times the points", "MiB", large.peak_mib, most=256),
        *(
            Row(f"The same at 256³ cells, for {name}", "MiB", costs[name].peak_mib, most=256)
            for name in OTHER_FORMATS
        ),
        Row("Peak memory of `check`", "MiB", check.peak_mib, most=512),
    ]


def puncture_rows(costs: dict[str, Cost], solver: dict[str, float]) -> list[Row]:
    binary, vacuum = costs["binary"], solver["gw150914_s"]
    dressed = {
        "Two holes with fluids, from bare masses": "kiselev_binary_s",
        "The same from puncture masses": "kiselev_puncture_masses_s",
        "A binary in a Hernquist halo": "halo_binary_s",
    }
    return [
        Row("GW150914 to 1e-10, from puncture masses", "s", vacuum, most=0.2),
        Row("Its horizons, and the search for a common one", "s", solver["horizons_s"], most=1),
        *(
            Row(f"{what} / GW150914", "s", solver[key], vacuum, most=10)
            for what, key in dressed.items()
        ),
        Row("A binary in a spike with edges", "s", solver["halo_with_edges_s"], most=2),
        Row("ψ on a grid, the first time", "ns", solver["psi_first_ns"], most=100),
        Row("ψ on a grid", "ns", solver["psi_ns"], most=100),
        Row("ψ at scattered points", "ns", solver["psi_scattered_ns"], most=100),
        Row("ψ on a grid, with fluids", "ns", solver["dressed_psi_ns"], most=100),
        Row("All fields on a grid", "ns", solver["fields_ns"]),
        Row("All fields on a grid, with fluids", "ns", solver["dressed_fields_ns"]),
        Row("`generate` at 257³ / `dd`", "s", binary.seconds, costs["binary dd"].seconds, most=2),
        Row("Its peak memory", "MiB", binary.peak_mib, most=256),
    ]


def interface_rows(kernels: dict[str, float]) -> list[Row]:
    python = json.loads(output_of([sys.executable, BENCHES / "sample.py"]))
    samples = {"one field": "one_field_ms", "all fields": "all_fields_ms"}
    return [
        *(
            Row(f"The areal source: {what}", "ns", ns, most=30)
            for what, ns in time_source().items()
        ),
        *(
            Row(
                f"`sample` from Python / from Rust, {what}",
                "ms",
                python[key],
                kernels[key],
                most=1.2,
            )
            for what, key in samples.items()
        ),
    ]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--directory", type=Path, default="/dev/shm", help="where to write")
    parser.add_argument("--repeats", type=int, default=5, help="runs of each process")
    parser.add_argument("--features", default="", help="cargo features of the command")
    arguments = parser.parse_args()

    # The packages that scripts/benchmark has built, so that their dependencies are not built again.
    cargo = ["--locked", "--package=isobh", "--package=isobh-python"]
    cargo += ["--features", arguments.features]
    kernels = json.loads(output_of(["cargo", "bench", "--bench", "kernels", *cargo]))
    solver = json.loads(output_of(["cargo", "bench", "--bench", "punctures", *cargo]))
    with tempfile.TemporaryDirectory(dir=arguments.directory) as scratch:
        costs = time_processes(Path(scratch), arguments.repeats)
    tables = {
        "A spherical hole": spherical_rows(costs, kernels),
        "Punctures": puncture_rows(costs, solver),
        "From C and Python": interface_rows(kernels),
    }
    for title, rows in tables.items():
        print(f"| {title} | Measured |", "| --- | --- |", *rows, "", sep="\n")
    missed = [row for rows in tables.values() for row in rows if not row.holds()]
    for row in missed:
        print(f"Outside its range of {row.least} to {row.most}: {row}", file=sys.stderr)
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
