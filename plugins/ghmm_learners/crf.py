"""A conditional random field over the lattice, with the alignment hidden."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ghmm.toolkit import TrainingSet
from ghmm_learners.settings import require_within, restraint

Vector = NDArray[np.float64]


@dataclass(frozen=True)
class Crf:
    """Maximises the summed probability of the gold paths, with a Gaussian prior around the starting weights."""

    epochs: int = 4
    steps: int = 10
    """L-BFGS steps in each epoch."""
    penalty: float = 5.0
    """The strength of the prior. Larger stays nearer the starting weights."""
    few: float = 600
    """With fewer pairs than this, the penalty grows steeply. 0 trusts any number of pairs."""

    def __post_init__(self) -> None:
        require_within(self, epochs=(1, 10_000), steps=(1, 10_000), penalty=(1e-6, 1e12), few=(0, 1e9))

    def learn(self, training: TrainingSet) -> Iterator[Vector]:
        """The weights after each epoch."""
        weights = training.start
        for _ in range(self.epochs):
            weights = self._improve(training, weights)
            yield weights

    def _improve(self, training: TrainingSet, origin: Vector) -> Vector:
        from scipy.linalg import cholesky, solve_triangular
        from scipy.optimize import minimize

        precisions = self.penalty * restraint(training, self.few) * training.scales**2
        # Many features nearly repeat each other. In coordinates that undo the curvature, tens of steps do for hundreds.
        curvature = training.curvature(origin)
        factor = cholesky(curvature + np.diag(precisions + 1e-5 * curvature.diagonal()))

        def weights_at(point: Vector) -> Vector:
            return np.asarray(origin + solve_triangular(factor, point), np.float64)

        def objective(point: Vector) -> tuple[float, Vector]:
            weights = weights_at(point)
            gradient = precisions * (weights - training.start)
            loss = float(gradient @ (weights - training.start)) / 2
            for examples in training.examples:
                scores = examples.scores(weights)
                totals, shares = examples.posteriors(scores)
                gold_totals, gold_shares = examples.posteriors(scores, gold=True)
                loss += examples.importance * float((totals - gold_totals).sum())
                gradient += examples.importance * examples.features(shares - gold_shares)
            return loss, solve_triangular(factor, gradient, trans="T")

        result = minimize(
            objective, np.zeros_like(origin), jac=True, method="L-BFGS-B", options={"maxiter": self.steps}
        )
        return weights_at(result.x)
