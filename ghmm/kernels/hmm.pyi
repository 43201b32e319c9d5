import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float64]
_Ids = NDArray[np.intc]

class Trellis:
    """Tables and scratch space for one caller. Sequence i is symbols[bounds[i]:bounds[i + 1]]."""

    def __init__(
        self, transitions: _Floats, log_transitions: _Floats, log_emissions: _Floats, log_stop: _Floats
    ) -> None: ...
    def forward(self, symbols: _Ids) -> float:
        """The log likelihood, summed from the left."""

    def backward(self, symbols: _Ids) -> float:
        """The log likelihood, summed from the right."""

    def expect(
        self,
        symbols: _Ids,
        bounds: NDArray[np.intp],
        weights: _Floats,
        count_rows: _Ids,
        state_counts: _Floats,
        transition_counts: _Floats | None,
    ) -> _Floats:
        """The E step. Returns each log likelihood; a sequence of weight 0 is skipped.

        Adds the weighted posteriors at t to state_counts[count_rows[t]], and to transition_counts[history, next].
        """

    def viterbi(self, symbols: _Ids, bounds: NDArray[np.intp]) -> tuple[_Ids, _Floats]:
        """The best state at each position, and each path's log probability."""
