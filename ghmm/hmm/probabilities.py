"""Tables of probabilities: checking them, and estimating them from counts.

A transition table has order + 1 axes. Each ends with one extra index, the boundary: the start of the sequence in a
history, and its end as an outcome. An emission table ends with one extra column, for any unseen symbol.
"""

import math
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import NamedTuple, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ghmm.errors import GhmmError
from ghmm.kernels import hmm_symbols

Floats = NDArray[np.float64]
Item = TypeVar("Item", bound=Hashable)

MAX_TRELLIS_CELLS = 1 << 28  # 2 GB
MAX_TABLE_CELLS = 1 << 25  # a table is held five times over: as given, and both ways round, plain and in logs
_SUM_TOLERANCE = 0.011  # lets 0.33, 0.33, 0.33 through


class EncodedSequences(NamedTuple):
    """Sequences of ids, end to end: sequence i is ids[bounds[i]:bounds[i + 1]]."""

    ids: NDArray[np.intc]
    bounds: NDArray[np.intp]


def as_sequence(items: Iterable[Item]) -> Sequence[Item]:
    """`items` as a str, list or tuple. One that is already is not copied."""
    if type(items) in (str, list, tuple):
        return cast(Sequence[Item], items)
    if isinstance(items, np.ndarray) and items.ndim == 1 and items.dtype.kind in "iuU":
        return cast(list[Item], items.tolist())  # many times as fast as making a numpy scalar of each
    return list(items)


def encode(sequences: Iterable[Iterable[Item]], index: Mapping[Item, int]) -> EncodedSequences:
    """The items' ids in `index`; an item outside it gets len(index)."""
    return EncodedSequences(*hmm_symbols.encode(list(map(as_sequence, sequences)), index))


def numbered(items: Iterable[Item]) -> dict[Item, int]:
    """An id for each distinct item, in order of first appearance."""
    return {item: number for number, item in enumerate(dict.fromkeys(items))}


def logs(table: Floats) -> Floats:
    """Logs, with -inf for a zero."""
    with np.errstate(divide="ignore"):
        return np.log(table)


def normalized(counts: Floats, fallback: Floats | float = 0.0) -> Floats:
    """Rows that sum to 1. A row without counts is taken from `fallback`."""
    totals = counts.sum(-1, keepdims=True)
    return np.where(totals > 0, counts / np.where(totals > 0, totals, 1), fallback)


def numeric(name: str, values: ArrayLike) -> Floats:
    """`values` as an array of floats."""
    try:
        return np.asarray(values, np.float64, order="C")
    except (TypeError, ValueError, OverflowError):
        raise GhmmError(f"the {name} are not a table of numbers") from None


def checked(name: str, values: ArrayLike, shape: tuple[int, ...], row_name: Callable[[list[int]], str] = str) -> Floats:
    """A read-only copy of a table whose rows each sum to 1, but for rounding, or are all zero."""
    table = numeric(name, values)
    if table.shape != shape:
        raise GhmmError(f"the {name} have shape {table.shape}, not {shape}")
    if len(wrong := np.argwhere(~((table >= 0) & (table <= 1 + _SUM_TOLERANCE)).all(-1))):
        raise GhmmError(f"the {name} of {row_name(wrong[0].tolist())} are not all between 0 and 1")
    totals = table.sum(-1)
    if len(wrong := np.argwhere((totals > 0) & (abs(totals - 1) > _SUM_TOLERANCE))):
        raise GhmmError(f"the {name} of {row_name(wrong[0].tolist())} sum to {totals[tuple(wrong[0])]:.4g}, not 1")
    table = np.where(abs(totals - 1)[..., None] > 1e-9, normalized(table), table)
    table.flags.writeable = False
    return table


def zeros(shape: tuple[int, ...]) -> Floats:
    """An empty table, unless it would be too large to work with."""
    if math.prod(shape) > MAX_TABLE_CELLS:
        raise GhmmError(f"too many states or symbols: a table of {' × '.join(map(str, shape))} is too large")
    return np.zeros(shape)


def check_smoothing(smoothing: float) -> None:
    """Refuses a count that would not give probabilities."""
    if not 0 <= smoothing < 1e100:
        raise GhmmError(f"smoothing must be a number from 0 up, not {smoothing}")


def count_transitions(
    paths: EncodedSequences, states: int, order: int, end: bool, smoothing: float, weights: Floats | None = None
) -> Floats:
    """The transition table estimated from paths of state ids, each counted `weights` times.

    With `end`, stopping is an outcome too. `smoothing` is added to each count of order 1.
    """
    if order not in (1, 2):
        raise GhmmError(f"the order must be 1 or 2, not {order!r}")
    check_smoothing(smoothing)
    counts = zeros((states + 1,) * (order + 1))
    # Each path becomes `order` starts, itself, and an end.
    padded = np.insert(paths.ids, np.repeat(paths.bounds, order + 1)[1:-order], states)
    lengths = np.diff(paths.bounds) + 1
    path_of_ngram = np.repeat(np.arange(len(lengths)), lengths)
    ngram_starts = np.arange(len(path_of_ngram)) + order * path_of_ngram
    np.add.at(
        counts,
        tuple(padded[ngram_starts + i] for i in range(order + 1)),
        1 if weights is None else weights[path_of_ngram],
    )

    allowed = np.append(np.ones(states), 1.0 if end else 0.0)
    counts *= allowed
    table = normalized((counts.sum(0) if order == 2 else counts) + smoothing * allowed)
    if order == 2:
        # Witten-Bell: P(k | h) = (count(h, k) + T(h) * P1(k)) / (count(h) + T(h)), for T(h) distinct outcomes of h.
        distinct_outcomes = np.maximum(np.count_nonzero(counts, axis=-1, keepdims=True), 1) if smoothing else 0
        table = normalized(counts + distinct_outcomes * table)
        table[:states, states] = 0  # the start never follows a state
    return table


def converged(history: Sequence[float], tolerance: float) -> bool:
    """Whether the last round of EM moved the log likelihood by less than `tolerance` times its size."""
    return len(history) > 1 and abs(history[-1] - history[-2]) < tolerance * abs(history[-2])


def reestimated(table: Floats, counts: Floats, smoothing: float) -> Floats:
    """The M step. A zero stays zero, and a row that was never reached stays as it is."""
    return normalized(np.where(table > 0, counts + smoothing, 0), table)


def stop_weights(transitions: Floats) -> Floats:
    """The weight of stopping after each history, flattened: 1 everywhere if there is no end state."""
    ends = transitions[..., -1].ravel()
    return ends if ends.any() else np.ones_like(ends)
