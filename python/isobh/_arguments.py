"""Arguments in the form that the compiled module takes."""

from __future__ import annotations

import operator
from typing import TYPE_CHECKING, SupportsIndex

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import ArrayLike, NDArray


def flat(**arrays: ArrayLike) -> tuple[tuple[int, ...], list[NDArray[np.float64]]]:
    """The shape to which `arrays` broadcast, and each as one row of doubles.

    Contiguous doubles are not copied.
    """
    # The command starts faster without NumPy.
    import numpy as np

    doubles = []
    for name, values in arrays.items():
        if np.ma.is_masked(values):
            raise ValueError(f"{name} has masked values; fill or compress it first")
        array = np.asarray(values)
        try:
            # Objects, such as fractions, have to convert themselves.
            doubles.append(
                array.astype(
                    float, casting="unsafe" if array.dtype == object else "same_kind", copy=False
                )
            )
        except (TypeError, OverflowError) as error:
            raise ValueError(f"{name} must hold real numbers: {error}") from None
    shape = np.broadcast_shapes(*(array.shape for array in doubles))
    rows = [np.require(np.broadcast_to(array, shape), requirements=["C", "A"]) for array in doubles]
    return shape, [row.ravel() for row in rows]


def count(name: str, value: SupportsIndex) -> int:
    """`value`, which would be an OverflowError in the compiled module if it were out of range."""
    whole = operator.index(value)
    if not 0 <= whole < 2**63:
        raise ValueError(f"{name} is {whole}; it must be a whole number, 0 or more")
    return whole
