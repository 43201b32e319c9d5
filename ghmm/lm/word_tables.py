"""The arrays behind a lexicon: spellings with their hash table, and tries."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ghmm.kernels.rows import Strings
from ghmm.kernels.trie import build_trie
from ghmm.kernels.vocabulary import build_slots
from ghmm.limits import MAX_TOKEN_LENGTH
from ghmm.lm.letter_ngrams import require_free_slots
from ghmm.support.arrays import Floats, Ints, Uints, require_array, require_offsets
from ghmm.support.checks import require

MAX_WORDS = 2**24 - 2  # tables pack a word id into 24 bits


class Layer(NamedTuple):
    """A run of words with consecutive ids.

    Attributes:
        letters: Code points, in one byte each where all fit. Word `i` is `letters[offsets[i]:offsets[i + 1]]`.
        slots: An open hash table from spellings to `i`.
    """

    letters: NDArray[Any]
    offsets: Ints
    slots: Uints

    @classmethod
    def of(cls, words: Sequence[str]) -> "Layer":
        strings = Strings.of(words)
        narrow = strings.values.max(initial=0) <= 0xFF
        layer = cls(strings.values.astype(np.uint8 if narrow else np.int32), strings.offsets, build_slots(strings))
        layer.check()
        return layer

    @property
    def size(self) -> int:
        return len(self.offsets) - 1

    def words(self) -> list[str]:
        return list(Strings(self.offsets, self.letters))

    def check(self) -> None:
        require_array(self.letters, "the spellings", np.uint8 if self.letters.itemsize == 1 else np.int32, None)
        in_unicode = self.letters.min(initial=0) >= 0 and int(self.letters.max(initial=0)) <= 0x10FFFF
        require(in_unicode, "a spelling holds no character")
        require(not np.isin(self.letters, list(b" \n\r"), kind="sort").any(), "a word holds a space or a line end")
        require_offsets(self.offsets, "the spellings' offsets", None, len(self.letters))
        lengths = np.diff(self.offsets)
        require(
            ((lengths > 0) & (lengths <= MAX_TOKEN_LENGTH)).all(), f"a word must have 1 to {MAX_TOKEN_LENGTH} letters"
        )
        require_array(self.slots, "the word table", np.uint32, None)
        require_free_slots(self.slots, "the word table")
        indices = self.slots[self.slots != 0] & 0xFFFFFF
        require(((indices > 0) & (indices <= self.size)).all(), "the word table points outside the words")


def build_tries(words: Sequence[str], log_probs: Floats) -> tuple[Uints, Uints]:
    """A forward and a backward trie of `words`."""

    def build(spellings: Sequence[str]) -> Uints:
        order = sorted(range(len(spellings)), key=spellings.__getitem__)
        return build_trie(Strings.of(spellings).take(order), log_probs[order])

    return build(words), build([word[::-1] for word in words])


def check_trie(nodes: Uints) -> None:
    """Children must follow their parents and not be shared, or a walk need not end."""
    require_array(nodes, "a trie", np.uint32, None, 2)
    first_children = nodes[:, 1]
    require(
        len(nodes) >= 2
        and first_children[-1] == len(nodes) - 1
        and (first_children[:-1] <= first_children[1:]).all()
        and (first_children[:-1] > np.arange(len(nodes) - 1, dtype=np.uint32)).all(),
        "a trie is not a tree",
    )
