"""Fits how far a model trusts its catalogue, on made-up queries.

Made-up typos would teach the model's many general weights their own quirks, so few weights are fitted, in two ways
whose results are averaged. Both fit the catalogue's weights and the bias of each kind of change. The first takes all
else as it is. The second may scale all else down and put a plain noisy channel in its place.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ghmm import Corrector
from ghmm.toolkit import TrainingSet, training_set

Doubles = NDArray[np.float64]


# The log odds by which changes are held back, since weights fitted to made-up queries are too sure of real ones.
CAUTION = 1.2

_WRONG_ODDS = 1 / 7 * math.exp(-CAUTION)  # that a query is wrong; in search logs about one in eight is
_PAIRS_AT_ONCE = 250
_PENALTY, _SCALE_PENALTY = 8.0, 20.0  # precisions of the Gaussian priors around the starting weights
_STEPS, _DAMPING = 8, 1e-4


def fit_weights(corrector: Corrector, pairs: Sequence[tuple[str, str]]) -> dict[str, float]:
    """Weights for a temperature of 1. The right (typed, intended) queries are weighted to give `_WRONG_ODDS`."""
    right = [(typed, (intended,)) for typed, intended in pairs if typed == intended]
    wrong = [(typed, (intended,)) for typed, intended in pairs if typed != intended]
    training = training_set(corrector, right)
    for examples in training.examples:
        examples.importance = len(wrong) / len(right) / _WRONG_ODDS
    training = replace(training, examples=[*training.examples, *training_set(corrector, wrong).examples])
    prefix, channel = "catalogue.", ("error", "error.any", "frequency.gain")
    names = training.names

    is_own = np.array([name.startswith(prefix) for name in names])
    is_free = is_own & ["@" not in name for name in names] | [name.partition("@")[0] == "change" for name in names]
    trusting = _fit(training, np.flatnonzero(is_free), np.zeros(len(names)))
    is_free |= [name in channel for name in names]
    rebuilt = _fit(training, np.flatnonzero(is_free), training.start * ~is_own)
    return dict(zip(names, ((trusting + rebuilt) / 2).tolist(), strict=True))


def _fit(training: TrainingSet, free: NDArray[np.intp], scaled: Doubles) -> Doubles:
    """The likeliest weights that differ from the start only at the indices `free`, and by a multiple of `scaled`."""
    directions = np.zeros((len(scaled), len(free) + 1))
    directions[free, range(len(free))] = 1
    directions[:, -1] = scaled
    precisions = np.append(_PENALTY * training.scales[free] ** 2, _SCALE_PENALTY)
    return training.likeliest(
        np.zeros(len(precisions)), precisions, steps=_STEPS, directions=directions, damping=_DAMPING
    )
