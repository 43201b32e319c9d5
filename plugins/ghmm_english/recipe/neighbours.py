"""Finds the words that a word could be a typo of."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

from ghmm.toolkit import installed
from ghmm_english.recipe.spelling_rules import SOUND_RULES


class Neighbours:
    """A symmetric-delete index of the words of `probabilities`, or of any score that ranks them.

    An edit adds, drops or replaces a letter, or swaps two.
    """

    def __init__(self, probabilities: Mapping[str, float]) -> None:
        self._probabilities = probabilities
        self._by_deletion: dict[str, list[str]] = defaultdict(list)
        for word in probabilities:
            for key in _deletions(word):
                self._by_deletion[key].append(word)

    def of(self, word: str) -> list[str]:
        """The indexed words one edit from `word`, commonest first."""
        near = {other for key in _deletions(word) for other in self._by_deletion.get(key, ())} - {word}
        return sorted((w for w in near if _is_one_edit(word, w)), key=lambda w: (-self._probabilities[w], w))

    def commonest(self, word: str) -> tuple[str, float]:
        """The first of those with its probability, or ("", 0)."""
        return next(((other, self._probabilities[other]) for other in self.of(word)), ("", 0.0))

    def commonest_sounding_like(self, words: Sequence[str]) -> dict[str, tuple[str, float]]:
        """The same for words with one sound key and nearly the same letters, as "jeapordy" and "jeopardy" have."""
        sounds, indexed = (
            installed("generator", "sound", rules=SOUND_RULES).sounds,
            sorted(self._probabilities, key=self._probabilities.__getitem__),
        )
        commonest = dict(zip(sounds(indexed), indexed, strict=True))
        found = {}
        for word, sound in zip(words, sounds(words), strict=True):
            if (
                (other := commonest.get(sound, word)) != word
                and other[0] == word[0]
                and abs(len(other) - len(word)) < 2
            ):
                letters, other_letters = Counter(word), Counter(other)
                if (letters - other_letters).total() + (other_letters - letters).total() <= 2:
                    found[word] = other, self._probabilities[other]
        return found


def _deletions(word: str) -> set[str]:
    return {word, *(word[:place] + word[place + 1 :] for place in range(len(word)))}


def _is_one_edit(one: str, other: str) -> bool:
    """For two different words that share a deletion."""
    if len(one) != len(other):
        return True
    same = next(place for place in range(len(one)) if one[place] != other[place])
    one, other = one[same:], other[same:]
    return one[1:] == other[1:] or one == other[1::-1] + other[2:]
