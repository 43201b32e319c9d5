"""The averaged structured perceptron."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ghmm.toolkit import TrainingSet
from ghmm_learners.settings import require_within, restraint


@dataclass(frozen=True)
class Perceptron:
    """Moves the weights from the best path toward the best gold path, and averages them over all steps."""

    epochs: int = 20
    rate: float = 0.005
    """The size of a step. Larger learns faster from few pairs, and forgets the starting weights sooner."""
    margin: float = 2.0
    """By how much a gold path must beat each wrong state before a pair stops teaching."""
    pull: float = 0.05
    """The share of the distance from the starting weights that is given back in each epoch."""
    few: float = 600
    """With fewer pairs than this, the steps shrink steeply. 0 trusts any number of pairs."""

    def __post_init__(self) -> None:
        require_within(self, epochs=(1, 10_000), rate=(0, 1e3), margin=(0, 1e3), pull=(0, 1), few=(0, 1e9))

    def learn(self, training: TrainingSet) -> Iterator[NDArray[np.float64]]:
        """The averaged weights after each epoch."""
        random = np.random.default_rng(training.seed)
        step_sizes = self.rate / restraint(training, self.few) / training.scales**2
        retained = (1 - self.pull) ** (1 / len(training.examples))
        shift, total = np.zeros_like(training.start), np.zeros_like(training.start)
        for epoch in range(1, self.epochs + 1):
            for index in random.permutation(len(training.examples)):
                examples = training.examples[index]
                scores = examples.scores(training.start + shift)
                mistakes = examples.best(scores, gold=True)[1] - examples.best(scores + self.margin * examples.wrong)[1]
                shift = retained * shift + examples.importance * step_sizes * examples.features(mistakes)
                total += shift
            yield training.start + total / (epoch * len(training.examples))
