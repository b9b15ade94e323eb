"""How a Kiselev fluid moves the horizon and the shadow of a hole. Writes scan_fluid.png."""

import numpy as np
from matplotlib.figure import Figure

import isobh

figure = Figure(figsize=(8, 3.4), layout="constrained")
horizon, shadow = figure.subplots(1, 2)
strengths = np.linspace(-0.3, 0.3, 13)
print("w K horizon shadow")
for w in ["1/10", "1/3", "2/3"]:
    holes = [{"spacetime": {"mass": 1, "fluid": [{"w": w, "K": K}]}} for K in strengths]
    reports = [isobh.load(hole).inspect() for hole in holes]
    horizon.plot(strengths, [report["r_plus"] for report in reports], label=f"w = {w}")
    shadow.plot(strengths, [report["shadow_radius"] for report in reports])
    for K, report in zip(strengths, reports):
        print(w, f"{K:.2f}", report["r_plus"], report["shadow_radius"])

horizon.set(xlabel="the fluid's strength K, for M = 1", ylabel="horizon radius / M")
shadow.set(xlabel="the fluid's strength K, for M = 1", ylabel="shadow radius / M")
horizon.legend(frameon=False)
figure.savefig("scan_fluid.png", dpi=110)
