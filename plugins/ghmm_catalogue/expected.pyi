import numpy as np
from numpy.typing import NDArray

from ghmm.toolkit import Strings

_Ints = NDArray[np.int32]

def sound_distances(typed: Strings, intended: Strings) -> NDArray[np.float32]: ...

class ExpectedWords:
    def __init__(
        self,
        family_of: _Ints,
        words: _Ints,
        letters: Strings,
        offsets: _Ints,
        entries: _Ints,
        log_probs: NDArray[np.float32],
    ) -> None: ...
    def find(
        self, tokens: _Ints, starts: _Ints, typed: Strings, max_share: float, cost: float
    ) -> tuple[_Ints, _Ints]: ...
