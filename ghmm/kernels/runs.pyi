from ghmm.kernels.rows import Rows, Strings
from ghmm.kernels.vocabulary import Vocabulary
from ghmm.support.arrays import Floats, Ints, Octets

SURROUNDING_COLUMNS: tuple[str, ...]

class Selection:
    def __init__(
        self,
        *,
        min_span: int = 1,
        max_span: int = 1,
        doubtful: bool | None = None,
        rare: float = -16.0,
        unlisted: bool = False,
        min_length: int = 0,
    ) -> None: ...

class TokenTable:
    any_marks: int
    def __init__(self, vocabulary: Vocabulary, words: Ints, marks: Ints, gains: list[Floats]) -> None: ...
    def select(self, selection: Selection) -> tuple[Ints, Ints, Strings, Floats, Floats] | None: ...

def runs(tokens: Ints, starts: Ints, spans: Ints) -> Rows: ...
def surroundings(
    marks: Ints, statuses: Octets, log_probs: Floats, starts: Ints, spans: Ints, rare_log_prob: float
) -> Floats: ...
