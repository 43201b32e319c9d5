"""Words found by a key of the token: its sound, or its place in a list."""

import re
import zlib
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ghmm.toolkit import Batch, Candidates, Status, Tables, WordsByKey, searches

_REPEATS = re.compile(r"(.)(?=\1)")
_STRETCHES = re.compile(r"(.)\1\1+")
_MAX_RULES = 1000
_CONFUSION_REACH = 8.0
_SOUND_GAIN = 2.0  # what a sound-alike word must add to the text's log probability
_SOUND_MARGIN = 12.0  # wide, because the edits between two spellings of a sound overstate their distance


def _checksums(keys: Iterable[str]) -> NDArray[np.int32]:
    """A rare clash only proposes a word that is then outscored."""
    return np.array([zlib.crc32(key.encode(errors="surrogatepass")) >> 1 for key in keys], np.int32)


class SoundAlike:
    """Proposes, for an unknown or rare token, the commonest words with its sound key, however many edits away.

    The key is the word, between `^` and `$`, after each (old, new) of `rules` is replaced in turn and repeated
    letters are dropped. With no rules it finds stretched and wrongly doubled letters in any language.

    Args:
        rules: (old, new) pairs of strings; none may lengthen a word.
        keys, words: The index that `fit` builds. Words that it lacks are indexed when a model is loaded.
    """

    def __init__(self, rules: Sequence[Sequence[str]] = (), keys: ArrayLike = (), words: ArrayLike = ()) -> None:
        self._rules = [(old, new) for old, new in rules]
        if len(rules) > _MAX_RULES or any(not old or len(new) > len(old) or "\n" in old + new for old, new in rules):
            raise ValueError(f"there may be {_MAX_RULES} rules, and none may lengthen a word")
        self._indexes = [WordsByKey(keys, words)] if np.size(words) else []

    def sounds(self, words: Iterable[str]) -> list[str]:
        """The sound key of each word."""
        text = _STRETCHES.sub(r"\1", "\n".join([f"^{word}$" for word in words]))
        for old, new in self._rules:
            if old in text:
                text = text.replace(old, new)
        return _REPEATS.sub("", text).split("\n") if text else []

    def fit(self, tables: Tables, pairs: Sequence[tuple[str, str]] = ()) -> dict[str, Any]:
        """The settings with an index of the lexicon."""
        return {"rules": self._rules, **self._index(tables, Status.KNOWN)}

    def bind(self, tables: Tables) -> None:
        if not self._indexes or len(tables.lexicon.layers) > 1:
            self._indexes.append(WordsByKey(**self._index(tables, Status.ADDED if self._indexes else Status.KNOWN)))

    def _index(self, tables: Tables, status: int) -> dict[str, Any]:
        lexicon = tables.lexicon
        ids = np.flatnonzero(lexicon.status & (status | Status.BARRED) == status).astype(np.int32)
        ids = lexicon.commonest(among=ids)
        return WordsByKey.pack(_checksums(self.sounds(lexicon.words(ids))), ids)

    def propose(self, batch: Batch) -> Iterator[Candidates]:
        tokens = batch.doubtful_tokens()
        if len(tokens.starts):
            keys = _checksums(self.sounds(tokens.letters))
            for index in self._indexes:
                rows, words = index.find(keys)
                if len(rows):
                    yield Candidates(tokens.starts.take(rows), 1, words, least_gain=_SOUND_GAIN, margin=_SOUND_MARGIN)


class KnownFixes(WordsByKey):
    """Proposes the listed fixes of common misspellings. `fit` makes the settings from (misspelling, word) pairs."""

    def fit(self, tables: Tables, pairs: Sequence[tuple[str, str]]) -> dict[str, Any]:
        """The settings for those `pairs` whose fix the lexicon lists."""
        ids = tables.lexicon.ids(fix for _, fix in pairs)
        return self.pack(_checksums(typed for typed, _ in pairs)[ids >= 0], ids[ids >= 0])

    def propose(self, batch: Batch) -> Iterator[Candidates]:
        tokens = batch.unknown_tokens()
        if len(tokens.starts):
            rows, words = self.find(_checksums(tokens.letters))
            if len(rows):
                yield Candidates(tokens.starts.take(rows), 1, words)


class Confusions(WordsByKey):
    """Proposes, for a word, those that are often meant by it. `fit` makes the settings from (typed, intended) pairs.

    `least_gain` is what such a word must add to the text's log probability.
    """

    def __init__(self, keys: ArrayLike = (), words: ArrayLike = (), least_gain: float = -1.0) -> None:
        super().__init__(keys, words)
        self._least_gain = float(least_gain)
        search, tokens = self.related_words(), searches.Selection()
        proposal = searches.Proposal(search, tokens, least_gain=self._least_gain, reach=_CONFUSION_REACH)
        self.propose = searches.Proposals(proposal)

    def fit(self, tables: Tables, pairs: Sequence[tuple[str, str]]) -> dict[str, Any]:
        """The settings for those `pairs` that the lexicon lists."""
        ids = tables.lexicon.ids(word for pair in pairs for word in pair).reshape(-1, 2)
        return {"least_gain": self._least_gain, **self.pack(*ids[(ids >= 0).all(axis=1)].T)}
