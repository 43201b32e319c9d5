from ghmm.kernels.rows import Rows, Strings
from ghmm.kernels.trie import Tries
from ghmm.kernels.vocabulary import Vocabulary, WordIndex
from ghmm.support.arrays import Floats, Ints

def segment(index: WordIndex, typed: Strings, floors: Floats, limit: int) -> tuple[Ints, Rows]: ...
def halve(vocabulary: Vocabulary, typed: Strings, floors: Floats, anchor: float, limit: int) -> tuple[Ints, Rows]: ...
def segment_with_slip(
    tries: Tries, typed: Strings, floors: Floats, edit_cost: float, common: float, two_words: bool, limit: int
) -> tuple[Ints, Rows]: ...
