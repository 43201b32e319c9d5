from collections.abc import Iterable
from typing import Any

from numpy.typing import NDArray

from ghmm.support.arrays import Floats, Ints

class Program:
    def __init__(
        self,
        width: int,
        steps: Iterable[tuple[int, int, int, int]],
        sources: Ints,
        lows: Floats,
        highs: Floats,
        scales: Floats,
    ) -> None: ...
    def run(self, arrays: tuple[NDArray[Any], ...]) -> Floats: ...
