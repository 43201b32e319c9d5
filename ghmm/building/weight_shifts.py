"""Treats a fit of the weights as a shift from where it began, so that the fits of several sources add up."""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from ghmm.model import Model
from ghmm.model.sources import Shift

_ROUNDING_ERROR = 1e-9


def shift_between(before: Model, after: Model) -> Shift:
    """The shift that leads from one model's weights and calibration to the other's.

    Both must come from `Engine.model`, in which every component's starting weights are filled in.
    """
    changes = {
        name: after.weights.get(name, 0.0) / after.temperature - before.weights.get(name, 0.0) / before.temperature
        for name in {**before.weights, **after.weights}
    }
    return Shift(
        {name: change for name, change in changes.items() if change},
        math.log(after.temperature / before.temperature),
        math.log(after.confidence_slope / before.confidence_slope),
        after.confidence_shift - before.confidence_shift,
    )


def summed(shifts: Iterable[Shift], times: float = 1.0) -> Shift:
    """The sum of `shifts`, multiplied by `times`."""
    weights: dict[str, float] = defaultdict(float)
    calibration = np.zeros(3)
    for shift in shifts:
        calibration += (shift.log_temperature, shift.log_confidence_slope, shift.confidence_shift)
        for name, change in shift.weights.items():
            weights[name] += times * change
    return Shift(dict(weights), *(times * calibration).tolist())


def shifted(model: Model, shifts: Iterable[Shift], times: float = 1.0) -> Model:
    """An `Engine.model`, moved by `times` the `shifts`. Weights of components that it lacks are passed over."""
    shift = summed(shifts, times)
    temperature = _scaled(model.temperature, shift.log_temperature, least=1e-3, most=1e3)
    weights = {name: weight * (temperature / model.temperature) for name, weight in model.weights.items()}
    for name, change in shift.weights.items():
        if name.partition("@")[0] in weights:
            weights[name] = weights.get(name, 0.0) + change * temperature
    return replace(
        model,
        weights={name: w for name, w in weights.items() if "@" not in name or abs(w) > _ROUNDING_ERROR},
        temperature=temperature,
        confidence_slope=_scaled(model.confidence_slope, shift.log_confidence_slope, least=1e-3, most=10),
        confidence_shift=float(np.clip(model.confidence_shift + shift.confidence_shift, -10, 10)),
    )


def _scaled(value: float, log_factor: float, *, least: float, most: float) -> float:
    """The bounds are those of `Model.check`."""
    return float(np.clip(value * np.exp(np.clip(log_factor, -20, 20)), least, most))
