"""A written trumpet stands still: the right-hand sides of the ADM equations converge to zero."""

import h5py
import numpy as np
import pytest

PARFILE = """
[spacetime]
mass = 1.3
charge = 0.5
cosmological_constant = {cosmological_constant}
center = [0.1, -0.2, 0.05]

[[spacetime.fluid]]
w = 0.1
K = -0.15

[slice]
kind = "trumpet"

# A box that the trumpet's horizon cuts.
[grid]
lower = [0.5, 0.0, -0.75]
upper = [1.25, 0.5, -0.25]
spacing = {spacing}
ghost_zones = 4
"""
INSIDE = (..., slice(4, -4), slice(4, -4), slice(4, -4))


def load(folder):
    fields = {}
    for path in folder.glob("*.h5"):
        with h5py.File(path) as file:
            for name in file:
                if "::" in name:
                    fields[name.split("::")[1].split()[0]] = file[name][()].transpose()
    return fields


def time_derivatives(fields, spacing):
    """∂ₜγᵢⱼ and ∂ₜKᵢⱼ at fourth order, and the matter's share of the second."""

    def vector(prefix):
        return np.array([fields[prefix + i] for i in "xyz"])

    def tensor(prefix):
        return np.array([[fields[prefix + "".join(sorted(i + j))] for j in "xyz"] for i in "xyz"])

    def gradient(u):
        def along(axis):
            def difference(step):
                return np.roll(u, -step, axis) - np.roll(u, step, axis)

            return (8 * difference(1) - difference(2)) / (12 * spacing)

        return np.array([along(axis) for axis in (-3, -2, -1)])

    def contract(indices, *tensors):
        terms, result = indices.split("->")
        return np.einsum(terms.replace(",", "...,") + f"...->{result}...", *tensors)

    def dragged(u):
        turned = contract("kj,ik->ij", u, gradient(shift))
        return contract("k,kij->ij", shift, gradient(u)) + turned + turned.swapaxes(0, 1)

    metric, curvature, stress = tensor("g"), tensor("k"), tensor("eT")
    lapse, shift = fields["alp"], vector("beta")
    inverse = np.linalg.inv(metric.T).T
    slope = gradient(metric)
    lowered = contract("ijl->lij", slope) + contract("jil->lij", slope) - slope
    christoffel = contract("kl,lij->kij", inverse, lowered) / 2
    bend = gradient(christoffel)
    ricci = (
        contract("kkij->ij", bend)
        - contract("jkik->ij", bend)
        + contract("kkl,lij->ij", christoffel, christoffel)
        - contract("kjl,lik->ij", christoffel, christoffel)
    )
    hessian = gradient(gradient(lapse)) - contract("kij,k->ij", christoffel, gradient(lapse))
    normal_stress = (
        fields["eTtt"]
        - 2 * contract("i,i->", shift, vector("eTt"))
        + contract("i,j,ij->", shift, shift, stress)
    )
    trace = contract("ij,ij->", inverse, stress) - normal_stress / lapse**2
    matter = -8 * np.pi * lapse * (stress - metric * trace / 2)
    squares = contract("kl,kl->", inverse, curvature) * curvature - 2 * contract(
        "ik,kl,lj->ij", curvature, inverse, curvature
    )
    return (
        (dragged(metric) - 2 * lapse * curvature)[INSIDE],
        (dragged(curvature) - hessian + lapse * (ricci + squares) + matter)[INSIDE],
        matter[INSIDE],
    )


@pytest.mark.parametrize("cosmological_constant", [0.0, 0.003, -0.003])
def test_a_charged_trumpet_in_a_fluid_is_stationary(isobh, tmp_path, cosmological_constant):
    sizes = []
    for stride in (1, 2):
        spacing, name = 1 / (32 * stride), f"stride{stride}"
        text = PARFILE.format(spacing=spacing, cosmological_constant=cosmological_constant)
        (tmp_path / f"{name}.toml").write_text(text)
        isobh("generate", f"{name}.toml", "--output", name)
        rates = time_derivatives(load(tmp_path / name), spacing)
        sizes.append([np.abs(rate[..., ::stride, ::stride, ::stride]).max() for rate in rates])

    coarse, fine = np.array(sizes)
    assert np.log2(coarse[:2] / fine[:2]) == pytest.approx([4, 4], abs=0.1)
    # What is left is far below the matter's share, so an error in that would show.
    assert fine[1] < 1e-2 * fine[2]
