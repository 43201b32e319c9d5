"""What a corrector gives back."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple


class StateType(StrEnum):
    """How a hidden state reads tokens and gives words."""

    IN_WORD = "in-word"
    SPLIT = "split"
    MERGE = "merge"
    TRANSFER = "transfer"
    NULL = "null"


@dataclass(frozen=True, slots=True)
class Edit:
    """One change to a text.

    Attributes:
        start, end: The offsets of `typed` in the input.
        typed, replacement: What stood there, and what stands there now.
        type: Whether letters changed within a word, or which spaces did.
        confidence: The probability that the change is right, from 0 to 1.
    """

    start: int
    end: int
    typed: str
    replacement: str
    type: StateType
    confidence: float


@dataclass(frozen=True, slots=True)
class Suggestion:
    """One reading of a text.

    Attributes:
        text: The input with `edits` applied.
        score: The weighted sum of its features. Only differences between the readings of one text mean anything.
        probability: exp(score / temperature), normalised over all the text's readings.
        edits: The changes, in order.
        unknown: The (start, end) offsets, in the input, of the words that were kept although the lexicon lacks them.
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


class Slip(NamedTuple):
    """A learned rule. A space is the edge of a word, or the gap between two.

    Attributes:
        intended, typed: What was meant, and what was typed for it.
        seen: How often. It is fractional where EM estimated it.
        probability: P(typed | intended), within a word that is mistyped.
    """

    intended: str
    typed: str
    seen: float
    probability: float
