"""The averaged structured perceptron."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ghmm.toolkit import TrainingSet
from ghmm_learners.settings import require_within, small_sample_factor


@dataclass(frozen=True)
class Perceptron:
    """Moves the weights from the best path toward the best gold path, and averages them over all steps.

    Attributes:
        epochs: Passes over the pairs.
        rate: The size of a step. Larger learns faster from few pairs, and forgets the starting weights sooner.
        margin: By how much a gold path must beat each wrong state before a pair stops teaching.
        pull: Weight decay: the share of the distance from the starting weights that is given back in each epoch.
        few: With n pairs the steps are 1 + (few / n)^2 times smaller. 0 trusts any number of pairs.
    """

    epochs: int = 20
    rate: float = 0.005
    margin: float = 2.0
    pull: float = 0.05
    few: float = 600

    def __post_init__(self) -> None:
        require_within(self, epochs=(1, 10_000), rate=(0, 1e3), margin=(0, 1e3), pull=(0, 1), few=(0, 1e9))

    def learn(self, training: TrainingSet) -> Iterator[NDArray[np.float64]]:
        """The averaged weights after each epoch."""
        if training.is_answered:  # wider margins would only change other answers
            yield training.start
            return
        random = np.random.default_rng(training.seed)
        step_sizes = self.rate / small_sample_factor(training, self.few) / training.scales**2
        retained = (1 - self.pull) ** (1 / len(training.examples))
        shift, total = np.zeros_like(training.start), np.zeros_like(training.start)
        for epoch in range(1, self.epochs + 1):
            for index in random.permutation(len(training.examples)):
                examples = training.examples[index]
                scores = examples.scores(training.start + shift)
                _, on_gold_path = examples.best(scores, gold=True)
                _, on_best_path = examples.best(np.where(examples.wrong, scores + self.margin, scores))
                gradient = examples.features(on_gold_path - on_best_path)
                shift = retained * shift + examples.importance * step_sizes * gradient
                total += shift
            yield training.start + total / (epoch * len(training.examples))
