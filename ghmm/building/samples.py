"""Samples of a language: right text to put typos into, and words to recognise it by."""

import heapq
import random
import re
from collections import defaultdict
from collections.abc import Container, Iterable, Iterator
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from ghmm.lm.backoff import BackoffModel, Ngrams
from ghmm.lm.estimation.counting import chunked
from ghmm.lm.ngram_keys import ID_LIMIT, pack, unpack
from ghmm.support.checks import CountedText
from ghmm.text.boundary import BOUNDARY

SAMPLE_CHARACTERS = 250_000

_MAX_TEXT_CHARACTERS = 2_000  # a longer text is sampled in pieces
_MAX_HELD_OUT_SHARE = 0.2  # of a small corpus
_WORDS_PER_GENERATED_TEXT = 10
_CHARACTERS_PER_WORD = 6
_ENTRIES_FOR_GUESSING = 5_000
_WORD_OR_ELISION = re.compile(r"[^\W\d_]+'?")


class HeldOut:
    """Takes a seeded random sample of bounded size out of a stream of texts, by reservoir sampling.

    Attributes:
        texts: The sample, once `rest` has been read to its end.
    """

    def __init__(self, seed: int) -> None:
        self._random = random.Random(seed)
        self.texts: list[str] = []

    def rest(self, texts: Iterable[str]) -> Iterator[str]:
        """The texts that are not in the sample. Long ones come in pieces."""
        reservoir: list[tuple[float, str]] = []  # a min-heap of the texts that drew the greatest random priorities
        held = seen = 0  # characters
        evicted = 0.0  # the greatest priority evicted; admitting a lower one would favour short texts
        for text in texts:
            for piece in _pieces(text):
                seen += len(piece) + 1
                if (priority := self._random.random()) < evicted:
                    yield piece
                    continue
                heapq.heappush(reservoir, (priority, piece))
                held += len(piece) + 1
                while held > SAMPLE_CHARACTERS:
                    evicted, piece = heapq.heappop(reservoir)
                    held -= len(piece) + 1
                    yield piece
        while held > _MAX_HELD_OUT_SHARE * seen:
            _, piece = heapq.heappop(reservoir)
            held -= len(piece) + 1
            yield piece
        self.texts = [piece for _, piece in sorted(reservoir)]


def _pieces(text: str) -> list[str]:
    if len(text) <= _MAX_TEXT_CHARACTERS:
        return [text]
    return ["".join(chunk) for chunk in chunked([text], _MAX_TEXT_CHARACTERS)]


def generated_texts(model: BackoffModel, seed: int, allowed: Container[str]) -> list[str]:
    """Short texts drawn from `model`, each word from the longest history that does not back off.

    Words that are not `allowed` are left out.
    """
    rng = np.random.default_rng(seed)
    count = min(SAMPLE_CHARACTERS // (_CHARACTERS_PER_WORD * _WORDS_PER_GENERATED_TEXT), len(model.words))
    ids = np.full((count, 2 + _WORDS_PER_GENERATED_TEXT), BOUNDARY, np.int32)  # two boundaries are the first history
    orders = [_cumulative(ngrams) for ngrams in model.orders]
    for place in range(2, ids.shape[1]):
        for history_length, (keys, sums) in enumerate(orders):
            if not len(keys):
                continue
            # The n-grams of each text's history are keys[first:end]: from the key with word id 0 to the next history's.
            lowest = pack([*ids[:, place - history_length : place].T, np.zeros(count, np.int32)])
            first, end = keys.searchsorted(lowest), keys.searchsorted(lowest + ID_LIMIT)
            # Inverse transform sampling. A draw past the history's last n-gram keeps the word of the lower order.
            total = 1 if history_length else sums[-1]  # unigrams have no lower order
            drawn = sums.searchsorted(sums[first] + rng.random(count) * total, "right") - 1
            is_drawn = drawn < end
            ids[is_drawn, place] = unpack(keys[drawn[is_drawn]], order=history_length + 1)[:, -1]
    rows = ([model.words[word] for word in row if word != BOUNDARY] for row in ids.tolist())
    return [" ".join(word for word in row if word in allowed) for row in rows]


def _cumulative(ngrams: Ngrams) -> tuple[NDArray[np.int64], NDArray[np.float64]]:
    """The sorted keys, and the summed probability before each and after the last."""
    keys = pack(ngrams.ids.T)
    order = np.argsort(keys)
    return keys[order], np.append(0, np.exp(ngrams.log_probs[order], dtype=np.float64).cumsum())


def first_words(texts: Iterator[CountedText]) -> tuple[dict[str, float], Iterator[CountedText]]:
    """The counts of the words at the start of a corpus, and the corpus whole: it can be read only once."""
    start = []
    characters = 0
    while characters < SAMPLE_CHARACTERS and (counted := next(texts, None)):
        start.append(counted)
        characters += len(counted.text) + 1
    return _word_counts((text[:SAMPLE_CHARACTERS], count) for text, count in start), chain(start, texts)


def commonest_words(entries: Iterable[tuple[str, float]]) -> dict[str, float]:
    """The counts of the words in the commonest (entry, count) of a list."""
    return _word_counts(heapq.nlargest(_ENTRIES_FOR_GUESSING, entries, key=lambda entry: entry[1]))


def _word_counts(texts: Iterable[tuple[str, float]]) -> dict[str, float]:
    """A rough count in (text, weight), which needs no text rules: those depend on the language that it reveals."""
    counts: dict[str, float] = defaultdict(float)
    for text, weight in texts:
        for word in _WORD_OR_ELISION.findall(text.lower().replace("’", "'")):
            counts[word] += weight
    return dict(counts)
