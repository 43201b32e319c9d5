from typing import Any

from ghmm.kernels.ngrams import NgramIndex
from ghmm.kernels.rows import Rows
from ghmm.kernels.vocabulary import Vocabulary
from ghmm.support.arrays import Doubles, Floats, Ints

class BadProposal(Exception): ...

def gather(
    vocabulary: Vocabulary,
    tokens: Ints,
    marks: Ints,
    proposals: list[tuple[int, Any]],
    models: list[NgramIndex],
    token_gains: list[Floats],
    edit_cost: float,
) -> tuple[Ints, Ints, Ints, Ints, Rows]: ...
def prune(starts: Ints, spans: Ints, scores: Doubles, kept_scores: Doubles, beam: float, width: int) -> Ints: ...
def with_kept(
    tokens: Ints, chosen: Ints, columns: tuple[Ints, Ints, Ints, Ints], phrases: Rows
) -> tuple[Ints, Ints, Ints, Ints, Rows]: ...
