"""Up to three word ids as one integer, so that numpy can sort and search n-grams."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

ID_BITS = 21
ID_LIMIT = 1 << ID_BITS  # every word id must be below this


def pack(columns: Iterable[NDArray[np.integer[Any]]]) -> NDArray[np.int64]:
    """The key of each n-gram, from columns of ids, oldest word first. Keys sort as the n-grams do."""
    rest = iter(columns)
    keys = next(rest).astype(np.int64)
    for column in rest:
        keys <<= ID_BITS
        keys |= column
    return keys


def unpack(keys: NDArray[np.int64], order: int) -> NDArray[np.int32]:
    """One row of word ids for each key."""
    ids = np.empty((len(keys), order), np.int32)
    for place in range(order):
        ids[:, place] = (keys >> (ID_BITS * (order - 1 - place))) & (ID_LIMIT - 1)
    return ids


def history_keys(keys: NDArray[np.int64]) -> NDArray[np.int64]:
    """The key of each n-gram without its last word."""
    return keys >> ID_BITS


def suffix_keys(keys: NDArray[np.int64], order: int) -> NDArray[np.int64]:
    """The key of each n-gram without its first word."""
    mask = (1 << (ID_BITS * (order - 1))) - 1
    return keys & mask
