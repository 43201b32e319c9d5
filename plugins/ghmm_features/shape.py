"""What a change does to the letters, and how the typed tokens were written."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ghmm.toolkit import DIFFERENCE_COLUMNS, SUMMARY_COLUMNS, SURROUNDING_COLUMNS, Mark, Ramps, States, Status, Tables

_RAW = (
    *DIFFERENCE_COLUMNS,
    *SURROUNDING_COLUMNS,
    *(f"{side}.{name}" for side in ("typed", "word") for name in SUMMARY_COLUMNS),
)
_CASE = Mark.CAPITAL | Mark.UPPER | Mark.INNER_CAPITAL | Mark.CASED_LINE


def _has(measure: str, bits: int, among: int = 0) -> tuple[str, str, int, int]:
    return measure, "&", bits | among, bits


# Helpers that are no columns themselves.
_STEPS: dict[str, Any] = {
    "gives_name": _has("word.status", Status.PROPER),
    "last_is_name": _has("last_marks", Mark.CAPITAL, Mark.OPENS),
    "previous_is_name": _has("previous_marks", Mark.CAPITAL, Mark.OPENS),
    "next_is_name": _has("next_marks", Mark.CAPITAL, Mark.OPENS),
    "names_beside": ("previous_is_name", "+", "next_is_name"),
}
_FLAGS: dict[str, Any] = {
    "capital": _has("first_marks", Mark.CAPITAL),
    "name_capital": _has("first_marks", Mark.CAPITAL, Mark.OPENS),
    "small_among_capitals": _has("first_marks", Mark.CASED_LINE, _CASE),
    "acronym": _has("first_marks", Mark.UPPER | Mark.CASED_LINE),
    "inner_capital": _has("first_marks", Mark.INNER_CAPITAL),
    "hyphenated": _has("first_marks", Mark.HYPHENATED),
    "opens": _has("first_marks", Mark.OPENS),
    "closes": _has("next_marks", Mark.BOUNDARY),
    "after_punctuation": _has("first_marks", Mark.AFTER_PUNCTUATION),
    "before_punctuation": _has("last_marks", Mark.BEFORE_PUNCTUATION),
    "last_small": _has("last_marks", Mark.CASED_LINE, _CASE),
    "capital_to_name": ("capital", "*", "gives_name"),
    "small_to_name": ("small_among_capitals", "*", "gives_name"),
    "beside_name": ("capital", "*", "names_beside"),
    "small_after_name": ("small_among_capitals", "*", "previous_is_name"),
    "capital_then_small": ("capital", "*", "last_small"),
    "two_capitals": ("inner_capital", "*", "capital"),
}
_KNOTS: dict[str, tuple[float, ...]] = {
    "distance": (1, 2, 3, 5),
    "length": (1, 2, 3, 4, 5, 7, 10, 14, 22),
    "growth": (-2, -1, 0, 1, 2),
    "apostrophes_added": (-1, 0, 1),
    **dict.fromkeys(("first_changed", "last_changed", "only_repeats", "only_apostrophes", "anagram", "stretched"), ()),
    **dict.fromkeys(
        (*_FLAGS, "last_is_name", "adds_plural", "drops_plural", "reads_lone_plural", "gives_lone_plural"), ()
    ),
    "cut_at_hump": (),
    "length_by_distance": (4, 8, 14, 24, 40),
    "sentence_length": (1, 2, 4, 8),
    "other_unknown": (0, 1, 3),
    "unknown_share": (0.1, 0.3, 0.6),
    "other_odd": (0, 1, 3),
    "other_rare": (0, 1, 4),
    "rare_share": (0, 0.15, 0.4),
}


class Shape:
    """Edit distance and its kind, capitals, hyphens, and the length and cleanness of the sentence.

    `plural` is the letter that the language adds to make a plural, if it has one.
    """

    changes_only = True

    def __init__(self, plural: str = "") -> None:
        self._plural = plural

    def bind(self, tables: Tables) -> None:
        letter, word = ord(self._plural) if self._plural else -1, int(tables.lexicon.ids([self._plural])[0])
        derived: dict[str, Any] = {
            "adds_plural": ("appended", "&", -1, letter),
            "drops_plural": ("truncated", "&", -1, letter),
            "reads_lone_plural": ("typed.last_word", "&", -1, word),
            "gives_lone_plural": ("word.last_word", "&", -1, word),
            "length_by_distance": ("length", "*", "distance"),
            "past_hump": ("word.first_length", "-", "hump"),
            "cut_at_hump": ("past_hump", "&", -1, 0),
        }
        self._ramps = Ramps(_RAW, _KNOTS, _STEPS | _FLAGS | derived, "shape.")
        self.names = self._ramps.names

    def emissions(self, states: States) -> NDArray[np.float32]:
        summaries = states.typed_summary.measures, states.summary.measures
        return self._ramps(states.differences, states.surroundings, *summaries)
