"""Makes seeded typos of every state type."""

import random
from collections.abc import Mapping
from itertools import pairwise

import numpy as np

from ghmm.arrays import require
from ghmm.corrector import Corrector
from ghmm.kernels.rows import Strings
from ghmm.results import StateType
from ghmm.text.marks import Mark
from ghmm.text.restore import restore

DEFAULT_MIX = {StateType.IN_WORD: 0.8, StateType.SPLIT: 0.08, StateType.MERGE: 0.08, StateType.TRANSFER: 0.04}

_CACHED_WORDS = 5_000
_COMMON_LETTERS = 0.999  # letters outside this share of the language are never typed by mistake


class Noise:
    """Corrupts words with slips drawn from the corrector's error models, and with wrong spaces.

    `mix` gives the share of each type, named after the state that would repair it: a split repairs a missing space.
    """

    def __init__(self, corrector: Corrector, seed: int = 0, mix: Mapping[StateType, float] = DEFAULT_MIX) -> None:
        self._engine = corrector._engine
        self._random = random.Random(seed)
        self._types, self._shares = list(mix), list(mix.values())
        self._letters = _common_letters(corrector)
        self._slips: dict[str, tuple[list[str], list[float]]] = {}

    def slip(self, word: str) -> str:
        """A lower-case word with one edit, drawn in proportion to its probability under the error models."""
        if word not in self._slips:
            if len(self._slips) >= _CACHED_WORDS:
                self._slips.clear()
            typos = _single_edits(word, self._letters)
            log_probs = self._engine.parts.errors.log_probs(Strings.of(typos), Strings.of([word] * len(typos)))
            self._slips[word] = typos, np.exp(log_probs, dtype=np.float64).sum(axis=0).cumsum().tolist()
        typos, cumulative = self._slips[word]
        return self._random.choices(typos, cum_weights=cumulative)[0] if typos and cumulative[-1] > 0 else word

    def corrupt(self, text: str, rate: float) -> str:
        """`text` with a typo begun at about `rate` of its words. What a corrector would protect is left alone."""
        require(0 <= rate <= 1, f"the rate must be from 0 to 1, not {rate}")
        tokens = self._engine.tokenize([text]).tokens
        marks = tokens.marks.tolist()
        pieces = []
        done = 0
        for token, (start, end) in enumerate(zip(tokens.starts, tokens.ends, strict=True)):
            if start < done or not marks[token] & Mark.EDITABLE or self._random.random() >= rate:
                continue
            following = tokens.keys[token + 1] if marks[token + 1] & Mark.JOINS_PREVIOUS else None
            span, words = self._typo(tokens.keys[token], following)
            end = tokens.ends[token + span - 1]
            pieces += [text[done:start], restore(text[start:end], words)]
            done = end
        return "".join([*pieces, text[done:]])

    def _typo(self, word: str, following: str | None) -> tuple[int, list[str]]:
        """The number of words read, and what is typed for them. A type that does not fit here gives way to a slip."""
        (kind,) = self._random.choices(self._types, self._shares)
        if kind == StateType.SPLIT and following:
            return 2, [word + following]
        if kind == StateType.MERGE and len(word) > 1:
            cut = self._random.randrange(1, len(word))
            return 1, [word[:cut], word[cut:]]
        if kind == StateType.TRANSFER and following:
            both = word + following
            if cuts := [cut for cut in (len(word) - 1, len(word) + 1) if 0 < cut < len(both)]:
                cut = self._random.choice(cuts)
                return 2, [both[:cut], both[cut:]]
        return 1, [self.slip(word)]


def _common_letters(corrector: Corrector) -> str:
    lexicon = corrector.model.tables.lexicon
    known = lexicon.known_ids
    commonest = known[np.argsort(-lexicon.log_probs[known], kind="stable")[:5000]]
    codes, counts = np.unique(Strings.of(lexicon.words(commonest)).values, return_counts=True)
    letters = map(chr, codes[counts >= (1 - _COMMON_LETTERS) * counts.sum() / 2].tolist())
    return "".join(letter for letter in letters if letter.isalpha())


def _single_edits(word: str, letters: str) -> list[str]:
    cuts = [(word[:place], word[place:]) for place in range(len(word) + 1)]
    typos = [head + tail[1:] for head, tail in cuts[:-1]]
    typos += [word[:place] + b + a + word[place + 2 :] for place, (a, b) in enumerate(pairwise(word))]
    typos += [head + letter + rest for head, tail in cuts for rest in (tail, tail[1:]) for letter in letters]
    return [typo for typo in dict.fromkeys(typos) if typo and typo != word]
