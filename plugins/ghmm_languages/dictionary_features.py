"""Weighs what a model's dictionaries say of the typed word and of the proposed one."""

import math
from collections.abc import Iterator
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ghmm.toolkit import (
    Expression,
    Formula,
    Formulas,
    HashedForms,
    Mark,
    Measures,
    Rows,
    States,
    Tables,
    constant,
    measures,
)
from ghmm_languages.verdicts import Verdict, look_up, replacements_of, verdicts_of

_CACHED_WORDS = 100_000
_TYPICAL_MISS_RATE = 0.1
_LEFT_ALONE = -1000.0  # a weight that no evidence outweighs

_TYPED, _PROPOSED, _DIFFERENCE = measures.typed, measures.proposed, measures.difference
_MARKS = measures.surroundings.first_marks
_GAIN = _PROPOSED.total - _TYPED.total


class DictionaryFeatures:
    """Feature: what the model's dictionaries say of the typed word and of the proposed one.

    Args:
        miss_rate: The share of the language's rarer words that they lack. The lower it is, the more a rejection says.
        own: How many of the lexicon's dictionaries came with the model. Any later ones were given to `with_words`, so
            their words are left alone.
    """

    changes_only = True

    def __init__(self, miss_rate: float = _TYPICAL_MISS_RATE, own: int = 1) -> None:
        if not 0 < miss_rate <= 1:
            raise ValueError("miss_rate must be above 0, and 1 at most")
        self._own = own
        self._miss_rate = miss_rate

    def bind(self, tables: Tables) -> None:
        self._verdicts = verdicts_of(tables.lexicon)
        # Affix rules give every form of a word. A plain list lacks some, and those are one edit from the others.
        is_plain_list = float(any(isinstance(one, HashedForms) for one in tables.lexicon.dictionaries))
        self._mended = lru_cache(_CACHED_WORDS)(replacements_of(tables.lexicon))
        columns = Measures(["typed", "proposed", "is_replacement"], self._measure)
        formulas = [
            *_of_verdicts(columns),
            *_of_mending(columns, measures.typed_attributes(tables.lexicon)),
            *_of_rejection(columns, miss_rate=self._miss_rate, is_plain_list=is_plain_list),
            *_of_acceptance(columns, measures.typed_attributes(tables.lexicon)),
        ]
        self._users = tables.lexicon.dictionaries[self._own :]
        if self._users:
            is_users = Measures(["word"], self._reads_users_word).word
            formulas.append(Formula("users_word", is_users, "the typed word is in the user's dictionary"))
            self.weights = {"dictionary.users_word": _LEFT_ALONE}
        self.emissions = Formulas(formulas, prefix="dictionary.", group="the dictionary")

    def _reads_users_word(self, states: States) -> NDArray[np.float32]:
        """1 for each state that reads only words that the user's dictionaries accept."""
        batch, phrases = states.batch, states.typed_phrases
        ids, places = np.unique(phrases.values, return_inverse=True)
        verdicts = look_up(list(batch.vocabulary.spell(Rows.singles(ids))), self._users, batch.tokens.rules.title)
        return (np.minimum.reduceat(verdicts[places], phrases.offsets[:-1]) > Verdict.REJECTED).astype(np.float32)

    def _measure(self, states: States) -> NDArray[np.int32]:
        """Shape (states, 3): the worst verdict on each side, and whether a REP table makes the change."""
        table = np.zeros((len(states), 3), np.int32)
        if len(states) and states.batch.tables.lexicon.dictionaries:
            for column, phrases in enumerate((states.typed_phrases, states.phrases)):
                verdicts = self._verdicts.of(phrases.values, states.batch)
                table[:, column] = np.minimum.reduceat(verdicts, phrases.offsets[:-1])
            rows = np.flatnonzero(table[:, 0] == Verdict.REJECTED).astype(np.int32)
            pairs = zip(states.typed.take(rows), states.texts.take(rows), strict=True)
            table[rows, 2] = [text in self._mended(typed) for typed, text in pairs]
        return table


def _attribute(attributes: Measures, name: str) -> Expression:
    """One that `Vocabulary` gives a lexicon, or 0 in any other."""
    return attributes[name] if name in attributes.names else constant(0)


