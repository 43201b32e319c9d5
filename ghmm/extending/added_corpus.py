"""Adds the words and n-grams of the user's corpus to a model. Ids, indexes and weights stay as they are."""

from dataclasses import replace
from itertools import compress

import numpy as np

from ghmm.engine.pipeline import Engine
from ghmm.extending.corpus_typos import find_typos
from ghmm.extending.ngram_merging import merged
from ghmm.lm.backoff import BackoffModel, Ngrams
from ghmm.lm.estimation.counts import Counts, NgramCounts
from ghmm.lm.lexicon import Lexicon, Status
from ghmm.lm.ngram_keys import ID_BITS, ID_LIMIT, unpack
from ghmm.lm.tables import PHRASES, Tables
from ghmm.model import Model
from ghmm.support.arrays import Doubles, Ints
from ghmm.support.checks import require

CORPUS = "corpus"
"""The name of the language model that holds the user's n-grams."""

_BASE_USES = 200_000  # the base model counts as a corpus of so many words, so that a small one does not outweigh it
_DISCOUNT = 0.75
_RARE = -13.0  # the log probability below which a known word may be made likelier
_LEAST_RISE = 2.0
_LEAST_USES_TO_RISE = 3
_PRIOR_USES = 1.0  # added to what was seen and to what was expected, so that one use is weak evidence


def add_corpus(engine: Engine, counts: Counts) -> Model:
    """The engine's model with the words of `counts`, but for likely typos, and with their n-grams."""
    require(len(counts.words) > 1, "the corpus has no words to learn from")
    counts = counts.without(find_typos(engine, counts))
    tables = engine.model.tables
    tables = replace(tables, lexicon=_with_words_of(counts, tables.lexicon))
    ngrams = merged(tables.language_models.get(CORPUS), _surprises(counts, tables), tables.lexicon)
    return replace(engine.model, tables=Tables(tables.lexicon, {**tables.language_models, CORPUS: ngrams}))


def _with_words_of(counts: Counts, lexicon: Lexicon) -> Lexicon:
    words, uses = counts.words[1:], counts.word_counts[1:]
    log_probs = np.log((uses - _DISCOUNT) / (uses.sum() + _BASE_USES))
    ids = lexicon.ids(words)
    chosen = (ids < 0) | (lexicon.status[ids] & Status.KNOWN == 0)
    chosen |= (uses >= _LEAST_USES_TO_RISE) & (lexicon.log_probs[ids] < np.minimum(log_probs - _LEAST_RISE, _RARE))
    return lexicon.extended(list(compress(words, chosen)), log_probs[chosen]) if chosen.any() else lexicon


def _surprises(counts: Counts, tables: Tables) -> BackoffModel:
    """Each n-gram gains by how much commoner it is than was expected, so what the model knew does not count twice."""
    ids = tables.lexicon.ids(counts.words)
    uses, bigrams, trigrams = counts.word_counts, counts.bigrams, counts.trigrams
    pairs, triples = unpack(bigrams.keys, 2), unpack(trigrams.keys, 3)
    known_gains = [
        model.index.between(ids[pairs].ravel())[1::2]
        for name, model in tables.language_models.items()
        if name not in (CORPUS, PHRASES)
    ]
    shares = uses / max(uses.sum(), 1)
    expected = np.maximum(np.exp(tables.lexicon.log_probs[ids]), shares * uses.sum() / (uses.sum() + _BASE_USES))
    known = np.exp(np.reshape(known_gains, (len(known_gains), len(pairs))).max(axis=0, initial=0))
    pair_gains = _gains(bigrams, uses[pairs[:, 0]] * np.minimum(expected[pairs[:, 1]] * known, 1))

    history = bigrams.keys.searchsorted(trigrams.keys >> ID_BITS)
    suffix = bigrams.keys.searchsorted(trigrams.keys & ID_LIMIT**2 - 1)
    triple_gains = _gains(trigrams, bigrams.counts[history] * bigrams.counts[suffix] / uses[triples[:, 1]])

    def ngrams(rows: Ints, gains: Doubles) -> Ngrams:
        log_probs = np.minimum(np.log(expected[rows[:, -1]]) + gains, 0).astype(np.float32)
        return Ngrams(rows, log_probs, np.zeros_like(log_probs))

    singles = ngrams(unpack(np.arange(len(ids)), 1), np.zeros(len(ids)))
    orders = (singles, ngrams(pairs, pair_gains), ngrams(triples, pair_gains[suffix] + triple_gains))
    return BackoffModel(counts.words, orders, tables.lexicon.unknown_log_prob)


def _gains(ngrams: NgramCounts, expected: Doubles) -> Doubles:
    return np.asarray(np.log((ngrams.counts + _PRIOR_USES) / (expected + _PRIOR_USES)).clip(0), np.float64)
