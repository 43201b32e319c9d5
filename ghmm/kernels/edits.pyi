from collections.abc import Iterable

from ghmm.kernels.rows import Strings
from ghmm.kernels.scores import ScoreTable
from ghmm.support.arrays import Floats, Ints

DIFFERENCE_COLUMNS: tuple[str, ...]

class RuleScorer:
    def __init__(
        self, table: ScoreTable, substitute: float, insert: float, delete: float, swap: float, stretch: float
    ) -> None: ...
    def log_probs(self, typed_words: Iterable[str], intended_words: Iterable[str]) -> Floats: ...

def differing(typed: Strings, intended: Strings) -> tuple[Ints, Strings, Strings]: ...
def compare(typed: Strings, intended: Strings) -> Floats: ...
