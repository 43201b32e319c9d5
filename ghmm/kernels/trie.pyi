from collections.abc import Sequence

from ghmm.kernels.rows import Rows, Strings
from ghmm.kernels.vocabulary import WordIndex
from ghmm.support.arrays import Floats, Ints, Uints

def build_trie(words: Strings, log_probs: Floats) -> Uints: ...

class Tries:
    def __init__(self, index: WordIndex, tries: Sequence[Uints]) -> None: ...
    def near(
        self, typed: Strings, distances: Ints | int, floors: Floats, edit_cost: float, margin: float, limit: int
    ) -> tuple[Ints, Rows]: ...
    def completions(
        self, typed: str, distance: int, edit_cost: float, margin: float, limit: int, budget: int
    ) -> Ints: ...

def nearest_prefixes(typed: str, words: Strings) -> tuple[Ints, Ints]: ...
