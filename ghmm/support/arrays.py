"""Array types, and checks for arrays that come from a file."""

from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from ghmm.support.checks import require

Ints = NDArray[np.int32]
Floats = NDArray[np.float32]
Doubles = NDArray[np.float64]
Octets = NDArray[np.uint8]
Uints = NDArray[np.uint32]

# JSON values with numpy arrays among the leaves: the form in which things are saved and pickled.
Tree = dict[str, Any]

_LARGEST_SCORE = 1e6


def require_array(array: object, name: str, dtype: DTypeLike, *shape: int | None) -> None:
    """Checks an array's type and shape; None in `shape` stands for any length."""
    require(
        isinstance(array, np.ndarray)
        and array.dtype == dtype
        and array.ndim == len(shape)
        and all(want in (None, got) for want, got in zip(shape, array.shape, strict=True)),
        f"{name} has the wrong type or shape",
    )


def require_offsets(offsets: Ints, name: str, rows: int | None, total: int) -> None:
    """Checks that `offsets` cut `total` items into `rows` rows."""
    require_array(offsets, name, np.int32, None if rows is None else rows + 1)
    in_order = len(offsets) and offsets[0] == 0 and offsets[-1] == total and (offsets[:-1] <= offsets[1:]).all()
    require(in_order, f"{name} are out of order")


def require_scores(scores: Any, name: str) -> None:
    """Checks that numbers are small enough for any sum of them to stay finite."""
    require((np.abs(scores) <= _LARGEST_SCORE).all(), f"{name} must be numbers between -1e6 and 1e6")
