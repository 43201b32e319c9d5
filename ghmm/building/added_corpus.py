"""Adds the words and n-grams of the user's corpus to a model. Existing word ids and the weights stay as they are.

1. Words that are probably typos are dropped from the counts, with their n-grams.
2. New words become known, and rare words that the corpus uses often become likelier. Both get the probability

       P(word) = (count - _DISCOUNT) / (words in the corpus + _BASE_CORPUS_SIZE)

3. The bigrams and trigrams go into a language model of their own, `CORPUS`. The decoder adds up the gains,
   log P(word | history) - log P(word), of all language models. So this one holds only what the others did not expect:

       gain = max(0, log((count + _PSEUDO_COUNT) / (expected count + _PSEUDO_COUNT)))

The words are recorded as claims of `Source.CORPUS`, so a higher source can overrule them; see `authority.py`.
"""

from dataclasses import replace
from itertools import compress

import numpy as np

from ghmm.building.authority import sources_of, with_claims
from ghmm.building.corpus_typos import find_typos
from ghmm.building.ngram_merging import merge_ngrams
from ghmm.engine.pipeline import Engine
from ghmm.lm.backoff import BackoffModel, Ngrams
from ghmm.lm.estimation.counts import Counts, NgramCounts
from ghmm.lm.lexicon import Lexicon, Status
from ghmm.lm.ngram_keys import history_keys, suffix_keys, unpack
from ghmm.lm.tables import PHRASES, Tables
from ghmm.model import Model
from ghmm.model.sources import Claims, Entries, Source, Sources
from ghmm.support.arrays import Doubles, Floats, Ints
from ghmm.support.checks import require

CORPUS = "corpus"  # the name of the language model that holds the user's n-grams

# The base model counts as a corpus of this many words, so that a small corpus does not outweigh it.
_BASE_CORPUS_SIZE = 200_000
_DISCOUNT = 0.75  # absolute discounting of each word's count
_PSEUDO_COUNT = 1.0  # makes one use of an n-gram weak evidence

# A known word is made likelier only if it is this rare, is used this often, and gains this much log probability.
_RARE_LOG_PROB = -13.0
_MIN_USES_TO_RISE = 3
_MIN_RISE = 2.0

_REPLACEABLE_SOURCES = (Source.CATALOGUE, Source.LOG, Source.LABELS)  # a later call may take their words away


def add_corpus(engine: Engine, counts: Counts) -> Model:
    """The engine's model with the words of `counts`, but for likely typos, and with their n-grams."""
    require(len(counts.words) > 1, "the corpus has no words to learn from")
    model, sources = engine.model, sources_of(engine.model)
    labelled_typos = {typo for typo in sources.claims[Source.LABELS].typos if typo not in model.tables.lexicon}
    counts = counts.without(find_typos(engine, counts) | labelled_typos)

    lexicon, entries = _extend_lexicon(model.tables.lexicon, counts, sources)
    language_models = dict(model.tables.language_models)
    new_ngrams = _ngram_model(counts, Tables(lexicon, language_models))
    language_models[CORPUS] = merge_ngrams(language_models.get(CORPUS), new_ngrams, lexicon)
    extended = replace(model, tables=Tables(lexicon, language_models))
    return with_claims(model, extended, Source.CORPUS, Claims(entries))


