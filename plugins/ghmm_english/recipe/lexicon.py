"""Decides which words the lexicon lists, how likely each is, and which are really words.

A word's level is that of the smallest SCOWL list that holds it, from 10 (the commonest words) to 95.
"""

import math
import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ghmm.toolkit import BackoffModel, Lexicon, Status, commoner_neighbours, installed
from ghmm_english.recipe import sources
from ghmm_english.recipe.gazetteers import Gazetteers
from ghmm_english.recipe.offensive import is_offensive
from ghmm_english.recipe.spelling_rules import SOUND_RULES

# The values of the attribute "misspelling".
_OFTEN_A_SLIP = 1
_SHORT_MISSPELLING = 2
SURE_MISSPELLING = 3

_STRETCHED = re.compile(r"(.)\1\1")
_MIN_SURE_LENGTH = 6  # a shorter listed misspelling is often someone's name or acronym
_NO_LEVEL = 100
_UNKNOWN_LOG_PROB = -4.5
_SOURCE_WEIGHTS = {"web": 0.5, "mixed": 0.4, "speech": 0.1}
_UNCOUNTED_PROBABILITY = 2e-9  # of a word that is in some list, but that no source has counted
_MIN_NAME_PROBABILITY = 2.5e-8  # from here on, a word outside the dictionaries may be a name or a brand
_MIN_SHORT_NAME_PROBABILITY = 5e-7  # nearly any four letters are on the web
_MAX_RARITY = 60  # a word so many times rarer than its neighbour is taken for its misspelling
_MAX_ATTESTED_RARITY = 300
_MAX_LONG_RARE_WORD_RARITY = 15  # few words are near a long one by chance
_MAX_NEAR_MISS_PROBABILITY = 4e-7
_COMMON_NAME_PROBABILITY = 2e-6
_COMMON_WORD_PROBABILITY = 1e-5
_SURE_RARITY = 1000


@dataclass
class WordSources:
    """Everything known of single words.

    Attributes:
        probabilities: Of each word, by source: "web", "mixed" and "speech".
        foreign: A word's highest probability in another language of western Europe.
        dictionary: SCOWL's lists.
        gazetteers: The lists of names and set phrases.
        fixes: The words meant by each misspelling.
        suspects: The words meant by each real word that is often a slip.
        pronounced: The words of the pronouncing dictionary.
    """

    probabilities: dict[str, dict[str, float]]
    foreign: dict[str, float]
    dictionary: sources.Dictionary
    gazetteers: Gazetteers
    fixes: dict[str, list[str]]
    suspects: dict[str, list[str]]
    pronounced: set[str]

    @classmethod
    def read(cls, speech: BackoffModel, scowl: Path, wordnet: Path) -> "WordSources":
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
        pronounced = {word for words in sources.pronunciations().values() for word in words}
        foreign, gazetteers = sources.foreign_probabilities(), Gazetteers.read(wordnet)
        return cls(probabilities, foreign, dictionary, gazetteers, fixes, suspects, pronounced)

    def level(self, word: str) -> int:
        return self.dictionary.levels.get(word, _NO_LEVEL)

    def probability(self, word: str) -> float:
        """A weighted mean of the sources. The web list has no apostrophes, and counts "don't" under "dont"."""
        weights = {name: weight for name, weight in _SOURCE_WEIGHTS.items() if name != "web" or "'" not in word}
        total = sum(weight * self.probabilities[name].get(word, 0) for name, weight in weights.items())
        return max(total / sum(weights.values()), self.gazetteers.names.get(word, 0), _UNCOUNTED_PROBABILITY)

    def is_misspelling(self, word: str) -> bool:
        return word in self.fixes and self.level(word) > 60

    def is_attested(self, word: str) -> bool:
        """Whether some edited list holds the word, which mere counts do not show."""
        return self.level(word) <= 80 or word in self.pronounced or word in self.gazetteers.names


