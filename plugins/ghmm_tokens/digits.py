"""Tells a misspelt word with a digit or a stray mark from a code that is right as it is."""

import re
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ghmm.toolkit import Formula, Formulas, Mark, Measures, States, Tables, measures

_CACHED_PAIRS = 20_000
_DIGITS_AT_EDGE = re.compile(r"^[1-9]\d*|\d+$")
_CUT_INSIDE = re.compile(r"\D \D|\d \d")

# What a change does to a token that holds digits or stray marks; exactly one applies.
_REPAIRS = {
    "replaced": "each digit or stray mark becomes a letter, and nothing else changes",
    "dropped": "the digits and stray marks are dropped, and nothing else changes",
    "parted": "spaces are put between letters and numbers, and nothing else changes",
    "respelled": "a token with a digit or stray mark changes in its letters too",
    "recut": "a token with a digit or stray mark is split elsewhere than around its numbers",
}
_CIRCUMSTANCES = {
    "number_lost": "a known word loses the number at its start or end",
    "edge_digit_lost": "a digit at the start or end of a token is lost",
    "only_marks": "the token holds stray marks but no digit",
}
_COLUMNS = (*_REPAIRS, *_CIRCUMSTANCES, "missing_letters")
_LONG_ENOUGH = 5  # letters; the fewer a token has, the likelier it is a code
_STARTING_WEIGHTS = {
    "replaced": 0.0,
}


class DigitsAndSigns:
    """Emission features of changes to tokens that hold digits or stray marks, touch a number, or follow a hyphen.

    The letter n-gram model finds any token with a digit most unlikely, so without these "b2b" would become "bob".
    """

    changes_only = True

    def __init__(self) -> None:
        self._describe = lru_cache(_CACHED_PAIRS)(self._describe_change)
        repair = Measures(_COLUMNS, self._measure)
        first, last = measures.surroundings.first_marks, measures.surroundings.last_marks
        is_merge = 1 - (measures.span == 1)
        formulas = [
            *(Formula(name, repair[name], description) for name, description in (_REPAIRS | _CIRCUMSTANCES).items()),
            Formula("short", repair.missing_letters, "few letters beside the digits", knots=(0, 1, 2, 3)),
            Formula(
                "capitals", first.has(Mark.MIXED | Mark.UPPER | Mark.CASED_LINE), "capitals and digits, as in a code"
            ),
            Formula("glued", first.has(Mark.WORD | Mark.NUMBERED), "a word glued to a number"),
            Formula("code", first.has(Mark.WORD_LIKE, without=Mark.WORD) * repair.replaced, "a code is read as a word"),
            Formula("over_hyphen", last.has(Mark.AFTER_HYPHEN) * is_merge, "joins words over a hyphen and a space"),
        ]
        self.emissions = Formulas(formulas, prefix="digits.", group="what the words look like")
        self.weights = {f"digits.{name}": weight for name, weight in _STARTING_WEIGHTS.items()}

    def bind(self, tables: Tables) -> None:
        self._lexicon = tables.lexicon

    def _measure(self, states: States) -> NDArray[np.float32]:
        """Shape (states, `_COLUMNS`). The rows of changes to tokens that are all letters are 0."""
        columns = np.zeros((len(states), len(_COLUMNS)), np.float32)
        (rows,) = (states.batch.marks.take(states.starts) & (Mark.MIXED | Mark.WORD_LIKE)).nonzero()
        if len(rows):
            chosen = states.take(rows.astype(np.int32))
            columns[rows] = [self._describe(*pair) for pair in zip(chosen.typed, chosen.texts, strict=True)]
        return columns

    def _describe_change(self, typed: str, proposed: str) -> list[float]:
        letters = _letters(typed)
        repair = _repair(typed, proposed)
        if letters == typed or set(proposed).isdisjoint(letters):  # another script: no matter of digits
            return [0.0] * len(_COLUMNS)
        values = dict.fromkeys(_COLUMNS, 0.0) | {repair: 1.0}
        if repair != "parted":
            word = _DIGITS_AT_EDGE.sub("", typed)
            values["edge_digit_lost"] = word != typed
            values["number_lost"] = word != typed and len(word) > 2 and word in self._lexicon
            values["only_marks"] = not any(map(str.isdigit, typed))
            values["missing_letters"] = max(_LONG_ENOUGH - len(letters), 0)
        return list(values.values())


def _is_letter(character: str) -> bool:
    return character.isalpha() or character == "'"


def _letters(text: str) -> str:
    return "".join(filter(_is_letter, text))


def _repair(typed: str, proposed: str) -> str:
    """The key in `_REPAIRS` that describes a change."""
    if " " in proposed:
        is_parted = proposed.replace(" ", "") == typed and not _CUT_INSIDE.search(proposed)
        return "parted" if is_parted else "recut"
    if proposed == _letters(typed):
        return "dropped"
    is_aligned = len(typed) == len(proposed) and all(
        old == new for old, new in zip(typed, proposed, strict=True) if _is_letter(old)
    )
    return "replaced" if is_aligned else "respelled"
