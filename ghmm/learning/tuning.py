"""Runs a learner over labelled pairs, stops it early, and calibrates the result."""

import math
import random
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Any

import numpy as np

from ghmm.arrays import Doubles, require
from ghmm.engine import Engine
from ghmm.learning.examples import Examples, TrainingSet
from ghmm.learning.learners import Learner
from ghmm.model import Model

Pair = tuple[str, tuple[str, ...]]
Progress = Callable[[str, int, int | None], None]
"""Called with the name of a stage, the steps done, and the steps in all if that is known."""

_PAIRS_AT_ONCE = 32
_PATIENCE = 3  # epochs without a gain on the dev pairs
_TEMPERATURE_PRIOR = 20.0  # keeps the temperature near 1 when a few pairs are all there is to go by


@dataclass(frozen=True)
class Tuned:
    """A tuned model, and how it came about."""

    model: Model
    unreachable: int
    """Pairs that no path answers. Their reachable part was still learned from."""
    epochs: int
    """The epochs behind the chosen weights; 0 if none beat the starting weights on the dev pairs."""


def _quiet(stage: str, done: int, total: int | None) -> None:
    pass


def training_set(
    engine: Engine, pairs: Sequence[Pair], importance: Sequence[float] | None, seed: int, progress: Progress = _quiet
) -> TrainingSet:
    """The lattices of `pairs`, shuffled and in small groups."""
    require(pairs, "there are no pairs to learn from")
    shares = [1.0] * len(pairs) if importance is None else list(importance)
    require(len(shares) == len(pairs) and min(shares) > 0, "importance must give a positive number for each pair")
    order = list(range(len(pairs)))
    random.Random(seed).shuffle(order)
    examples = []
    for share, group in groupby(sorted(order, key=shares.__getitem__), shares.__getitem__):
        members = [pairs[index] for index in group]
        for start in range(0, len(members), _PAIRS_AT_ONCE):
            examples.append(Examples(engine, members[start : start + _PAIRS_AT_ONCE], share))
            progress("building lattices", min(len(examples) * _PAIRS_AT_ONCE, len(pairs)), len(pairs))
    return TrainingSet(engine.layout, engine.vector / engine.model.temperature, examples, seed)


def tune(
    engine: Engine,
    pairs: Sequence[Pair],
    learner: str,
    settings: Mapping[str, Any],
    *,
    dev: Sequence[Pair] | None = None,
    importance: Sequence[float] | None = None,
    seed: int = 0,
    progress: Progress = _quiet,
) -> Tuned:
    """The engine's model with weights fitted to `pairs`, and a temperature fitted to `dev` or else to `pairs`."""
    entry = engine.registry.find("learner", learner)
    instance = Learner(entry, entry.create(settings))
    training = training_set(engine, pairs, importance, seed, progress)
    held_out = training_set(engine, dev, None, seed, progress) if dev else None

    def epochs() -> Iterator[Doubles]:
        for epoch, weights in enumerate(instance.learn(training), 1):
            progress("learning", epoch, instance.epochs)
            yield weights

    if held_out is None:
        epoch, weights = [(0, training.start), *enumerate(epochs(), 1)][-1]
    else:
        epoch, weights = _stop_early(epochs(), held_out)
    temperature, _ = calibrate(held_out or training, weights)
    model = replace(engine.model, weights=engine.layout.mapping(weights), temperature=temperature)
    return Tuned(model, sum(int((~examples.reachable).sum()) for examples in training.examples), epoch)


def _stop_early(epochs: Iterable[Doubles], dev: TrainingSet) -> tuple[int, Doubles]:
    least, best = calibrate(dev, dev.start)[1], (0, dev.start)
    for epoch, weights in enumerate(epochs, 1):
        loss = calibrate(dev, weights)[1]
        if loss < least:
            least, best = loss, (epoch, weights)
        elif epoch - best[0] >= _PATIENCE:
            break
    return best


def calibrate(pairs: TrainingSet, weights: Doubles) -> tuple[float, float]:
    """The temperature under which the answers are likeliest, and the loss there."""
    from scipy.optimize import minimize_scalar

    def loss(log_temperature: float) -> float:
        return pairs.loss(weights / math.exp(log_temperature)) + _TEMPERATURE_PRIOR * log_temperature**2 / 2

    result = minimize_scalar(loss, bounds=(-4, 4), method="bounded", options={"xatol": 0.01})
    return math.exp(result.x), float(result.fun)
