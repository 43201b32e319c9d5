"""Runs a learner over labelled pairs, stops it early, and calibrates the result."""

import math
import random
import warnings
from collections import deque
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain, groupby
from numbers import Integral, Real
from typing import Any

from ghmm.engine.long_texts import PIECE_LENGTH
from ghmm.engine.pipeline import Engine
from ghmm.errors import GhmmError
from ghmm.learning.calibration import calibrate, calibrated
from ghmm.learning.examples import Examples, TrainingSet
from ghmm.learning.learners import Learner
from ghmm.model import Model
from ghmm.support.arrays import Doubles
from ghmm.support.checks import require
from ghmm.support.progress import Progress, quiet

Pair = tuple[str, tuple[str, ...]]

_PAIRS_AT_ONCE = 32
_FOLDS = 5
_PLENTY = 20_000  # pairs; so many are not overfitted enough to skew a temperature
_PATIENCE = 3  # epochs without a gain on the dev pairs


@dataclass(frozen=True)
class Tuned:
    """A tuned model, and how it came about."""

    model: Model
    unreachable: int
    """Pairs that no path answers. Their reachable part was still learned from."""
    epochs: int
    """The epochs behind the chosen weights; 0 if none beat the starting weights on the dev pairs."""


def training_set(
    engine: Engine, pairs: Sequence[Pair], importance: Sequence[float] | None, seed: int, progress: Progress = quiet
) -> TrainingSet:
    """The lattices of `pairs`, shuffled and in small groups."""
    require(pairs, "there are no pairs to learn from")
    shares = [1.0] * len(pairs) if importance is None else list(importance)
    positive = all(isinstance(share, Real) and 0 < share < math.inf for share in shares)
    require(len(shares) == len(pairs) and positive, "importance must give a positive number for each pair")
    require(isinstance(seed, Integral) and seed >= 0, f"the seed must be a whole number, 0 or more, not {seed!r}")
    for number, (typed, answers) in enumerate(pairs, 1):
        if max(map(len, (typed, *answers))) > PIECE_LENGTH:
            raise GhmmError(f"pair {number} is over {PIECE_LENGTH:,} characters long; cut it into sentences")
    order = list(range(len(pairs)))
    random.Random(int(seed)).shuffle(order)
    size = min(math.ceil(len(pairs) / (2 * _FOLDS)), _PAIRS_AT_ONCE)
    examples, done = [], 0
    for share, group in groupby(sorted(order, key=shares.__getitem__), shares.__getitem__):
        members = [pairs[index] for index in group]
        for start in range(0, len(members), size):
            examples.append(Examples(engine, members[start : start + size], share))
            done += len(examples[-1])
            progress("building lattices", done, len(pairs))
    return TrainingSet(engine.layout, engine.vector / engine.model.temperature, examples, seed)


def tune(
    engine: Engine,
    pairs: Sequence[Pair],
    learner: str,
    settings: Mapping[str, Any],
    *,
    dev: Sequence[Pair] | None = None,
    importance: Sequence[float] | None = None,
    seed: int = 0,
    progress: Progress | None = None,
) -> Tuned:
    """The engine's model with weights fitted to `pairs`, and a temperature fitted to pairs that were held out.

    A caller that follows the `progress` does its own reporting. Any other is warned of unreachable pairs.
    """
    entry = engine.registry.find("learner", learner)
    instance, tell = Learner(entry, entry.create(settings)), progress or quiet
    training = training_set(engine, pairs, importance, seed, tell)

    def epochs(learner: Learner, training: TrainingSet, stage: str) -> Iterator[Doubles]:
        for epoch, weights in enumerate(learner.learn(training), 1):
            tell(stage, epoch, learner.epochs)
            yield weights

    if dev:
        held_out = training_set(engine, dev, None, seed, lambda _, *steps: tell("building dev lattices", *steps))
        epoch, weights = _stop_early(epochs(instance, training, "learning"), held_out)
        calibration = calibrated(held_out, weights)
    else:
        epoch, weights = _last(epochs(instance, training, "learning"), training)
        if len(training.examples) < _FOLDS or len(pairs) > _PLENTY:
            calibration = calibrated(training, weights)
        else:
            # Weights look surer than they are on the pairs that made them, so a second run leaves some out.
            rest = replace(training, examples=[e for place, e in enumerate(training.examples) if place % _FOLDS])
            _, trial = _last(epochs(Learner(entry, entry.create(settings)), rest, "calibrating"), rest)
            calibration = calibrated(replace(training, examples=training.examples[::_FOLDS]), trial)
    model = replace(engine.model, weights=engine.layout.mapping(weights), **calibration)
    unreachable = sum(int((~examples.reachable).sum()) for examples in training.examples)
    if unreachable and progress is None:
        warnings.warn(describe_unreachable(unreachable, len(pairs)), stacklevel=3)
    return Tuned(model, unreachable, epoch)


def describe_unreachable(count: int, total: int) -> str:
    """What to tell the user of the pairs that no path answers."""
    return f"no candidates give the answer to {count:,} of {total:,} pairs; their reachable parts were learned from"


def _last(epochs: Iterable[Doubles], training: TrainingSet) -> tuple[int, Doubles]:
    return deque(enumerate(chain([training.start], epochs)), maxlen=1)[0]


def _stop_early(epochs: Iterable[Doubles], dev: TrainingSet) -> tuple[int, Doubles]:
    least, best = calibrate(dev, dev.start)[1], (0, dev.start)
    for epoch, weights in enumerate(epochs, 1):
        loss = calibrate(dev, weights)[1]
        if loss < least:
            least, best = loss, (epoch, weights)
        elif epoch - best[0] >= _PATIENCE:
            break
    return best
