"""Builds a language's model, all but its weights."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cache
from itertools import islice
from typing import Any

import numpy as np

from ghmm.toolkit import Component, Dictionary, Model, NgramModel, Status, Tables, installed
from ghmm_languages import word_lists
from ghmm_languages.frequency_list import FrequencyList
from ghmm_languages.orthography.accents import AccentedWords
from ghmm_languages.orthography.blank import blank
from ghmm_languages.orthography.compounds import Compounds
from ghmm_languages.orthography.conventions import LANGUAGES
from ghmm_languages.orthography.word_formation import WordFormation
from ghmm_languages.sound_tables import SOUNDS
from ghmm_languages.verdicts import ATTRIBUTE
from ghmm_languages.vocabulary import Vocabulary

Progress = Callable[[str, int, int | None], None]

_ENGLISH_WORDS = 120_000
ENTRIES_BESIDE_DICTIONARY = 250_000  # it stands in for the rest of a list, which would take long to judge
_ATTRIBUTE_KNOTS = {
    "misspelling": [0, 1, 64, 96, 128, 160, 200],
    "english": [0, 1, 112, 144, 192, 240],
    "corpus": [0, 1, 3, 20],
}


@cache
def english_frequencies() -> dict[str, float]:
    """Those of the commonest English words, commonest first."""
    return word_lists.word_frequencies("en", islice(word_lists.listed_entries("en"), _ENGLISH_WORDS))


def _english_log_probs() -> dict[str, float]:
    return {word: math.log(frequency) for word, frequency in english_frequencies().items()}


def listed_vocabulary(code: str, dictionaries: tuple[Dictionary, ...], progress: Progress) -> Vocabulary:
    """The words of wordfreq's list, with its misspellings marked."""
    entries = frequency_list(code, ENTRIES_BESIDE_DICTIONARY if dictionaries else None, progress)
    if dictionaries:
        progress("checking it against the dictionary", 0, None)
    return entries.vocabulary(dictionaries, english_frequencies(), LANGUAGES[code])


def frequency_list(code: str, limit: int | None, progress: Progress, size: str = "best") -> FrequencyList:
    """wordfreq's commonest `limit` entries, or all. `size` is as in `listed_entries`."""
    progress("reading the word list", 0, None)
    frequencies = word_lists.word_frequencies(code, islice(word_lists.listed_entries(code, size), limit))
    progress("finding its misspellings", 0, None)
    return FrequencyList.of(frequencies, english_frequencies(), LANGUAGES[code])


def untuned_model(
    code: str,
    vocabulary: Vocabulary,
    *,
    corpus: Tables | None = None,
    corpus_size: int = 0,
    layout: str | Sequence[str] | None = None,
) -> Model:
    """The tables and fitted components of a language. `ghmm_languages.language_model` describes the arguments."""
    conventions = LANGUAGES[code]
    if corpus is not None:
        counted, ids = corpus.lexicon, corpus.lexicon.known_ids
        shares = np.exp(counted.log_probs[ids], dtype=np.float64)
        counts = np.maximum(np.ceil(shares * corpus_size), 1).astype(np.int64)
        names = counted.words(np.flatnonzero(counted.status & Status.PROPER))
        vocabulary = vocabulary.with_corpus(
            dict(zip(counted.words(), counts.tolist(), strict=True)), names, conventions
        )
    lexicon = vocabulary.lexicon()
    ngram_models = {}
    if corpus is not None:
        unpacked = {name: ngrams.unpack(corpus.lexicon) for name, ngrams in corpus.language_models.items()}
        ngram_models = {name: NgramModel.pack(ngrams, lexicon) for name, ngrams in unpacked.items()}
    model = blank(Tables(lexicon, ngram_models), layout, code)
    tables = model.tables
    compounds = Compounds(conventions.linking_letters, conventions.function_words.split(), conventions.shortest_part)
    sounds = {"sounds": SOUNDS[code], "stand_ins": dict(conventions.stand_ins)}
    # Every language has each of these, if only to propose nothing, so that the same weights suit them all.
    generators: dict[str, Mapping[str, Any]] = {
        "sound": installed("generator", "sound").fit(tables),
        "accents": AccentedWords(conventions.stand_ins).fit(tables),
        "split-sparing-compounds": compounds.fit(tables),
        "elisions": {"clitics": conventions.clitics},
        "rare": {},
        "respellings": sounds,
        "compounds": {"enabled": bool(conventions.linking_letters) and conventions.shortest_part > 1},
    }
    if conventions.hyphen_patterns:
        fixes = [(word.replace("-", ""), word) for word in vocabulary.words if "-" in word]
        generators["fixes"] = installed("generator", "fixes").fit(tables, fixes)
    for component in model.generators:
        if component.name == "layout":
            real_words = installed("generator", "layout", **component.settings).real_words(
                lexicon, _english_log_probs()
            )
            generators["layout"] = {**component.settings, "keep": real_words}
    # Without verdicts, any dictionary holds only a user's terms.
    own_dictionaries = len(vocabulary.dictionaries) if ATTRIBUTE in vocabulary.attributes else 0
    features: dict[str, Mapping[str, Any]] = {
        "lexicon": {"knots": _ATTRIBUTE_KNOTS},
        "word-formation": WordFormation(**compounds.fit(tables)).fit(tables) | {"of_proposals": True},
        "dictionary": {"miss_rate": vocabulary.miss_rate, "own": own_dictionaries},
        "sounds": sounds,
        "rest-of-text": {},
        "other-languages": {"own": code},
        "language-traits": {"capitalises_nouns": conventions.capitalises_nouns},
    }
    shared = [generator for generator in model.generators if generator.name != "split"]
    model = replace(model, generators=tuple(shared))
    error_models = {"learned": vocabulary.slips, "sounds": sounds}
    for field, by_name in {"generators": generators, "error_models": error_models, "features": features}.items():
        for name, settings in by_name.items():
            model = model.with_components(**{field: Component(name, settings)})
    return replace(model, generators=tuple(sorted(model.generators, key=lambda generator: generator.name)))
