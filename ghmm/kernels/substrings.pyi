from collections.abc import Iterable

from ghmm.kernels.rows import Rows, Strings
from ghmm.kernels.trie import Tries
from ghmm.support.arrays import Floats, Ints

MAX_RULE_LENGTH: int

def align(typed: str, intended: str, swaps: bool = False) -> list[tuple[int, int]]: ...

class SubstringRules:
    def __init__(self, intended: Strings, typed: Strings, scores: Floats, unseen: float) -> None: ...
    def log_probs(self, typed_strings: Iterable[str], intended_strings: Iterable[str], floor: float) -> Floats: ...
    def search(
        self,
        tries: Tries,
        typed_rows: Strings,
        floors: Floats,
        *,
        max_words: int,
        margin: float,
        width: int,
        limit: int,
    ) -> tuple[Ints, Rows]: ...
