"""Data frames and series, recognised by their attributes so that pandas, Polars and Arrow need not be imported."""

import math
from collections.abc import Iterable
from typing import Any


def is_frame(value: object) -> bool:
    """Whether `value` is a data frame, an Arrow table or an array of two dimensions."""
    return len(getattr(value, "shape", ())) == 2


def is_series(value: object) -> bool:
    """Whether `value` is a pandas series."""
    return hasattr(value, "iloc") and not is_frame(value)


def is_missing(value: Any) -> bool:
    """Whether `value` is None, NaN, or pandas' NA or NaT."""
    if isinstance(value, float):
        return math.isnan(value)
    return value is None or type(value).__name__ in ("NAType", "NaTType")


def frame_columns(frame: Any) -> list[Iterable[Any]]:
    """The values in each column of anything that `is_frame`."""
    indices = range(frame.shape[1])
    if hasattr(frame, "iloc"):
        return [frame.iloc[:, index] for index in indices]
    if hasattr(frame, "column_names"):
        return [frame.column(index).to_pylist() for index in indices]
    return [frame[:, index] for index in indices]


def as_counts(series: Any) -> dict[Any, float] | None:
    """A series of numbers indexed by texts, such as `value_counts()` gives, as a dict. None for anything else."""
    if not is_series(series) or series.dtype.kind not in "iuf":
        return None
    # The value_counts() of a frame of one column has tuples of one text as its index.
    texts = [label[0] if isinstance(label, tuple) and len(label) == 1 else label for label in series.index]
    if not any(isinstance(text, str) for text in texts):
        return None
    counts: dict[Any, float] = {}
    for text, count in zip(texts, series.tolist(), strict=True):
        counts[text] = counts.get(text, 0) + count
    return counts
