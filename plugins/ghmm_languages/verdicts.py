"""What a model's dictionaries say of words, and the feature that weighs it."""

import math
from collections.abc import Callable, Sequence
from enum import IntEnum
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ghmm.toolkit import (
    Batch,
    Dictionary,
    Expression,
    Formation,
    Formula,
    Formulas,
    HashedForms,
    Lexicon,
    Mark,
    Measures,
    Rows,
    States,
    Status,
    Tables,
    constant,
    measures,
)
from ghmm_languages.sounds import Rewriter

ATTRIBUTE = "verdict"  # of the lexicon; it spares the commonest words a look-up

_ATTRIBUTES = ("misspelling", "english")  # that `Vocabulary` gives a lexicon
_CACHED_WORDS = 100_000
_TYPICAL_MISS_RATE = 0.1
_LEFT_ALONE = -1000.0  # a weight that no evidence outweighs


class Verdict(IntEnum):
    """From the least to the most trusted. A NAME is accepted only with a capital, as German nouns are too."""

    UNCHECKED = 0
    REJECTED = 1
    COMPOUND = 2
    NAME = 3
    WORD = 4


def look_up(
    words: Sequence[str],
    dictionaries: Sequence[Dictionary],
    title: Callable[[str], str] | None,
    *,
    to_suggest: bool = False,
) -> NDArray[np.uint8]:
    """The `Verdict` on each lower-case word. `title` gives a letter's capital; without it, none is tried."""
    verdicts = np.full(len(words), Verdict.REJECTED, np.uint8)
    cases = {Verdict.WORD: words}
    if title:
        cases[Verdict.NAME] = [title(word[:1]) + word[1:] for word in words]
    for if_simple, spellings in cases.items():
        for dictionary in dictionaries:
            (rows,) = (verdicts == Verdict.REJECTED).nonzero()
            formations = dictionary.formations([spellings[row] for row in rows.tolist()], to_suggest=to_suggest)
            verdicts[rows[formations == Formation.COMPOUND]] = Verdict.COMPOUND
            verdicts[rows[formations == Formation.SIMPLE]] = if_simple
    return verdicts


class Verdicts:
    """The verdicts of one lexicon's dictionaries on the words of a batch."""

    def __init__(self, lexicon: Lexicon) -> None:
        self._dictionaries = lexicon.dictionaries
        names = lexicon.attribute_names
        stored = lexicon.attributes[:, names.index(ATTRIBUTE)] if ATTRIBUTE in names else 0
        self._stored = np.broadcast_to(stored, len(lexicon) + 1).astype(np.uint8)  # the last is for unlisted words
        self._stored[:-1][lexicon.status & (Status.ADDED | Status.PINNED) > 0] = Verdict.WORD
        self._cache: dict[str, int] = {}
        for dictionary in self._dictionaries:
            dictionary.formations(["a"])  # it is parsed now, so that the first text is as quick as the rest

    def of(self, ids: NDArray[np.int32], batch: Batch) -> NDArray[np.uint8]:
        """The verdict on each word of `batch.vocabulary`. With no dictionary, it is UNCHECKED."""
        if not self._dictionaries:
            return np.zeros(len(ids), np.uint8)
        verdicts = self._stored.take(ids, mode="clip")
        (rows,) = (verdicts == Verdict.UNCHECKED).nonzero()
        if len(rows):
            words = list(batch.vocabulary.spell(Rows.singles(ids[rows])))
            if len(self._cache) > _CACHED_WORDS:
                self._cache = {}
            cache = self._cache  # another thread may start a new one
            if new := [word for word in dict.fromkeys(words) if word not in cache]:
                cache.update(zip(new, look_up(new, self._dictionaries, batch.tokens.rules.title).tolist(), strict=True))
            verdicts[rows] = [cache[word] for word in words]
        return verdicts


