"""Builds a language's model, all but its weights."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cache
from itertools import islice
from typing import Any

import numpy as np

from ghmm.toolkit import Component, Model, NgramModel, Status, Tables, TextRules
from ghmm_blank.accents import AccentedWords
from ghmm_blank.compounds import Compounds
from ghmm_blank.conventions import LANGUAGES
from ghmm_blank.model import blank
from ghmm_blank.word_formation import WordFormation
from ghmm_candidates.keyed import KnownFixes, SoundAlike
from ghmm_candidates.other_layout import OtherLayout
from ghmm_languages import word_lists
from ghmm_languages.vocabulary import FrequencyList, Vocabulary

Progress = Callable[[str, int, int | None], None]

_ENGLISH_WORDS = 120_000
_ATTRIBUTE_KNOTS = {
    "misspelling": [0, 1, 64, 96, 128, 160, 200],
    "english": [0, 1, 112, 144, 192, 240],
    "dictionary": [0, 1],
    "corpus": [0, 1, 3, 20],
}


@cache
def english_frequencies() -> dict[str, float]:
    """Those of the commonest English words, commonest first."""
    return word_lists.word_frequencies("en", islice(word_lists.listed_entries("en"), _ENGLISH_WORDS))


def _english_log_probs() -> dict[str, float]:
    return {word: math.log(frequency) for word, frequency in english_frequencies().items()}


def listed_vocabulary(code: str, progress: Progress, size: str = "best") -> Vocabulary:
    """The words of wordfreq's list, with its misspellings marked. `size` is as in `listed_entries`."""
    progress("reading the word list", 0, None)
    conventions, english = LANGUAGES[code], english_frequencies()
    frequencies = word_lists.word_frequencies(code, word_lists.listed_entries(code, size))
    progress("finding its misspellings", 0, None)
    entries = FrequencyList.of(frequencies, english, conventions)
    return entries.vocabulary(entries.suspects.log_odds(), english, conventions)


def untuned_model(
    code: str,
    vocabulary: Vocabulary,
    *,
    corpus: Tables | None = None,
    corpus_size: int = 0,
    dictionary: Iterable[str] | None = None,
    layout: str | Sequence[str] | None = None,
) -> Model:
    """The tables and fitted components of a language. `ghmm_languages.language_model` describes the arguments."""
    conventions = LANGUAGES[code]
    if dictionary is not None:
        fold = TextRules.from_settings(conventions.text_rules).fold
        vocabulary = vocabulary.with_dictionary(dictionary, fold, conventions)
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
    # Every language has each of these, if only to propose nothing, so that the same weights suit them all.
    generators: dict[str, Mapping[str, Any]] = {
        "sound": SoundAlike().fit(tables),
        "accents": AccentedWords(conventions.stand_ins).fit(tables),
        "split-sparing-compounds": compounds.fit(tables),
        "elisions": {"clitics": conventions.clitics},
        "rare": {},
        "compounds": {"enabled": bool(conventions.linking_letters) and conventions.shortest_part > 1},
    }
    if conventions.hyphen_patterns:
        fixes = [(word.replace("-", ""), word) for word in vocabulary.words if "-" in word]
        generators["fixes"] = KnownFixes().fit(tables, fixes)
    for component in model.generators:
        if component.name == "layout":
            real_words = OtherLayout(**component.settings).real_words(lexicon, _english_log_probs())
            generators["layout"] = {**component.settings, "keep": real_words}
    features: dict[str, Mapping[str, Any]] = {
        "lexicon": {"knots": _ATTRIBUTE_KNOTS},
        "word-formation": WordFormation(**compounds.fit(tables)).fit(tables),
        "language-traits": {"capitalises_nouns": conventions.capitalises_nouns},
    }
    shared = [generator for generator in model.generators if generator.name != "split"]
    return replace(
        model,
        generators=tuple(sorted(_with_settings(shared, generators), key=lambda generator: generator.name)),
        error_models=_with_settings(model.error_models, {"learned": vocabulary.slips}),
        features=_with_settings(model.features, features),
    )


def _with_settings(components: Sequence[Component], settings: Mapping[str, Any]) -> tuple[Component, ...]:
    """`components` with the named ones replaced or added."""
    by_name = {component.name: component for component in components}
    return tuple((by_name | {name: Component(name, values) for name, values in settings.items()}).values())
