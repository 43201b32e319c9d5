"""How much likelier a change is in searches of a catalogue than in general text."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ghmm.toolkit import Formulas, Measures, States, Tables
from ghmm_catalogue.counts import CatalogueCounts
from ghmm_catalogue.expected import sound_distances
from ghmm_catalogue.formulas import formulas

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
    "missing",  # the catalogue lacks one of the words
    "predicted",  # the square root of P(word | the word before) or of P(word | the word after), whichever is greater
    "adjacent_seen",  # with how many of those two it has stood
    "near_seen",  # near which share of the words on either side it has stood, of those that the catalogue has
)
SHARED_COLUMNS = (
    "context_absent",  # how many of the five words on either side the catalogue lacks
    "same_family",  # one word becomes another form of itself
    "context_found",  # how many of those words it has
    "context_share",  # found / (found + absent + 1)
)
# tests/benchmarks/completion.py fits these.
_COMPLETION_WEIGHTS = {
    "ratio": 0.67,
    "count": 0.15,
    "family_count": 0.21,
    "adjacent": 0.36,
    "near": 0.31,
    "nearest": 0.43,
    "word.count:0..0.7": 0.94,
    "word.count:0.7..2": -0.11,
    "word.count:2..4": 0.74,
    "typed.count:0..0.7": -1.12,
    "typed.count:0.7..2": -0.09,
    "typed.count:2..4": -0.5,
    "inner": -1.06,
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
        self.completion_weights = {f"{NAME}.{name}": weight for name, weight in _COMPLETION_WEIGHTS.items()}

    def bind(self, tables: Tables) -> None:
        measure = self._counts.index(tables.lexicon).measure

        def compute(states: States) -> NDArray[np.float32]:
            phrases = states.phrases
            return measure(states.batch.words, states.starts, states.spans, phrases.offsets, phrases.values)

        names = [*(f"{side}.{name}" for side in ("word", "typed") for name in SIDE_COLUMNS), *SHARED_COLUMNS]
        sound = Measures(["sound"], lambda states: sound_distances(states.typed_letters, states.letters)).sound
        size = float(self._counts.counts.sum())
        self.emissions = Formulas(
            formulas(Measures(names, compute), sound, size), prefix=f"{NAME}.", group="the catalogue"
        )
