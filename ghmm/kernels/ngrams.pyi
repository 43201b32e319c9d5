from ghmm.kernels.rows import Rows
from ghmm.support.arrays import Floats, Ints, Uints

CONTEXT_COLUMNS: tuple[str, ...]
TRANSITION_COLUMNS: tuple[str, ...]

class NgramIndex:
    def __init__(
        self,
        log_probs: Floats,
        backoffs: Floats,
        bigrams: tuple[Ints, Uints, Floats],
        histories: tuple[Ints, Uints, Floats],
        trigrams: tuple[Ints, Uints, Floats],
        log_cutoff: float,
    ) -> None: ...
    def after(self, words_before_last: Ints, last_words: Ints, rows: Ints, phrases: Rows) -> Floats: ...
    def in_context(self, tokens: Ints, starts: Ints, spans: Ints, phrases: Rows) -> Floats: ...
    def between(self, tokens: Ints) -> Floats: ...
