"""How much likelier a change is in searches of a catalogue than in general text."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ghmm.toolkit import Expression, Formula, Formulas, Mark, Measures, States, Tables, measures
from ghmm_catalogue.counts import CatalogueCounts

NAME = "catalogue"

# Measured on the proposed words and on the typed ones. A family is a word with its inflected forms, and
# pmi(a, b) = log((count(a, b) + 0.25) / (count expected by chance + 0.25)), or 0 if the catalogue lacks either.
SIDE_COLUMNS = (
    "ratio",  # the sum of log(1 + P_catalogue(word) / P_general(word))
    "count",  # log(1 + uses) of the rarest word
    "family_count",  # of the rarest family
    "phrase_count",  # of the rarest pair of neighbours in the phrase; of one word, its family_count
    "adjacent",  # pmi with the word before plus pmi with the word after, in that order
    "inner",  # pmi of the phrase's own neighbours
    "near",  # the summed pmi with the five words on either side, in any order; the mean over the phrase
    "nearest",  # the same with the greatest pmi in place of the sum
)
SHARED_COLUMNS = (
    "context_absent",  # how many of the five words on either side the catalogue lacks
    "same_family",  # one word becomes another form of itself
)
_GAINS = {
    "ratio": "how much more typical of the catalogue the proposed words are",
    "count": "how much more often the catalogue has the proposed words",
    "family_count": "the same, counting every inflected form",
    "adjacent": "how much better the proposed words fit their two neighbours in the catalogue",
    "inner": "how much better the proposed words fit each other in the catalogue",
    "near": "how much more the proposed words go with the other words, in any order",
    "nearest": "the same, for the word that they go with most",
}
_UNTUNED_WEIGHTS = {"ratio": 0.6, "family_count": 0.3, "adjacent": 0.3, "inner": 0.2, "near": 0.3, "spacing": 0.3}
# tests/benchmarks/completion.py fits these.
_COMPLETION_WEIGHTS = {
    "ratio": 0.64,
    "count": 0.18,
    "family_count": 0.22,
    "adjacent": 0.37,
    "near": 0.3,
    "nearest": 0.42,
    "word.count:0..0.7": 0.88,
    "word.count:0.7..2": -0.15,
    "word.count:2..4": 0.61,
    "typed.count:0..0.7": -1.07,
    "typed.count:0.7..2": -0.02,
    "typed.count:2..4": -0.28,
    "inner": -0.64,
    "same_family": 0.64,
}


class CatalogueFeature:
    """Emission features from a catalogue's counts. `CatalogueCounts` describes the settings.

    The lexicon keeps its general frequencies, so the other features go on judging a change as in general text. These
    add the log ratio of its probability in the catalogue to that, which is 0 where the catalogue knows neither side.
    """

    changes_only = True

    def __init__(self, **settings: Any) -> None:
        self._counts = CatalogueCounts.from_settings(settings)
        self.weights = {f"{NAME}.{name}": weight for name, weight in _UNTUNED_WEIGHTS.items()}
        self.completion_weights = {f"{NAME}.{name}": weight for name, weight in _COMPLETION_WEIGHTS.items()}

    def bind(self, tables: Tables) -> None:
        measure = self._counts.index(tables.lexicon).measure

        def compute(states: States) -> NDArray[np.float32]:
            phrases = states.phrases
            return measure(states.batch.words, states.starts, states.spans, phrases.offsets, phrases.values)

        names = [*(f"{side}.{name}" for side in ("word", "typed") for name in SIDE_COLUMNS), *SHARED_COLUMNS]
        self.emissions = Formulas(_formulas(Measures(names, compute)), prefix=f"{NAME}.", group="the catalogue")


def _formulas(found: Measures) -> Iterator[Formula]:
    def gain(name: str) -> Expression:
        return found[f"word.{name}"] - found[f"typed.{name}"]

    for name, description in _GAINS.items():
        yield Formula(name, gain(name), description)
    for side, words in (("word", "the proposed words"), ("typed", "the typed words")):
        description = f"how often the catalogue has {words}"
        yield Formula(f"{side}.count", found[f"{side}.family_count"], description, knots=(0, 0.7, 2, 4))
    only_spaces = measures.difference.distance == 0
    description = "how much more often the catalogue puts the spaces this way"
    yield Formula("spacing", only_spaces * gain("phrase_count"), description)
    from_number = only_spaces * measures.surroundings.first_marks.has(Mark.WORD_LIKE, without=Mark.WORD)
    yield Formula("number", from_number, "a word is parted from a number")
    description = "the length of that word"
    yield Formula("number.length", from_number * measures.proposed.last_length, description, knots=(2, 4))
    yield Formula("same_family", found.same_family, "another form of the typed word")
    yield Formula("context_absent", found.context_absent, "other words that the catalogue lacks", knots=(0, 1, 3))
    description = "another word of the text is unknown too"
    yield Formula("other_unknown", measures.surroundings.other_unknown, description, knots=(0, 1))
