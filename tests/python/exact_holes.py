"""Two holes in closed form, as parameter text and as the ADM fields at given points."""

import numpy as np

MASS = 1.3
CHARGE = 0.6
CENTER = (0.7, -0.4, 0.3)
PAIRS = {"xx": (0, 0), "xy": (0, 1), "xz": (0, 2), "yy": (1, 1), "yz": (1, 2), "zz": (2, 2)}

CHARGED = f"""
[spacetime]
mass = {MASS}
charge = {CHARGE}
center = {list(CENTER)}
"""

TRUMPET = f"""
[spacetime]
mass = {MASS}
center = {list(CENTER)}
[slice]
kind = "trumpet"
"""


def polar(x, y, z):
    """The isotropic radius and the unit normal."""
    offsets = np.broadcast_arrays(x - CENTER[0], y - CENTER[1], z - CENTER[2])
    rho = np.sqrt(sum(offset**2 for offset in offsets))
    return rho, [offset / rho for offset in offsets]


def charged(x, y, z):
    """Reissner-Nordström's wormhole with its static lapse and its Maxwell stress."""
    rho, normal = polar(x, y, z)
    square = (1 + MASS / (2 * rho)) ** 2 - (CHARGE / (2 * rho)) ** 2
    lapse = (1 - (MASS**2 - CHARGE**2) / (2 * rho) ** 2) / square
    density = CHARGE**2 / (8 * np.pi * (square * rho) ** 4)
    fields = {"alp": lapse, "ettt": lapse**2 * density, "energy_density": density}
    for name, (i, j) in PAIRS.items():
        fields[f"g{name}"] = square**2 * (i == j)
        fields[f"k{name}"] = 0 * rho
        fields[f"et{name}"] = square**2 * density * ((i == j) - 2 * normal[i] * normal[j])
    for axis in "xyz":
        fields[f"beta{axis}"] = fields[f"ett{axis}"] = 0 * rho
    return fields


def trumpet(x, y, z):
    """The maximal trumpet of Baumgarte and Naculich, whose rho(r) is inverted by bisection."""
    rho, normal = polar(x, y, z)
    low, high = np.full_like(rho, 1.5), rho / MASS + 2
    for _ in range(60):
        r = (low + high) / 2
        ratio = (4 + 3 * 2**0.5) * (2 * r - 3) / (8 * r + 6 + 3 * np.sqrt(8 * r**2 + 8 * r + 6))
        guess = (2 * r + 1 + np.sqrt(4 * r**2 + 4 * r + 3)) / 4 * ratio ** (0.5**0.5)
        too_far = guess > rho / MASS
        low, high = np.where(too_far, low, r), np.where(too_far, r, high)
    # The square root of 1 - 2/r + 27/(16 r^4), with its double zero taken out.
    fields = {"alp": (r - 1.5) * np.sqrt(r**2 + r + 0.75) / r**2}
    metric = (MASS * r / rho) ** 2
    curvature = 3 * 3**0.5 / (4 * MASS * r**3)
    for name, (i, j) in PAIRS.items():
        fields[f"g{name}"] = metric * (i == j)
        fields[f"k{name}"] = metric * curvature * ((i == j) - 3 * normal[i] * normal[j])
    for axis, component in zip("xyz", normal, strict=True):
        fields[f"beta{axis}"] = curvature * rho * component
    return fields


def assert_agree(actual, exact, name):
    """To 1e-13 of each value; values that pass through zero also get 1e-14 of the largest."""
    crosses_zero = exact.min() < 1e-3 * exact.max() and not name.startswith(("g", "chi"))
    floor = 1e-14 * np.abs(exact).max() if crosses_zero or exact.max() < 0 else 0
    np.testing.assert_allclose(actual, exact, rtol=1e-13, atol=floor, equal_nan=False, err_msg=name)
