import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float64]
_Ids = NDArray[np.intc]

class Trellis:
    """Tables and scratch space for one caller. Sequence i is symbols[bounds[i]:bounds[i + 1]]."""

    def __init__(self, moves: _Floats, log_moves: _Floats, log_emit: _Floats, log_final: _Floats) -> None: ...
    def forward(self, symbols: _Ids) -> float:
        """The log likelihood, summed from the left."""

    def backward(self, symbols: _Ids) -> float:
        """The log likelihood, summed from the right."""

    def expect(
        self,
        symbols: _Ids,
        bounds: NDArray[np.intp],
        weights: _Floats,
        bins: _Ids,
        state_counts: _Floats,
        move_counts: _Floats | None,
    ) -> _Floats:
        """Each log likelihood. Adds the posteriors at t to state_counts[bins[t]], and to move_counts[context, next]."""

    def viterbi(self, symbols: _Ids, bounds: NDArray[np.intp]) -> tuple[_Ids, _Floats]:
        """The best state at each place, and each path's log probability."""
