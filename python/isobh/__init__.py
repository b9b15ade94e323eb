"""Initial data for numerical relativity: black holes that spin and orbit, with charge and matter.

`load` reads a parameter file, or a dict of the same shape. Its `Data` can be inspected, sampled
and written, and `check` measures the constraints of the files.

>>> import isobh
>>> data = isobh.load({"spacetime": {"mass": 2}})
>>> data.inspect()["r_plus"]
4.0

Results have the bits of the `isobh` command's. Bad input raises `ValueError` with the command's
message, trouble with a file raises `OSError`, and doubts about the data are a `DataWarning`.
"""

from __future__ import annotations

import json
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from isobh import _native
from isobh._arguments import count, flat
from isobh._remarks import DataWarning

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import ArrayLike, NDArray

__all__ = ["Data", "DataWarning", "check", "load"]
__version__: str = _native.VERSION


def load(
    source: str | os.PathLike[str] | Mapping[str, Any],
    overrides: Mapping[str, Any] | None = None,
) -> Data:
    """Reads a parameter file, a Cactus file that sets up TwoPunctures, or a dict of sections.

    `overrides` changes keys as the command's `--set` does. Each key is checked here, and what
    they mean together by the first call that needs it.

    >>> load({"spacetime": {"mass": 1}}, {"spacetime.charge": 0.6})
    <isobh.Data: spacetime={'charge': 0.6, 'mass': 1.0}>
    >>> load({"spacetime": {"mas": 1}})
    Traceback (most recent call last):
    ValueError: the parameters: spacetime.mas = 1: unknown key; did you mean mass?
    """
    return Data(source, overrides)


class Data:
    """The initial data of one parameter file, as `load` returns them.

    They never change, threads may share them, and they can be pickled. Punctures are solved for
    once, by the first call that needs them, and again in each process.
    """

    def __init__(
        self,
        source: str | os.PathLike[str] | Mapping[str, Any],
        overrides: Mapping[str, Any] | None = None,
    ) -> None:
        if isinstance(source, Mapping):
            self._data = _native.Data.from_mapping(source, overrides or {})
        else:
            self._data = _native.Data.from_file(os.fsdecode(source), overrides or {})

    @property
    def parameters(self) -> dict[str, Any]:
        """A dict that `load` turns into the same data, with the defaults spelled out.

        >>> load({"spacetime": {"mass": 1}}).parameters["slice"]["kind"]
        'wormhole'
        """
        return json.loads(self._data.parameters)

    def inspect(self) -> dict[str, Any]:
        """Horizons, masses and all else that `isobh inspect --json` prints.

        >>> holes = [{"bare_mass": 0.5, "center": [x, 0, 0]} for x in (-2, 2)]
        >>> report = load({"hole": holes}).inspect()
        >>> round(report["holes"][0]["puncture_mass"], 9), report["common_horizon"]
        (0.53125, None)
        """
        return json.loads(self._data.inspect())

    def profile(
        self,
        rho: ArrayLike,
        *,
        derivatives: bool = False,
        method: Literal["patches", "newton"] = "patches",
    ) -> dict[str, NDArray[Any]]:
        """The columns of `isobh profile` for a spherical hole, in the shape of `rho`.

        `rho` is the isotropic radius. `derivatives` adds `d_NAME` and `d2_NAME`, and "newton"
        finds r(ρ) without the series that `generate` uses.

        >>> load({"spacetime": {"mass": 1}}).profile([0.5, 2])["r"]
        array([2.   , 3.125])
        """
        if method not in ("patches", "newton"):
            raise ValueError(f'the method is {method!r}; it must be "patches" or "newton"')
        shape, [row] = flat(rho=rho)
        columns = self._data.profile(row, method == "newton", bool(derivatives))
        return {
            name: (values != 0 if is_flag else values).reshape(shape)
            for name, values, is_flag in columns
        }

    def sample(
        self,
        x: ArrayLike,
        y: ArrayLike,
        z: ArrayLike,
        fields: str | Iterable[str] | None = None,
    ) -> dict[str, NDArray[np.float64]]:
        """The Cartesian fields at the points (x, y, z), which broadcast against each other.

        The names are those of `isobh sample`: `conformal_factor`, `gxx`…, `kxx`…, `alp`,
        `betax`…, `eTtt`…, `areal_radius`, `energy_density` and `Ex`…. The default is all of them.

        >>> load({"spacetime": {"mass": 2}}).sample([1, 2], 0, 0, fields=["gxx"])
        {'gxx': array([16.    ,  5.0625])}
        """
        import numpy as np

        asked = [fields] if isinstance(fields, str) else [] if fields is None else list(fields)
        names = _native.Data.field_names(asked) if asked or fields is None else []
        shape, points = flat(x=x, y=y, z=z)
        values = {name: np.empty(points[0].size) for name in names}
        if values:
            self._data.sample(points, list(values), list(values.values()))
        return {name: row.reshape(shape) for name, row in values.items()}

    def generate(
        self, directory: str | os.PathLike[str] | None = None, force: bool = False
    ) -> Path:
        """Writes the files of `isobh generate`, all or none, and returns their folder.

        The default folder is `output.directory`, or else the parameter file's stem. With `force`,
        the files replace those of an earlier run.

        >>> grid = {"lower": [-4] * 3, "upper": [4] * 3, "spacing": 0.25}
        >>> data = load({"spacetime": {"mass": 2}, "slice": {"kind": "trumpet"}, "grid": grid})
        >>> folder = data.generate("hole")
        >>> (folder / "admbase-metric.h5").exists(), check(folder)["verdict"]
        (True, 'pass')
        """
        folder = None if directory is None else os.fsdecode(directory)
        return self._data.generate(folder, bool(force))

    def convergence(self, spacing: float | None = None, halvings: int = 2) -> dict[str, Any]:
        """The residuals as `spacing` is halved, as `isobh check --convergence --json` prints them.

        >>> load({"spacetime": {"mass": 1, "charge": 0.5}}).convergence(1 / 16)["verdict"]
        'pass'
        """
        return json.loads(self._data.convergence(spacing, count("halvings", halvings)))

    def __getstate__(self) -> tuple[str, Path | None]:
        return self._data.text, self._data.path

    def __setstate__(self, state: tuple[str, Path | None]) -> None:
        self._data = _native.Data.from_text(*state)

    def __repr__(self) -> str:
        parameters, path = self.parameters, self._data.path
        if parameters.get("slice", {}).get("kind") == "trumpet":
            parameters["kind"] = "trumpet"
        shown = [name for name in ("spacetime", "hole", "orbit", "kind") if name in parameters]
        physics = ", ".join(f"{name}={_without_zeros(parameters[name])!r}" for name in shown)
        return f"<isobh.Data{f' from {path}' if path else ''}: {physics}>"


