"""Gives a language's tables, cached or newly built, the weights that were fitted ahead."""

import gc
import json
import sys
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import islice
from pathlib import Path

from ghmm.toolkit import AffixedStems, HunspellDictionary, Model, Tables, TextRules
from ghmm_languages import word_lists
from ghmm_languages.building import Progress, listed_vocabulary, untuned_model
from ghmm_languages.cache import cached_model
from ghmm_languages.dictionaries import dictionary_version, packaged_dictionaries
from ghmm_languages.orthography.blank import blank
from ghmm_languages.orthography.conventions import LANGUAGES
from ghmm_languages.verdicts import ATTRIBUTE, Verdict, look_up
from ghmm_languages.vocabulary import Vocabulary
from ghmm_languages.word_lists import wordfreq_version

DATA = Path(__file__).parent / "data"
_WORDS_FOR_COVERAGE = 3_000
_FULL_COVERAGE = 0.7  # of the uses of those commonest words; a dictionary with less only adds words
_MAX_TERMS = 200_000  # of such a dictionary that are listed; any others are looked up


def language_model(
    code: str,
    *,
    corpus: Tables | None = None,
    corpus_size: int = 0,
    dictionary: Iterable[str] | None = None,
    layout: str | Sequence[str] | None = None,
    progress: Progress | None = None,
) -> Model:
    """The model of a language.

    Args:
        code: One of `ghmm_languages.CODES`.
        corpus: The tables of a corpus, which add its words and n-grams.
        corpus_size: The number of its words and sentences.
        dictionary: What `read_hunspell` gives, or any word forms in their own case. If it covers the language, it takes
            the place of the language's own dictionary; otherwise it adds its words.
        layout: The keyboard's name or its rows, in place of the language's usual one.
        progress: Is told of each stage of a build. By default they are written to standard error.
    """
    if LANGUAGES[code].lists_morphemes:
        message = (
            f"the model {code!r} changes nothing: wordfreq lists the morphemes of {LANGUAGES[code].name}, not its "
            f"words, and a model of those spoils right text; train one on your own texts with the language {code!r}"
        )
        warnings.warn(message, stacklevel=2)
        return blank(layout=layout, language=code)

    def print_stage(stage: str, done: int, total: int | None) -> None:
        if sys.stderr is not None:
            print(f"ghmm: preparing {LANGUAGES[code].name} for its first use: {stage}", file=sys.stderr, flush=True)

    report = progress or print_stage

    with _without_garbage_collection():
        if dictionary is None:
            model = _packaged_model(code, report)
            if corpus is None and layout is None:
                return _with_weights(model)
            vocabulary = Vocabulary.of_model(model)
        elif isinstance(dictionary, HunspellDictionary):
            vocabulary = _vocabulary_with(dictionary, code, report)
        else:
            vocabulary = _vocabulary_with(HunspellDictionary.of_words(dictionary), code, report)
        report("extending the word list", 0, None)
        return _with_weights(untuned_model(code, vocabulary, corpus=corpus, corpus_size=corpus_size, layout=layout))


def _packaged_model(code: str, progress: Progress) -> Model:
    """The untuned model of the language's list and its own dictionary."""
    list_version, package = wordfreq_version(), dictionary_version(code)

    def build() -> Model:
        vocabulary = listed_vocabulary(code, packaged_dictionaries(code) if package else (), progress)
        progress("building tables", 0, None)
        return untuned_model(code, vocabulary)

    return cached_model(code, f"{list_version} {package}", build)


def _vocabulary_with(dictionary: HunspellDictionary, code: str, progress: Progress) -> Vocabulary:
    conventions, stored = LANGUAGES[code], AffixedStems.of(dictionary)
    commonest = word_lists.word_frequencies(code, islice(word_lists.listed_entries(code), _WORDS_FOR_COVERAGE))
    words = [word for word in commonest if word not in conventions.clitics]
    dictionary.check_work(words)
    verdicts = look_up(words, [stored], TextRules.from_settings(conventions.text_rules).title)
    covered = sum(commonest[word] for word, verdict in zip(words, verdicts, strict=True) if verdict != Verdict.REJECTED)
    if covered > _FULL_COVERAGE * sum(commonest[word] for word in words):
        return listed_vocabulary(code, (stored,), progress)
    terms, are_all = dictionary.listed_forms(_MAX_TERMS)
    vocabulary = Vocabulary.of_model(_packaged_model(code, progress)).with_terms(terms[:_MAX_TERMS], conventions)
    if are_all and len(terms) <= _MAX_TERMS:
        return vocabulary
    return replace(vocabulary, dictionaries=(*vocabulary.dictionaries, stored))


@contextmanager
def _without_garbage_collection() -> Iterator[None]:
    """A build makes millions of tuples and no cycles, and the collector would walk them again and again."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def weights_name(model: Model) -> str:
    """Which of the shipped sets of weights suits the model: "list", "list+dictionary", "list+corpus" or both."""
    attributes = model.tables.lexicon.attribute_names
    added = [name for name, attribute in (("dictionary", ATTRIBUTE), ("corpus", "corpus")) if attribute in attributes]
    return "+".join(["list", *added])


def _with_weights(model: Model) -> Model:
    return replace(model, weights=json.loads((DATA / f"{weights_name(model)}.json").read_bytes())["weights"])
