"""What a change does to the letters, and how the typed tokens were written."""

import numpy as np
from numpy.typing import NDArray

from ghmm.toolkit import DIFFERENCE_COLUMNS, Mark, Ramps, States, Status, Tables

_MARK_LIMIT = 2 * Mark.CASED_LINE
_CAPITALS = Mark.CAPITAL | Mark.UPPER | Mark.INNER_CAPITAL


def _writing() -> dict[str, NDArray[np.bool_]]:
    """How a token was written, for every combination of marks."""
    marks = np.arange(_MARK_LIMIT)
    cased, opens, capital = (marks & Mark.CASED_LINE) != 0, (marks & Mark.OPENS) != 0, (marks & Mark.CAPITAL) != 0
    return {
        "capital": capital,
        "small_among_capitals": cased & ((marks & _CAPITALS) == 0),
        "name_capital": capital & ~opens,
        "acronym": cased & ((marks & Mark.UPPER) != 0),
        "inner_capital": (marks & Mark.INNER_CAPITAL) != 0,
        "hyphenated": (marks & Mark.HYPHENATED) != 0,
        "opens": opens,
        "before_punctuation": (marks & Mark.BEFORE_PUNCTUATION) != 0,
    }


_WRITING = _writing()
_WRITING_TABLE = np.column_stack(list(_WRITING.values())).astype(np.float32)
_LOOKS_LIKE_NAME = (_WRITING["name_capital"] | _WRITING["acronym"]).astype(np.float32)
_FLAGS = ("first_changed", "last_changed", "only_repeats", "only_apostrophes", "anagram", "stretched")
_JOINT = (
    "adds_plural",
    "drops_plural",
    "capital_to_name",
    "small_to_name",
    "later_capital",
    "beside_name",
    "distance_per_letter",
    "lone_plural",
    "sentence_length",
    "other_unknown",
    "unknown_share",
)
_KNOTS: dict[str, tuple[float, ...]] = {
    "distance": (1, 2, 3, 5),
    "length": (1, 2, 3, 4, 5, 7, 10, 14, 22),
    "growth": (-2, -1, 0, 1, 2),
    "apostrophes_added": (-1, 0, 1),
    **dict.fromkeys([*_FLAGS, *_WRITING, *_JOINT], ()),
    "sentence_length": (1, 2, 4, 8),
    "other_unknown": (0, 1, 3),
    "unknown_share": (0.1, 0.3, 0.6),
}


class Shape:
    """Edit distance and its kind, capitals, hyphens, and the length and cleanness of the sentence.

    `plural` is the letter that the language adds to make a plural, if it has one.
    """

    changes_only = True

    def __init__(self, plural: str = "") -> None:
        self._plural = plural
        self._plural_code = ord(plural) if plural else -1
        raw = [f"shape.{name}" for name in (*DIFFERENCE_COLUMNS, *_WRITING, *_JOINT)]
        self._ramps = Ramps(raw, {f"shape.{name}": points for name, points in _KNOTS.items()})
        self.names = self._ramps.names

    def bind(self, tables: Tables) -> None:
        self._plural_word = tables.lexicon.ids([self._plural])[0]

    def emissions(self, states: States) -> NDArray[np.float32]:
        batch, differences, starts = states.batch, states.differences, states.starts
        lasts = starts + states.spans - 1
        marks = batch.marks & (_MARK_LIMIT - 1)
        writing = _WRITING_TABLE.take(marks[starts], axis=0)
        name_like = _LOOKS_LIKE_NAME.take(marks)
        gives_name = batch.vocabulary.describe(states.summary.rarest)[1] & Status.PROPER
        last_words = states.phrases.values[states.phrases.offsets[1:] - 1]

        sentences = ((marks & Mark.BOUNDARY) != 0).cumsum()
        unknown = ((marks & (Mark.EDITABLE | _CAPITALS)) == Mark.EDITABLE) & ~batch.known
        own = sentences[starts]

        joint = np.empty((len(_JOINT), len(states)), np.float32)
        joint[0:2] = self._plural_code == differences[:, -2:].T
        joint[2:4] = np.logical_and(writing[:, :2].T, gives_name)
        joint[4] = name_like[lasts] * (lasts > starts)
        joint[5] = np.maximum(name_like[starts - 1], name_like[lasts + 1]) * writing[:, 0]
        joint[6] = differences[:, 0] / differences[:, 1]
        joint[7] = (batch.words[lasts] == self._plural_word) | (last_words == self._plural_word)
        joint[8] = np.bincount(sentences, marks & Mark.EDITABLE)[own]
        joint[9] = np.bincount(sentences, unknown)[own] - (unknown[starts] | unknown[lasts])
        joint[10] = joint[9] / joint[8]
        return self._ramps(differences, writing, joint.T.copy())
