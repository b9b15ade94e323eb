"""The script a physicist would write instead of isobh: SciPy, NumPy and h5py.

Usage: numpy_baseline.py POINTS_PER_AXIS OUTPUT_DIRECTORY

It solves the job of benchmark.toml and writes only the fields that are not zero.
"""

import sys
from pathlib import Path

import h5py
import numpy as np
from scipy.integrate import solve_ivp
from scipy.interpolate import CubicSpline
from scipy.optimize import brentq

TERMS = [(2.0, 1.0), (-0.25, 2.0), (0.001, -0.7)]  # (K, s) in f = 1 - sum K r^-s
CENTER = (0.137, -0.211, 0.059)
HALF_WIDTH = 8.0


def f(r: float) -> float:
    return 1 - sum(k * r**-s for k, s in TERMS)


def df(r: float) -> float:
    return sum(k * s * r ** (-s - 1) for k, s in TERMS)


def main(points: int, directory: Path) -> None:
    r_plus = brentq(f, 1.0, 3.0, xtol=1e-15)
    rho_plus = r_plus**2 * df(r_plus) / 4
    tau = np.linspace(0, 8, 8001)
    orbit = solve_ivp(
        lambda _, y: [y[1], y[0] * f(y[0]) + y[0] ** 2 * df(y[0]) / 2],
        (0, 8),
        [r_plus, 0],
        "DOP853",
        tau,
        rtol=1e-13,
        atol=1e-14,
    )
    radius, speed = CubicSpline(tau, orbit.y[0]), CubicSpline(tau, orbit.y[1])

    axis = np.linspace(-HALF_WIDTH, HALF_WIDTH, points)
    offset = {
        "x": axis - CENTER[0],
        "y": (axis - CENTER[1])[:, None],
        "z": (axis - CENTER[2])[:, None, None],
    }
    rho = np.sqrt(sum(d**2 for d in offset.values()))
    log_rho = np.log(rho / rho_plus)
    r = radius(abs(log_rho))
    lapse = np.sign(log_rho) * speed(abs(log_rho)) / r
    phi4 = (r / rho) ** 2
    parts = [(k * (1 - s) * r ** (-s - 2) / (8 * np.pi), s) for k, s in TERMS[1:]]
    energy = sum(e for e, _ in parts)
    pressure = sum(e * s / 2 for e, s in parts)
    radial = -(energy + pressure) / rho**2

    directory.mkdir(parents=True, exist_ok=True)
    with h5py.File(directory / "baseline.h5", "w") as out:
        for name in ("gxx", "gyy", "gzz"):
            out[name] = phi4
        out["alp"] = lapse
        out["eTtt"] = lapse**2 * energy
        for i, j in ("xx", "xy", "xz", "yy", "yz", "zz"):
            out[f"eT{i}{j}"] = phi4 * (radial * offset[i] * offset[j] + (pressure if i == j else 0))


if __name__ == "__main__":
    main(int(sys.argv[1]), Path(sys.argv[2]))
