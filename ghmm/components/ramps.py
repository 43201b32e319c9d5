"""Feature columns declared as tuples of strings. `Formulas` does the same with expressions."""

import operator
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ghmm.components.expressions import BitTest, Measures
from ghmm.components.formulas import Formula, Formulas
from ghmm.support.arrays import Floats

_ARITHMETIC = {"+": operator.add, "-": operator.sub, "*": operator.mul}


class Ramps:
    """Piecewise linear columns from arrays of measures.

    Args:
        raw_names: The name of each column of the arrays that it is called with.
        knots: The measures to give, each with its knots as in `Formula`.
        derived: Further measures: `(a, "+", b)`, `(a, "-", b)` or `(a, "*", b)` of earlier ones, or
            `(a, "&", mask, value)`, which is 1 where `a & mask == value`.
        prefix: Put before the name of each column.
    """

    def __init__(
        self,
        raw_names: Sequence[str],
        knots: Mapping[str, Sequence[float]],
        derived: Mapping[str, tuple[Any, ...]] | None = None,
        prefix: str = "",
    ) -> None:
        raw = Measures(raw_names, np.asarray)
        measures = {name: raw[name] for name in raw_names}
        for name, (first, operation, *rest) in (derived or {}).items():
            if operation == "&":
                measures.setdefault(name, BitTest(measures[first], *rest))
            else:
                measures.setdefault(name, _ARITHMETIC[operation](measures[first], measures[rest[0]]))
        formulas = Formulas([Formula(name, measures[name], knots=knots[name]) for name in knots], prefix=prefix)
        self.names = formulas.names
        self._program = formulas.compile([raw])

    def __call__(self, *blocks: NDArray[Any]) -> Floats:
        """The columns `names`, from contiguous float32, int32 or uint8 arrays that hold `raw_names` side by side."""
        return self._program.run(list(blocks), len(blocks[0]))
