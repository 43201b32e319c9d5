"""Interpolated modified Kneser-Ney smoothing (Chen and Goodman 1998) of order 3, in back-off form.

    P(w | h) = (c(h w) - D(c(h w))) / c(h) + backoff(h) * P(w | h without its first word)

D is a discount for counts of 1, 2, and 3 or more, and backoff(h) is the probability that the discounts free. Below the
highest order, c is the continuation count: the number of different words seen before the n-gram.

Counts may have gaps: numbers, codes, and words or n-grams that were dropped. A use of an n-gram after a gap counts as a
new context, as one after the start of a sentence does, and a use of a history before a gap goes to the lower order.
What the unigram discounts free is the probability of an unknown word.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ghmm.errors import GhmmError
from ghmm.lm.backoff import BackoffModel, Ngrams
from ghmm.lm.estimation.counts import Counts
from ghmm.lm.ngram_keys import history_keys, suffix_keys, unpack

_Integers = NDArray[np.integer[Any]]
_Floats = NDArray[np.float64]

_FALLBACK_DISCOUNTS = (0.5, 1.0, 1.5)
_SMALLEST_DISCOUNT = 0.05  # a smaller estimate is an accident of a small or repetitive corpus


def kneser_ney(counts: Counts) -> BackoffModel:
    """The trigram model of `counts`, with the same words in the same order. `Counts.without` keeps words out of it."""
    if len(counts.words) < 2:
        raise GhmmError("the corpus has no words to learn from")
    words, bigrams, trigrams = counts.word_counts, counts.bigrams, counts.trigrams

    # The rows, in the order below, of each n-gram without its last word (history) and without its first (suffix).
    history, suffix = history_keys(bigrams.keys), suffix_keys(bigrams.keys, order=2)
    continuations = _continuation_counts(words, suffix, bigrams.counts)
    unigram_probs = _discounted(continuations) / (continuations.sum() + counts.dropped_words)

    trigram_suffix = np.searchsorted(bigrams.keys, suffix_keys(trigrams.keys, order=3))
    continuations = _continuation_counts(bigrams.counts, trigram_suffix, trigrams.counts)
    totals = words - _sums(history, bigrams.counts - continuations, len(words))
    bigram_probs, unigram_backoffs = _interpolate(continuations, history, totals, unigram_probs[suffix])

    history = np.searchsorted(bigrams.keys, history_keys(trigrams.keys))
    trigram_probs, bigram_backoffs = _interpolate(
        trigrams.counts, history, bigrams.counts, bigram_probs[trigram_suffix]
    )
    orders = (
        Ngrams(unpack(np.arange(len(words)), 1), _log(unigram_probs), _log(unigram_backoffs)),
        Ngrams(unpack(bigrams.keys, 2), _log(bigram_probs), _log(bigram_backoffs)),
        Ngrams(unpack(trigrams.keys, 3), _log(trigram_probs), np.zeros(len(trigram_probs), np.float32)),
    )
    return BackoffModel(counts.words, orders, float(np.log1p(-unigram_probs.sum())))


def _continuation_counts(counts: _Integers, suffix: _Integers, longer_counts: _Integers) -> _Integers:
    """The number of different contexts of each n-gram: all uses within one longer n-gram count as one."""
    return counts - _sums(suffix, longer_counts - 1, len(counts))


def _interpolate(counts: _Integers, history: _Integers, totals: _Integers, lower: _Floats) -> tuple[_Floats, _Floats]:
    """The probability of each n-gram, and the weight that each history leaves to the lower order."""
    probs = _discounted(counts) / totals[history]
    backoffs = 1 - np.bincount(history, probs, len(totals)).astype(np.float64)
    probs += backoffs[history] * lower
    return probs, backoffs


def _discounted(counts: _Integers) -> _Floats:
    """c - D(c), with D(c) = c - (c + 1) Y n[c+1] / n[c] and Y = n[1] / (n[1] + 2 n[2]); n[c] n-grams have count c."""
    counts_of_counts = np.bincount(np.minimum(counts, 5), minlength=6)[1:5]
    discounts = np.array(_FALLBACK_DISCOUNTS)
    if counts_of_counts.all():
        count = np.arange(1, 4)
        ratio = counts_of_counts[0] / (counts_of_counts[0] + 2 * counts_of_counts[1])
        estimates = count - (count + 1) * ratio * counts_of_counts[1:] / counts_of_counts[:-1]
        if (estimates > _SMALLEST_DISCOUNT).all():
            discounts = estimates
    return np.asarray(counts - discounts[np.minimum(counts, 3) - 1], np.float64)


def _sums(rows: _Integers, values: _Integers, size: int) -> _Integers:
    """The sum of the `values` of each row; shape (size,)."""
    return np.bincount(rows, values, size).astype(np.int64)


def _log(values: _Floats) -> NDArray[np.float32]:
    return np.log(values).astype(np.float32)
