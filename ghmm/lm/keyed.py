"""Lists of words under integer keys."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ghmm.kernels.rows import Rows
from ghmm.kernels.searches import RelatedWords
from ghmm.kernels.vocabulary import find_keys
from ghmm.support.arrays import Ints
from ghmm.support.checks import require


class WordsByKey:
    """Word ids under int32 keys. The arguments are the arrays that `pack` gives, so they can be saved as settings."""

    MOST = 16  # words kept under one key

    def __init__(self, keys: ArrayLike = (), words: ArrayLike = ()) -> None:
        self._keys, self._words = np.ascontiguousarray(keys, np.int32), np.ascontiguousarray(words, np.int32)
        require(self._keys.ndim == 1 and self._keys.shape == self._words.shape, "keys and words must be equal vectors")
        require((self._keys[:-1] <= self._keys[1:]).all(), "keys must be in order")

    @classmethod
    def pack(cls, keys: Ints, words: Ints) -> dict[str, Any]:
        """The keyword arguments that hold the first `MOST` words of each key."""
        order = np.argsort(keys, kind="stable")
        keys, words = keys[order], words[order]
        early = np.arange(len(order)) - keys.searchsorted(keys) < cls.MOST
        return {"keys": keys[early], "words": words[early]}

    def __len__(self) -> int:
        return len(self._keys)

    def find(self, keys: Ints) -> tuple[Ints, Rows]:
        """The words under `keys`, each with the index of its key."""
        return find_keys(self._keys, self._words, keys, self.MOST)

    def related_words(self) -> RelatedWords:
        """The same as a search for a `Proposal`, if the keys are the ids of typed words."""
        return RelatedWords(keys=self._keys, words=self._words, limit=self.MOST)
