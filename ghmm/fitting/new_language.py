"""Fits the components and weights of a template model to a language's tables."""

import math
import random
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import cycle
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ghmm.components.registry import Registry
from ghmm.engine.pipeline import Engine
from ghmm.fitting.aligning import Pair, word_pairs
from ghmm.fitting.synthetic_typos import TypoSampler
from ghmm.fitting.tuning import tune
from ghmm.lm.lexicon import Status
from ghmm.lm.tables import Tables
from ghmm.model import Component, Model
from ghmm.results import StateType
from ghmm.support.arrays import Doubles
from ghmm.support.checks import require
from ghmm.support.progress import Progress
from ghmm.text.marks import Mark
from ghmm.text.rules import TextRules
from ghmm.text.tokens import Tokenizer

# Synthetic typos. Each text is corrupted at the next rate (typos per word), and several times if the sample is small.
_TYPO_RATES = (0.05, 0.1, 0.2, 0.3)
_TYPO_MIX = {StateType.IN_WORD: 0.94, StateType.SPLIT: 0.04, StateType.MERGE: 0.012, StateType.TRANSFER: 0.008}
_MIN_SAMPLE_CHARACTERS = 1_000  # less teaches nothing that the starting weights lack
_TARGET_SAMPLE_CHARACTERS = 300_000
_MAX_COPIES = 4
_CRF_SETTINGS = {"epochs": 3}

# Word dropout: the chance that a word is left out of the tables for tuning, and so is out of vocabulary (OOV) there.
_RARE_WORD_DROPOUT = 0.03
_NAME_DROPOUT = 0.5
_RARE_WORD_DROPOUT_WITHOUT_CASE = 0.1  # a word list does not show which words are names
_RARE_WORDS_SHARE = 0.1  # the rarest words that together make up this share of the text are "rare"
_COMMON_NAME_SHARE = 0.001  # a name with a greater share of the text is never dropped
_OOV_CHANGE_WEIGHT = "change@non-word"
_MAX_OOV_BIAS = 1.2

# A sample with a lower OOV rate is joined by a part of itself in which words are made up.
_MIN_OOV_RATE = 0.01
_MADE_UP_EVERY = 4  # texts


