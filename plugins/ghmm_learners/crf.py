"""A conditional random field over the lattice, with the alignment hidden."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ghmm.toolkit import TrainingSet
from ghmm_learners.settings import is_answered, require_within, small_sample_factor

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
        if is_answered(training):
            yield training.start
            return
        weights = training.start
        for _ in range(self.epochs):
            weights = self._improve(training, weights)
            yield weights

    def _improve(self, training: TrainingSet, origin: Vector) -> Vector:
        from scipy.linalg import cholesky, solve_triangular
        from scipy.optimize import minimize

        precisions = self.penalty * small_sample_factor(training, self.few) * training.scales**2
        # Many features are nearly collinear. Preconditioned with the Hessian, L-BFGS needs a tenth of the steps.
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
                log_sums, posteriors = examples.posteriors(scores)
                gold_log_sums, gold_posteriors = examples.posteriors(scores, gold=True)
                loss += examples.importance * float((log_sums - gold_log_sums).sum())
                gradient += examples.importance * examples.features(posteriors - gold_posteriors)
            return loss, solve_triangular(factor, gradient, trans="T")

        result = minimize(
            objective, np.zeros_like(origin), jac=True, method="L-BFGS-B", options={"maxiter": self.steps}
        )
        return weights_at(result.x)
