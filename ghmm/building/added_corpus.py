"""Adds the words and n-grams of the user's corpus to a model. Ids, indexes and weights stay as they are."""

from dataclasses import replace
from itertools import compress

import numpy as np

from ghmm.building.authority import sources_of, with_claims
from ghmm.building.corpus_typos import find_typos
from ghmm.building.ngram_merging import merged
from ghmm.engine.pipeline import Engine
from ghmm.lm.backoff import BackoffModel, Ngrams
from ghmm.lm.estimation.counts import Counts, NgramCounts
from ghmm.lm.lexicon import Lexicon, Status
from ghmm.lm.ngram_keys import ID_BITS, ID_LIMIT, unpack
from ghmm.lm.tables import PHRASES, Tables
from ghmm.model import Model
from ghmm.model.sources import Claims, Entries, Source, Sources
from ghmm.support.arrays import Doubles, Ints
from ghmm.support.checks import require

CORPUS = "corpus"  # the name of the language model that holds the user's n-grams

_BASE_CORPUS_SIZE = (
    200_000  # the base model counts as a corpus of so many words, so that a small one does not outweigh it
)
_DISCOUNT = 0.75  # absolute discounting of each word's count
_RARE_LOG_PROB = -13.0  # the log probability below which a known word may be made likelier
_MIN_RISE = 2.0  # in log probability
_MIN_USES_TO_RISE = 3
_PRIOR_USES = 1.0  # added to what was seen and to what was expected, so that one use is weak evidence


def add_corpus(engine: Engine, counts: Counts) -> Model:
    """The engine's model with the words of `counts`, but for likely typos, and with their n-grams."""
    require(len(counts.words) > 1, "the corpus has no words to learn from")
    model, sources = engine.model, sources_of(engine.model)
    labelled_typos = {typo for typo in sources.claims[Source.LABELS].typos if typo not in model.tables.lexicon}
    counts = counts.without(find_typos(engine, counts) | labelled_typos)
    lexicon, words = _with_words_of(counts, model.tables.lexicon, sources)
    tables = replace(model.tables, lexicon=lexicon)
    ngrams = merged(tables.language_models.get(CORPUS), _ngram_model(counts, tables), tables.lexicon)
    extended = replace(model, tables=Tables(lexicon, {**tables.language_models, CORPUS: ngrams}))
    return with_claims(model, extended, Source.CORPUS, Claims(words))


def _with_words_of(counts: Counts, lexicon: Lexicon, sources: Sources) -> tuple[Lexicon, Entries]:
    """`lexicon` with the new words, and with higher probabilities for its rare words that are common in `counts`."""
    words, uses = counts.words[1:], counts.word_counts[1:]
    log_probs = np.log((uses - _DISCOUNT) / (uses.sum() + _BASE_CORPUS_SIZE))
    ids = lexicon.ids(words)
    chosen = (ids < 0) | (lexicon.status[ids] & Status.KNOWN == 0)
    chosen |= (uses >= _MIN_USES_TO_RISE) & (lexicon.log_probs[ids] < np.minimum(log_probs - _MIN_RISE, _RARE_LOG_PROB))
    # A word that is known from a source that can be forgotten is claimed too, but made no likelier.
    forgettable = np.concatenate(
        [sources.claims[source].words.ids for source in (Source.CATALOGUE, Source.LOG, Source.LABELS)]
    )
    is_shared = ~chosen & np.isin(ids, forgettable)
    log_probs[is_shared] = np.minimum(log_probs, lexicon.log_probs[ids])[is_shared]
    chosen |= is_shared
    claimed = list(compress(words, chosen))
    lexicon = lexicon.extended(claimed, log_probs[chosen])
    return lexicon, Entries.of(lexicon.ids(claimed), log_probs[chosen], Status.KNOWN)


def _ngram_model(counts: Counts, tables: Tables) -> BackoffModel:
    """The n-grams of `counts`, with log P(word | history) - log P(word) = max(0, log((seen + 1) / (expected + 1))).

    A bigram's count is expected from the model's other n-grams, so that what they know does not count twice. A
    trigram's is expected from its two bigrams.
    """
    ids = tables.lexicon.ids(counts.words)
    uses, bigrams, trigrams = counts.word_counts, counts.bigrams, counts.trigrams
    pairs, triples = unpack(bigrams.keys, 2), unpack(trigrams.keys, 3)
    known_gains = [
        model.index.between(ids[pairs].ravel())[1::2]
        for name, model in tables.language_models.items()
        if name not in (CORPUS, PHRASES)
    ]
    shares = uses / max(uses.sum(), 1)
    expected = np.maximum(np.exp(tables.lexicon.log_probs[ids]), shares * uses.sum() / (uses.sum() + _BASE_CORPUS_SIZE))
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
