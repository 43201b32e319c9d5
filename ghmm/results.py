"""What a corrector gives back."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum


class StateType(StrEnum):
    """How a hidden state reads tokens and gives words."""

    IN_WORD = "in-word"
    SPLIT = "split"
    MERGE = "merge"
    TRANSFER = "transfer"
    NULL = "null"


@dataclass(frozen=True, slots=True)
class Edit:
    """One change: `text[start:end]`, which reads `typed`, becomes `replacement` with probability `confidence`."""

    start: int
    end: int
    typed: str
    replacement: str
    type: StateType
    confidence: float


@dataclass(frozen=True, slots=True)
class Suggestion:
    """One reading of a text.

    `edits` turn the input into `text`. `unknown` holds the (start, end) offsets, in the input, of the words
    that were kept although the lexicon lacks them.
    """

    text: str
    score: float
    probability: float
    edits: tuple[Edit, ...]
    unknown: tuple[tuple[int, int], ...]


def apply_edits(text: str, edits: Iterable[Edit]) -> str:
    """`text` with `edits`, which are in order and do not overlap, applied."""
    pieces = []
    done = 0
    for edit in edits:
        pieces += [text[done : edit.start], edit.replacement]
        done = edit.end
    return "".join([*pieces, text[done:]])
