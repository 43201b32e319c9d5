from collections.abc import Sequence

from ghmm.kernels.rows import Rows, Strings
from ghmm.kernels.runs import Selection, TokenTable
from ghmm.kernels.trie import Tries
from ghmm.kernels.vocabulary import Vocabulary
from ghmm.support.arrays import Floats, Ints

class Search:
    def of_strings(self, vocabulary: Vocabulary, tries: Tries, typed: Strings, floors: Floats) -> tuple[Ints, Rows]: ...

class NearWords(Search):
    def __init__(self, *, distances: Sequence[int], edit_cost: float, margin: float, limit: int) -> None: ...

class ListedNeighbours(Search):
    def __init__(self, *, alphabet: str, limit: int) -> None: ...

class Cuts(Search):
    def __init__(self, *, limit: int) -> None: ...

class Halves(Search):
    def __init__(self, *, limit: int, anchor: float = ...) -> None: ...

class CutsWithSlip(Search):
    def __init__(self, *, limit: int, edit_cost: float, two_words: bool = False, common: float = ...) -> None: ...

class SameLetters(Search):
    def __init__(self, *, unlisted: bool = False) -> None: ...

class RelatedWords(Search):
    def __init__(self, *, keys: Ints, words: Ints, limit: int) -> None: ...

class TokenSearch:
    def __init__(self, search: Search, selection: Selection, floor: float, in_context: bool) -> None: ...

def search_tokens(
    tokens: TokenTable, tries: Tries, searches: list[TokenSearch]
) -> list[tuple[int, Ints, Ints, Rows]]: ...