def build_lexicon(found: WordSources, in_web_ngrams: set[str], in_ngrams: set[str]) -> Lexicon:
    """The words of the n-gram models come first, which keeps their tables short."""
    probability = {word: found.probability(word) for word in _listed_words(found) | in_ngrams}
    common = {word: p for word, p in probability.items() if found.level(word) <= 70 or p > _MIN_SHORT_NAME_PROBABILITY}
    # A surname that nobody counted is worth its room only if it could be taken for a slip of a common word.
    surnames = dict.fromkeys(found.gazetteers.people.keys() - probability.keys(), _MIN_SHORT_NAME_PROBABILITY)
    probability |= {name: _UNCOUNTED_PROBABILITY for name, _ in commoner_neighbours(surnames, common)}
    words = sorted(
        probability, key=lambda word: (word not in in_web_ngrams, word not in in_ngrams, -probability[word], word)
    )
    rivals = dict.fromkeys(words, "")
    unattested = [word for word in words if len(word) > 6 and not found.is_attested(word)]
    for word, rival in [*commoner_neighbours(probability, common), *_sounding_alike(unattested, common)]:
        if common[rival] > common.get(rivals[word], 0):
            rivals[word] = rival
    rarities = [common.get(rivals[word], 0) / probability[word] for word in words]
    statuses = [
        _status(found, word, probability[word], rivals[word], rarity)
        for word, rarity in zip(words, rarities, strict=True)
    ]
    attributes = _attributes(found, words) | {"overshadowed": list(map(_log_ratio, rarities))}
    return Lexicon.build(
        ["</s>", *words],
        [-3.0, *(math.log(probability[word]) for word in words)],
        [0, *statuses],
        _UNKNOWN_LOG_PROB,
        {name: [0, *values] for name, values in attributes.items()},
    )


def _sounding_alike(words: Sequence[str], probabilities: Mapping[str, float]) -> Iterator[tuple[str, str]]:
    """Each word with the commonest other that has its sound and nearly its letters, as "jeapordy" has "jeopardy"."""
    sounds = installed("generator", "sound", rules=SOUND_RULES).sounds
    rarest_first = sorted(probabilities, key=probabilities.__getitem__)
    commonest = dict(zip(sounds(rarest_first), rarest_first, strict=True))
    for word, sound in zip(words, sounds(words), strict=True):
        other = commonest.get(sound, word)
        if other != word and other[0] == word[0] and abs(len(other) - len(word)) < 2:
            letters, other_letters = Counter(word), Counter(other)
            if (letters - other_letters).total() + (other_letters - letters).total() <= 2:
                yield word, other


def _listed_words(found: WordSources) -> set[str]:
    counted = set().union(*found.probabilities.values())
    # A rare possessive is better judged by its stem, and a stretched word is no word.
    doubtful = re.compile(r"'|(.)\1\1")
    listed = {
        word
        for word in counted
        if not doubtful.search(word) or found.probability(word) >= _MIN_SHORT_NAME_PROBABILITY / 4
    }
    listed |= {word for word, level in found.dictionary.levels.items() if level <= 70 and not word.endswith("'s")}
    # Of the obscure words that nobody counted, short ones mostly hide typos, and inflections are not worth their room.
    listed |= {
        word
        for word, level in found.dictionary.levels.items()
        if level == 80 and 7 < len(word) < 12 and not word.endswith(("s", "ed", "ing", "er", "est"))
    }
    return listed | {word for word in found.gazetteers.names if len(word) > 4 and "'" not in word}


def _status(found: WordSources, word: str, probability: float, rival: str, rarity: float) -> int:
    """`rival` is the commonest word that `word` could be a typo of, and is `rarity` times as likely as `word`."""
    small = found.dictionary.small_levels.get(word, _NO_LEVEL)
    title = found.dictionary.title_levels.get(word, _NO_LEVEL)
    known, offensive = _is_known(found, word, probability, rarity), is_offensive(word)
    near_miss = not known and _is_near_miss(found, word, probability, rival, rarity)
    status = Status.KNOWN if known else 0
    if found.is_misspelling(word) or offensive or near_miss:
        status |= Status.BARRED
    if word in found.dictionary.regional or (known and offensive):
        status |= Status.PINNED
    if title <= 70 and title < small and small > 60:
        status |= Status.PROPER
    return status