def _of_verdicts(columns: Measures) -> Iterator[Formula]:
    ways = {Verdict.WORD: "as it is", Verdict.NAME: "with a capital", Verdict.COMPOUND: "as a compound"}
    for side in ("typed", "proposed"):
        for verdict, how in ways.items():
            name = f"{side}_{verdict.name.lower()}"
            yield Formula(name, columns[side] == verdict, f"the {side} word is accepted {how}")
    is_small = 1 - _MARKS.has(Mark.CAPITAL)
    yield Formula("typed_name_small", (columns.typed == Verdict.NAME) * is_small, "a name lacks its capital")
    yield Formula("proposed_name_small", (columns.proposed == Verdict.NAME) * is_small, "a small word becomes a name")
    yield Formula("replacement", columns.is_replacement, "the dictionary lists the change as a typical one")
    unlisted = 1 - _PROPOSED.listed
    yield Formula(
        "unlisted_gain", unlisted * _GAIN, "how much likelier an unlisted word is", knots=(-16, -8, -3, 0, 3, 8)
    )
    yield Formula("unlisted_both", unlisted * (1 - _TYPED.listed), "neither word is in use")
    is_not_simple = (columns.proposed == Verdict.COMPOUND) + (columns.proposed == Verdict.REJECTED)
    yield Formula("unlisted_compound", unlisted * is_not_simple, "an unlisted word is a compound at best")
    yield Formula("unlisted_length", unlisted * _DIFFERENCE.length, "the letters in it", knots=(0, 5, 8, 12, 16))


def _of_mending(columns: Measures, attributes: Measures) -> Iterator[Formula]:
    mends = (columns.typed == Verdict.REJECTED) * (1 - (columns.proposed == Verdict.REJECTED))
    yield Formula("mends", mends, "a rejected word becomes an accepted one")
    for name, value, description, knots in (
        ("gain", _GAIN, "how much commoner that is", (-4, 0, 3, 6, 10, 16)),
        ("length", _DIFFERENCE.length, "the letters in such a word", (0, 3, 5, 8, 12)),
        ("distance", _DIFFERENCE.distance, "the edits in such a word", (1, 2, 3)),
        ("name", _MARKS.has(Mark.CAPITAL, without=Mark.OPENS), "it has a capital, as names do", ()),
        ("rate", measures.surroundings.unknown_share, "it stands among unknown words", (0, 0.1, 0.4)),
        ("suspect", _attribute(attributes, "misspelling"), "the list suggests it is misspelled", (0, 1, 80, 112, 144)),
        ("english", _attribute(attributes, "english"), "it is an English word", (0, 1, 128, 192)),
    ):
        yield Formula(f"mends_{name}", mends * value, description, knots=knots)


def _of_rejection(columns: Measures, *, miss_rate: float, is_plain_list: float) -> Iterator[Formula]:
    rejected, refused = columns.typed == Verdict.REJECTED, columns.proposed == Verdict.REJECTED
    gaps = math.log(miss_rate / _TYPICAL_MISS_RATE)
    in_use, by_list = rejected * _TYPED.listed, rejected * is_plain_list
    yield Formula("rejected_listed", in_use, "a rejected word is in use")
    yield Formula("rejected_common", in_use * (_TYPED.rarest + 20), "its log frequency", knots=(2, 5, 8, 11))
    yield Formula("rejected_ending", rejected * _DIFFERENCE.last_changed, "the ending of a rejected word changes")
    yield Formula("miss_rate", rejected * miss_rate, "the share of right words that the dictionary rejects too")
    yield Formula("rejected_gaps", rejected * gaps, "a word is rejected by a dictionary that lacks many")
    yield Formula("unlisted_gaps", rejected * (1 - _TYPED.listed) * gaps, "the same, for an unlisted word")
    yield Formula("rejected_by_list", by_list, "a word is rejected by a plain list of forms")
    yield Formula("listed_by_list", by_list * _TYPED.listed, "the same, for a word that is in use")
    yield Formula("ending_by_list", by_list * _DIFFERENCE.last_changed, "the same, where its ending changes")
    yield Formula("refused_by_list", refused * is_plain_list, "the same, for the proposed word")
    yield Formula("refused_gaps", refused * gaps, "the proposed word is rejected by one that lacks many")


def _of_acceptance(columns: Measures, attributes: Measures) -> Iterator[Formula]:
    """A typo may be accepted by chance, above all if it is short, or far rarer than a word near it."""
    accepted = 1 - (columns.typed == Verdict.REJECTED) - (columns.typed == Verdict.UNCHECKED)
    misspelling = _attribute(attributes, "misspelling")
    for name, value, description, knots in (
        ("unlisted", 1 - _TYPED.listed, "the typed word is accepted, but not in use", ()),
        ("gain", _GAIN, "how much commoner a word is than an accepted one", (0, 3, 6, 10, 16)),
        ("common", _TYPED.rarest + 20, "log frequency of an accepted word", (0, 4, 7, 10, 14)),
        ("length", _DIFFERENCE.length, "the letters in an accepted word", (0, 3, 5, 8, 12)),
        ("ending", _DIFFERENCE.last_changed, "the ending of an accepted word changes", ()),
        ("suspect", misspelling, "the list doubts an accepted word", (0, 1, 64, 96, 128, 160)),
    ):
        yield Formula(f"accepted_{name}", accepted * value, description, knots=knots)
