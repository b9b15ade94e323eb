"""Reads isobh's Carpet output with kuibit and with h5py, and prints it along the x axis.

isobh generate parfiles/charged_kiselev.toml
python examples/read_output.py charged_kiselev
"""

import argparse
from pathlib import Path

import h5py
import numpy as np
from kuibit.simdir import SimDir


def print_with_kuibit(directory: Path) -> None:
    """kuibit picks the finest level that holds each point."""
    fields = SimDir(str(directory)).gridfunctions.xyz
    metric, lapse = fields["gxx"][0], fields["alp"][0]
    print("x gxx alp")
    for x in (0.25, 0.5, 1.0, 2.0, 3.0):
        point = np.array([x, 0.0, 0.0])
        print(x, float(metric(point)), float(lapse(point)))


def print_with_h5py(directory: Path) -> None:
    """A dataset is one box, indexed [z, y, x]; its attributes are in x, y, z order."""
    with h5py.File(directory / "admbase-lapse.h5") as file:
        for name, dataset in file.items():
            if name.startswith("ADMBASE::alp"):
                first = dataset.attrs["origin"]
                last = first + dataset.attrs["delta"] * (np.array(dataset.shape[::-1]) - 1)
                print(f"level {dataset.attrs['level']} spans {first} to {last}")


def main() -> None:
    parser = argparse.ArgumentParser(description="Print isobh's output along the x axis.")
    parser.add_argument("directory", type=Path, help="the folder that isobh generate wrote")
    directory = parser.parse_args().directory
    print_with_kuibit(directory)
    print_with_h5py(directory)


if __name__ == "__main__":
    main()
