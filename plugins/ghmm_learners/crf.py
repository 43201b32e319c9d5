"""A conditional random field over the lattice, with the alignment hidden."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ghmm.toolkit import TrainingSet
from ghmm_learners.settings import require_within, small_sample_factor

Vector = NDArray[np.float64]


@dataclass(frozen=True)
class Crf:
    """Maximises the summed probability of the gold paths, with a Gaussian prior around the starting weights.

    The loss is the sum over pairs of log Z(all paths) - log Z(gold paths), plus penalty / 2 * |scales * (w - start)|^2.

    Attributes:
        epochs: Rounds, each with a new estimate of the Hessian.
        steps: L-BFGS steps in each epoch.
        penalty: The strength of the prior. Larger stays nearer the starting weights.
        few: With n pairs the penalty is 1 + (few / n)^2 times as strong. 0 trusts any number of pairs.
    """

    epochs: int = 4
    steps: int = 10
    penalty: float = 5.0
    few: float = 600

    def __post_init__(self) -> None:
        require_within(self, epochs=(1, 10_000), steps=(1, 10_000), penalty=(1e-6, 1e12), few=(0, 1e9))

    def learn(self, training: TrainingSet) -> Iterator[Vector]:
        """The weights after each epoch."""
        if training.is_answered:  # wider margins would only change other answers
            yield training.start
            return
        precisions = self.penalty * small_sample_factor(training, self.few) * training.scales**2
        weights = training.start
        for _ in range(self.epochs):
            weights = training.likeliest(weights - training.start, precisions, steps=self.steps)
            yield weights
