from ghmm.kernels.rows import Rows, Strings
from ghmm.kernels.vocabulary import WordIndex
from ghmm.support.arrays import Floats, Ints

def near_listed(index: WordIndex, typed: Strings, alphabet: Ints, floors: Floats, limit: int) -> tuple[Ints, Rows]: ...
