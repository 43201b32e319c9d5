from ghmm.kernels.rows import Rows, Strings
from ghmm.kernels.vocabulary import Vocabulary
from ghmm.support.arrays import Floats, Ints, Octets

SURROUNDING_COLUMNS: tuple[str, ...]

def select(
    vocabulary: Vocabulary,
    tokens: Ints,
    marks: Ints,
    token_gains: list[Floats],
    fewest: int,
    most: int,
    doubtful: int,
    rare: float,
) -> tuple[Ints, Ints, Strings, Floats, Floats]: ...
def runs(tokens: Ints, starts: Ints, spans: Ints) -> Rows: ...
def surroundings(
    marks: Ints, statuses: Octets, log_probs: Floats, starts: Ints, spans: Ints, rare_log_prob: float
) -> Floats: ...
