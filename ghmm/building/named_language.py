"""Adds a corpus and a dictionary to the ready-made model of a language."""

import os
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain
from typing import Any, TypeVar

from ghmm.building.added_corpus import add_corpus
from ghmm.building.added_labels import add_labels
from ghmm.building.corpus_counts import count_corpus
from ghmm.building.language_tables import tables_from_counts
from ghmm.engine.pipeline import Engine
from ghmm.fitting.new_language import Fitter, create_model
from ghmm.io.word_lists.hunspell import read_hunspell
from ghmm.model import Model
from ghmm.support.checks import CountedText, require

Item = TypeVar("Item")


def extend_language(
    language: str,
    corpus: Iterable[CountedText] | None,
    dictionary: str | os.PathLike[str] | None,
    fitter: Fitter,
    *,
    scheduler: str | None,
    max_words: int,
    max_ngrams: int,
) -> Model:
    """The registered model `language` with a `corpus`, if there is one, and with a Hunspell `dictionary`.

    The model's factory gets the settings `layout` and `dictionary` if they are given. One that says `takes_corpus` also
    gets `corpus`, `corpus_size` and `progress`. Any other, as English, is extended as by `with_corpus`.
    """
    registry = fitter.registry
    takes_corpus = getattr(registry.find("model", language).factory, "takes_corpus", False)
    settings: dict[str, Any] = {"progress": fitter.progress} if takes_corpus else {}
    if fitter.blank_settings["layout"] is not None:
        settings["layout"] = fitter.blank_settings["layout"]
    if dictionary is not None:
        # A bad file fails before a long corpus is read.
        settings["dictionary"] = read_hunspell(dictionary, apostrophes=False)
        require(settings["dictionary"].stems, f"{dictionary} has no words")
    count = partial(
        count_corpus, scheduler=scheduler, progress=fitter.progress, max_words=max_words, max_ngrams=max_ngrams
    )
    if corpus is not None and takes_corpus:
        counts = count(corpus, rules=fitter.text_rules)
        settings["corpus"] = tables_from_counts(counts)
        settings["corpus_size"] = int(counts.word_counts.sum() + counts.dropped_words)
    engine = Engine(create_model(registry, language, settings), registry)
    if corpus is not None and not takes_corpus:
        engine = Engine(add_corpus(engine, count(corpus, rules=engine.tokenizer.rules)), registry)
    return add_labels(engine, fitter.pairs, "crf", {}, seed=fitter.seed).model if fitter.pairs else engine.model


def unless_empty(items: Iterable[Item]) -> Iterator[Item] | None:
    """The same items, of which the first has been read; or None if there are none."""
    rest = iter(items)
    for first in rest:
        return chain([first], rest)
    return None
