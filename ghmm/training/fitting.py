"""Fits the components and weights of the model "blank" to a language's tables."""

import math
import random
from collections.abc import Sequence
from dataclasses import dataclass, replace
from difflib import SequenceMatcher
from itertools import cycle

import numpy as np
from numpy.typing import NDArray

from ghmm.components.registry import Registry
from ghmm.corrector import Corrector, engine_of
from ghmm.learning.tuning import Pair, tune
from ghmm.lm.tables import Tables
from ghmm.model import Component, Model
from ghmm.results import StateType
from ghmm.support.arrays import Doubles
from ghmm.support.checks import require
from ghmm.support.progress import Progress
from ghmm.text.marks import Mark
from ghmm.text.tokens import Tokenizer
from ghmm.toolkit.noise import Noise

_RATES = (0.05, 0.1, 0.2, 0.3)  # of typos in the planted texts, in turn
_MIX = {StateType.IN_WORD: 0.97, StateType.SPLIT: 0.01, StateType.MERGE: 0.012, StateType.TRANSFER: 0.008}
_LEAST_SAMPLE = 1_000  # characters; less teaches nothing that the starting weights lack
_ENOUGH_SAMPLE = 300_000  # characters; a smaller sample is planted several times
_MOST_PLANTINGS = 4
_RARE_SHARE, _MAJOR_NAME_SHARE = 0.1, 0.001  # of all uses: of the rare words together, and of one name
_RARE_FORGOTTEN, _NAMES_FORGOTTEN = 0.03, 0.5
_UNSORTED_FORGOTTEN = 0.1  # of the rare words, where names cannot be told from them
_UNKNOWN_WORD_CHANGE, _MOST_OVERSTATED = "change@non-word", 1.2
_LEAST_UNKNOWN_SHARE, _STRANGE_STEP = 0.01, 4
_LEARNER = {"epochs": 3}