def replacements_of(lexicon: Lexicon) -> Rewriter:
    """Mends a word by the REP tables of the lexicon's dictionaries."""
    return Rewriter(pair for dictionary in lexicon.dictionaries for pair in dictionary.replacements)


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
        self._gaps = math.log(miss_rate / _TYPICAL_MISS_RATE)

    def bind(self, tables: Tables) -> None:
        self._verdicts = Verdicts(tables.lexicon)
        # Affix rules give every form of a word. A plain list lacks some, and those are one edit from the others.
        self._is_plain_list = float(any(isinstance(one, HashedForms) for one in tables.lexicon.dictionaries))
        self._mended = lru_cache(_CACHED_WORDS)(replacements_of(tables.lexicon))
        columns = Measures(["typed", "proposed", "is_replacement"], self._measure)
        formulas = self._formulas(columns, measures.typed_attributes(tables.lexicon))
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

    def _formulas(self, columns: Measures, attributes: Measures) -> list[Formula]:
        typed, proposed, marks = measures.typed, measures.proposed, measures.surroundings.first_marks
        rejected, refused = columns.typed == Verdict.REJECTED, columns.proposed == Verdict.REJECTED
        accepted = 1 - rejected - (columns.typed == Verdict.UNCHECKED)
        mends, unlisted = rejected * (1 - refused), 1 - proposed.listed
        gain, capital = proposed.total - typed.total, marks.has(Mark.CAPITAL)
        by_list = rejected * self._is_plain_list
        suspect, english = (attributes[name] if name in attributes.names else constant(0) for name in _ATTRIBUTES)
        sides: dict[str, Expression] = {"typed": columns.typed, "proposed": columns.proposed}
        formulas = [
            Formula(f"{side}_{verdict.name.lower()}", column == verdict, f"the {side} word is accepted {how}")
            for side, column in sides.items()
            for verdict, how in (
                (Verdict.WORD, "as it is"),
                (Verdict.NAME, "with a capital"),
                (Verdict.COMPOUND, "as a compound"),
            )
        ]
        for name, value, description, knots in (
            ("mends", mends, "a rejected word becomes an accepted one", ()),
            ("mends_gain", mends * gain, "how much commoner that is", (-4, 0, 3, 6, 10, 16)),
            ("mends_length", mends * measures.difference.length, "the letters in such a word", (0, 3, 5, 8, 12)),
            ("mends_distance", mends * measures.difference.distance, "the edits in such a word", (1, 2, 3)),
            ("mends_name", mends * marks.has(Mark.CAPITAL, without=Mark.OPENS), "it has a capital, as names do", ()),
            ("mends_rate", mends * measures.surroundings.unknown_share, "it stands among unknown words", (0, 0.1, 0.4)),
            ("mends_suspect", mends * suspect, "the list suggests that it is misspelled", (0, 1, 80, 112, 144)),
            ("mends_english", mends * english, "it is an English word", (0, 1, 128, 192)),
            ("rejected_listed", rejected * typed.listed, "a rejected word is in use", ()),
            ("rejected_common", rejected * typed.listed * (typed.rarest + 20), "its log frequency", (2, 5, 8, 11)),
            ("rejected_gaps", rejected * self._gaps, "a word is rejected by a dictionary that lacks many", ()),
            ("unlisted_gaps", rejected * (1 - typed.listed) * self._gaps, "the same, for an unlisted word", ()),
            ("rejected_by_list", by_list, "a word is rejected by a plain list of forms", ()),
            ("listed_by_list", by_list * typed.listed, "the same, for a word that is in use", ()),
            ("ending_by_list", by_list * measures.difference.last_changed, "the same, where its ending changes", ()),
            ("refused_by_list", refused * self._is_plain_list, "the same, for the proposed word", ()),
            ("refused_gaps", refused * self._gaps, "the proposed word is rejected by one that lacks many", ()),
            ("accepted_unlisted", accepted * (1 - typed.listed), "the typed word is accepted, but not in use", ()),
            ("accepted_gain", accepted * gain, "how much commoner a word is than an accepted one", (0, 3, 6, 10, 16)),
            ("unlisted_gain", unlisted * gain, "how much likelier an unlisted word is", (-16, -8, -3, 0, 3, 8)),
            ("unlisted_length", unlisted * measures.difference.length, "the letters in it", (0, 5, 8, 12, 16)),
            ("typed_name_small", (columns.typed == Verdict.NAME) * (1 - capital), "a name lacks its capital", ()),
            (
                "proposed_name_small",
                (columns.proposed == Verdict.NAME) * (1 - capital),
                "a name is proposed for a small word",
                (),
            ),
            ("replacement", columns.is_replacement, "the dictionary lists the change as a typical one", ()),
        ):
            formulas.append(Formula(name, value, description, knots=knots))
        return formulas