def check(
    path: str | os.PathLike[str],
    *,
    order: int = 4,
    inner_radius: float | None = None,
    outer_radius: float | None = None,
    center: ArrayLike | None = None,
    tolerance: float | None = None,
    iteration: int | None = None,
    levels: Iterable[int] = (),
    write: str | os.PathLike[str] | None = None,
) -> dict[str, Any]:
    """Measures the constraints of a folder or a file, as `isobh check --json` does.

    The keywords are the command's options. Wrong data raise nothing: the report's "verdict" is
    "pass", "fail" or "inconclusive", and "reasons" says why.

    >>> grid = {"lower": [-4] * 3, "upper": [4] * 3, "spacing": 0.25}
    >>> data = load({"spacetime": {"mass": 2}, "slice": {"lapse": "one"}, "grid": grid})
    >>> report = check(data.generate("hole"), order=8)
    >>> report["verdict"], round(report["mass"]["adm"], 3)
    ('pass', 2.0)
    """
    report = _native.check(
        os.fsdecode(path),
        str(order),
        inner_radius,
        outer_radius,
        None if center is None else flat(center=center)[1][0].tolist(),
        tolerance,
        None if iteration is None else count("the iteration", iteration),
        [count("a level", level) for level in levels],
        None if write is None else os.fsdecode(write),
    )
    return json.loads(report)


def _without_zeros(value: Any) -> Any:
    """`value` without the keys that only say that a hole has no charge, Λ or offset."""
    if isinstance(value, list):
        return [_without_zeros(each) for each in value]
    if not isinstance(value, dict):
        return value
    defaults = [("charge", 0), ("cosmological_constant", 0), ("center", [0, 0, 0])]
    return dict(item for item in value.items() if item not in defaults)
