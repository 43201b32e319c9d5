"""Teaches mistyped words to the error model that can learn, if it then predicts held-out ones better than before."""

import zlib
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ghmm.components.registry import Entry, Registry
from ghmm.engine.pipeline import Engine
from ghmm.fitting.aligning import Pair, WordPair, is_slip, word_pairs
from ghmm.kernels.rows import Strings
from ghmm.model import Component, Model
from ghmm.results import Slip
from ghmm.text.tokens import Tokenizer

FOLDS = 4

# The (typed, intended) words of each labelled pair, under its checksum. Words of unlabelled text stand under None.
Fold = dict[int | None, Mapping[WordPair, float]]

# The test of a new model, in nats of held-out log likelihood.
_MIN_TOTAL_GAIN = 10.0
_MIN_GAIN_PER_WORD = 0.1
_MAX_GAIN_OF_WORD = 5.0  # so that a few odd words cannot pass it
_MIXTURE_WEIGHTS = np.array([0.03, 0.1, 0.3, 0.6, 0.9])


@dataclass(frozen=True)
class CrossFitted:
    """An error model that has learned.

    Attributes:
        component: The one that has seen all the words.
        without_fold: For each fold, one that has not seen its words; see `fold_of`.
    """

    component: Component
    without_fold: list[Component]


def fold_of(typed: str) -> int:
    """The fold that a typed text belongs to. Its repeats belong to the same one."""
    return _checksum(typed) % FOLDS


def learns_slips(entry: Entry) -> bool:
    """Whether `entry` is an error model that can learn from mistyped words."""
    return entry.kind == "error model" and hasattr(entry.factory, "learn_slips")


def _slip_learner(model: Model, registry: Registry) -> tuple[Entry, Component | None] | None:
    """The error model that has `learn_slips`, and its component: the model's own, or else a registered one and None."""
    for component in model.error_models:
        entry = registry.find("error model", component.name, component.plugin)
        if learns_slips(entry):
            return entry, component
    taken = {component.name for component in model.error_models}
    for entry in registry.entries:
        if entry.name not in taken and learns_slips(entry):
            return entry, None
    return None


def slips_from_pairs(engine: Engine, pairs: Sequence[Pair]) -> CrossFitted | None:
    """The slips of `pairs`, added to those that the engine has. None if it has none, and the pairs teach none."""
    tokenizer = Tokenizer(rules=engine.tokenizer.rules)
    folds: list[Fold] = [{} for _ in range(FOLDS)]
    for typed, answers in dict.fromkeys(pairs):
        if found := word_pairs(tokenizer, typed, answers):
            folds[fold_of(typed)][_checksum("\t".join((typed, *answers)))] = Counter(found)
    return _learned(engine, folds)


def with_slips_of_words(engine: Engine, words: Mapping[WordPair, float]) -> Model:
    """The engine's model with the slips of (typed, intended) `words` added, or as it is if they teach none."""
    by_fold: list[dict[WordPair, float]] = [{} for _ in range(FOLDS)]
    for (typed, intended), count in words.items():
        if is_slip(typed, intended):
            by_fold[fold_of(typed)][typed, intended] = count
    learned = _learned(engine, [{None: part} for part in by_fold])
    if learned is None:
        return engine.model
    # A new error model gets extra weight for what it adds to `error`. This one does not: no labels have tested it.
    weights = dict(engine.model.weights)
    weights.setdefault(f"error.lead:{learned.component.name}", 0.0)
    return replace(engine.model, weights=weights).with_components(error_models=learned.component)


def learned_slips(model: Model, registry: Registry) -> list[Slip]:
    """The slips that `model` has learned, commonest first."""
    entry, component = _slip_learner(model, registry) or (None, None)
    if entry is None or component is None:
        return []
    instance = entry.create(component.settings)
    return list(entry.call(instance.slips)) if hasattr(instance, "slips") else []


def _learned(engine: Engine, folds: Sequence[Fold]) -> CrossFitted | None:
    learner = _slip_learner(engine.model, engine.registry)
    if learner is None:
        return None
    entry, present = learner
    instance = entry.create(present.settings if present else {})
    settings, without_fold = entry.call(instance.learn_slips, folds)
    if present is None and not _predicts_better(engine, entry, folds, without_fold):
        return None
    components = [Component(entry.name, one, entry.plugin) for one in (settings, *without_fold)]
    return CrossFitted(components[0], components[1:])


def _checksum(text: str) -> int:
    return zlib.crc32(text.encode(errors="surrogatepass"))


def _predicts_better(
    engine: Engine, entry: Entry, folds: Sequence[Fold], without_fold: Sequence[Mapping[str, Any]]
) -> bool:
    """A likelihood-ratio test on held-out words, of (1 - w) * old + w * slips against old, at the best w."""
    ratios, counts = [], []
    for fold, settings in zip(folds, without_fold, strict=True):
        words = Counter[WordPair]()
        for part in fold.values():
            words.update(part)
        unspaced = [(typed.replace(" ", ""), meant.replace(" ", ""), n) for (typed, meant), n in words.items()]
        respelled = [row for row in unspaced if row[0] != row[1]]  # error models do not price spaces
        typed, intended = Strings.of(row[0] for row in respelled), Strings.of(row[1] for row in respelled)
        untaught, taught = (entry.call(entry.create(one).log_probs, typed, intended) for one in ({}, settings))
        # The untaught model is among the old ones, so that only what was learned counts as a gain.
        old = np.logaddexp.reduce([*engine.parts.errors.log_probs(typed, intended), untaught]).clip(-100)
        ratios += np.exp((taught - old).clip(max=_MAX_GAIN_OF_WORD)).tolist()
        counts += [min(row[2], 1) for row in respelled]
    gain = (np.log1p(np.outer(_MIXTURE_WEIGHTS, np.array(ratios) - 1)) @ np.array(counts)).max()
    return bool(gain >= max(_MIN_TOTAL_GAIN, _MIN_GAIN_PER_WORD * sum(counts)))
