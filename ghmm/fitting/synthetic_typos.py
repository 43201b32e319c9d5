"""Makes seeded typos of every state type."""

import math
import random
from collections.abc import Callable, Mapping
from itertools import pairwise

import numpy as np

from ghmm.engine.pipeline import Engine
from ghmm.errors import unknown_name
from ghmm.kernels.rows import Strings
from ghmm.lm.lexicon import Lexicon
from ghmm.results import Edit, StateType, apply_edits
from ghmm.support.checks import checked_text, require
from ghmm.text.marks import Mark
from ghmm.text.restore import restore
from ghmm.text.tokens import Tokens

DEFAULT_MIX = {StateType.IN_WORD: 0.8, StateType.SPLIT: 0.08, StateType.MERGE: 0.08, StateType.TRANSFER: 0.04}

_CACHED_WORDS = 5_000
_TYPICAL_LENGTH = 5
_LETTER_COVERAGE = 0.999  # letters outside this share of the language are never typed by mistake

# These four apply with `misspell`.
_LETTER_MODEL_EXPONENT = 0.5  # a typo's chance is multiplied by P(typo) under the letter n-grams, to this power
_FIRST_LETTER_FACTOR = 0.15  # and by this if it begins wrongly
_REAL_WORD_CHANCE = 0.15  # that a typo stands although it is another word
_SECOND_EDIT_CHANCE = 0.1  # for each letter after the third


class TypoSampler:
    """Corrupts words with slips drawn from a model's error models, and with wrong spaces.

    `mix` gives the share of each type, named after the state that would repair it: a split repairs a missing space.
    `misspell` imitates a poor speller more than a fast typist: only known words get slips, long ones more often and
    sometimes two, and most typos look like words but are none.
    """

    def __init__(
        self,
        engine: Engine,
        seed: int = 0,
        mix: Mapping[StateType, float] = DEFAULT_MIX,
        *,
        misspell: bool = False,
    ) -> None:
        for kind in mix:
            if kind not in DEFAULT_MIX:
                raise unknown_name("type of typo", kind, DEFAULT_MIX)
        usable = all(0 <= share < math.inf for share in mix.values()) and 0 < sum(mix.values()) < math.inf
        require(usable, "the shares of the types of typo must be numbers, 0 or more, and not all 0")
        self._misspell = misspell
        self._engine = engine
        self._random = random.Random(seed)
        self._types, self._shares = list(mix), list(mix.values())
        self._lexicon = engine.model.tables.lexicon
        self._letters = _common_letters(self._lexicon)
        self._slips: dict[str, tuple[list[str], list[float]]] = {}

    def slip(self, word: str) -> str:
        """A lower-case word with one edit, drawn in proportion to its probability under the error models."""
        if word not in self._slips:
            if len(self._slips) >= _CACHED_WORDS:
                self._slips.clear()
            typos = _single_edits(word, self._letters)
            log_probs = self._engine.parts.errors.log_probs(Strings.of(typos), Strings.of([word] * len(typos)))
            chances = np.exp(log_probs, dtype=np.float64).sum(axis=0)
            if self._misspell:
                per_letter = self._lexicon.spelling.log_probs(typos) / np.array([len(typo) + 1 for typo in typos])
                chances *= np.exp(_LETTER_MODEL_EXPONENT * (len(word) + 1) * per_letter)
                chances[[typo[0] != word[0] for typo in typos]] *= _FIRST_LETTER_FACTOR
            self._slips[word] = typos, chances.cumsum().tolist()
        typos, cumulative = self._slips[word]
        return self._random.choices(typos, cum_weights=cumulative)[0] if typos and cumulative[-1] > 0 else word

    def corrupt(self, text: str, rate: float) -> str:
        """`text` with a typo begun at about `rate` of its words. What a corrector would protect is left alone."""
        _check_rate(rate)
        tokens = self._tokens(text)
        marks = tokens.marks.tolist()
        edits: list[Edit] = []
        for token in _editable(tokens):
            start, end = tokens.starts[token], tokens.ends[token]
            chance = rate * (end - start) / _TYPICAL_LENGTH if self._misspell else rate
            if (edits and start < edits[-1].end) or self._random.random() >= chance:
                continue
            following = tokens.keys[token + 1] if marks[token + 1] & Mark.JOINS_PREVIOUS else None
            span, words = self._typo(tokens.keys[token], following)
            end = tokens.ends[token + span - 1]
            edits.append(_planted(text, start, end, restore(text[start:end], words, rules=tokens.rules)))
        return apply_edits(text, edits)

    def rewrite(self, text: str, change: Callable[[str], str], rate: float) -> str:
        """`text` with about `rate` of its words put through `change`, which gets each in lower case."""
        _check_rate(rate)
        tokens = self._tokens(text)
        chosen = [token for token in _editable(tokens) if self._random.random() < rate]
        edits = [_changed(tokens, token, change, keep_case=True) for token in chosen]
        return apply_edits(text, [edit for edit in edits if edit is not None])

    def rewrite_one(self, text: str, change: Callable[[str], str], *, keep_case: bool = True) -> str:
        """`text` with one word changed, drawn from those that `change` does not give back as they are.

        Without `keep_case`, `change` gets the word as it is written, and its result is used as it is.
        """
        tokens = self._tokens(text)
        editable = _editable(tokens)
        for token in self._random.sample(editable, len(editable)):
            if edit := _changed(tokens, token, change, keep_case=keep_case):
                return apply_edits(text, [edit])
        return text

    def _tokens(self, text: str) -> Tokens:
        return self._engine.tokenize([checked_text(text)]).tokens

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
        return 1, [self._misspelling(word) if self._misspell else self.slip(word)]

    def _misspelling(self, word: str) -> str:
        if word not in self._lexicon:
            return word
        typed = self.slip(word)
        if self._random.random() < _SECOND_EDIT_CHANCE * (len(word) - 3):
            typed = self.slip(typed)
        if typed in self._lexicon and self._random.random() > _REAL_WORD_CHANCE:
            return word
        return typed


