"""Builds what both models share: the lexicon, the n-gram models, the generators' indexes and the error models."""

import math
from dataclasses import replace
from itertools import permutations
from pathlib import Path

import numpy as np

from ghmm.toolkit import BackoffModel, Component, Lexicon, Model, NgramModel, Ngrams, Status, Tables
from ghmm_candidates.keyed import Confusions, KnownFixes, SoundAlike
from ghmm_english.recipe import english, sources
from ghmm_english.recipe.sphinx import read_sphinx
from ghmm_english.recipe.words import WordSources, build_lexicon
from ghmm_errors.learned import LearnedEdits

_WEB_CUTOFF = math.log(200_000 / sources.WEB_TOKENS)  # the list stops at 100,000 for each of two capitalisations
_RAREST_HOMOPHONE = -16.5
_RAREST_PLURAL = -15.0


def _tables(speech: BackoffModel, found: WordSources) -> Tables:
    web = _web_model(found.probabilities["web"])
    british = {
        uk: us for uk, us in sources.codespell_pairs("dictionary_en-GB_to_en-US") if uk in found.dictionary.regional
    }
    speech, web = _without_misspellings(_with_twins(speech, british), found), _without_misspellings(web, found)
    lexicon = build_lexicon(found, set(web.words), set(filter(sources.is_word, (*speech.words, *web.words))))
    language_models = {
        "speech": NgramModel.pack(speech, lexicon, compact=True),
        "web": NgramModel.pack(web, lexicon, compact=True, log_cutoff=_WEB_CUTOFF),
    }
    return Tables(lexicon, language_models)


def build_shared_model(scowl: Path, by_kind: dict[str, list[tuple[str, str]]]) -> Model:
    """`by_kind` holds the (typed, intended) words that each learned error model is fitted on."""
    speech = read_sphinx(sources.package_file("pocketsphinx", "pocketsphinx/model/en-us/en-us.lm.bin"))
    found = WordSources.read(speech, scowl)
    tables = _tables(speech, found)
    confusions = sorted({*english.CONFUSIONS, *_pairs(found.suspects)})
    generators = (
        Component("in-word"),
        Component("sound", SoundAlike(english.SOUND_RULES).fit(tables)),
        Component("fixes", KnownFixes().fit(tables, _pairs(found.fixes))),
        Component("confusions", Confusions().fit(tables, confusions)),
        Component("homophones", Confusions(least_gain=1).fit(tables, _homophones(tables.lexicon))),
        Component("plurals", Confusions().fit(tables, _plurals(tables.lexicon))),
        Component("split"),
        Component("numbers", {"before": english.BEFORE_NUMBERS, "after": english.AFTER_NUMBERS}),
        Component("merge"),
        Component("transfer"),
    )
    learned = (Component(name, LearnedEdits().fit(tables, pairs)) for name, pairs in by_kind.items())
    return Model(tables, generators, (*learned, Component("keyboard")))


def _without_misspellings(model: BackoffModel, found: WordSources) -> BackoffModel:
    """Context must not vouch for "accomodation". The n-grams of "dont" go to "don't" if the model lacks that."""
    has = set(model.words)
    heirs = {typed: fix for typed, fix in _pairs(found.fixes) if fix.replace("'", "") == typed and fix not in has}
    return replace(model, words=[heirs.get(word, "") if found.is_misspelling(word) else word for word in model.words])


def _pairs(meant: dict[str, list[str]]) -> list[tuple[str, str]]:
    return sorted({(typed, word) for typed, words in meant.items() for word in words})


def _homophones(lexicon: Lexicon) -> list[tuple[str, str]]:
    common = set(
        lexicon.words(np.flatnonzero((lexicon.log_probs > _RAREST_HOMOPHONE) & (lexicon.status & Status.KNOWN > 0)))
    )
    groups = sources.pronunciations().values()
    return sorted({pair for words in groups for pair in permutations(set(words), 2) if pair[1] in common})


def _plurals(lexicon: Lexicon) -> list[tuple[str, str]]:
    common = set(lexicon.words(np.flatnonzero(lexicon.log_probs > _RAREST_PLURAL)))
    singulars = [word for word in sorted(common) if len(word) > 2 and word + "s" in common]
    return [(word, word + "s") for word in singulars] + [(word + "s", word) for word in singulars]


def _web_model(unigrams: dict[str, float]) -> BackoffModel:
    """Only the commonest bigrams are listed, so an unlisted one says nothing unless it was due above the cutoff."""
    bigrams = {tuple(text.split(" ")): share for text, share in sources.web_probabilities("bigrams").items()}
    bigrams = {pair: share for pair, share in bigrams.items() if all(word in unigrams for word in pair)}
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


def _with_twins(model: BackoffModel, twins: dict[str, str]) -> BackoffModel:
    """Gives each British spelling the n-grams of its American twin, which the model saw far more often."""
    ids = {word: place for place, word in enumerate(model.words)}
    twin_of = {ids[us]: ids.setdefault(uk, len(ids)) for uk, us in twins.items() if us in ids}
    to_twin = np.arange(len(ids), dtype=np.int32)
    to_twin[list(twin_of)] = list(twin_of.values())
    orders = []
    for ngrams in model.orders:
        own = np.flatnonzero(~np.isin(ngrams.ids, list(twin_of.values())).any(axis=1))
        copied = own[(to_twin[ngrams.ids[own]] != ngrams.ids[own]).any(axis=1)]
        all_ids, rows = np.concatenate([ngrams.ids[own], to_twin[ngrams.ids[copied]]]), np.concatenate([own, copied])
        order = np.argsort(all_ids[:, 0], kind="stable")
        orders.append(Ngrams(all_ids[order], ngrams.log_probs[rows[order]], ngrams.backoffs[rows[order]]))
    return BackoffModel(
        [list(ids)[word] if word >= len(model.words) else model.words[word] for word in orders[0].ids[:, 0]],
        tuple(orders),
        model.unknown_log_prob,
    )
