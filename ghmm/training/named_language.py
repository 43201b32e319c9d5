"""Adds a corpus and a dictionary to the ready-made model of a language."""

import os
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import Any, TypeVar

from ghmm.components.settings import parameters
from ghmm.corrector import Corrector
from ghmm.extending.corpus_counts import count_corpus
from ghmm.io.hunspell import read_hunspell
from ghmm.support.checks import CountedText, require
from ghmm.training.fitting import Fitter, create_model
from ghmm.training.language_tables import tables_from_counts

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
) -> Corrector:
    """The registered model `language` with a `corpus`, if there is one, and with a Hunspell `dictionary`.

    The model's factory gets them as its settings `corpus`, `corpus_size` and `dictionary`. One that has no such
    settings, as English, is extended by `with_corpus`.
    """
    registry, layout = fitter.registry, fitter.blank_settings["layout"]
    accepted = parameters(registry.find("model", language).factory)
    if accepted is not None and "corpus" not in accepted:
        require(dictionary is None and layout is None, f"the model {language!r} takes no dictionary and no layout")
        corrector = Corrector(create_model(registry, language, {}), registry.plugins)
        if corpus is not None:
            corrector = corrector.with_corpus(corpus, scheduler=scheduler)  # type: ignore[arg-type]
    else:
        settings: dict[str, Any] = {"layout": layout, "progress": fitter.progress}
        if dictionary is not None:
            # A bad file fails before a long corpus is read.
            settings["dictionary"] = read_hunspell(dictionary, apostrophes=False)
            require(settings["dictionary"].stems, f"{dictionary} has no words")
        if corpus is not None:
            counts = count_corpus(
                corpus, scheduler, fitter.progress, rules=fitter.text_rules, max_words=max_words, max_ngrams=max_ngrams
            )
            settings["corpus"] = tables_from_counts(counts)
            settings["corpus_size"] = int(counts.word_counts.sum() + counts.dropped_words)
        corrector = Corrector(create_model(registry, language, settings), registry.plugins)
    return corrector.tune(fitter.pairs, "crf", seed=fitter.seed) if fitter.pairs else corrector


def unless_empty(items: Iterable[Item]) -> Iterator[Item] | None:
    """The same items, of which the first has been read; or None if there are none."""
    rest = iter(items)
    for first in rest:
        return chain([first], rest)
    return None
