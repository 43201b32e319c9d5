"""Adds the words and n-grams of the user's corpus to a model. Ids, indexes and weights stay as they are."""

from dataclasses import replace
from itertools import compress

import numpy as np

from ghmm.arrays import require
from ghmm.engine import Engine
from ghmm.lm.counts import Counts
from ghmm.lm.kneser_ney import kneser_ney
from ghmm.lm.lexicon import Lexicon, Status
from ghmm.lm.tables import Tables
from ghmm.model import Model
from ghmm.training.merging import merged
from ghmm.training.typos import find_typos

CORPUS = "corpus"
"""The name of the language model that holds the user's n-grams."""

_BASE_USES = 200_000  # the base model counts as a corpus of so many words, so that a small one does not outweigh it
_DISCOUNT = 0.75
_LEAST_RISE = 1.0  # in log probability; a smaller one is not worth a second entry in the index
_LEAST_USES_TO_RISE = 3


def add_corpus(engine: Engine, counts: Counts) -> Model:
    """The engine's model with the words of `counts`, but for likely typos, and with their n-grams."""
    require(len(counts.words) > 1, "the corpus has no words to learn from")
    counts = counts.without(find_typos(engine, counts))
    if len(counts.words) == 1:
        return engine.model
    tables = engine.model.tables
    lexicon = _with_words_of(counts, tables.lexicon)
    ngrams = merged(tables.language_models.get(CORPUS), kneser_ney(counts), lexicon)
    return replace(engine.model, tables=Tables(lexicon, {**tables.language_models, CORPUS: ngrams}))


def _with_words_of(counts: Counts, lexicon: Lexicon) -> Lexicon:
    words, uses = counts.words[1:], counts.word_counts[1:]
    log_probs = np.log((uses - _DISCOUNT) / (uses.sum() + _BASE_USES))
    ids = lexicon.ids(words)
    is_new = (ids < 0) | (lexicon.status[ids] & Status.KNOWN == 0)
    chosen = is_new | ((uses >= _LEAST_USES_TO_RISE) & (log_probs > lexicon.log_probs[ids] + _LEAST_RISE))
    return lexicon.extended(list(compress(words, chosen)), log_probs[chosen]) if chosen.any() else lexicon
