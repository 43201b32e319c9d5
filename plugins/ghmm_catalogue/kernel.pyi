import numpy as np
from numpy.typing import NDArray

_Ints = NDArray[np.int32]
_Floats = NDArray[np.float32]
_Pairs = tuple[_Ints, _Ints, _Floats, _Floats, _Floats]

class CatalogueIndex:
    def __init__(self, entry_of: _Ints, families: _Ints, measures: _Floats, near: _Pairs, adjacent: _Pairs) -> None: ...
    def measure(self, tokens: _Ints, starts: _Ints, spans: _Ints, offsets: _Ints, words: _Ints) -> _Floats: ...
    def rivals(
        self, tokens: _Ints, marks: _Ints, editable: int, offsets: _Ints, words: _Ints, limits: tuple[float, ...]
    ) -> tuple[_Ints, _Ints] | None: ...
    def unpaired(self, tokens: _Ints, marks: _Ints, editable: int, lengths: _Ints, shortest: int) -> _Ints: ...
    def suspects(
        self,
        tokens: _Ints,
        general_log_probs: _Floats,
        marks: _Ints,
        lengths: _Ints,
        editable: int,
        joins_previous: int,
        edits_by_length: _Ints,
        limits: tuple[float, ...],
    ) -> tuple[_Ints, _Ints, _Ints, _Ints, _Floats, _Ints] | None: ...
    def plausible(
        self,
        tokens: _Ints,
        starts: _Ints,
        spans: _Ints,
        runs: _Ints,
        found: _Ints,
        word_ids: _Ints,
        limits: tuple[float, ...],
    ) -> tuple[_Ints, _Ints, _Ints]: ...
