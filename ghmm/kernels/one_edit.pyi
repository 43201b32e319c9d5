from ghmm.arrays import Floats, Ints
from ghmm.kernels.rows import Rows, Strings
from ghmm.kernels.words import WordIndex

def near_listed(index: WordIndex, typed: Strings, alphabet: Ints, floors: Floats, limit: int) -> tuple[Ints, Rows]: ...
