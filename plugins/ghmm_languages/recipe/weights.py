"""Fits one set of weights to the lattices of several languages at once."""

import json
import random
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

import ghmm
from ghmm import Corrector, StateType
from ghmm.toolkit import Model, Noise, TrainingSet
from ghmm_blank.accents import PlainForms
from ghmm_learners.crf import Crf

Row = tuple[str, Sequence[str], float]  # typed, the acceptable answers, and how many times it counts

_LABELLED_IMPORTANCE = 2.0
_CLEAN_TEXTS, _COMMON_TEXT_EVERY = 7_000, 10
_CORRUPTED_TEXTS, _TYPO_RATES = 900, (0.08, 0.15, 0.25)
_TYPO_MIX = {StateType.IN_WORD: 0.9, StateType.SPLIT: 0.055, StateType.MERGE: 0.035, StateType.TRANSFER: 0.01}
_UNACCENTED_TEXTS, _UNACCENTED_SHARE = 250, 0.7
_NOT_FITTED = ("layout", "lookalikes", "digits")  # the rows hold nothing for them, so they keep their own weights


def training_rows(model: Model, labelled: Sequence[tuple[str, Sequence[str]]], texts: Sequence[str]) -> list[Row]:
    """The `labelled` pairs, and right `texts` as they are, with synthetic typos, and without accents."""
    corrector, chance = Corrector(model), random.Random(0)
    lexicon = model.tables.lexicon
    rows: list[Row] = [(typed, answers, _LABELLED_IMPORTANCE) for typed, answers in labelled]
    for number, text in enumerate(chance.sample(texts, min(_CLEAN_TEXTS, len(texts)))):
        # Right texts of known words are many and alike, so one stands for several.
        words = (word.strip('.,;:!?"«»„“”()¿¡').rpartition("'")[2] for word in text.lower().replace("’", "'").split())
        if not all(word in lexicon for word in words if word.isalpha()):
            rows.append((text, [text], 1.0))
        elif number % _COMMON_TEXT_EVERY == 0:
            rows.append((text, [text], _COMMON_TEXT_EVERY))
    for misspell in (True, True, False):
        noise = Noise(corrector, chance.randrange(1000), _TYPO_MIX, misspell=misspell)
        for text in chance.choices(texts, k=_CORRUPTED_TEXTS // 3):
            rows.append((noise.corrupt(text, chance.choice(_TYPO_RATES)), [text], 1.0))
    forms = PlainForms(lexicon.alphabet)
    for text in chance.choices(texts, k=_UNACCENTED_TEXTS if "e" in lexicon.alphabet else 0):
        typed = [
            chance.choice(forms.variants(word) or [word]) if chance.random() < _UNACCENTED_SHARE else word
            for word in text.split()
        ]
        rows.append((" ".join(typed), [text], 1.0))
    return rows


class _Lattices:
    """A plugin whose learner changes no weight, and keeps the lattices that it is shown."""

    def __init__(self) -> None:
        self.seen: list[TrainingSet] = []

    @ghmm.hookimpl
    def ghmm_learners(self) -> dict[str, Callable[[], object]]:
        return {"keep-lattices": lambda: self}

    def learn(self, training: TrainingSet) -> Iterator[NDArray[np.float64]]:
        self.seen.append(training)
        yield training.start


def lattices(model: Model, rows: Sequence[Row], weights: Mapping[str, float]) -> TrainingSet:
    """The lattices of `rows`, pruned under `weights`."""
    keeper = _Lattices()
    generators = tuple(generator for generator in model.generators if generator.name not in _NOT_FITTED)
    features = tuple(feature for feature in model.features if feature.name not in _NOT_FITTED)
    corrector = Corrector(replace(model, generators=generators, features=features, weights=weights), [keeper])
    pairs = [(typed, answers) for typed, answers, _ in rows]
    with warnings.catch_warnings(action="ignore"):  # some pairs are always out of reach
        corrector.tune(pairs, "keep-lattices", importance=[n for _, _, n in rows], dev=pairs[:1], slips=False)
    return keeper.seen[0]


def fit_weights(languages: Sequence[TrainingSet], penalty: float, epochs: int = 2) -> dict[str, float]:
    """The CRF's weights for all these lattices. `penalty` holds them near those that pruned the lattices."""
    joint = replace(languages[0], examples=[examples for language in languages for examples in language.examples])
    *_, weights = Crf(epochs=epochs, penalty=penalty).learn(joint)
    rounded = zip(joint.names, weights.round(3).tolist(), strict=True)
    return {name: weight for name, weight in rounded if weight or "@" not in name}


def write_weights(weights: Mapping[str, float], path: Path) -> None:
    """In the form that `ghmm_languages.loading.with_weights` reads."""
    path.write_text(json.dumps({"weights": weights}, indent=0) + "\n", encoding="utf-8")