@dataclass(frozen=True)
class Fitter:
    """The options of one training run, and its steps.

    Attributes:
        pairs: The user's labelled pairs.
        template: The name of the registered model to start from.
        blank_settings: For its factory: the keyboard, and the language or a sample of its words.
        seed: Of the word dropout and the synthetic typos.
        registry: The plugins.
        progress: Is told of each stage.
    """

    pairs: Sequence[Pair]
    template: str
    blank_settings: Mapping[str, Any]
    seed: int
    registry: Registry
    progress: Progress

    def __post_init__(self) -> None:
        Engine(self.blank(), self.registry)  # fail before a long corpus is read

    def blank(self, **settings: object) -> Model:
        """The template, whose components are not yet fitted."""
        return create_model(self.registry, self.template, {**self.blank_settings, **settings})

    @property
    def text_rules(self) -> TextRules:
        """How the language's text is cut into words."""
        return TextRules.from_settings(self.blank().text_rules)

    def kept_by_dropout(self, counts: Doubles, is_name: NDArray[np.bool_] | None = None) -> NDArray[np.bool_]:
        """Which words the tables for tuning keep. New text has more OOV words and names than a held-out sample has."""
        order = np.argsort(counts, kind="stable")
        is_rare = np.zeros(len(counts), np.bool_)
        is_rare[order] = counts[order].cumsum() <= _RARE_WORDS_SHARE * counts.sum()
        if is_name is None:
            dropout = np.where(is_rare, _RARE_WORD_DROPOUT_WITHOUT_CASE, 0.0)
        else:
            dropout = np.where(is_rare, _RARE_WORD_DROPOUT, 0.0)
            dropout[is_name & (counts < _COMMON_NAME_SHARE * counts.sum())] = _NAME_DROPOUT
        return np.asarray(np.random.default_rng(self.seed).random(len(counts)) >= dropout)

    def tune_on_synthetic_typos(self, tables: Tables, sample: Sequence[str], dropped_share: float = 0.0) -> Model:
        """A model tuned on typos put into the right texts of `sample`, which `tables` must not have counted.

        `dropped_share` of the sample's words are OOV only through dropout. They show what a right OOV word looks like,
        but inflate its prior by the factor 1 + dropped_share / P(OOV). The log of that is given back to the weight of
        changing an OOV word.
        """
        engine = self._engine(tables, self.pairs[::2])
        noise = TypoSampler(engine, self.seed, _TYPO_MIX, misspell=True)
        copies = min(_TARGET_SAMPLE_CHARACTERS // sum(map(len, sample)) + 1, _MAX_COPIES)
        rates = cycle(_TYPO_RATES)
        pairs = []
        for done, text in enumerate(sample, 1):
            pairs += [(noise.corrupt(text, next(rates)), (text,)) for _ in range(copies)]
            self.progress("planting typos", done, len(sample))
        if _oov_rate(engine, sample) < _MIN_OOV_RATE:
            pairs += [(text, (text,)) for text in _with_made_up_words(sample[::_MADE_UP_EVERY], self.seed)]
        model = self._tuned(engine, pairs)
        oov_bias = min(math.log1p(dropped_share / math.exp(tables.lexicon.unknown_log_prob)), _MAX_OOV_BIAS)
        weight = model.weights.get(_OOV_CHANGE_WEIGHT, 0) + oov_bias
        return replace(model, weights=self.blank(tuned_weights={**model.weights, _OOV_CHANGE_WEIGHT: weight}).weights)

    def final_model(self, tables: Tables, start: Model | None) -> Model:
        """The model of `tables`, with the weights of `start` tuned on the user's pairs."""
        if len(self.pairs) > 1:
            # Weights that were tuned on the pairs behind the error model would trust it too much.
            start = self._tuned(self._engine(tables, self.pairs[::2], start), self.pairs[1::2])
        return self._engine(tables, self.pairs, start).model

    def _tuned(self, engine: Engine, pairs: Sequence[Pair]) -> Model:
        return tune(engine, pairs, "crf", _CRF_SETTINGS, seed=self.seed, progress=self.progress, slips=False).model

    def _engine(self, tables: Tables, pairs: Sequence[Pair], start: Model | None = None) -> Engine:
        """The template with the weights of `start`, and with its components fitted to `tables` and `pairs`."""
        blank = self.blank(tables=tables)
        tokenizer = Tokenizer(rules=TextRules.from_settings(blank.text_rules))
        found = (pair for typed, answers in pairs for pair in word_pairs(tokenizer, typed, answers))
        typos = [(typed, intended) for typed, intended in found if " " not in typed + intended]

        def fitted(kind: str, component: Component) -> Component:
            entry = self.registry.find(kind, component.name, component.plugin)
            fit = getattr(entry.create(component.settings), "fit", None)
            return replace(component, settings=entry.call(fit, tables, typos)) if fit else component

        model = replace(
            start or blank,
            tables=blank.tables,
            generators=tuple(fitted("generator", component) for component in blank.generators),
            error_models=tuple(fitted("error model", component) for component in blank.error_models),
            features=tuple(fitted("feature", component) for component in blank.features),
        )
        return Engine(model, self.registry)


def create_model(registry: Registry, name: str, settings: Mapping[str, Any]) -> Model:
    """What the factory of a registered model gives for `settings`."""
    entry = registry.find("model", name)
    model: Model = entry.create(settings)
    require(isinstance(model, Model), f"{entry} gave a {type(model).__name__}, not a Model")
    return model


def is_enough_to_tune_on(sample: Sequence[str]) -> bool:
    """Whether `sample` has enough distinct text."""
    return sum(map(len, set(sample))) >= _MIN_SAMPLE_CHARACTERS


def _oov_rate(engine: Engine, sample: Sequence[str]) -> float:
    batch = engine.tokenize(sample)
    status = batch.status[batch.marks & Mark.EDITABLE > 0]
    return np.count_nonzero(status & Status.KNOWN == 0) / max(len(status), 1)


def _with_made_up_words(texts: Sequence[str], seed: int) -> list[str]:
    """`texts` with the letters of half the words shuffled. Without right OOV words, tuning learns to change all."""
    rng = random.Random(seed)

    def made_up(word: str) -> str:
        is_shuffled = len(word) > 3 and word.isalpha() and rng.random() < 0.5
        return "".join(rng.sample(word.lower(), len(word.lower()))) if is_shuffled else word

    return [" ".join(map(made_up, text.split())) for text in texts]
