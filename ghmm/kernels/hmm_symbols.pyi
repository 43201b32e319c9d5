from collections.abc import Mapping, Sequence
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

_Item = TypeVar("_Item")

def encode(
    sequences: list[Sequence[_Item]], ids_by_symbol: Mapping[_Item, int]
) -> tuple[NDArray[np.intc], NDArray[np.intp]]:
    """The ids end to end, and the bounds of each str, list or tuple. An unseen symbol gets len(ids_by_symbol)."""

def decode(items: tuple[_Item, ...], ids: NDArray[np.intc], start: int, end: int) -> list[_Item]:
    """[items[i] for i in ids[start:end]], with no check of bounds."""
