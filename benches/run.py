"""Measures isobh beside dd, a SciPy script and a closed-form C loop, and prints one table.

The runs take turns, so that a change in the machine's load touches all alike. Each figure is
the best of its repeats. Output goes to a memory-backed folder by default, which needs 15 GB.
"""

import argparse
import json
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
# A binary without matter: the metric, the lapse and six components of the curvature.
BINARY_FIELDS = 8
BINARY_GRID = ["refinement_radii=[]", "spacing=0.125", "ghost_zones=0"]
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

    # The commands of a turn share one folder, which is emptied after it.
    turns: list[dict[str, Command]] = [
        {"dd": dd(POINTS)},
        {"generate": generate, "check": [ISOBH, "check", out]},
        {"scipy": [sys.executable, BENCHES / "numpy_baseline.py", "257", out]},
        {"large dd": dd(LARGE_POINTS)},
        {"large": [*generate, "--set", LARGE_SPACING]},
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
    sources = [BENCHES / "source.c", TARGET / "release" / "libisobh_capi.a"]
    flags = ["-O2", "-Icrates/isobh-capi/include", "-lpthread", "-ldl", "-lm"]
    output_of([os.environ.get("CC", "cc"), *sources, *flags, "-o", program])
    holes = {"h = f": BENCHES / "benchmark.toml", "h ≠ f": "parfiles/hernquist_halo.toml"}
    return {
        f"{form}, {name}": float(figure)
        for name, parfile in holes.items()
        for form, figure in zip(["E, Sᵢ and Sᵢⱼ", "T^μν"], output_of([program, parfile]).split())
    }


def short(value: float) -> str:
    """Three digits, without an exponent."""
    return f"{float(f'{value:.3g}'):g}"


def report(
    costs: dict[str, Cost], kernels: dict[str, float], closed_form: float, source: dict[str, float]
) -> bool:
    """Prints the table, and returns whether every target is met."""
    generate, large, check, scipy = (
        costs[name] for name in ("generate", "large", "check", "scipy")
    )
    one_thread = kernels["one_thread_ns"]
    per_point = 1e9 * large.seconds / LARGE_POINTS, 1e9 * generate.seconds / POINTS
    ratios = [
        ("`generate` / `dd`", generate.seconds, costs["dd"].seconds, "s", "≤", 1.25),
        (
            "The same at ten times the points",
            large.seconds,
            costs["large dd"].seconds,
            "s",
            "≤",
            1.25,
        ),
        ("SciPy script / `generate`", scipy.seconds, generate.seconds, "s", "≥", 4),
        ("Φ⁴ and α on one core / C loop", kernels["geometry_ns"], closed_form, "ns", "≤", 2),
        ("Newton / patches, all fields", kernels["newton_ns"], one_thread, "ns", "≥", 100),
        ("A point at ten times the points / at 257³", *per_point, "ns", "≤", 1.2),
        ("Set-up of six terms / SciPy script", kernels["set_up_s"], scipy.seconds, "s", "≤", 0.01),
        ("Sampling on one thread / on two", one_thread, kernels["two_threads_ns"], "ns", "≥", 1.8),
        (
            "Sampling a formula / the built-in family",
            kernels["formula_ns"],
            one_thread,
            "ns",
            "≤",
            1.1,
        ),
        ("`check` / `generate`", check.seconds, generate.seconds, "s", "≤", 5),
        ("A binary / `dd`", costs["binary"].seconds, costs["binary dd"].seconds, "s", "≤", 2),
    ]
    memory = [
        ("`generate` at 257³", generate, 256),
        ("`generate` at ten times the points", large, 256),
        ("`check` at 257³", check, 512),
        ("a binary at 257³", costs["binary"], 256),
    ]
    rows = [
        (
            f"{what} | {short(top)} {unit} / {short(bottom)} {unit} = {short(top / bottom)} | {sign} {goal}",
            top / bottom <= goal if sign == "≤" else top / bottom >= goal,
        )
        for what, top, bottom, unit, sign, goal in ratios
    ] + [
        (f"Peak memory of {what} | {cost.peak_mib:.0f} MiB | ≤ {goal} MiB", cost.peak_mib <= goal)
        for what, cost, goal in memory
    ]
    rows += [
        (f"The areal source: {what} | {short(ns)} ns | ≤ 30 ns", ns <= 30)
        for what, ns in source.items()
    ]
    print("| What | Measured | Target | Met |\n| --- | --- | --- | --- |")
    for row, met in rows:
        print(f"| {row} | {'yes' if met else 'no'} |")
    return all(met for _, met in rows)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--directory", type=Path, default="/dev/shm", help="where to write")
    parser.add_argument("--repeats", type=int, default=5, help="runs of each process")
    parser.add_argument("--features", default="", help="cargo features of the command")
    arguments = parser.parse_args()

    package = ["--locked", "--package", "isobh", "--features", arguments.features]
    kernels = json.loads(output_of(["cargo", "bench", "--bench", "kernels", *package]))
    output_of(["cargo", "build", "--release", *package])
    solver = ["cargo", "bench", "--locked", "--package", "isobh-punctures", "--bench", "punctures"]
    print(f"The puncture solver:\n\n{output_of(solver)}")
    with tempfile.TemporaryDirectory(dir=arguments.directory) as scratch:
        costs = time_processes(Path(scratch), arguments.repeats)
    return 0 if report(costs, kernels, time_closed_form(), time_source()) else 1


if __name__ == "__main__":
    sys.exit(main())
