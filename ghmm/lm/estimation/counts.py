"""The word and n-gram counts of a corpus, and how to narrow them."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import compress

import numpy as np
from numpy.typing import NDArray

from ghmm.lm.ngram_keys import pack, unpack
from ghmm.text.boundary import BOUNDARY


@dataclass(frozen=True)
class NgramCounts:
    """The n-grams of one order, and how often each was seen.

    Attributes:
        order: The number of words in each.
        keys: Each n-gram's word ids packed into one integer by `ghmm.lm.ngram_keys.pack`; shape (n-grams,).
        counts: Shape (n-grams,).
    """

    order: int
    keys: NDArray[np.int64]
    counts: NDArray[np.int64]

    def select(self, keep: NDArray[np.bool_]) -> "NgramCounts":
        """Only the n-grams that `keep` marks."""
        return NgramCounts(self.order, self.keys[keep], self.counts[keep])

    def renumber(self, new_ids: NDArray[np.int32]) -> "NgramCounts":
        """With word `i` called `new_ids[i]`. N-grams of a word whose new id is negative are left out."""
        ids = new_ids[unpack(self.keys, self.order)]
        return NgramCounts(self.order, pack(ids.T), self.counts).select(np.logical_and.reduce(ids.T >= 0))


@dataclass(frozen=True)
class Counts:
    """What a corpus holds. Words stand in the order first seen, after the boundary; n-grams are distinct and sorted.

    No n-gram is commoner than its parts. They are often commoner than their n-grams together, because a number, a code
    or a dropped word leaves a gap that no n-gram spans.

    Attributes:
        words: The spelling of each word id.
        word_counts: Shape (words,), like the next two. The boundary's count is the number of sentences.
        mid_sentence: The uses whose case is evidence: the word does not open a sentence, and its line has both cases.
        capitalised: How many of the `mid_sentence` uses begin with a capital.
        bigrams, trigrams: The n-grams and their counts.
        dropped_words: The uses of words that are no longer in `words`.
    """

    words: list[str]
    word_counts: NDArray[np.int64]
    mid_sentence: NDArray[np.int64]
    capitalised: NDArray[np.int64]
    bigrams: NgramCounts
    trigrams: NgramCounts
    dropped_words: int = 0

    def without(self, words: Iterable[str]) -> "Counts":
        """These counts with `words`, spelled as in `self.words`, taken for unknown words."""
        unwanted = frozenset(words)
        return self.select(np.array([word not in unwanted for word in self.words]))

    def select(self, keep: NDArray[np.bool_]) -> "Counts":
        """Only the boundary and the words that `keep` marks, as in `counts.select(counts.word_counts >= 2)`."""
        keep = keep.copy()
        keep[BOUNDARY] = True
        new_ids = np.where(keep, np.cumsum(keep) - 1, -1).astype(np.int32)
        return Counts(
            list(compress(self.words, keep.tolist())),
            self.word_counts[keep],
            self.mid_sentence[keep],
            self.capitalised[keep],
            self.bigrams.renumber(new_ids),
            self.trigrams.renumber(new_ids),
            self.dropped_words + int(self.word_counts[~keep].sum()),
        )
