"""Runs either form of a learner from pairs through one interface, and checks what it returns."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ghmm.components.registry import Entry
from ghmm.errors import GhmmError
from ghmm.fitting.examples import Examples, TrainingSet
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
            epochs = self._plain(training) if self._is_plain else self._component.learn(training)
            for found in epochs:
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
                for pair in np.repeat(np.arange(len(examples)), math.ceil(examples.importance)).tolist():
                    wanted, got = _feature_totals(examples, pair, vector, names)
                    returned = self._component.update(weights, wanted, got)
                    require(returned is None or returned is weights, "`update` must change `weights` in place")
                    require(tuple(weights) == names, "`update` must not add or remove a weight")
                    vector = np.fromiter(weights.values(), np.float64, len(names))
                    require(np.isfinite(vector).all(), "it gave NaN or an infinite weight")
            yield vector


def _feature_totals(
    examples: Examples, pair: int, weights: Doubles, names: Sequence[str]
) -> tuple[dict[str, float], dict[str, float]]:
    """Those of one pair's best gold path and of its best path, less the features that are 0 on both."""
    scores = examples.scores(weights)
    _, on_gold_path = examples.best(scores, gold=True)
    _, on_best_path = examples.best(scores)
    in_pair = examples.pairs == pair
    wanted = examples.features(np.where(in_pair, on_gold_path, 0.0))
    got = examples.features(np.where(in_pair, on_best_path, 0.0))
    active: list[int] = np.flatnonzero((wanted != 0) | (got != 0)).tolist()
    return {names[i]: wanted.item(i) for i in active}, {names[i]: got.item(i) for i in active}