def _is_known(found: WordSources, word: str, probability: float, rarity: float) -> bool:
    """Dictionary words, and the names and brands that are common enough and look like no slip of a commoner word."""
    level = found.level(word)
    if found.is_misspelling(word) or (level > 70 and len(word) > 4 and _STRETCHED.search(word)):
        return False
    if level <= 60 or (level <= 70 and probability > _UNCOUNTED_PROBABILITY):
        return True
    if word in found.gazetteers.names and len(word) > 5 and rarity < _MAX_RARITY:
        return probability >= 2 * _UNCOUNTED_PROBABILITY
    attested = found.is_attested(word)
    minimum = _MIN_SHORT_NAME_PROBABILITY if len(word) <= 4 else _MIN_NAME_PROBABILITY
    if probability < (minimum / 3 if attested else minimum):
        return False
    if probability > _COMMON_NAME_PROBABILITY or (attested and word in found.probabilities["speech"]):
        return True
    if attested:
        return rarity < _MAX_ATTESTED_RARITY
    is_long_and_rare = len(word) > 6 and probability < 4 * _MIN_NAME_PROBABILITY
    return rarity < (_MAX_LONG_RARE_WORD_RARITY if is_long_and_rare else _MAX_RARITY)


def _is_near_miss(found: WordSources, word: str, probability: float, rival: str, rarity: float) -> bool:
    """Whether a counted word is only a typo of a very common name or word, as "googel" is."""
    if len(word) < 4 or found.is_attested(word) or word in found.gazetteers.people:
        return False
    if probability > _MAX_NEAR_MISS_PROBABILITY or found.foreign.get(word, 0) > 30 * probability or word == f"{rival}s":
        return False
    if found.probabilities["mixed"].get(word, 0) * _SURE_RARITY > rarity * probability:
        return False  # edited text holds it too often for a typo
    is_name = rival in found.dictionary.title_levels or found.level(rival) > 70
    if is_name and len(rival) > 4 and rarity * probability >= _COMMON_NAME_PROBABILITY:
        return rarity >= _MAX_RARITY
    return len(word) > 5 and rarity * probability >= _COMMON_WORD_PROBABILITY and rarity >= _SURE_RARITY


def _attributes(found: WordSources, words: list[str]) -> dict[str, list[int]]:
    """Each is 0 for a word that its source lacks."""
    small_levels, gazetteers = found.dictionary.small_levels, found.gazetteers
    return {
        **{name: [_code(source.get(word)) for word in words] for name, source in found.probabilities.items()},
        "dictionary": [_NO_LEVEL - found.level(word) for word in words],
        "misspelling": [_misspelling_grade(found, word) for word in words],
        "small": [_NO_LEVEL - small_levels.get(word, _NO_LEVEL) for word in words],
        "pronounced": [int(word in found.pronounced) for word in words],
        "gazetteer": [_code(gazetteers.names.get(word)) for word in words],
        "person": [gazetteers.people.get(word, 0) for word in words],
    }


def _misspelling_grade(found: WordSources, word: str) -> int:
    if found.is_misspelling(word):
        return SURE_MISSPELLING if len(word) >= _MIN_SURE_LENGTH else _SHORT_MISSPELLING
    return _OFTEN_A_SLIP if word in found.suspects else 0


def _code(probability: float | None) -> int:
    """10 * (ln(probability) + 24), and at least 1."""
    return 0 if probability is None else max(round(10 * (math.log(probability) + 24)), 1)


def _log_ratio(ratio: float) -> int:
    """10 * ln(ratio), and at least 0."""
    return round(10 * math.log(max(ratio, 1)))
