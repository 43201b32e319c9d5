"""Gives every learner from pairs the batch form, and checks what it returns."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from ghmm.components.registry import Entry
from ghmm.errors import GhmmError
from ghmm.fitting.examples import TrainingSet
from ghmm.support.arrays import Doubles, require_scores
from ghmm.support.checks import require

_PLAIN_EPOCHS = 3


class Learner:
    """A plugin's `learn(training)`, or a loop around its plain `update(weights, wanted, got)`.

    `update` is called once for each pair in each of `epochs` passes, and changes the dict `weights` in place.
    `wanted` and `got` give, under the same names, the feature totals of the best right path and of the best path.
    """

    def __init__(self, entry: Entry, component: Any) -> None:
        if not hasattr(component, "learn") and not hasattr(component, "update"):
            hint = "; it learns from plain text, so use `adapt`" if hasattr(component, "adapt") else ""
            raise GhmmError(f"{entry} has neither `update(weights, wanted, got)` nor `learn(training)`{hint}")
        self._entry, self._component = entry, component
        self._is_plain = not hasattr(component, "learn")
        self.epochs: int | None = getattr(component, "epochs", _PLAIN_EPOCHS if self._is_plain else None)

    def learn(self, training: TrainingSet) -> Iterator[Doubles]:
        """The weights after each epoch."""
        try:
            for found in self._plain(training) if self._is_plain else self._component.learn(training):
                weights, shape = np.array(found, np.float64), training.start.shape
                require(weights.shape == shape, f"it gave shape {weights.shape}, not {shape}")
                require(np.isfinite(weights).all(), "it gave NaN or an infinite weight")
                require_scores(weights, "weights")
                yield weights
        except Exception as error:
            raise self._entry.fault(error) from error

    def _plain(self, training: TrainingSet) -> Iterator[Doubles]:
        random = np.random.default_rng(training.seed)
        names, vector = training.names, training.start
        weights = dict(zip(names, vector.tolist(), strict=True))
        for _ in range(self.epochs or 0):
            for index in random.permutation(len(training.examples)):
                examples = training.examples[index]
                for pair in np.repeat(np.arange(len(examples)), math.ceil(examples.importance)):
                    scores, own = examples.scores(vector), examples.pairs == pair
                    totals = np.array([examples.features(examples.best(scores, g)[1] * own) for g in (True, False)])
                    active = np.flatnonzero(totals.any(axis=0))
                    keys = [names[place] for place in active.tolist()]
                    wanted, got = (dict(zip(keys, row, strict=True)) for row in totals[:, active].tolist())
                    returned = self._component.update(weights, wanted, got)
                    require(returned is None or returned is weights, "`update` must change `weights` in place")
                    require(tuple(weights) == names, "`update` must not add or remove a weight")
                    vector = np.fromiter(weights.values(), np.float64, len(names))
                    require(np.isfinite(vector).all(), "it gave NaN or an infinite weight")
            yield vector
