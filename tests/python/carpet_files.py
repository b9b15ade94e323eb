"""Closed-form slices, written as the Einstein Toolkit writes them, with no help from isobh."""

import h5py
import numpy as np

PAIRS = {"xx": (0, 0), "xy": (0, 1), "xz": (0, 2), "yy": (1, 1), "yz": (1, 2), "zz": (2, 2)}
GROUPS = {"g": "metric", "k": "curv", "a": "lapse", "b": "shift"}
GHOSTS = 3


def variables(metric, curvature, lapse, shift):
    return (
        {f"g{name}": metric[pair] for name, pair in PAIRS.items()}
        | {f"k{name}": curvature[pair] for name, pair in PAIRS.items()}
        | {f"beta{name}": shift[axis] for axis, name in enumerate("xyz")}
        | {"alp": lapse}
    )


def identity(like):
    return np.multiply.outer(np.eye(3), np.ones(like.shape))


def kerr_schild(spin=0.0, center=(0.0, 0.0, 0.0)):
    """Kerr's hole of mass 1, with K_ij from complex-step derivatives."""

    def metric_and_shift(points):
        x, y, z = (points[axis] - center[axis] for axis in range(3))
        half = (x * x + y * y + z * z - spin**2) / 2
        r = np.sqrt(half + np.sqrt(half * half + (spin * z) ** 2))
        twice_h = 2 * r**3 / (r**4 + (spin * z) ** 2)
        across = r * r + spin**2
        null = np.array([(r * x + spin * y) / across, (r * y - spin * x) / across, z / r])
        metric = identity(x) + twice_h * null[:, None] * null[None, :]
        return metric, twice_h / (1 + twice_h) * null, (1 + twice_h) ** -0.5

    def fields(points):
        metric, shift, lapse = metric_and_shift(points)
        lie = np.zeros_like(metric)
        for axis, direction in enumerate(np.eye(3)):
            stepped = metric_and_shift(points + 1e-30j * direction[:, None, None, None])
            metric_slope, shift_slope = (part.imag * 1e30 for part in stepped[:2])
            lie += shift[axis] * metric_slope
            dragged = np.einsum("kj...,k...->j...", metric, shift_slope)
            lie[axis] += dragged
            lie[:, axis] += dragged
        return variables(metric, lie / (2 * lapse), lapse, shift)

    return fields


def brill_lindquist(*holes):
    """Time-symmetric holes, each given as its mass and its place."""

    def fields(points):
        factor = 1.0
        for mass, place in holes:
            rho = np.linalg.norm(points - np.reshape(place, (3, 1, 1, 1)), axis=0)
            factor = factor + mass / (2 * np.maximum(rho, 1e-6))
        metric = factor**4 * identity(factor)
        return variables(metric, 0 * metric, factor**-2, 0 * points)

    return fields


def bent_schwarzschild(shift):
    """The hole of mass 1, in coordinates whose far spheres lie `shift` cos² θ farther out."""

    def place(points):
        squared = (points * points).sum(axis=0)
        return points * (1 + shift * points[2] ** 2 / (squared**0.5 * (squared + 4)))

    def fields(points):
        steps = 1e-30j * np.eye(3)[:, :, None, None, None]
        jacobian = np.array([place(points + step).imag * 1e30 for step in steps])
        factor = 1 + 0.5 / np.linalg.norm(place(points), axis=0)
        metric = factor**4 * np.einsum("ik...,jk...->ij...", jacobian, jacobian)
        return variables(metric, 0 * metric, factor**-2, 0 * points)

    return fields


def write(
    folder,
    fields,
    levels,
    *,
    ranks=1,
    per_variable=False,
    iteration=0,
    inactive=None,
    **dataset_options,
):
    """Writes `levels`, each a (lower corner, spacing, points), cut along z among the ranks.

    With `inactive`, boxes get an `active` attribute, and that value in the points outside it.
    """
    folder.mkdir(exist_ok=True)
    for level, (lower, spacing, points) in enumerate(levels):
        cuts = np.linspace(GHOSTS, points - GHOSTS, ranks + 1).astype(int)
        for rank in range(ranks):
            first = np.array([0, 0, cuts[rank] - GHOSTS])
            end = np.array([points, points, cuts[rank + 1] + GHOSTS])
            axes = [lower[axis] + spacing * np.arange(first[axis], end[axis]) for axis in range(3)]
            coordinates = np.array(np.meshgrid(*axes[::-1], indexing="ij")[::-1])
            stride = 2 ** (len(levels) - 1 - level)
            attributes = {
                "origin": [axis[0] for axis in axes],
                "delta": [spacing] * 3,
                "iorigin": np.int32(first + 10 * level),
                "cctk_nghostzones": np.int32([GHOSTS] * 3),
                "cctk_bbox": np.int32([1, 1, 1, 1, rank == 0, rank == ranks - 1]) * (level == 0),
            }
            if inactive is not None:
                ends = (first + 10 * level + GHOSTS, end + 10 * level - GHOSTS - 1, np.ones(3, int))
                box = ":".join(str((stride * each).tolist()).replace(" ", "") for each in ends)
                attributes["active"] = np.bytes_(f"bboxset<CCTK_INT4,3>(set<bbox>:{{({box})}})")
            for name, values in fields(coordinates).items():
                if inactive is not None:
                    inner = values[(slice(GHOSTS, -GHOSTS),) * 3]
                    values = np.pad(inner, GHOSTS, constant_values=inactive)
                stem = name if per_variable else f"admbase-{GROUPS[name[0]]}"
                part, component = (f".file_{rank}", f" c={rank}") if ranks > 1 else ("", "")
                with h5py.File(folder / f"{stem}{part}.h5", "a") as file:
                    header = file.require_group("Parameters and Global Attributes")
                    header.attrs.update(nioprocs=ranks, carpet_reflevels=len(levels))
                    label = f"ADMBASE::{name} it={iteration} tl=0 rl={level}{component}"
                    dataset = file.create_dataset(label, data=values, **dataset_options)
                    dataset.attrs.update(attributes)
    return folder
