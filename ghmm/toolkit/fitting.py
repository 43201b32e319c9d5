"""The steps of `Corrector.tune`, for recipes that fit several times on the same lattices."""

from collections.abc import Sequence
from dataclasses import replace

from ghmm.corrector import Corrector, engine_of
from ghmm.fitting.calibration import calibrated
from ghmm.fitting.examples import Examples, TrainingSet
from ghmm.model import Model
from ghmm.support.arrays import Doubles

_PAIRS_AT_ONCE = 256


def training_set(corrector: Corrector, pairs: Sequence[tuple[str, Sequence[str]]]) -> TrainingSet:
    """The lattices of (typed, answers) pairs, in order and in groups that suit a full-batch learner."""
    engine = engine_of(corrector)
    groups = [Examples(engine, pairs[start : start + _PAIRS_AT_ONCE]) for start in range(0, len(pairs), _PAIRS_AT_ONCE)]
    return TrainingSet(engine.layout, engine.vector / engine.model.temperature, groups)


def with_fitted_weights(model: Model, weights: Doubles, calibration: TrainingSet) -> Model:
    """`model` with a learner's `weights`, and with the temperature and the confidence that suit `calibration`."""
    return replace(model, weights=calibration.layout.mapping(weights), **calibrated(calibration, weights))
