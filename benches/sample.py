"""Times the Python package on the million points of kernels.rs, and prints JSON for run.py."""

import json
import timeit
from pathlib import Path

import numpy as np

import isobh

data = isobh.load(Path(__file__).with_name("benchmark.toml"))
x, y, z = (16 * (np.arange(1_000_000) * np.sqrt(prime) % 1) - 8 for prime in (2, 3, 5))


def milliseconds(fields: list[str] | None) -> float:
    return 1e3 * min(timeit.repeat(lambda: data.sample(x, y, z, fields), number=1, repeat=60))


print(json.dumps({"one_field_ms": milliseconds(["gxx"]), "all_fields_ms": milliseconds(None)}))
