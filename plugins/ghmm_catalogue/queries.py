"""Makes up searches of a catalogue, some with typos, to fit weights on."""

import math
import random
from collections.abc import Iterator, Mapping, Sequence
from itertools import cycle, islice

import numpy as np

from ghmm import Corrector, StateType
from ghmm.toolkit import Lexicon, Noise, Progress, Status
from ghmm_catalogue.passages import GAP, Passages

_LENGTHS = (1, 2, 2, 2, 3, 3, 3, 4, 4, 5, 8)  # words of a query, drawn evenly
_SPAN = 12  # a query's words come from so many neighbouring ones
_COMMON_SHARE = 0.003  # a word with a greater share of general text is often left out, as "the" is
# The chances that a word gives way to a general word, to a word of another passage, and to another form of itself.
_GENERAL, _UNRELATED, _INFLECTED = 0.06, 0.15, 0.15
_GENERAL_POWER = 0.7  # flattens general frequencies, since what people add to a search is seldom "the"
_UNKNOWN_WEIGHT = 0.3  # many of the words that are listed but not known are misspellings, not names
_MIX = {StateType.IN_WORD: 0.88, StateType.SPLIT: 0.08, StateType.MERGE: 0.03, StateType.TRANSFER: 0.01}
_COMPOUND_CUT = 0.15  # the chance that a wrong query parts a compound, if it has one: "base board"
_MIN_PART = 3  # letters
_SECOND_TYPO = 0.1  # for each other word of a wrong query
_NUMBER_SHARE = 0.05  # of the wrong queries, those with a number glued to a word
_UNIT_LENGTH, _UNIT_SHARE, _UNIT_STAYS = 3, 0.6, 0.5
_TRIES = 4


class QuerySampler:
    """Draws queries from passages that the model has not counted.

    Args:
        base: The model without the catalogue, which supplies general words and slips.
        other_forms: The other inflected forms of a word.
    """

    def __init__(
        self, base: Corrector, passages: Passages, other_forms: Mapping[str, Sequence[str]], seed: int
    ) -> None:
        self._random = random.Random(seed)
        self._lexicon = base.model.tables.lexicon
        self._typos = Noise(base, seed, _MIX, misspell=True)
        self._other_forms = other_forms
        self._general = _general_words(self._lexicon, seed)
        rows = ([passages.words[i] for i in passages.rows[row] if i != GAP] for row in range(len(passages.rows)))
        self._passages = [words for words in rows if words]
        self._short_words = [word for words in self._passages for word in words if 1 < len(word) <= _UNIT_LENGTH]

    def pairs(self, count: int, progress: Progress) -> list[tuple[str, str]]:
        """About `count` wrong queries and twice as many right ones, as (typed, intended).

        A query is a few words of a passage, in its order or not, of which some are replaced.
        """
        passages = islice(cycle(self._passages), 2 * count)
        queries = [" ".join(map(self._varied, self._words_of(passage))) for passage in passages]
        pairs = [(query, query) for query in queries]
        for done, query in enumerate(queries[:count], 1):
            has_number = self._random.random() < _NUMBER_SHARE
            pairs.append(self._with_number(query) if has_number else (self._mistyped(query), query))
            progress("planting typos", done, count)
        return pairs

    def _with_number(self, query: str) -> tuple[str, str]:
        """`query` as typed and as intended, with a number glued to a word. A short word is mostly a unit, and stays."""
        words, chance = query.split(), self._random
        place, number = chance.randrange(len(words)), chance.randrange(1, 100)
        is_unit = chance.random() < _UNIT_SHARE
        word = chance.choice(self._short_words) if is_unit and self._short_words else words[place]
        typed, parted = (" ".join([*words[:place], f"{number}{gap}{word}", *words[place + 1 :]]) for gap in ("", " "))
        return typed, typed if len(word) <= _UNIT_LENGTH and chance.random() < _UNIT_STAYS else parted

    def _mistyped(self, query: str) -> str:
        """`query` with a typo and sometimes more, unless none of its words can take one."""
        words = query.split()
        cuts = [(place, parts) for place, word in enumerate(words) for parts in self._compound_cuts(word)]
        if cuts and self._random.random() < _COMPOUND_CUT:
            place, words[place] = self._random.choice(cuts)
            return " ".join(words)
        for _ in range(_TRIES):
            typed = self._typos.corrupt(query, min(_SECOND_TYPO + 0.5 / len(words), 1))
            if typed != query:
                break
        return typed

    def _words_of(self, passage: Sequence[str]) -> list[str]:
        chance = self._random
        start = chance.randrange(max(len(passage) - _SPAN, 0) + 1)
        words = list(passage[start : start + _SPAN])
        if chance.random() < 0.8:
            shares = self._probabilities(words)
            words = [w for w, p in zip(words, shares, strict=True) if chance.random() * p < _COMMON_SHARE / 4] or words
        length = min(chance.choice(_LENGTHS), len(words))
        if chance.random() < 0.5:
            start = chance.randrange(len(words) - length + 1)
            return words[start : start + length]
        words = [words[place] for place in sorted(chance.sample(range(len(words)), length))]
        turn = chance.randrange(length) if chance.random() < 0.5 else 0
        return words[turn:] + words[:turn]

    def _varied(self, word: str) -> str:
        draw = self._random.random()
        if draw < _GENERAL:
            return next(self._general, word)
        if draw < _GENERAL + _UNRELATED:
            return self._random.choice(self._random.choice(self._passages))
        if draw < _GENERAL + _UNRELATED + _INFLECTED and (forms := self._other_forms.get(word)):
            return self._random.choices(forms, self._probabilities(forms))[0]
        return word

    def _compound_cuts(self, word: str) -> Iterator[str]:
        for cut in range(_MIN_PART, len(word) - _MIN_PART + 1):
            if min(self._probabilities([word[:cut], word[cut:]])) > math.exp(-12):
                yield f"{word[:cut]} {word[cut:]}"

    def _probabilities(self, words: Sequence[str]) -> list[float]:
        ids = self._lexicon.ids(words)
        probabilities: list[float] = np.exp(np.where(ids >= 0, self._lexicon.log_probs[ids], -20)).tolist()
        return probabilities


def _general_words(lexicon: Lexicon, seed: int) -> Iterator[str]:
    """Words of the language at large, names included, without end."""
    ids = np.flatnonzero(lexicon.status & Status.BARRED == 0)
    weights = np.exp(_GENERAL_POWER * lexicon.log_probs[ids], dtype=np.float64)
    weights[lexicon.status[ids] & Status.KNOWN == 0] *= _UNKNOWN_WEIGHT
    chance = np.random.default_rng(seed)
    while len(ids):
        yield from lexicon.words(chance.choice(ids, 1000, p=weights / weights.sum()))
