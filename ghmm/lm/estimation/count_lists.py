"""A language model from a list of word counts and, if there is one, a list of bigram counts."""

import math
from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from ghmm.errors import GhmmError
from ghmm.lm.backoff import BackoffModel, Ngrams
from ghmm.lm.ngram_keys import ID_LIMIT, pack, unpack
from ghmm.text.boundary import BOUNDARY, BOUNDARY_WORD
from ghmm.text.rules import NO_RULES, TextRules

_Floats = NDArray[np.float64]

# A list says nothing of what it left out, nor, mostly, of sentences.
_UNKNOWN_SHARE = 0.01
_BOUNDARY_SHARE = 0.05
# A word's coverage is the share of its uses that begin a listed bigram. This quantile of it is assumed to be this much.
_WELL_COVERED = 0.9
_LARGEST_COUNT = 1e30


def from_count_lists(
    unigrams: Mapping[str, float],
    bigrams: Mapping[str, float] | None = None,
    *,
    bigram_scale: float | None = None,
    rules: TextRules = NO_RULES,
) -> tuple[BackoffModel, int]:
    """A model of order 1, or 2 with `bigrams`, and the number of bigrams left out for a word that `unigrams` lacks.

    A bigram is two words with a space between; `<s>` and `</s>` may be among them. Entries that differ only in case are
    added up. The bigram list may be cut off at any count. `bigram_scale` is how many times larger its corpus was than
    that of `unigrams`; by default it is estimated. `rules` say how case is folded.
    """
    if bigram_scale is not None and not 0 < bigram_scale < math.inf:
        raise GhmmError(f"bigram_scale must be a positive number, not {bigram_scale}")
    totals = {BOUNDARY_WORD: 0.0}
    for entry, count in unigrams.items():
        (word,) = _words_of(entry, count, 1, rules)
        if word != "<unk>":
            totals[word] = totals.get(word, 0.0) + count
    counts = np.array(list(totals.values()))
    if not counts[1:].any():
        raise GhmmError("the word list has no word with a count above zero")
    if len(counts) > ID_LIMIT:
        raise GhmmError(f"the word list has {len(counts) - 1:,} words; the limit is {ID_LIMIT - 1:,}")
    counts[BOUNDARY] = counts[1:].sum() * _BOUNDARY_SHARE / (1 - _BOUNDARY_SHARE)
    counts[counts == 0] = counts[counts > 0].min() / 2  # listed, so a word, but rarer than any that was seen
    probs = counts / counts.sum() * (1 - _UNKNOWN_SHARE)

    words = list(totals)
    backoffs, higher, left_out = np.ones(len(words)), [], 0
    if bigrams is not None:
        pairs, pair_counts, left_out = _listed_pairs(bigrams, words, rules)
        first, second = pairs.T
        listed = np.bincount(first, pair_counts, len(words)).astype(np.float64)
        if bigram_scale is None:
            bigram_scale = _estimate_scale(counts, listed, by_chance=float((counts[first] * probs[second]).sum()))
        # As in Witten-Bell smoothing, each listed follower stands for at least one that just missed the list.
        unlisted = np.bincount(first, minlength=len(words)) * pair_counts.min()
        unlisted = np.maximum(unlisted, counts * bigram_scale - listed)
        uses = listed + unlisted
        backoffs = unlisted / uses / (1 - np.bincount(first, probs[second], len(words)))
        higher = [_ngrams(pairs, pair_counts / uses[first], np.ones(len(pairs)))]
    orders = (_ngrams(unpack(np.arange(len(words)), 1), probs, backoffs), *higher)
    return BackoffModel(words, orders, math.log(_UNKNOWN_SHARE)), left_out


def _words_of(entry: str, count: float, size: int, rules: TextRules) -> list[str]:
    words = [BOUNDARY_WORD if word == "<s>" else word for word in rules.fold(entry).split()]
    if len(words) != size:
        expected = "one word" if size == 1 else "two words"
        raise GhmmError(f"{entry[:60]!r} is not {expected}; words and bigrams go in separate lists")
    if not (count == 0 or 1 / _LARGEST_COUNT <= count <= _LARGEST_COUNT):
        raise GhmmError(f"the count of {entry[:60]!r} is negative, out of range or not a number")
    return words


def _listed_pairs(
    bigrams: Mapping[str, float], words: list[str], rules: TextRules
) -> tuple[NDArray[np.int32], _Floats, int]:
    """The distinct pairs of ids, their counts, and how many entries have an unlisted word."""
    index = {word: i for i, word in enumerate(words)}
    flat = (index.get(word, -1) for entry, count in bigrams.items() for word in _words_of(entry, count, 2, rules))
    pairs = np.fromiter(flat, np.int32).reshape(-1, 2)
    counts = np.fromiter(bigrams.values(), np.float64)
    known = (pairs >= 0).all(axis=1)
    usable = known & (counts > 0)
    if not usable.any():
        raise GhmmError("the bigram list has no counted pair of words from the word list")
    keys, rows = np.unique(pack(pairs[usable].T), return_inverse=True)
    return unpack(keys, 2), np.bincount(rows, counts[usable]).astype(np.float64), int(np.count_nonzero(~known))


def _estimate_scale(counts: _Floats, listed: _Floats, by_chance: float) -> float:
    """Both lists are taken to come from one corpus unless the bigrams are too common or too rare for that."""
    histories = np.flatnonzero(listed[1:]) + 1  # the boundary's count is only a guess
    if not len(histories):
        return 1.0
    coverage = listed[histories] / counts[histories]
    high_coverage = float(np.quantile(coverage, _WELL_COVERED, weights=counts[histories], method="inverted_cdf"))
    if high_coverage <= 1 and listed.sum() >= by_chance:
        return 1.0
    return high_coverage / _WELL_COVERED


def _ngrams(ids: NDArray[np.int32], probs: _Floats, backoffs: _Floats) -> Ngrams:
    return Ngrams(ids, np.log(probs).astype(np.float32), np.log(backoffs).astype(np.float32))
