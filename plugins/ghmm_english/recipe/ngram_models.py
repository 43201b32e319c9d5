"""Prepares the two n-gram models: trigrams of speech, and bigrams of the web and of set phrases."""

import math
from dataclasses import replace

import numpy as np

from ghmm.toolkit import BackoffModel, Ngrams
from ghmm_english.recipe import sources
from ghmm_english.recipe.lexicon import WordSources

WEB_CUTOFF = math.log(200_000 / sources.WEB_TOKENS)  # the list stops at 100,000 for each of two capitalisations

_MAX_PHRASE_SHARE = 0.25  # of the uses of a phrase's rarer word
_MIN_PHRASE_LIFT = 5.0  # P(phrase) / (P(first word) * P(second word))
_MIN_PHRASE_WORD_PROBABILITY = 8e-9


def web_model(found: WordSources) -> BackoffModel:
    """The web's bigrams, and below their cutoff those of names and set phrases.

    Only the commonest bigrams are listed, so an unlisted one says nothing unless it was expected above the cutoff.
    """
    unigrams = dict(found.probabilities["web"])
    bigrams = {tuple(text.split(" ")): share for text, share in sources.web_probabilities("bigrams").items()}
    bigrams = {pair: share for pair, share in bigrams.items() if all(word in unigrams for word in pair)}
    for phrase, guess in found.gazetteers.phrases.items():
        first, second = (unigrams.get(word) or found.probability(word) for word in phrase)
        joint = min(guess, _MAX_PHRASE_SHARE * min(first, second), math.exp(WEB_CUTOFF))
        is_counted = all(found.probability(word) > _MIN_PHRASE_WORD_PROBABILITY for word in phrase)
        if phrase not in bigrams and is_counted and joint > _MIN_PHRASE_LIFT * first * second:
            bigrams[phrase] = joint
            unigrams |= {phrase[0]: first, phrase[1]: second}
    words = sorted({word for pair in bigrams for word in pair})
    ids = {word: place for place, word in enumerate(words, 1)}
    log_probs = np.array([-np.inf, *(math.log(unigrams[word]) for word in words)], np.float32)
    pairs = np.array([[ids[first], ids[second]] for first, second in bigrams], np.int32)
    conditionals = np.log(list(bigrams.values())).astype(np.float32) - log_probs[pairs[:, 0]]
    orders = (
        Ngrams(np.arange(len(log_probs), dtype=np.int32)[:, None], log_probs, np.zeros_like(log_probs)),
        Ngrams(pairs, conditionals, np.zeros_like(conditionals)),
    )
    return BackoffModel(["</s>", *words], orders, -4.0)


def without_misspellings(model: BackoffModel, found: WordSources) -> BackoffModel:
    """No n-gram may favour "accomodation". The n-grams of "dont" go to "don't" if the model lacks that."""
    has = set(model.words)
    contractions = {
        typed: fix for typed, fix in sources.as_pairs(found.fixes) if fix.replace("'", "") == typed and fix not in has
    }
    words = [contractions.get(word, "") if found.is_misspelling(word) else word for word in model.words]
    return replace(model, words=words)


def with_british_spellings(model: BackoffModel, found: WordSources) -> BackoffModel:
    """Gives each British spelling the n-grams of the American one, which the model saw far more often."""
    pairs = sources.codespell_pairs("dictionary_en-GB_to_en-US")
    american = {uk: us for uk, us in pairs if uk in found.dictionary.regional}
    ids = {word: place for place, word in enumerate(model.words)}
    british_ids = {ids[us]: ids.setdefault(uk, len(ids)) for uk, us in american.items() if us in ids}
    to_british = np.arange(len(ids), dtype=np.int32)
    to_british[list(british_ids)] = list(british_ids.values())
    orders = []
    for ngrams in model.orders:
        kept = np.flatnonzero(~np.isin(ngrams.ids, list(british_ids.values())).any(axis=1))
        copied = kept[(to_british[ngrams.ids[kept]] != ngrams.ids[kept]).any(axis=1)]
        all_ids = np.concatenate([ngrams.ids[kept], to_british[ngrams.ids[copied]]])
        rows, order = np.concatenate([kept, copied]), np.argsort(all_ids[:, 0], kind="stable")
        orders.append(Ngrams(all_ids[order], ngrams.log_probs[rows[order]], ngrams.backoffs[rows[order]]))
    words = list(ids)
    return BackoffModel([words[word] for word in orders[0].ids[:, 0]], tuple(orders), model.unknown_log_prob)
