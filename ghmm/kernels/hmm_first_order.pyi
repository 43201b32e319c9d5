import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float64]
_Ids = NDArray[np.intc]
_Tables = tuple[int, _Floats, _Floats, _Floats, _Floats]  # a named tuple with the fields of the header's Tables

MIN_PROBABILITY: float

def viterbi(
    log_tables: _Tables, symbols: _Ids, bounds: NDArray[np.intp], portable: bool = False
) -> tuple[_Ids, _Floats]:
    """The best state at each position, and each path's log probability."""

def expect(
    tables: _Tables,
    symbols: _Ids,
    bounds: NDArray[np.intp],
    weights: _Floats,
    count_rows: _Ids,
    state_counts: _Floats,
    transition_counts: _Floats | None,
    portable: bool = False,
) -> _Floats:
    """Like `hmm.Trellis.expect`, but a sequence that must be redone in logs adds nothing and gets NaN."""
