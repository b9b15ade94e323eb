"""The binding energy of an orbiting binary, with and without halos. Writes binding_energy.png."""

import warnings
from typing import Any

import numpy as np
from matplotlib.figure import Figure

import isobh

# With matter the orbit is right to Newtonian order only, which each call would say.
warnings.filterwarnings("ignore", category=isobh.DataWarning)

# A Hernquist halo with the scale 2 and about a tenth of its hole's mass.
HALO = {"density": "0.05 * 2 * (1 - 2*mass/r) / (2*pi * r * (r + 2)^3)"}


def binding_energy(hole: dict[str, Any], separation: float) -> float:
    """The ADM mass of two such holes, over that of the same two far apart and at rest, less 1."""
    binary = isobh.load({"hole": [hole, hole], "orbit": {"separation": separation}}).inspect()
    # Pulling them apart changes neither the horizons' areas nor the halos' masses.
    halo = isobh.load({"spacetime": hole}).inspect()["adm_mass"] - hole["mass"]
    apart = sum(each["horizon"]["irreducible_mass"] + halo for each in binary["holes"])
    return binary["adm_mass"] / apart - 1


separations = np.geomspace(8, 64, 7)
figure = Figure(figsize=(6, 4), layout="constrained")
axes = figure.subplots()
axes.plot(separations, -1 / (8 * separations), ":", color="gray", label="Newton, in vacuum")
holes: dict[str, dict[str, Any]] = {"vacuum": {"mass": 0.5}, "halos": {"mass": 0.5, "halo": HALO}}
for name, hole in holes.items():
    energies = [binding_energy(hole, separation) for separation in separations]
    axes.plot(separations, energies, "o-", label=name)
    for separation, energy in zip(separations, energies):
        print(name, f"{separation:.6f}", energy)

axes.set(xlabel="separation / mass of the two holes", ylabel="binding energy / total mass")
axes.legend(frameon=False)
figure.savefig("binding_energy.png", dpi=110)
