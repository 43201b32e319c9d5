"""Builds what both models share: the lexicon, the n-gram models, the generators' indexes and the error models."""

import math
from itertools import permutations
from pathlib import Path

import numpy as np

from ghmm.toolkit import (
    BackoffModel,
    Component,
    Lexicon,
    Model,
    NgramModel,
    Status,
    Tables,
    commoner_neighbours,
    installed,
)
from ghmm_english.recipe import sources, spelling_rules
from ghmm_english.recipe.lexicon import WordSources, build_lexicon
from ghmm_english.recipe.misspellings import Pair
from ghmm_english.recipe.ngram_models import WEB_CUTOFF, web_model, with_british_spellings, without_misspellings
from ghmm_english.recipe.sphinx import read_sphinx
from ghmm_english.set_phrases import SetPhrases

# Unigram log probabilities.
_RAREST_HOMOPHONE = -16.5
_RAREST_PLURAL = -15.0
_COMMONEST_WITH_RIVALS = -6.5

_MIN_PHRASE_GAIN = 6.0  # log P(word | neighbour) - log P(word)
_MIN_PHRASE_LOG_PROB = -3.0  # log P(word | neighbour)
_MAX_NEIGHBOURS = 64
_MAX_RIVALS = 6


def build_shared_model(scowl: Path, wordnet: Path, typos: dict[str, list[Pair]]) -> Model:
    """`typos` holds, by the name of each learned error model, the (typed, intended) words that it is fitted on."""
    speech = read_sphinx(sources.package_file("pocketsphinx", "pocketsphinx/model/en-us/en-us.lm.bin"))
    found = WordSources.read(speech, scowl, wordnet)
    tables = _tables(speech, found)
    confusions = sorted({*spelling_rules.CONFUSIONS, *sources.as_pairs(found.suspects)})
    rivals = tables.lexicon.ids(word for pair in phrase_rivals(tables) for word in pair).reshape(-1, 2)
    generators = (
        Component("in-word"),
        Component("sound", installed("generator", "sound", rules=spelling_rules.SOUND_RULES).fit(tables)),
        Component("fixes", installed("generator", "fixes").fit(tables, sources.as_pairs(found.fixes))),
        Component("confusions", installed("generator", "confusions").fit(tables, confusions)),
        Component(
            "homophones", installed("generator", "homophones", least_gain=1).fit(tables, _homophones(tables.lexicon))
        ),
        Component("plurals", installed("generator", "plurals").fit(tables, _plurals(tables.lexicon))),
        Component("set-phrases", SetPhrases.pack(*rivals.T)),
        Component("split"),
        Component("numbers", {"before": spelling_rules.BEFORE_NUMBERS, "after": spelling_rules.AFTER_NUMBERS}),
        Component("merge"),
        Component("transfer"),
        Component("rare"),
        Component(
            "layout",
            {"keep": sorted(installed("generator", "layout").real_words(tables.lexicon, sources.russian_log_probs()))},
        ),
    )
    learned = (Component(name, installed("error model", "learned").fit(tables, pairs)) for name, pairs in typos.items())
    return Model(tables, generators, (*learned, Component("keyboard")))


def _tables(speech: BackoffModel, found: WordSources) -> Tables:
    speech = without_misspellings(with_british_spellings(speech, found), found)
    web = without_misspellings(web_model(found), found)
    lexicon = build_lexicon(found, set(web.words), set(filter(sources.is_word, (*speech.words, *web.words))))
    language_models = {
        "speech": NgramModel.pack(speech, lexicon, compact=True),
        "web": NgramModel.pack(web, lexicon, compact=True, log_cutoff=WEB_CUTOFF),
    }
    return Tables(lexicon, language_models)


def phrase_rivals(tables: Tables) -> list[Pair]:
    """(a word, a rarer word one edit away that some neighbour predicts), as "bone" and the "bona" of "bona fide"."""
    lexicon = tables.lexicon
    best = np.full(len(lexicon), -np.inf)  # the highest log P(word | neighbour), on either side
    for model in tables.language_models.values():
        *sides, gains = model.bigrams.unpack()
        for words in sides:
            np.maximum.at(best, words, np.where(gains > _MIN_PHRASE_GAIN, gains + lexicon.log_probs[words], -np.inf))
    usable = lexicon.status & (Status.KNOWN | Status.BARRED) == Status.KNOWN
    ids = np.flatnonzero(
        usable & (lexicon.log_probs > _RAREST_HOMOPHONE) & (lexicon.log_probs < _COMMONEST_WITH_RIVALS)
    )
    id_of = {word: place for word, place in zip(lexicon.words(ids), ids.tolist(), strict=True) if len(word) > 2}
    predicted = {word: math.exp(best[place]) for word, place in id_of.items() if best[place] > _MIN_PHRASE_LOG_PROB}
    near = commoner_neighbours(dict.fromkeys(id_of, math.exp(_MIN_PHRASE_LOG_PROB)), predicted, limit=_MAX_NEIGHBOURS)
    rarer = (pair for pair in near if lexicon.log_probs[id_of[pair[1]]] < lexicon.log_probs[id_of[pair[0]]])
    return [(word, rival) for word, rivals in sources.by_first(rarer).items() for rival in rivals[:_MAX_RIVALS]]


def _homophones(lexicon: Lexicon) -> list[Pair]:
    common = set(
        lexicon.words(np.flatnonzero((lexicon.log_probs > _RAREST_HOMOPHONE) & (lexicon.status & Status.KNOWN > 0)))
    )
    groups = sources.pronunciations().values()
    return sorted({pair for words in groups for pair in permutations(set(words), 2) if pair[1] in common})


def _plurals(lexicon: Lexicon) -> list[Pair]:
    common = set(lexicon.words(np.flatnonzero(lexicon.log_probs > _RAREST_PLURAL)))
    singulars = [word for word in sorted(common) if len(word) > 2 and word + "s" in common]
    return [(word, word + "s") for word in singulars] + [(word + "s", word) for word in singulars]
