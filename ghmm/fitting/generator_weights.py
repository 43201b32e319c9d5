"""Finds the weight of a generator that has never been tuned.

The learners take small steps and stay near their start, which suits weights that were fitted before. A new generator's
weight `from:NAME` was not, and may have to be as large as 30: no error model expects "asap" for "as soon as possible".
So it is set first, by a line search under a wide Gaussian prior.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np

from ghmm.engine.pipeline import Engine
from ghmm.fitting.examples import TrainingSet
from ghmm.fitting.slip_learning import learns_slips

_PRIOR_DEVIATION = 20.0
_MAX_RISE = 100.0
_MIN_RISE = 3.0  # a smaller one is left to the learner
_MIN_GAIN = 8.0  # nats of log likelihood that a rise must bring


def untuned_generators(engine: Engine) -> dict[str, int]:
    """The weight `from:NAME` of each generator that has no `from:NAME@kind`, with its bit in `States.sources`.

    An error model that learns slips is left out: the evidence for its candidates is in its own scores.
    """
    tuned = {name.partition("@")[0] for name in engine.model.weights if "@" in name}
    bits = {}
    for index, (entry, _) in enumerate(engine.parts.generators):
        name = f"from:{entry.name}" if entry.kind == "generator" else f"from:errors.{entry.name}"
        if name not in tuned and not learns_slips(entry):
            bits[name] = 1 << index
    return bits


def with_generator_weights(
    training: TrainingSet, generators: Mapping[str, int], rebuild: Callable[[dict[str, float]], TrainingSet]
) -> TrainingSet:
    """`training`, with a higher start for each of `generators` that the pairs clearly call for.

    `rebuild` gives the training set under weights that are raised by so many log odds. A generator's wrong candidates
    were pruned as long as its weight was low, so the search is run again on lattices that hold them.
    """
    tried = {name: rise for name, bit in generators.items() if (rise := _best_rise(training, name, bit))}
    if not tried:
        return training
    raised = rebuild(tried)
    rises = {name: _best_rise(raised, name, generators[name], already=rise) for name, rise in tried.items()}
    return replace(raised, start=training.start + training.layout.vector(rises))


def _best_rise(training: TrainingSet, name: str, bit: int, already: float = 0.0) -> float:
    """By how much to raise one weight, or 0. `already` is the part of that which `training.start` holds."""
    shortfalls = [examples.gold_shortfalls[examples.gold_sources & bit != 0] for examples in training.examples]
    if not any(map(len, shortfalls)):
        return 0.0
    from scipy.optimize import minimize_scalar

    direction = training.layout.vector({name: 1.0})

    def loss(rise: float) -> float:
        # A gold change must also survive pruning, which sees no transitions; its chance is taken to be logistic.
        pruned = sum(
            examples.importance * np.logaddexp(0, missed + already - rise).sum()
            for examples, missed in zip(training.examples, shortfalls, strict=True)
        )
        prior = (rise / _PRIOR_DEVIATION) ** 2 / 2
        return float(training.loss(training.start + (rise - already) * direction) + pruned + prior)

    unchanged = loss(0.0)
    if loss(_MIN_RISE) >= unchanged:
        return 0.0
    best = minimize_scalar(loss, bounds=(0, _MAX_RISE), method="bounded", options={"xatol": 0.25})
    return float(best.x) if best.x >= _MIN_RISE and best.fun <= unchanged - _MIN_GAIN else 0.0