def _check_rate(rate: float) -> None:
    require(isinstance(rate, int | float) and 0 <= rate <= 1, f"the rate must be from 0 to 1, not {rate!r}")


def _editable(tokens: Tokens) -> list[int]:
    editable: list[int] = np.flatnonzero(tokens.marks & Mark.EDITABLE).tolist()
    return editable


def _changed(tokens: Tokens, token: int, change: Callable[[str], str], *, keep_case: bool) -> Edit | None:
    written = tokens.typed(token)
    word = tokens.keys[token] if keep_case else written
    typo = change(word)
    if typo == word or not typo.strip():
        return None
    typed = restore(written, typo.split(), rules=tokens.rules) if keep_case else typo
    return _planted(tokens.text_of(token), tokens.starts[token], tokens.ends[token], typed)


def _planted(text: str, start: int, end: int, typo: str) -> Edit:
    """The edit that puts `typo` into `text`. Only its place and replacement are used."""
    return Edit(start, end, text[start:end], typo, StateType.IN_WORD, 1.0)


def _common_letters(lexicon: Lexicon) -> str:
    commonest = lexicon.commonest(5000)
    codes, counts = np.unique(Strings.of(lexicon.words(commonest)).values, return_counts=True)
    letters = map(chr, codes[counts >= (1 - _LETTER_COVERAGE) * counts.sum() / 2].tolist())
    return "".join(letter for letter in letters if letter.isalpha())


def _single_edits(word: str, letters: str) -> list[str]:
    cuts = [(word[:place], word[place:]) for place in range(len(word) + 1)]
    typos = [head + tail[1:] for head, tail in cuts[:-1]]
    typos += [word[:place] + b + a + word[place + 2 :] for place, (a, b) in enumerate(pairwise(word))]
    typos += [head + letter + rest for head, tail in cuts for rest in (tail, tail[1:]) for letter in letters]
    return [typo for typo in dict.fromkeys(typos) if typo and typo != word]
