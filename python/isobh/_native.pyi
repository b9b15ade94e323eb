import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, TypeAlias, final

import numpy as np
from numpy.typing import NDArray

__all__ = ["VERSION", "Data", "check", "main"]

_Path: TypeAlias = str | os.PathLike[str]
_Array: TypeAlias = NDArray[np.float64]

VERSION: str

@final
class Data:
    @staticmethod
    def from_file(path: _Path, changes: Mapping[str, Any]) -> Data: ...
    @staticmethod
    def from_mapping(keys: Mapping[str, Any], changes: Mapping[str, Any]) -> Data: ...
    @staticmethod
    def from_text(text: str, path: _Path | None) -> Data: ...
    @staticmethod
    def field_names(names: Sequence[str]) -> list[str]: ...
    @property
    def text(self) -> str: ...
    @property
    def path(self) -> Path | None: ...
    @property
    def parameters(self) -> str: ...
    def inspect(self) -> str: ...
    def convergence(self, spacing: float | None, halvings: int) -> str: ...
    def profile(
        self, rho: _Array, newton: bool, derivatives: bool
    ) -> list[tuple[str, _Array, bool]]: ...
    def sample(
        self, points: Sequence[_Array], names: Sequence[str], values: Sequence[_Array]
    ) -> None: ...
    def generate(self, directory: _Path | None, force: bool) -> Path: ...

def check(
    path: _Path,
    order: str,
    inner_radius: float | None,
    outer_radius: float | None,
    center: Sequence[float] | None,
    tolerance: float | None,
    iteration: int | None,
    levels: Sequence[int],
    write: _Path | None,
) -> str: ...
def main(arguments: Sequence[str]) -> int: ...
