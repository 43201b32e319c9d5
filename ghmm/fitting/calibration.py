"""Fits the temperature of a model's probabilities, and the Platt scaling of its edits' confidences."""

import math
from typing import Any

import numpy as np

from ghmm.fitting.examples import TrainingSet
from ghmm.lattice.confidence import confidence
from ghmm.model import Model
from ghmm.support.arrays import Doubles

# The precisions of Gaussian priors around the earlier calibration, for when a few pairs are all there is to go by.
_TEMPERATURE_PRIOR = 20.0  # on log(temperature)
_CONFIDENCE_PRIOR = 4.0  # on log(slope) and on the shift

_CONFIDENCE_BOUNDS = np.array([2.0, 4.0])  # the largest absolute values of log(slope) and of the shift


def calibrated(pairs: TrainingSet, weights: Doubles, start: Model | None = None) -> dict[str, Any]:
    """The `Model` fields that calibrate `weights` on `pairs`. A few pairs leave confidences as `start` scales them."""
    temperature, _ = fit_temperature(pairs, weights)
    prior_mean = np.array([math.log(start.confidence_slope), start.confidence_shift]) if start else np.zeros(2)
    slope, shift = _fit_confidence(pairs, weights / temperature, prior_mean)
    return {"temperature": temperature, "confidence_slope": slope, "confidence_shift": shift}


def fit_temperature(pairs: TrainingSet, weights: Doubles) -> tuple[float, float]:
    """The temperature under which the answers are likeliest, and the loss there."""
    from scipy.optimize import minimize_scalar

    def loss(log_temperature: float) -> float:
        return pairs.loss(weights / math.exp(log_temperature)) + _TEMPERATURE_PRIOR * log_temperature**2 / 2

    result = minimize_scalar(loss, bounds=(-4, 4), method="bounded", options={"xatol": 0.01})
    return math.exp(result.x), float(result.fun)


def _fit_confidence(pairs: TrainingSet, weights: Doubles, prior_mean: Doubles) -> tuple[float, float]:
    """The (slope, shift) in logit(confidence) = slope * logit(posterior) + shift that fit the edits' outcomes best."""
    from scipy.optimize import minimize

    edits = [examples.edit_outcomes(weights) for examples in pairs.examples]
    posteriors, right = (np.concatenate(column) for column in zip(*edits, strict=True))
    importance = np.repeat([examples.importance for examples in pairs.examples], [len(found) for found, _ in edits])

    def loss(point: Doubles) -> float:
        chances = confidence(posteriors, math.exp(point[0]), point[1]).clip(1e-6, 1 - 1e-6)
        prior = _CONFIDENCE_PRIOR * np.square(point - prior_mean).sum() / 2
        return float(prior - importance @ np.log(np.where(right, chances, 1 - chances)))

    first = prior_mean.clip(-_CONFIDENCE_BOUNDS, _CONFIDENCE_BOUNDS)
    log_slope, shift = minimize(
        loss,
        first,
        method="Nelder-Mead",
        bounds=[(-bound, bound) for bound in _CONFIDENCE_BOUNDS],
        options={"initial_simplex": first + np.array([[0, 0], [-0.3, 0], [0, 0.3]])},
    ).x
    return math.exp(log_slope), float(shift)