def _extend_lexicon(lexicon: Lexicon, counts: Counts, sources: Sources) -> tuple[Lexicon, Entries]:
    """`lexicon` with the words that the corpus adds or makes likelier, and the entries of those words."""
    words, uses = counts.words[1:], counts.word_counts[1:]  # without the sentence boundary
    log_probs = np.log((uses - _DISCOUNT) / (uses.sum() + _BASE_CORPUS_SIZE))
    ids = lexicon.ids(words)
    old_log_probs = lexicon.log_probs[ids]
    is_new = (ids < 0) | (lexicon.status[ids] & Status.KNOWN == 0)
    is_raised = (uses >= _MIN_USES_TO_RISE) & (old_log_probs < np.minimum(log_probs - _MIN_RISE, _RARE_LOG_PROB))

    # A word that a catalogue taught must stay known when that is replaced, if the corpus has it too.
    # So it gets an entry as well, but is made no likelier.
    replaceable_ids = np.concatenate([sources.claims[source].words.ids for source in _REPLACEABLE_SOURCES])
    is_shared = np.isin(ids, replaceable_ids) & ~is_new & ~is_raised
    log_probs = np.where(is_shared, np.minimum(log_probs, old_log_probs), log_probs)

    is_chosen = is_new | is_raised | is_shared
    chosen = list(compress(words, is_chosen))
    lexicon = lexicon.extended(chosen, log_probs[is_chosen])
    return lexicon, Entries.of(lexicon.ids(chosen), log_probs[is_chosen], Status.KNOWN)


def _ngram_model(counts: Counts, tables: Tables) -> BackoffModel:
    """The n-grams of `counts`, with their gains over what `tables` expect. No n-gram has a back-off weight."""
    lexicon_ids = tables.lexicon.ids(counts.words)
    uses, bigrams, trigrams = counts.word_counts, counts.bigrams, counts.trigrams
    pairs, triples = unpack(bigrams.keys, order=2), unpack(trigrams.keys, order=3)

    # P(word) is the lexicon's, or the corpus's where that is higher.
    corpus_probs = uses / (uses.sum() + _BASE_CORPUS_SIZE)
    word_probs = np.maximum(np.exp(tables.lexicon.log_probs[lexicon_ids]), corpus_probs)

    # expected(a b) = count(a) * P(b | a), by the other language models
    conditional_probs = np.minimum(word_probs[pairs[:, 1]] * np.exp(_best_known_gains(lexicon_ids[pairs], tables)), 1)
    bigram_gains = _gains(bigrams, expected_counts=uses[pairs[:, 0]] * conditional_probs)

    # expected(a b c) = count(a b) * count(b c) / count(b). That gain is on top of the gain of (b c).
    history = bigrams.keys.searchsorted(history_keys(trigrams.keys))
    suffix = bigrams.keys.searchsorted(suffix_keys(trigrams.keys, order=3))
    expected_counts = bigrams.counts[history] * bigrams.counts[suffix] / uses[triples[:, 1]]
    trigram_gains = bigram_gains[suffix] + _gains(trigrams, expected_counts=expected_counts)

    def with_log_probs(ids: Ints, gains: Doubles) -> Ngrams:
        log_probs = np.minimum(np.log(word_probs[ids[:, -1]]) + gains, 0).astype(np.float32)
        return Ngrams(ids, log_probs, backoffs=np.zeros_like(log_probs))

    orders = (
        with_log_probs(unpack(np.arange(len(uses)), order=1), gains=np.zeros(len(uses))),
        with_log_probs(pairs, bigram_gains),
        with_log_probs(triples, trigram_gains),
    )
    return BackoffModel(counts.words, orders, tables.lexicon.unknown_log_prob)


def _best_known_gains(pairs: Ints, tables: Tables) -> Floats:
    """For each pair of lexicon ids, its highest gain in a language model that the user did not add, or else 0."""
    best = np.zeros(len(pairs), np.float32)
    for name, model in tables.language_models.items():
        if name not in (CORPUS, PHRASES):
            # `between` scores each word after the one before it, so every second score is that of a pair.
            best = np.maximum(best, model.index.between(pairs.ravel())[1::2])
    return best


def _gains(ngrams: NgramCounts, *, expected_counts: Doubles) -> Doubles:
    ratios = (ngrams.counts + _PSEUDO_COUNT) / (expected_counts + _PSEUDO_COUNT)
    return np.asarray(np.maximum(np.log(ratios), 0), np.float64)
