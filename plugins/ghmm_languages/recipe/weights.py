"""Fits one set of weights to the lattices of several languages at once."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import groupby
from pathlib import Path

import numpy as np

import ghmm
from ghmm import Corrector
from ghmm.toolkit import KINDS, Examples, Model, TrainingSet, training_set
from ghmm_languages.recipe.rows import Row

# The rows hold nothing for the first four, which keep their own weights. "fixes" gives hyphenated words, which tuning
# cannot tell from splits, since it compares tokens.
_NOT_FITTED = ("layout", "lookalikes", "digits", "other-languages", "fixes")
_FIXED_WEIGHTS = {"from:fixes": 15.0}
# Their starting weights make up for what synthetic typos lack. Real errors teach them.
_ONLY_FOR_SYNTHETIC_TYPOS = ("accents.restored", "accents.further_edits")
# The rows have little technical text, where a weak dictionary does harm. So the fit leaves this at 0 for an offset.
_LEFT_TO_OFFSETS = ["dictionary.miss_rate", *(f"dictionary.miss_rate@{kind}" for kind in KINDS)]
_PINNED = 1e12  # a precision that no data outweigh
# What holds for one kind of state alone carries over less well to another language, so it is penalised more.
_PENALTY, _PENALTY_BY_KIND = 8.0, 64.0
_EPOCHS, _STEPS = 3, 10  # of L-BFGS, with a new estimate of the Hessian in each epoch


def to_fit(model: Model) -> Corrector:
    """The corrector of the components whose weights are fitted."""
    left_out = _NOT_FITTED if model.tables.lexicon.dictionaries else (*_NOT_FITTED, "dictionary")
    generators = tuple(generator for generator in model.generators if generator.name not in left_out)
    features = tuple(feature for feature in model.features if feature.name not in left_out)
    return Corrector(replace(model, generators=generators, features=features))


def lattices(corrector: Corrector, rows: Sequence[Row]) -> TrainingSet:
    """The lattices of `rows`, pruned under the corrector's weights."""
    examples: list[Examples] = []
    for importance, group in groupby(sorted(rows, key=lambda row: row[2]), key=lambda row: row[2]):
        some = training_set(corrector, [(typed, answers) for typed, answers, _ in group])
        for part in some.examples:
            part.importance = importance
            examples.append(part)
    return replace(some, examples=examples)


def noisy_channel_weights(model: Model) -> dict[str, float]:
    """The weights that a fit starts from and stays near."""
    start = to_fit(replace(model, weights=ghmm.load("blank").weights)).weights
    return {name: weight for name, weight in start.items() if not name.startswith(_ONLY_FOR_SYNTHETIC_TYPOS)}


def fit_weights(languages: Sequence[TrainingSet], prior_mean: Mapping[str, float]) -> dict[str, float]:
    """The CRF's weights for all these lattices, under a Gaussian prior around `prior_mean`."""
    names = languages[0].names
    if any(language.names != names for language in languages):
        raise ValueError("the languages must have the same features")
    examples = [group for language in languages for group in language.examples]
    joint = replace(languages[0], start=np.array([prior_mean.get(name, 0.0) for name in names]), examples=examples)
    precisions = np.array([_PENALTY_BY_KIND if "@" in name else _PENALTY for name in names]) * joint.scales**2
    precisions[np.isin(names, _LEFT_TO_OFFSETS)] = _PINNED
    weights = joint.start
    for _ in range(_EPOCHS):
        weights = joint.likeliest(weights - joint.start, precisions, steps=_STEPS)
    rounded = zip(names, weights.round(3).tolist(), strict=True)
    return {name: weight for name, weight in rounded if weight or "@" not in name}


def write_weights(weights: Mapping[str, float], path: Path) -> None:
    """In the form that `ghmm_languages.loading` reads."""
    path.write_text(json.dumps({"weights": {**weights, **_FIXED_WEIGHTS}}, indent=0) + "\n", encoding="utf-8")
