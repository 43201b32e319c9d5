import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float64]
_Ids = NDArray[np.intc]

def align(
    typing: _Floats,
    inserting: _Floats,
    typed: _Ids,
    typed_bounds: NDArray[np.intp],
    intended: _Ids,
    intended_bounds: NDArray[np.intp],
    weights: _Floats | None = None,
    typing_counts: _Floats | None = None,
    inserting_counts: _Floats | None = None,
) -> _Floats:
    """log P(typed | intended) of each pair, over all alignments. With weights, adds to both tables of counts."""

def decode(
    log_transitions: _Floats,
    log_stop: _Floats,
    typing: _Floats,
    inserting: _Floats,
    typed: _Ids,
    max_drops: int,
    beam: float,
) -> tuple[list[int], float]:
    """The intended letters on the best path, and its log probability. Paths that trail by `beam` are pruned."""
