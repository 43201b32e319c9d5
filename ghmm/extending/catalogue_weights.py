"""Fits how far a model trusts its catalogue, on made-up queries.

Made-up typos would teach the model's many general weights their own quirks, so few weights are fitted, in two ways
whose results are averaged. Both fit the catalogue's weights and the bias of each kind of change. The first takes all
else as it is. The second may scale all else down and put a plain noisy channel in its place.
"""

import math
from collections.abc import Collection, Sequence

import numpy as np
from numpy.typing import NDArray

from ghmm.engine.pipeline import Engine
from ghmm.learning.examples import Examples, TrainingSet
from ghmm.support.arrays import Doubles
from ghmm.support.progress import Progress

# The log odds by which changes are held back, since weights fitted to made-up queries are too sure of real ones.
CAUTION = 1.2

_WRONG_ODDS = 1 / 7 * math.exp(-CAUTION)  # that a query is wrong; in search logs about one in eight is
_PAIRS_AT_ONCE = 250
_PENALTY, _SCALE_PENALTY = 8.0, 20.0  # precisions of the Gaussian priors around the starting weights
_STEPS, _DAMPING = 8, 1e-4


def fit_weights(
    engine: Engine, pairs: Sequence[tuple[str, str]], prefix: str, channel: Collection[str], progress: Progress
) -> dict[str, float]:
    """Weights for a temperature of 1.

    Args:
        pairs: (typed, intended) queries. The right ones are weighted to give the odds `_WRONG_ODDS`.
        prefix: Begins the names of the catalogue's weights.
        channel: The names of the noisy channel's other weights.
    """
    right = [(typed, (intended,)) for typed, intended in pairs if typed == intended]
    wrong = [(typed, (intended,)) for typed, intended in pairs if typed != intended]
    examples: list[Examples] = []
    for group, importance in ((right, len(wrong) / len(right) / _WRONG_ODDS), (wrong, 1.0)):
        for start in range(0, len(group), _PAIRS_AT_ONCE):
            examples.append(Examples(engine, group[start : start + _PAIRS_AT_ONCE], importance))
            progress("fitting weights", sum(map(len, examples)), len(pairs))
    training = TrainingSet(engine.layout, engine.vector / engine.model.temperature, examples)
    names = training.names

    is_own = np.array([name.startswith(prefix) for name in names])
    is_free = is_own & ["@" not in name for name in names] | [name.partition("@")[0] == "change" for name in names]
    trusting = _fit(training, np.flatnonzero(is_free), np.zeros(len(names)))
    is_free |= [name in channel for name in names]
    rebuilt = _fit(training, np.flatnonzero(is_free), training.start * ~is_own)
    return engine.layout.mapping((trusting + rebuilt) / 2)


def _fit(training: TrainingSet, free: NDArray[np.intp], scaled: Doubles) -> Doubles:
    """The likeliest weights that differ from the start only at the indices `free`, and by a multiple of `scaled`."""
    directions = np.zeros((len(scaled), len(free) + 1))
    directions[free, range(len(free))] = 1
    directions[:, -1] = scaled
    precisions = np.append(_PENALTY * training.scales[free] ** 2, _SCALE_PENALTY)
    return training.likeliest(
        np.zeros(len(precisions)), precisions, steps=_STEPS, directions=directions, damping=_DAMPING
    )
