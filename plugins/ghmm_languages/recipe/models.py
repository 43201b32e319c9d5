"""The untuned models that the weights are fitted on."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np

from ghmm.toolkit import AffixedStems, Dictionary, HashedForms, Model, read_hunspell
from ghmm_languages import building
from ghmm_languages.dictionaries import packaged_dictionaries, simplemma_lemmas
from ghmm_languages.frequency_list import FrequencyList
from ghmm_languages.orthography.conventions import LANGUAGES
from ghmm_languages.recipe.sources import debian_dictionary
from ghmm_languages.verdicts import ATTRIBUTE

_WEAK_LEMMAS = 6_000  # a weak dictionary has the forms of so many of the commonest words


@cache
def frequency_list(code: str, size: str) -> FrequencyList:
    """A language's list as a model with a dictionary reads it. `size` is "best" or "small"."""
    return building.frequency_list(code, building.ENTRIES_BESIDE_DICTIONARY, lambda *_: None, size)


def untuned(code: str, size: str, source: str, folder: Path) -> Model:
    """The model of a list of this `size`, with a dictionary from `source`.

    That is "load" for the language's own, "debian" for the one in `folder`, "weak" for one that lacks most rare words,
    or "none". Small lists and weak dictionaries stand for the languages that have no better, and no errors to fit on.
    """
    entries = frequency_list(code, size)
    dictionaries: tuple[Dictionary, ...] = ()
    if source == "load":
        dictionaries = packaged_dictionaries(code)
    elif source == "debian":
        dictionaries = (AffixedStems.of(read_hunspell(debian_dictionary(folder, code))),)
    elif source == "weak":
        dictionaries = (HashedForms.of(_forms_of(set(entries.words[:_WEAK_LEMMAS]), code)),)
    vocabulary = entries.vocabulary(dictionaries, building.english_frequencies(), LANGUAGES[code])
    return building.untuned_model(code, vocabulary)


def _forms_of(words: set[str], code: str) -> Iterator[str]:
    return (form for form, lemma in simplemma_lemmas(code).items() if lemma.lower() in words or form.lower() in words)


def without_dictionary(model: Model) -> Model:
    """Only languages that have a dictionary have a corpus here, so theirs is hidden from the features."""
    lexicon = model.tables.lexicon
    attributes = np.where(np.array(lexicon.attribute_names) == ATTRIBUTE, np.uint8(0), lexicon.attributes)
    hidden = replace(lexicon, attributes=attributes, dictionaries=())
    return replace(model, tables=replace(model.tables, lexicon=hidden))
