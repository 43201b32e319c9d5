"""Hides the answers of labelled pairs from an n-gram model that has counted them.

A user often adds the right texts as a corpus and then tunes on the same texts. Every trigram of every answer is then in
the model, which never happens with new text, and the weights would learn to make no change that the corpus lacks.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from ghmm.engine.pipeline import Engine
from ghmm.lm.ngram_keys import pack
from ghmm.lm.ngrams import Level, NgramModel
from ghmm.lm.tables import PHRASES, Tables
from ghmm.support.arrays import Ints
from ghmm.text.boundary import BOUNDARY

_MIN_TRIGRAMS = 300  # fewer may all be ordinary phrases
_MIN_SHARE_HELD = 0.75  # of the trigrams that occur in one answer only; a model of other text holds far fewer
_MAX_ENTRIES = 20_000_000  # a larger model is too costly to copy


def without_answers(engine: Engine, answers: Sequence[str]) -> Tables:
    """The engine's tables, less the n-grams that occur once in `answers`, in each model that holds nearly all of them.

    That approximates leave-one-out: an n-gram stays if another answer holds it too.
    """
    tables = engine.model.tables
    ids = tables.lexicon.ids(engine.tokenizer(list(dict.fromkeys(answers))).keys)
    words = np.concatenate([[BOUNDARY] * 2, ids])
    bigrams, trigrams = _seen_once(words, order=2), _seen_once(words, order=3)
    if len(trigrams) < _MIN_TRIGRAMS:
        return tables
    models = dict(tables.language_models)
    for name, model in tables.language_models.items():
        if name != PHRASES and len(trigrams) * _MIN_SHARE_HELD <= len(model.trigrams.entries) <= _MAX_ENTRIES:
            models[name] = _without(model, bigrams, trigrams)
    is_changed = any(models[name] is not model for name, model in tables.language_models.items())
    return replace(tables, language_models=models) if is_changed else tables


def _seen_once(words: Ints, order: int) -> NDArray[np.int64]:
    """The sorted keys of the n-grams of listed words that occur once, within a sentence."""
    ngrams = sliding_window_view(words, order)
    ngrams = ngrams[(ngrams >= 0).all(axis=1) & (ngrams[:, 1:-1] != BOUNDARY).all(axis=1)]
    keys, counts = np.unique(pack(ngrams.T), return_counts=True)
    return keys.compress(counts == 1)


def _without(model: NgramModel, bigrams: NDArray[np.int64], trigrams: NDArray[np.int64]) -> NgramModel:
    first, second, _ = model.histories.unpack()
    history, third, _ = model.trigrams.unpack()
    is_held = _is_among(pack(np.array([first[history], second[history], third])), trigrams)
    if is_held.sum() < _MIN_SHARE_HELD * len(trigrams):
        return model
    is_held_bigram = _is_among(pack(np.array(model.bigrams.unpack()[:2])), bigrams)
    return replace(model, bigrams=_kept(model.bigrams, ~is_held_bigram), trigrams=_kept(model.trigrams, ~is_held))


def _is_among(keys: NDArray[np.int64], sorted_keys: NDArray[np.int64]) -> NDArray[np.bool_]:
    return np.asarray(sorted_keys.searchsorted(keys, "right") > sorted_keys.searchsorted(keys))


def _kept(level: Level, keep: NDArray[np.bool_]) -> Level:
    parents, words, values = level.unpack()
    return Level.pack(parents[keep], words[keep], values[keep], len(level.starts) - 1, compact=False)
