"""Declares feature columns once, and computes them all in one call: a numpy call for each would outweigh a query."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ghmm.kernels.ramps import Program
from ghmm.support.arrays import Floats
from ghmm.support.checks import require

Formula = tuple[str, str, str] | tuple[str, str, int, int]

_MAX_KNOTS = 32
_OPERATIONS = ("&", "+", "-", "*")


class Ramps:
    """Picks and bends the measures `raw_names`, and those `derived` from them, according to `knots`.

    A measure with knots (a, b, c) gives the columns `name:a..b` and `name:b..c`, each rising by 1 over its range,
    which lets a linear model bend. A measure of 0 gives columns of 0, so that it has no share in an explanation.
    One with no knots is passed on as it is; one that `knots` lacks is dropped.

    A derived measure is `(a, "+", b)`, `(a, "-", b)` or `(a, "*", b)` of earlier measures, or `(a, "&", mask, value)`,
    which is 1 where `a & mask == value`. Each column's name begins with `prefix`.
    """

    def __init__(
        self,
        raw_names: Sequence[str],
        knots: Mapping[str, Sequence[float]],
        derived: Mapping[str, Formula] | None = None,
        prefix: str = "",
    ) -> None:
        measures = [*raw_names, *(derived or ())]
        steps = []
        for first, operation, second, *value in (derived or {}).values():
            operand = measures.index(second) if isinstance(second, str) else second
            steps.append((_OPERATIONS.index(operation), measures.index(first), operand, sum(value)))
        names = []
        columns = []
        for name, points in knots.items():
            source = measures.index(name)
            require(len(points) <= _MAX_KNOTS, f"{name} may have {_MAX_KNOTS} knots at most")
            if not points:
                names.append(prefix + name)
                columns.append((source, -np.inf, np.inf, 1.0))
            for low, high in pairwise(points):
                require(low < high, f"the knots of {name} must rise")
                names.append(f"{prefix}{name}:{low:g}..{high:g}")
                columns.append((source, low, high, 1 / (high - low)))
        self.names = tuple(names)
        sources, lows, highs, scales = np.array(columns, np.float32).reshape(-1, 4).T.copy()
        self._program = Program(len(raw_names), steps, sources.astype(np.int32), lows, highs, scales)

    def __call__(self, *blocks: NDArray[Any]) -> Floats:
        """The columns `names`, from contiguous float32, int32 or uint8 arrays that hold `raw_names` side by side."""
        return self._program.run(blocks)
