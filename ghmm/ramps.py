"""Lets a linear model bend: turns raw measures into piecewise linear columns."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np

from ghmm.arrays import Floats, require
from ghmm.kernels.states import ramps


class Ramps:
    """Picks and bends the columns `raw_names` according to `knots`.

    A measure with knots (a, b, c) gives the columns `name:a..b` and `name:b..c`, each rising from 0 to 1 over its
    range. One with no knots is passed on as it is, and one that `knots` does not name is dropped.
    """

    def __init__(self, raw_names: Sequence[str], knots: Mapping[str, Sequence[float]]) -> None:
        names = []
        columns = []
        for name, points in knots.items():
            source = raw_names.index(name)
            if not points:
                names.append(name)
                columns.append((source, -np.inf, np.inf, 1.0))
            for low, high in pairwise(points):
                require(low < high, f"the knots of {name} must rise")
                names.append(f"{name}:{low:g}..{high:g}")
                columns.append((source, low, high, 1 / (high - low)))
        self.names = tuple(names)
        table = np.array(columns, np.float32).reshape(-1, 4).T.copy()
        self._arrays = (table[0].astype(np.int32), table[1], table[2], table[3])

    def __call__(self, *blocks: Floats) -> Floats:
        """The columns `names`, from contiguous float32 vectors and matrices that hold `raw_names` side by side."""
        return ramps(list(blocks), *self._arrays)
