"""Fits the temperature of a model's probabilities, and the Platt scaling of its edits' confidences."""

import math
from typing import Any

import numpy as np

from ghmm.lattice.confidence import confidence
from ghmm.learning.examples import TrainingSet
from ghmm.support.arrays import Doubles

# The precisions of Gaussian priors around 0, for when a few pairs are all there is to go by.
_TEMPERATURE_PRIOR = 20.0  # on log(temperature)
_CONFIDENCE_PRIOR = 4.0  # on log(slope) and on the shift


def calibrated(pairs: TrainingSet, weights: Doubles) -> dict[str, Any]:
    """The `Model` fields that calibrate `weights` on `pairs`."""
    temperature = calibrate(pairs, weights)[0]
    slope, shift = _fit_confidence(pairs, weights / temperature)
    return {"temperature": temperature, "confidence_slope": slope, "confidence_shift": shift}


def calibrate(pairs: TrainingSet, weights: Doubles) -> tuple[float, float]:
    """The temperature under which the answers are likeliest, and the loss there."""
    from scipy.optimize import minimize_scalar

    def loss(log_temperature: float) -> float:
        return pairs.loss(weights / math.exp(log_temperature)) + _TEMPERATURE_PRIOR * log_temperature**2 / 2

    result = minimize_scalar(loss, bounds=(-4, 4), method="bounded", options={"xatol": 0.01})
    return math.exp(result.x), float(result.fun)


def _fit_confidence(pairs: TrainingSet, weights: Doubles) -> tuple[float, float]:
    """The (slope, shift) in logit(confidence) = slope * logit(posterior) + shift that fit the edits' outcomes best."""
    from scipy.optimize import minimize

    edits = [examples.edit_outcomes(weights) for examples in pairs.examples]
    posteriors, right = (np.concatenate(column) for column in zip(*edits, strict=True))
    importance = np.repeat([examples.importance for examples in pairs.examples], [len(found) for found, _ in edits])

    def loss(point: Doubles) -> float:
        chances = confidence(posteriors, math.exp(point[0]), point[1]).clip(1e-6, 1 - 1e-6)
        return float(_CONFIDENCE_PRIOR * point @ point / 2 - importance @ np.log(np.where(right, chances, 1 - chances)))

    log_slope, shift = minimize(
        loss,
        np.zeros(2),
        method="Nelder-Mead",
        bounds=[(-2, 2), (-4, 4)],
        options={"initial_simplex": [[0, 0], [-0.3, 0], [0, 0.3]]},
    ).x
    return math.exp(log_slope), float(shift)
