"""Gives a language's tables, cached or newly built, the weights that were fitted ahead."""

import gc
import json
import sys
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from ghmm.toolkit import Model, Tables
from ghmm_blank.conventions import LANGUAGES
from ghmm_blank.model import blank
from ghmm_languages.building import Progress, listed_vocabulary, untuned_model
from ghmm_languages.cache import cached_model
from ghmm_languages.vocabulary import Vocabulary
from ghmm_languages.word_lists import wordfreq_version

DATA = Path(__file__).parent / "data"
# Taken off the weight of every change, in the languages whose right text was measured to need it.
_CAUTION = {"es": 0.5, "fr": 1.0}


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
        dictionary: Every word form of a dictionary, in its own case.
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
    list_version = wordfreq_version()

    def print_stage(stage: str, done: int, total: int | None) -> None:
        if sys.stderr is not None:
            print(f"ghmm: preparing {LANGUAGES[code].name} for its first use: {stage}", file=sys.stderr, flush=True)

    report = progress or print_stage

    @_without_garbage_collection()
    def build() -> Model:
        vocabulary = listed_vocabulary(code, report)
        report("building tables", 0, None)
        return untuned_model(code, vocabulary)

    model = cached_model(code, list_version, build)
    if corpus is not None or dictionary is not None or layout is not None:
        report("extending the word list", 0, None)
        vocabulary = Vocabulary.of_model(model)
        model = untuned_model(
            code, vocabulary, corpus=corpus, corpus_size=corpus_size, dictionary=dictionary, layout=layout
        )
    return _with_weights(model, code)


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
    added = (name for name in ("dictionary", "corpus") if name in model.tables.lexicon.attribute_names)
    return "+".join(["list", *added])


def _with_weights(model: Model, code: str) -> Model:
    weights = json.loads((DATA / f"{weights_name(model)}.json").read_bytes())["weights"]
    return replace(model, weights=weights | {"change": weights["change"] - _CAUTION.get(code, 0)})
