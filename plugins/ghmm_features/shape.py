"""What a change does to the letters, and how the typed tokens were written."""

from collections.abc import Iterator

from ghmm.toolkit import Expression, Formula, Formulas, Mark, Status, Tables, measures

_SLIP, _WRITING, _SENTENCE = "the slip", "capitals and punctuation", "the rest of the text"
_ANY_CAPITAL = Mark.CAPITAL | Mark.UPPER | Mark.INNER_CAPITAL
_NO_LETTER = -1

difference, around = measures.difference, measures.surroundings


class Shape:
    """Edit distance and its kind, capitals, hyphens, and the length and cleanness of the sentence.

    Args:
        plural: The letter that the language adds to make a plural, if it has one.
    """

    changes_only = True

    def __init__(self, plural: str = "") -> None:
        self._plural = plural

    def bind(self, tables: Tables) -> None:
        letter = ord(self._plural) if self._plural else _NO_LETTER
        plurals = _plurals(letter, word_id=int(tables.lexicon.ids([self._plural])[0]))
        cut_at_hump = measures.proposed.first_length - around.hump == 0
        length_by_distance = difference.length * difference.distance
        formulas = [
            *_edits(),
            *_capitals_and_punctuation(),
            *plurals,
            Formula("cut_at_hump", cut_at_hump, "a split where the case turns", group=_WRITING),
            Formula("length_by_distance", length_by_distance, "typed letters times edits", knots=(4, 8, 14, 24, 40)),
            *_sentence(),
        ]
        self.emissions = Formulas(formulas, prefix="shape.", group=_SLIP)


def _edits() -> Iterator[Formula]:
    for name, description, knots in (
        ("distance", "the number of edits", (1, 2, 3, 5)),
        ("length", "the number of typed letters", (1, 2, 3, 4, 5, 7, 10, 14, 22)),
        ("growth", "letters added less letters dropped", (-2, -1, 0, 1, 2)),
        ("apostrophes_added", "apostrophes added less those dropped", (-1, 0, 1)),
        ("first_changed", "the first letter changes", ()),
        ("last_changed", "the last letter changes", ()),
        ("only_repeats", "only the doubling of letters changes", ()),
        ("only_apostrophes", "only apostrophes change", ()),
        ("anagram", "the same letters in another order", ()),
        ("stretched", "a key was held down", ()),
    ):
        yield Formula(name, difference[name], description, knots=knots)


def _is_name(marks: Expression) -> Expression:
    """A capital that does not open a sentence."""
    return marks.has(Mark.CAPITAL, without=Mark.OPENS)


def _capitals_and_punctuation() -> Iterator[Formula]:
    first, last = around.first_marks, around.last_marks
    capital, inner_capital = first.has(Mark.CAPITAL), first.has(Mark.INNER_CAPITAL)
    first_small, last_small = (marks.has(Mark.CASED_LINE, without=_ANY_CAPITAL) for marks in (first, last))
    gives_name = measures.proposed.status.has(Status.PROPER)
    after_name = _is_name(around.previous_marks)
    for name, value, description in (
        ("capital", capital, "typed with a capital"),
        ("name_capital", _is_name(first), "typed with a capital inside a sentence, as names are"),
        ("small_among_capitals", first_small, "typed in small letters, in a line that has capitals"),
        ("acronym", first.has(Mark.UPPER | Mark.CASED_LINE), "typed in capitals, in a line that has small letters"),
        ("inner_capital", inner_capital, "a capital inside the typed word"),
        ("hyphenated", first.has(Mark.HYPHENATED), "beside a hyphen"),
        ("opens", first.has(Mark.OPENS), "first in its sentence"),
        ("closes", around.next_marks.has(Mark.BOUNDARY), "last in its sentence"),
        ("after_punctuation", first.has(Mark.AFTER_PUNCTUATION), "after punctuation"),
        ("before_punctuation", last.has(Mark.BEFORE_PUNCTUATION), "before punctuation"),
        ("last_small", last_small, "the last token read is in small letters, in a line that has capitals"),
        ("capital_to_name", capital * gives_name, "a word with a capital becomes a name"),
        ("small_to_name", first_small * gives_name, "a word in small letters becomes a name"),
        ("beside_name", capital * (after_name + _is_name(around.next_marks)), "a capital beside other capitals"),
        ("small_after_name", first_small * after_name, "small letters right after a name"),
        ("capital_then_small", capital * last_small, "a token with a capital is read with one without"),
        ("two_capitals", inner_capital * capital, "capitals at the start and inside the typed word"),
        ("last_is_name", _is_name(last), "the last token read looks like a name"),
    ):
        yield Formula(name, value, description, group=_WRITING)


def _plurals(letter: int, *, word_id: int) -> Iterator[Formula]:
    """`letter` is the code point of the plural ending, and `word_id` its id as a word of its own."""
    yield Formula("adds_plural", difference.appended == letter, "only adds the plural ending")
    yield Formula("drops_plural", difference.truncated == letter, "only drops the plural ending")
    yield Formula("reads_lone_plural", measures.typed.last_word == word_id, "joins a lone plural ending")
    yield Formula("gives_lone_plural", measures.proposed.last_word == word_id, "splits off the plural ending")


def _sentence() -> Iterator[Formula]:
    for name, description, knots in (
        ("sentence_length", "words in the sentence", (1, 2, 4, 8)),
        ("other_unknown", "other unknown words in the sentence", (0, 1, 3)),
        ("unknown_share", "the share of other unknown words in the sentence", (0.1, 0.3, 0.6)),
        ("other_odd", "other tokens in the sentence that look short of a space", (0, 1, 3)),
        ("other_rare", "other rare words in the sentence", (0, 1, 4)),
        ("rare_share", "the share of other rare words in the sentence", (0, 0.15, 0.4)),
    ):
        yield Formula(name, around[name], description, knots=knots, group=_SENTENCE)
