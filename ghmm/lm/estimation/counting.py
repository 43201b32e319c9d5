"""Counts the words, bigrams and trigrams of a stream of texts in bounded memory.

`count_texts(texts)` is `merge_counts(map(count_chunk, chunked(texts)))`. The `map` may run anywhere.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ghmm.errors import GhmmError
from ghmm.limits import MAX_TOKEN_LENGTH
from ghmm.lm.estimation.counts import Counts, NgramCounts
from ghmm.lm.ngram_keys import ID_LIMIT, pack
from ghmm.text.boundary import BOUNDARY, BOUNDARY_WORD
from ghmm.text.marks import Mark
from ghmm.text.rules import NO_RULES, TextRules
from ghmm.text.tokens import Tokenizer

CHUNK_CHARACTERS = 500_000
MAX_WORDS = 500_000  # the default budget of distinct words
MAX_NGRAMS = 8_000_000  # the default budget of distinct bigrams and trigrams together

_LARGEST_VOCABULARY = ID_LIMIT // 2 - 1  # so that any two can be merged
_GAP = -1  # the id of a token that is no word; no n-gram spans it
_shared_tokenizer = lru_cache(4)(Tokenizer)  # its cache stays warm from chunk to chunk


def count_texts(
    texts: Iterable[str], *, max_words: int = MAX_WORDS, max_ngrams: int = MAX_NGRAMS, rules: TextRules = NO_RULES
) -> Counts:
    """The counts of `texts`, tokenized by `rules`. They are exact within the budgets; see `merge_counts`."""
    parts = (count_chunk(chunk, rules) for chunk in chunked(texts))
    return merge_counts(parts, max_words=max_words, max_ngrams=max_ngrams)


def chunked(texts: Iterable[str], characters: int = CHUNK_CHARACTERS) -> Iterator[list[str]]:
    """`texts` in lists of about `characters`. A longer text is cut, at a line or sentence end if it has one."""
    chunk: list[str] = []
    size = 0
    for text in texts:
        for piece in _pieces(text, characters):
            if chunk and size + len(piece) > characters:
                yield chunk
                chunk, size = [], 0
            chunk.append(piece)
            size += len(piece) + 1
    if chunk:
        yield chunk


def count_chunk(texts: Sequence[str], rules: TextRules = NO_RULES) -> Counts:
    """The exact counts of one list from `chunked`. The function is pure, and it and its result can be pickled."""
    tokens = _shared_tokenizer(rules=rules)(texts)
    index = {BOUNDARY_WORD: BOUNDARY}
    ids = np.full(len(tokens.keys), _GAP, np.int32)
    ids[tokens.marks & Mark.BOUNDARY != 0] = BOUNDARY
    places = np.flatnonzero(tokens.marks & Mark.WORD)
    ids[places] = [
        index.setdefault(key, len(index)) if len(key) <= MAX_TOKEN_LENGTH else _GAP
        for key in map(tokens.keys.__getitem__, places.tolist())
    ]
    if len(index) > _LARGEST_VOCABULARY:
        raise GhmmError(f"one chunk has over {_LARGEST_VOCABULARY:,} distinct words; cut the texts with chunked()")

    mid_sentence = (ids > BOUNDARY) & (tokens.marks & Mark.OPENS == 0) & (tokens.marks & Mark.CASED_LINE != 0)
    capitalised = mid_sentence & (tokens.marks & (Mark.CAPITAL | Mark.UPPER) != 0)
    row = np.insert(ids, 0, BOUNDARY)
    ends_empty_sentence = (row[1:] == BOUNDARY) & (row[:-1] == BOUNDARY)
    row = np.delete(row, np.flatnonzero(ends_empty_sentence) + 1)
    known = row != _GAP
    return Counts(
        list(index),
        np.bincount(row[1:][known[1:]], minlength=len(index)),
        np.bincount(ids[mid_sentence], minlength=len(index)),
        np.bincount(ids[capitalised], minlength=len(index)),
        _count_ngrams((row[:-1], row[1:]), known[:-1] & known[1:]),
        _count_ngrams((row[:-2], row[1:-1], row[2:]), known[:-2] & (row[1:-1] > BOUNDARY) & known[2:]),
    )


def merge_counts(parts: Iterable[Counts], *, max_words: int = MAX_WORDS, max_ngrams: int = MAX_NGRAMS) -> Counts:
    """The sum of `parts`, which are read one at a time. The same parts in the same order give the same result.

    Whenever a budget is passed, the rarest words or n-grams so far are dropped; one that comes back starts from zero.
    """
    if not 1 <= max_words < _LARGEST_VOCABULARY:
        raise GhmmError(f"max_words must be from 1 to {_LARGEST_VOCABULARY - 1:,}, not {max_words:,}")
    if max_ngrams < 0:
        raise GhmmError(f"max_ngrams must not be negative, but is {max_ngrams:,}")
    total = _RunningTotal(max_words, max_ngrams)
    for part in parts:
        total.add(part)
    return total.merged()


class _RunningTotal:
    """Parts are buffered until they are half the size of the total, so sorting costs amortised O(log n) an n-gram."""

    def __init__(self, max_words: int, max_ngrams: int) -> None:
        self._max_words, self._max_ngrams = max_words, max_ngrams
        self._restart(count_chunk([]))

    def _restart(self, counts: Counts) -> None:
        self._index = {word: i for i, word in enumerate(counts.words)}
        self._per_word = np.stack([counts.word_counts, counts.mid_sentence, counts.capitalised])
        self._bigrams, self._trigrams = [counts.bigrams], [counts.trigrams]
        self._dropped_words = counts.dropped_words
        self._entries_until_merge = (len(counts.words) + len(counts.bigrams.keys) + len(counts.trigrams.keys)) // 2

    def add(self, part: Counts) -> None:
        most_words = min(self._max_words * 3 // 2, ID_LIMIT - len(part.words))
        if self._entries_until_merge < 0 or len(self._index) > most_words:
            self._restart(self.merged())
        index = self._index
        new_ids = np.array([index.setdefault(word, len(index)) for word in part.words], np.int32)
        if len(index) > self._per_word.shape[1]:
            self._per_word = np.pad(self._per_word, ((0, 0), (0, len(index))))
        self._per_word[:, new_ids] += [part.word_counts, part.mid_sentence, part.capitalised]
        self._bigrams.append(part.bigrams.renumber(new_ids))
        self._trigrams.append(part.trigrams.renumber(new_ids))
        self._dropped_words += part.dropped_words
        self._entries_until_merge -= len(part.words) + len(part.bigrams.keys) + len(part.trigrams.keys)

    def merged(self) -> Counts:
        """The total so far, within the budgets. It empties the buffer."""
        word_counts, mid_sentence, capitalised = self._per_word[:, : len(self._index)]
        counts = Counts(
            list(self._index),
            word_counts,
            mid_sentence,
            capitalised,
            _sum_and_clear(self._bigrams),
            _sum_and_clear(self._trigrams),
            self._dropped_words,
        )
        if len(word_counts) - 1 > self._max_words:
            counts = counts.select(np.insert(_commonest(word_counts[1:], self._max_words), BOUNDARY, True))
        bigrams, trigrams = counts.bigrams, counts.trigrams
        if len(bigrams.keys) + len(trigrams.keys) <= self._max_ngrams:
            return counts
        # Bigrams win ties, so a trigram never outlives its two bigrams.
        keep = _commonest(np.concatenate([bigrams.counts, trigrams.counts]), self._max_ngrams)
        keep_bigrams, keep_trigrams = np.split(keep, [len(bigrams.keys)])
        return replace(counts, bigrams=bigrams.select(keep_bigrams), trigrams=trigrams.select(keep_trigrams))


def _pieces(text: str, longest: int) -> Iterator[str]:
    start = 0
    while len(text) - start > longest:
        cuts = (text.rfind(gap, start, start + longest) + 1 for gap in ("\n", "\r", ". ", " "))
        end = next((cut for cut in cuts if cut > 0), start + longest)
        yield text[start:end]
        start = end
    yield text[start:]


def _count_ngrams(columns: Sequence[NDArray[np.int32]], whole: NDArray[np.bool_]) -> NgramCounts:
    return NgramCounts(len(columns), *np.unique(pack(columns)[whole], return_counts=True))


def _sum_and_clear(tables: list[NgramCounts]) -> NgramCounts:
    """The sum of `tables`. The list is emptied early, because this is where memory peaks."""
    order = tables[0].order
    keys = np.concatenate([table.keys for table in tables])
    counts = np.concatenate([table.counts for table in tables])
    tables.clear()
    counts = counts[np.argsort(keys)]
    keys.sort()
    is_first = np.ones(len(keys), bool)
    is_first[1:] = keys[1:] != keys[:-1]
    keys = keys[is_first]
    return NgramCounts(order, keys, np.add.reduceat(counts, np.flatnonzero(is_first)))


def _commonest(counts: NDArray[np.int64], size: int) -> NDArray[np.bool_]:
    """Marks the `size` largest of more than `size` counts. The earlier wins a tie."""
    place = len(counts) - size - 1
    largest_dropped = np.partition(counts, place)[place]
    keep: NDArray[np.bool_] = counts > largest_dropped
    keep[np.flatnonzero(counts == largest_dropped)[: size - np.count_nonzero(keep)]] = True
    return keep
