"""Fits how far a model trusts its catalogue, on made-up queries.

Made-up typos would teach the model's many general weights their own quirks. So those only get one common factor, and
the few that are fitted one by one are the catalogue's and the biases of the kinds of change.
"""

from collections.abc import Sequence

import numpy as np

from ghmm.engine.pipeline import Engine
from ghmm.learning.examples import Examples, TrainingSet
from ghmm.support.arrays import Doubles
from ghmm.support.progress import Progress

_WRONG_SHARE = 0.125  # of real queries; search logs hold one misspelled query in seven to ten
_PAIRS_AT_ONCE = 250
_PENALTY, _FACTOR_PENALTY = 2.0, 20.0  # precisions of the Gaussian priors around the starting weights
_STEPS = 15


def fit_weights(
    engine: Engine, prefix: str, right: Sequence[str], wrong: Sequence[tuple[str, str]], progress: Progress
) -> dict[str, float]:
    """The weights, at a temperature of 1, under which the answers are likeliest.

    Args:
        prefix: Begins the names of the catalogue's weights.
        right: Queries without a typo.
        wrong: (typed, intended) queries. They count for `_WRONG_SHARE` of all, however many they are.
    """
    from scipy.linalg import cholesky, solve_triangular
    from scipy.optimize import minimize

    importance = len(wrong) / len(right) * (1 - _WRONG_SHARE) / _WRONG_SHARE
    examples: list[Examples] = []
    for pairs, weight in (([(text, (text,)) for text in right], importance), ([(t, (i,)) for t, i in wrong], 1.0)):
        for start in range(0, len(pairs), _PAIRS_AT_ONCE):
            examples.append(Examples(engine, pairs[start : start + _PAIRS_AT_ONCE], weight))
            progress("fitting weights", sum(map(len, examples)), len(right) + len(wrong))
    training = TrainingSet(engine.layout, engine.vector / engine.model.temperature, examples)

    # weights = start + directions @ steps
    free = [i for i, name in enumerate(training.names) if _is_free(name, prefix)]
    directions = np.zeros((len(training.names), len(free) + 1))
    directions[free, range(len(free))] = 1
    directions[:, -1] = training.start * [not name.startswith(prefix) for name in training.names]
    precisions = np.append(_PENALTY * training.scales[free] ** 2, _FACTOR_PENALTY)
    # L-BFGS runs in coordinates that undo the curvature, where it needs few steps.
    curvature = directions.T @ training.curvature(training.start) @ directions
    factor = cholesky(curvature + np.diag(precisions + 1e-4 * curvature.diagonal()))

    def objective(point: Doubles) -> tuple[float, Doubles]:
        steps = solve_triangular(factor, point)
        weights = training.start + directions @ steps
        loss, gradient = float(precisions @ steps**2) / 2, np.zeros_like(weights)
        for group in examples:
            scores = group.scores(weights)
            (totals, shares), (gold_totals, gold_shares) = group.posteriors(scores), group.posteriors(scores, gold=True)
            loss += group.importance * float((totals - gold_totals).sum())
            gradient += group.importance * group.features(shares - gold_shares)
        return loss, solve_triangular(factor, directions.T @ gradient + precisions * steps, trans="T")

    point = minimize(objective, np.zeros(len(precisions)), jac=True, method="L-BFGS-B", options={"maxiter": _STEPS}).x
    return engine.layout.mapping(training.start + directions @ solve_triangular(factor, point))


def _is_free(name: str, prefix: str) -> bool:
    return (name.startswith(prefix) and "@" not in name) or name.partition("@")[0] == "change"
