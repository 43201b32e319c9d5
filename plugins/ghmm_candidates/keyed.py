"""Words found by a key of the token: its sound, or its place in a list of common misspellings."""

import re
import zlib
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ghmm.toolkit import Batch, Candidates, Rows, Status, Tables
from ghmm_candidates.budget import doubtful

_REPEATS = re.compile(r"(.)(?=\1)")
_WORDS_PER_KEY = 16
_MAX_RULES = 1000


class _WordsByKey:
    """Word ids by the checksum of a key. A rare clash only proposes a word that is then outscored."""

    def __init__(self, checksums: ArrayLike, words: ArrayLike) -> None:
        self._checksums, self._words = np.asarray(checksums, np.uint32), np.asarray(words, np.int32)
        if self._checksums.ndim != 1 or self._checksums.shape != self._words.shape:
            raise ValueError("checksums and words must be vectors of one length")

    @staticmethod
    def pack(checksums: NDArray[np.uint32], words: NDArray[np.int32]) -> dict[str, Any]:
        """Keeps the first few words of each key."""
        order = np.argsort(checksums, kind="stable")
        checksums, words = checksums[order], words[order]
        early = np.arange(len(order)) - checksums.searchsorted(checksums) < _WORDS_PER_KEY
        return {"checksums": checksums[early], "words": words[early]}

    def find(self, tokens: NDArray[np.int32], checksums: NDArray[np.uint32], least_gain: float) -> Iterator[Candidates]:
        firsts = self._checksums.searchsorted(checksums)
        counts = np.minimum(self._checksums.searchsorted(checksums, "right") - firsts, _WORDS_PER_KEY)
        rows, ranks = (np.arange(_WORDS_PER_KEY) < counts[:, None]).nonzero()
        if len(rows):
            yield Candidates(tokens[rows], 1, Rows.singles(self._words[firsts[rows] + ranks]), least_gain)


def _checksums(keys: Iterable[str]) -> NDArray[np.uint32]:
    return np.array([zlib.crc32(key.encode(errors="surrogatepass")) for key in keys], np.uint32)


class SoundAlike:
    """Proposes, for a doubtful token, the commonest words with its sound key, however many edits away.

    The key is the word, between `^` and `$`, after each (old, new) of `rules` is replaced in turn and repeated
    letters are dropped. With no rules it finds stretched and wrongly doubled letters in any language.
    `checksums` and `words` are the index that `fit` builds; words that it lacks are indexed when a model is loaded.
    """

    def __init__(
        self,
        rules: Sequence[Sequence[str]] = (),
        checksums: ArrayLike = (),
        words: ArrayLike = (),
        least_gain: float = -2,
    ) -> None:
        self._rules = [(old, new) for old, new in rules]
        if len(rules) > _MAX_RULES or any(not old or len(new) > len(old) or "\n" in old + new for old, new in rules):
            raise ValueError(f"there may be {_MAX_RULES} rules, and none may lengthen a word")
        self._indexes = [_WordsByKey(checksums, words)] if np.size(words) else []
        self._least_gain = least_gain

    def keys(self, words: Iterable[str]) -> list[str]:
        """The sound key of each word."""
        text = "\n".join([f"^{word}$" for word in words])
        for old, new in self._rules:
            text = text.replace(old, new)
        return _REPEATS.sub("", text).split("\n") if text else []

    def fit(self, tables: Tables, pairs: Sequence[tuple[str, str]] = ()) -> dict[str, Any]:
        """The settings with an index of the lexicon."""
        return {"rules": self._rules, "least_gain": self._least_gain, **self._index(tables, Status.KNOWN)}

    def bind(self, tables: Tables) -> None:
        if not self._indexes or len(tables.lexicon.layers) > 1:
            self._indexes.append(_WordsByKey(**self._index(tables, Status.ADDED if self._indexes else Status.KNOWN)))

    def _index(self, tables: Tables, status: int) -> dict[str, Any]:
        lexicon = tables.lexicon
        ids = np.flatnonzero(lexicon.status & (status | Status.BARRED) == status).astype(np.int32)
        ids = ids[np.argsort(-lexicon.log_probs[ids], kind="stable")]
        return _WordsByKey.pack(_checksums(self.keys(lexicon.words(ids))), ids)

    def propose(self, batch: Batch) -> Iterator[Candidates]:
        tokens = batch.editable[doubtful(batch)[batch.editable]]
        if len(tokens):
            checksums = _checksums(self.keys(batch.letters(tokens)))
            for index in self._indexes:
                yield from index.find(tokens, checksums, self._least_gain)


class KnownFixes:
    """Proposes the listed fixes of common misspellings. `fit` makes the settings from (misspelling, word) pairs."""

    def __init__(self, checksums: ArrayLike = (), words: ArrayLike = ()) -> None:
        self._index = _WordsByKey(checksums, words)

    def fit(self, tables: Tables, pairs: Sequence[tuple[str, str]]) -> dict[str, Any]:
        """The settings for those `pairs` whose fix the lexicon lists."""
        ids = tables.lexicon.ids(fix for _, fix in pairs)
        return _WordsByKey.pack(_checksums(typed for typed, _ in pairs)[ids >= 0], ids[ids >= 0])

    def propose(self, batch: Batch) -> Iterator[Candidates]:
        tokens = batch.editable[~batch.known[batch.editable]]
        if len(tokens):
            yield from self._index.find(tokens, _checksums(batch.letters(tokens)), -np.inf)


class Confusions:
    """Proposes, for a word, the words that are often mistaken for it. `fit` makes the settings from such pairs."""

    def __init__(self, checksums: ArrayLike = (), words: ArrayLike = (), least_gain: float = -3.0) -> None:
        self._index = _WordsByKey(checksums, words)
        self._least_gain = least_gain

    def fit(self, tables: Tables, pairs: Sequence[tuple[str, str]]) -> dict[str, Any]:
        """The settings for those `pairs` that the lexicon lists. A typed word's id serves as its checksum."""
        ids = tables.lexicon.ids(word for pair in pairs for word in pair).reshape(-1, 2)
        typed, intended = ids[(ids >= 0).all(axis=1)].T
        return {"least_gain": self._least_gain, **_WordsByKey.pack(typed.astype(np.uint32), intended)}

    def propose(self, batch: Batch) -> Iterator[Candidates]:
        return self._index.find(batch.editable, batch.words[batch.editable].view(np.uint32), self._least_gain)