@dataclass(frozen=True)
class Fitter:
    """What one training run is given beside its language."""

    pairs: Sequence[Pair]
    layout: str | Sequence[str] | None
    seed: int
    registry: Registry
    progress: Progress

    def __post_init__(self) -> None:
        require(isinstance(self.seed, int) and self.seed >= 0, f"the seed must be a whole number, not {self.seed!r}")
        Corrector(self._blank(layout=self.layout), self.registry.plugins)  # fail before a long corpus is read

    def remembered(self, uses: Doubles, is_name: NDArray[np.bool_] | None = None) -> NDArray[np.bool_]:
        """Which words the tables for tuning keep. New text has more unknown words and names than the sample has."""
        order = np.argsort(uses, kind="stable")
        is_rare = np.zeros(len(uses), np.bool_)
        is_rare[order] = uses[order].cumsum() <= _RARE_SHARE * uses.sum()
        if is_name is None:
            chances = is_rare * _UNSORTED_FORGOTTEN
        else:
            is_minor_name = is_name & (uses < _MAJOR_NAME_SHARE * uses.sum())
            chances = np.where(is_minor_name, _NAMES_FORGOTTEN, is_rare * _RARE_FORGOTTEN)
        return np.asarray(np.random.default_rng(self.seed).random(len(uses)) >= chances)

    def on_noise(self, tables: Tables, sample: Sequence[str], forgotten: float = 0.0) -> Model:
        """A model tuned on typos planted in `sample`, which `tables` must not have counted.

        `forgotten` is the share of its words that are unknown only because `remembered` dropped them. They teach what
        a right unknown word looks like, but overstate the odds of one, which are put back afterwards.
        """
        corrector = self._corrector(tables, self.pairs[::2])
        noise = Noise(corrector, self.seed, _MIX, misspell=True)
        plantings = min(_ENOUGH_SAMPLE // sum(map(len, sample)) + 1, _MOST_PLANTINGS)
        rates = cycle(_RATES)
        pairs = []
        for done, text in enumerate(sample, 1):
            pairs += [(noise.corrupt(text, next(rates)), (text,)) for _ in range(plantings)]
            self.progress("planting typos", done, len(sample))
        if _unknown_share(corrector, sample) < _LEAST_UNKNOWN_SHARE:
            pairs += [(text, (text,)) for text in _with_strange_words(sample[::_STRANGE_STEP], self.seed)]
        model = self._tuned(corrector, pairs)
        overstated = min(math.log1p(forgotten / math.exp(tables.lexicon.unknown_log_prob)), _MOST_OVERSTATED)
        weight = model.weights.get(_UNKNOWN_WORD_CHANGE, 0) + overstated
        return replace(model, weights={**model.weights, _UNKNOWN_WORD_CHANGE: weight})

    def finish(self, tables: Tables, start: Model | None) -> Corrector:
        """The corrector of `tables`, with the weights of `start` tuned on the user's pairs."""
        if len(self.pairs) > 1:
            # Weights that were tuned on the pairs behind the error model would trust it too much.
            start = self._tuned(self._corrector(tables, self.pairs[::2], start), self.pairs[1::2])
        return self._corrector(tables, self.pairs, start)

    def _tuned(self, corrector: Corrector, pairs: Sequence[Pair]) -> Model:
        return tune(engine_of(corrector), pairs, "crf", _LEARNER, seed=self.seed, progress=self.progress).model

    def _blank(self, **settings: object) -> Model:
        entry = self.registry.find("model", "blank")
        model: Model = entry.create(settings)
        require(isinstance(model, Model), f"{entry} gave a {type(model).__name__}, not a Model")
        return model

    def _corrector(self, tables: Tables, pairs: Sequence[Pair], start: Model | None = None) -> Corrector:
        typos = word_pairs(pairs)

        def fitted(kind: str, components: Sequence[Component]) -> tuple[Component, ...]:
            entries = [(c, self.registry.find(kind, c.name, c.plugin)) for c in components]
            fits = [(c, entry, getattr(entry.create(c.settings), "fit", None)) for c, entry in entries]
            return tuple(replace(c, settings=entry.call(fit, tables, typos)) if fit else c for c, entry, fit in fits)

        blank = self._blank(tables=tables, layout=self.layout)
        model = replace(
            start or blank,
            tables=blank.tables,
            generators=fitted("generator", blank.generators),
            error_models=fitted("error model", blank.error_models),
            features=fitted("feature", blank.features),
        )
        return Corrector(model, self.registry.plugins)


def is_enough(sample: Sequence[str]) -> bool:
    """Whether `sample` is worth tuning on."""
    return sum(map(len, set(sample))) >= _LEAST_SAMPLE


def _unknown_share(corrector: Corrector, sample: Sequence[str]) -> float:
    batch = engine_of(corrector).tokenize(sample)
    unknown = batch.select(doubtful=True, rare=-np.inf)
    return len(unknown.starts) / max(len(batch.select().starts), 1)


def _with_strange_words(texts: Sequence[str], seed: int) -> list[str]:
    """Half the words with their letters shuffled: a closed vocabulary alone teaches to spare no new word."""
    chance = random.Random(seed)

    def strange(word: str) -> str:
        is_shuffled = len(word) > 3 and word.isalpha() and chance.random() < 0.5
        return "".join(chance.sample(word.lower(), len(word.lower()))) if is_shuffled else word

    return [" ".join(map(strange, text.split())) for text in texts]


def word_pairs(pairs: Sequence[Pair]) -> list[tuple[str, str]]:
    """The (typed, intended) words in which the wrong texts differ from their first answers."""
    tokenizer = Tokenizer()

    def words(text: str) -> list[str]:
        return [key for sentence in tokenizer.sentences(text) for key, marks in sentence if marks & Mark.EDITABLE]

    found: list[tuple[str, str]] = []
    for typed, intended in ((words(text), words(answers[0])) for text, answers in pairs if text not in answers):
        for change, start, end, other_start, other_end in SequenceMatcher(None, typed, intended).get_opcodes():
            if change == "replace" and end - start == other_end - other_start:
                found += zip(typed[start:end], intended[other_start:other_end], strict=True)
    return found
