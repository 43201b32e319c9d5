"""Tells a misspelt word with a digit or a stray mark from a code that is right as it is."""

import re
import unicodedata
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ghmm.toolkit import Formula, Formulas, Mark, Measures, States, Tables, TextRules, measures
from ghmm_lookalikes.readings import readings

_CACHED_PAIRS = 20_000
_DESCRIBED_MARKS = Mark.MIXED | Mark.WORD_LIKE | Mark.INNER_CAPITAL
_DIGITS_AT_EDGE = re.compile(r"^[1-9]\d*|\d+$")
_CUT_INSIDE = re.compile(r"\D \D|\d \d")

# What a change does to a token that holds digits or stray marks; one applies at most.
_REPAIRS = {
    "replaced": "each digit or stray mark becomes a letter, and nothing else changes",
    "dropped": "the digits and stray marks are dropped, and nothing else changes",
    "respelled": "a token with a digit or stray mark changes in its letters too",
    "recut": "a token with a digit or stray mark is split elsewhere than around its numbers",
}
_CIRCUMSTANCES = {
    "lookalike": "each digit or stray mark becomes a letter that it looks like",
    "zero_or_one": "the same, and the only digits are 0 and 1",
    "number_lost": "a known word loses the number at its start or end",
    "version_lost": "the same, and the word without the number is no rarer than the one proposed",
    "edge_digit_lost": "a digit at the start or end of a token is lost, and is no look-alike of a letter in its place",
    "misread_letters": "in a word with an inner capital, how many letters become letters that they look like",
    "only_marks": "the token holds stray marks but no digit",
}
_COLUMNS = (*_REPAIRS, *_CIRCUMSTANCES, "missing_letters", "has_stray")
_MIDDLING = -12.0  # a unigram log probability
_LONG_ENOUGH = 5  # letters; the fewer a token has, the likelier it is a code
# Fitted with the other weights of the English models held still, on planted damage and on texts with real codes.
_STARTING_WEIGHTS = {
    "replaced": 3.5,
    "dropped": -0.5,
    "respelled": -2.5,
    "recut": -2.0,
    "number_lost": -9.0,
    "version_lost": -8.0,
    "edge_digit_lost": -6.0,
    "zero_or_one": 3.0,
    "misread_letters": 2.5,
    "only_marks": 5.5,
    "lookalike": -6.5,
    "short:0..1": -3.0,
    "short:1..2": -4.0,
    "short:2..3": -1.5,
    "capitals": -1.0,
    "name": 2.5,
    "glued": -0.5,
    "code": 1.0,
    "over_hyphen": 1.5,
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
            Formula(
                "frequency",
                repair.has_stray * (measures.proposed.rarest - _MIDDLING),
                "how common the word is that replaces a token with a digit",
                knots=(-4, 0, 4),
            ),
            Formula(
                "name",
                repair.has_stray * first.has(Mark.CAPITAL, without=Mark.OPENS),
                "a digit in what looks like a name",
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
        """Shape (states, `_COLUMNS`). The rows of changes to ordinary words are 0."""
        columns = np.zeros((len(states), len(_COLUMNS)), np.float32)
        if not states.batch.any_marks & _DESCRIBED_MARKS:
            return columns
        (rows,) = (states.batch.marks.take(states.starts) & _DESCRIBED_MARKS).nonzero()
        if len(rows):
            chosen, rules = states.take(rows.astype(np.int32)), states.batch.tokens.rules
            columns[rows] = [self._describe(*pair, rules) for pair in zip(chosen.typed, chosen.texts, strict=True)]
        return columns

    def _describe_change(self, typed: str, proposed: str, rules: TextRules) -> list[float]:
        """A row of `_COLUMNS`."""
        values = dict.fromkeys(_COLUMNS, 0.0)
        letters = _letters(typed)
        is_other_script = set(proposed).isdisjoint(letters)
        if letters == typed.replace(" ", ""):
            values["misread_letters"] = _misread_letters(typed, proposed, rules)
        elif not is_other_script and not _only_parts_numbers(typed, proposed):
            word, digits = _DIGITS_AT_EDGE.sub("", typed), set(filter(str.isdigit, typed))
            is_reading = len(typed) == len(proposed) and proposed in readings(typed, rules)
            values[_repair(typed, proposed)] = values["has_stray"] = 1.0
            values["lookalike"] = is_reading
            values["zero_or_one"] = is_reading and digits <= {"0", "1"}
            values["edge_digit_lost"] = word != typed and not is_reading
            values["number_lost"] = word != typed and len(word) > 2 and word in self._lexicon
            values["version_lost"] = values["number_lost"] and digits != {"0"} and self._is_rarer(proposed, than=word)
            values["only_marks"] = not digits
            values["missing_letters"] = max(_LONG_ENOUGH - len(typed if is_reading else letters), 0)
        return list(values.values())

    def _is_rarer(self, word: str, *, than: str) -> bool:
        """Whether `word` is unlisted, or at most as frequent as a listed word."""
        word_id, other_id = self._lexicon.ids([word, than])
        return bool(word_id < 0 or self._lexicon.log_probs[word_id] <= self._lexicon.log_probs[other_id])


def _is_letter(character: str) -> bool:
    return unicodedata.category(character)[0] in "LM" or character == "'"


def _letters(text: str) -> str:
    return "".join(filter(_is_letter, text))


def _misread_letters(typed: str, proposed: str, rules: TextRules) -> int:
    """The number of letters that differ, if each is a look-alike in one case or the other; else 0."""
    if len(typed) != len(proposed):
        return 0
    resembled = [
        new in rules.fold(rules.lookalikes.get(old, "") + rules.lookalikes.get(rules.upper(old), ""))
        for old, new in zip(typed, proposed, strict=True)
        if old != new
    ]
    return len(resembled) if all(resembled) else 0


def _only_parts_numbers(typed: str, proposed: str) -> bool:
    """Whether a change is like that of "from2001" to "from 2001", which loses no digit."""
    return proposed.replace(" ", "") == typed and not _CUT_INSIDE.search(proposed)


def _repair(typed: str, proposed: str) -> str:
    """The key in `_REPAIRS` that describes a change."""
    if " " in proposed:
        return "recut"
    if proposed == _letters(typed):
        return "dropped"
    is_aligned = len(typed) == len(proposed) and all(
        old == new for old, new in zip(typed, proposed, strict=True) if _is_letter(old)
    )
    return "replaced" if is_aligned else "respelled"
