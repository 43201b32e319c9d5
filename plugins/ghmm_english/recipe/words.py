"""Decides which words the lexicon lists, how likely each is, and which are really words."""

import math
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ghmm.toolkit import BackoffModel, Lexicon, Status
from ghmm_english.recipe import sources
from ghmm_english.recipe.offensive import is_offensive

SURE_MISSPELLING = 3
"""The attribute "misspelling" is 1 for a word that is often a slip, 2 for a short misspelling, and this for others."""

_STRETCHED = re.compile(r"(.)\1\1")
_SURE_LENGTH = 6  # a shorter listed misspelling is often someone's name or acronym
_NO_LEVEL = 100
_UNKNOWN_LOG_PROB = -4.5
_SHARES = {"web": 0.5, "mixed": 0.4, "speech": 0.1}
_LEAST_PROBABILITY = 2e-9  # of a dictionary word that no source has counted
_NAME_PROBABILITY = 2.5e-8  # from here on, a word outside the dictionaries may be a name or a brand
_SHORT_NAME_PROBABILITY = 5e-7  # nearly any four letters are on the web
_OVERSHADOWED = 60  # a word so much rarer than its neighbour is taken for its misspelling


@dataclass
class WordSources:
    """Everything known of single words."""

    probabilities: dict[str, dict[str, float]]
    dictionary: sources.Dictionary
    fixes: dict[str, list[str]]
    """By misspelling."""
    suspects: dict[str, list[str]]
    """By real word that is often a slip: the words that it is a slip for."""
    pronounced: set[str]

    @classmethod
    def read(cls, speech: BackoffModel, scowl: Path) -> "WordSources":
        spoken = zip(speech.words, np.exp(speech.orders[0].log_probs).tolist(), strict=True)
        probabilities = {
            "web": sources.web_probabilities("unigrams"),
            "mixed": sources.mixed_probabilities(),
            "speech": {word: share for word, share in spoken if sources.is_word(word)},
        }
        dictionary = sources.read_scowl(scowl)
        fixes = sources.by_first(sources.codespell_pairs("dictionary"))
        suspects = sources.by_first(sources.codespell_pairs("dictionary_rare"))
        for contraction in sorted(dictionary.contractions):
            bare = contraction.replace("'", "")
            if dictionary.levels.get(bare, _NO_LEVEL) > 60:
                fixes.setdefault(bare, []).append(contraction)
            elif dictionary.small_levels.get(bare, _NO_LEVEL) > 35:
                suspects.setdefault(bare, []).append(contraction)
        return cls(
            probabilities,
            dictionary,
            fixes,
            suspects,
            {word for words in sources.pronunciations().values() for word in words},
        )

    def level(self, word: str) -> int:
        return self.dictionary.levels.get(word, _NO_LEVEL)

    def probability(self, word: str) -> float:
        """A blend of the sources. The web list has no apostrophes, and counts "don't" under "dont"."""
        shares = {name: share for name, share in _SHARES.items() if name != "web" or "'" not in word}
        blend = sum(share * self.probabilities[name].get(word, 0) for name, share in shares.items())
        return max(blend / sum(shares.values()), _LEAST_PROBABILITY)

    def is_misspelling(self, word: str) -> bool:
        return word in self.fixes and self.level(word) > 60


def build_lexicon(found: WordSources, in_web_ngrams: set[str], in_ngrams: set[str]) -> Lexicon:
    """The words of the n-gram models come first, which keeps their tables short."""
    counted = set().union(*found.probabilities.values())
    # A rare possessive is better judged by its stem, and a stretched word is no word.
    doubtful = re.compile(r"'|(.)\1\1")
    listed = {
        word for word in counted if not doubtful.search(word) or found.probability(word) >= _SHORT_NAME_PROBABILITY / 4
    }
    listed |= {word for word, level in found.dictionary.levels.items() if level <= 70 and not word.endswith("'s")}
    # Of the obscure words that nobody counted, short ones mostly hide typos, and plurals are not worth their room.
    listed |= {
        word for word, level in found.dictionary.levels.items() if level == 80 and len(word) > 7 and word[-1] != "s"
    }
    probability = {word: found.probability(word) for word in listed | in_ngrams}
    words = sorted(
        probability, key=lambda word: (word not in in_web_ngrams, word not in in_ngrams, -probability[word], word)
    )
    known = _known_words(found, probability)

    def status(word: str) -> int:
        small, title = (
            levels.get(word, _NO_LEVEL) for levels in (found.dictionary.small_levels, found.dictionary.title_levels)
        )
        return (
            Status.KNOWN * (word in known)
            | Status.BARRED * (found.is_misspelling(word) or is_offensive(word))
            | Status.PINNED * (word in found.dictionary.regional or (word in known and is_offensive(word)))
            | Status.PROPER * (title <= 70 and title < small and small > 60)
        )

    attributes = {name: [_code(source.get(word)) for word in words] for name, source in found.probabilities.items()}
    attributes["dictionary"] = [_NO_LEVEL - found.level(word) for word in words]
    attributes["misspelling"] = [
        2 + (len(word) >= _SURE_LENGTH) if found.is_misspelling(word) else int(word in found.suspects) for word in words
    ]
    attributes["small"] = [_NO_LEVEL - found.dictionary.small_levels.get(word, _NO_LEVEL) for word in words]
    attributes["pronounced"] = [int(word in found.pronounced) for word in words]
    return Lexicon.build(
        ["</s>", *words],
        [-3.0, *(math.log(probability[word]) for word in words)],
        [0, *map(status, words)],
        _UNKNOWN_LOG_PROB,
        {name: [0, *values] for name, values in attributes.items()},
    )


def _code(probability: float | None) -> int:
    """Ten steps for each natural log above -24; 0 where the source lacks the word."""
    return 0 if probability is None else max(round(10 * (math.log(probability) + 24)), 1)


def _known_words(found: WordSources, probability: dict[str, float]) -> set[str]:
    """Dictionary words, and the names and brands that are common enough and look like no slip of a commoner word."""
    commonest_near: dict[str, float] = {}
    for word, share in probability.items():
        if found.level(word) <= 70 or share > _SHORT_NAME_PROBABILITY:
            for key in _deletions(word):
                commonest_near[key] = max(share, commonest_near.get(key, 0))

    def is_known(word: str, share: float) -> bool:
        level = found.level(word)
        if found.is_misspelling(word) or (level > 70 and len(word) > 4 and _STRETCHED.search(word)):
            return False
        if level <= 60 or (level <= 70 and share > _LEAST_PROBABILITY):
            return True
        is_vouched_for = level <= 80 or word in found.pronounced
        least = _SHORT_NAME_PROBABILITY if len(word) <= 4 else _NAME_PROBABILITY
        if share < (least / 3 if is_vouched_for else least):
            return False
        if share > 4 * _SHORT_NAME_PROBABILITY or (is_vouched_for and word in found.probabilities["speech"]):
            return True
        return max(commonest_near.get(key, 0) for key in _deletions(word)) < share * _OVERSHADOWED * (
            1 + 4 * is_vouched_for
        )

    return {word for word, share in probability.items() if is_known(word, share)}


def _deletions(word: str) -> set[str]:
    """Two words that share one of these are about one edit apart."""
    return {word, *(word[:place] + word[place + 1 :] for place in range(len(word)))}
