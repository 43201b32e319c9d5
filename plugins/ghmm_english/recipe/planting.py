"""Plants, in right text, the kinds of error that the labelled sets hold too few of."""

import random
import re
from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ghmm import Corrector, StateType
from ghmm.toolkit import Component, Noise
from ghmm_english.recipe import sources, spelling_rules
from ghmm_english.recipe.misspellings import Misspellings, Pair

_CONTRACTION = re.compile(r"n['’]t$|['’](?:m|re|ve|ll)$|^(?:that|what|there|he|she|let|it)['’]s$")
_CONFUSED_CONTRACTIONS = {"you're": "your", "it's": "its", "they're": "their", "who's": "whose", "we're": "were"}
_PHRASE_GAIN = 6.0  # log P(word | the word before) - log P(word)
_TRIES = 10


class Planter:
    """Each method takes right text and gives it back with errors of one kind."""

    def __init__(self, corrector: Corrector, misspellings: Misspellings, seed: int) -> None:
        self._random = random.Random(seed)
        self._lexicon = corrector.model.tables.lexicon
        self._language_models = list(corrector.model.tables.language_models.values())
        self._noise = Noise(corrector, seed)
        self._space_noise = Noise(corrector, seed, {StateType.SPLIT: 2, StateType.MERGE: 2, StateType.TRANSFER: 1})
        self._keyboard = Noise(Corrector(replace(corrector.model, error_models=(Component("keyboard"),))), seed)
        self._misspelled = _by_word(
            pair for pairs in misspellings.for_weights.values() for pair in pairs if _is_close(*pair)
        )
        self._common = _by_word(misspellings.common)
        self._run_ons = re.compile(rf"\b(?:{'|'.join(phrase for _, phrase in misspellings.run_ons)})\b")
        self._confused = _by_word(spelling_rules.CONFUSIONS)

    def misspellings(self, text: str) -> str:
        """People's real misspellings, of words that the error model has not seen."""
        return self._noise.rewrite(
            text, lambda word: self._random.choice(self._misspelled.get(word, [word])) if len(word) > 3 else word, 0.5
        )

    def common_misspellings(self, text: str) -> str:
        """Misspellings so common that the web counts them."""
        return self._noise.rewrite(text, lambda word: self._random.choice(self._common.get(word, [word])), 0.3)

    def run_ons(self, text: str) -> str:
        """Phrases that are often written as one word."""
        return self._run_ons.sub(lambda phrase: phrase[0].replace(" ", ""), text, 1)

    def confusions(self, text: str) -> str:
        return self._noise.rewrite(text, lambda word: self._random.choice(self._confused.get(word, [word])), 0.15)

    def apostrophes(self, text: str) -> str:
        return self._noise.rewrite(text, lambda word: word.replace("'", "") if _CONTRACTION.search(word) else word, 0.8)

    def slips(self, text: str) -> str:
        return self._noise.corrupt(text, 0.08)

    def dense_slips(self, text: str) -> str:
        return self._noise.corrupt(text, self._random.uniform(0.15, 0.35))

    def one_slip(self, text: str) -> str:
        """A slip with no other typo beside it to give it away."""
        return self._slip_in_one(text, lambda word: len(word) >= 5)

    def short_slip(self, text: str) -> str:
        """One slip in a short word, which often makes another word."""
        return self._slip_in_one(text, lambda word: len(word) in (3, 4))

    def opening_slip(self, text: str) -> str:
        """One slip in the first word, whose capital is no sign of a name."""
        first, space, rest = text.partition(" ")
        return self._slip_in_one(first, lambda word: len(word) >= 3) + space + rest

    def non_word_slip(self, word: str) -> str:
        """A slip that makes no real word, or none."""
        typed = self._random.choice([self._noise, self._keyboard, self._keyboard]).slip(word)
        return word if typed in self._lexicon else typed

    def phrase_slip(self, text: str) -> str:
        """A slip that makes another word, in a word that is bound to its neighbour."""
        words = text.split(" ")
        ids = np.maximum(self._lexicon.ids(words), 0)
        gains = np.max([model.index.between(ids) for model in self._language_models], axis=0)
        bound = []
        for second in range(1, len(words)):
            if gains[second] > _PHRASE_GAIN:
                bound += [second, second - 1]
        if not bound:
            return text
        place = self._random.choice(bound)
        if len(words[place]) > 2:
            slips = (self._noise.slip(words[place]) for _ in range(_TRIES))
            words[place] = next((typed for typed in slips if typed in self._lexicon), words[place])
        return " ".join(words)

    def confused_contractions(self, text: str) -> str:
        """As in "your" for "you're"."""
        return self._noise.rewrite(text, lambda word: _CONFUSED_CONTRACTIONS.get(word, word), 1)

    def _slip_in_one(self, text: str, suits: Callable[[str], bool]) -> str:
        noise = self._random.choice([self._noise, self._keyboard])
        return noise.rewrite_one(text, lambda word: noise.slip(word) if suits(word) else word)

    def fast_typing(self, text: str) -> str:
        return self._keyboard.corrupt(text, 0.2)

    def oddities(self, text: str) -> str:
        """Stretched letters, a lost or wrong first letter, and several slips in a long word."""
        return self._noise.rewrite(text, self._oddity, 0.15)

    def spaces(self, text: str) -> str:
        """Wrong spaces around words that may have a slip as well."""
        return self._space_noise.corrupt(self._noise.rewrite(text, self._noise.slip, 0.08), 0.15)

    def slip_at_space(self, text: str) -> str:
        """A slip, and a wrong space, in the same two words."""
        pairs = list(re.finditer(r"\b([a-z]{3,}) ([a-z]{3,})\b", text))
        if not pairs:
            return text
        pair = self._random.choice(pairs)
        words, slipped = list(pair.groups()), self._random.randrange(2)
        words[slipped] = self._noise.slip(words[slipped])
        both, space = "".join(words), len(words[0])
        with_stray_space = [space, space + 2] if slipped == 1 else [space - 2, space]
        cuts = self._random.choice([[], [space - 1], [space + 1], with_stray_space])
        pieces = (both[start:end] for start, end in pairwise([0, *cuts, len(both)]))
        return text[: pair.start()] + " ".join(filter(None, pieces)) + text[pair.end() :]

    def run_together(self, text: str) -> str:
        """Three to twelve words without their spaces."""
        runs = list(re.finditer(rf"\b[a-z]+(?: [a-z]+){{2,{self._random.choice([2, 3, 4, 5, 11])}}}\b", text))
        if not runs:
            return text
        run = self._random.choice(runs)
        return text[: run.start()] + run[0].replace(" ", "") + text[run.end() :]

    def _oddity(self, word: str) -> str:
        kind = self._random.randrange(4)
        if len(word) < 5:
            return word
        if kind == 0:
            place = self._random.choice([self._random.randrange(len(word)), len(word) - 1])
            return word[:place] + word[place] * self._random.choice([2, 3, 4, 5, 11]) + word[place:]
        if kind == 1:
            return self._random.choice(["", self._noise.slip(word[0])[:1]]) + word[1:]
        if len(word) >= 10:
            slips = 3
        elif len(word) >= 7:
            slips = 2
        else:
            slips = 1
        for _ in range(slips):
            word = self._noise.slip(word)
        return word


def _is_close(typed: str, intended: str) -> bool:
    """Some listed misspellings are children's guesses that no reader could place."""
    return len(set(typed) ^ set(intended)) <= 3 and abs(len(typed) - len(intended)) <= 2


def _by_word(pairs: Iterable[Pair]) -> dict[str, list[str]]:
    return sources.by_first((intended, typed) for typed, intended in pairs)
