"""Learns slips and weights from labelled pairs, stops the learner early, and calibrates the result."""

import math
import random
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import groupby
from numbers import Integral, Real
from typing import Any

import numpy as np

from ghmm.engine.long_texts import PIECE_LENGTH
from ghmm.engine.pipeline import Engine
from ghmm.errors import GhmmError
from ghmm.fitting.aligning import Pair as Pair
from ghmm.fitting.calibration import calibrated, fit_temperature
from ghmm.fitting.examples import Examples, TrainingSet
from ghmm.fitting.generator_weights import untuned_generators, with_generator_weights
from ghmm.fitting.held_out_ngrams import without_answers
from ghmm.fitting.learners import Learner
from ghmm.fitting.rescorer_weights import fit_rescorer_weights
from ghmm.fitting.slip_learning import fold_of, slips_from_pairs
from ghmm.fitting.text_rules import contradicted_guarantees, text_rules_for
from ghmm.model import Model
from ghmm.support.arrays import Doubles
from ghmm.support.checks import require
from ghmm.support.pairs import warn_if_swapped
from ghmm.support.progress import Progress, quiet

_PAIRS_AT_ONCE = 32
_CALIBRATION_STEP = 5  # without dev pairs, every fifth group of pairs is held out to calibrate on
_MAX_PAIRS_TO_HOLD_OUT = 20_000  # more are not overfitted enough to skew a temperature
_PATIENCE = 3  # epochs without a gain on the dev pairs


@dataclass(frozen=True)
class Tuned:
    """A tuned model, and how it came about.

    Attributes:
        model: The result.
        unreachable: The number of pairs that no path answers. Their reachable part was still learned from.
        epochs: The epochs behind the chosen weights; 0 if none beat the starting weights on the dev pairs.
    """

    model: Model
    unreachable: int
    epochs: int


def training_set(
    engine: Engine, pairs: Sequence[Pair], importance: Sequence[float] | None, seed: int, progress: Progress = quiet
) -> TrainingSet:
    """The lattices of `pairs`, shuffled and in small groups."""
    _check(pairs, importance, seed)
    return _training_set([engine], pairs, importance, seed, progress)


def tune(
    engine: Engine,
    pairs: Sequence[Pair],
    learner: str,
    settings: Mapping[str, Any],
    *,
    dev: Sequence[Pair] | None = None,
    importance: Sequence[float] | None = None,
    seed: int = 0,
    slips: bool = True,
    progress: Progress | None = None,
    check_columns: bool = True,
) -> Tuned:
    """The engine's model with the slips of `pairs`, weights fitted to them, and a calibration on held-out pairs.

    Weights that were fitted on the pairs behind an error model would trust it too much. So the lattices of each fold of
    the pairs are built with the slips of the other folds (cross-fitting). `slips=False` learns weights alone.

    A caller that follows the `progress` does its own reporting. Any other is warned of unreachable pairs.
    `check_columns` warns of pairs that look swapped.
    """
    report = progress or quiet
    entry = engine.registry.find("learner", learner)
    instance = Learner(entry, entry.create(settings))
    importance = None if importance is None else list(importance)
    _check(pairs, importance, seed)
    require(isinstance(slips, bool), f"slips must be True or False, not {slips!r}")
    if check_columns:
        warn_if_swapped(pairs, engine.model.tables.lexicon)

    if slips:
        engine = _with_text_rules_for(engine, pairs)
    model = engine.model
    fold_models = [model]
    if slips and (learned := slips_from_pairs(engine, pairs)):
        fold_models = [model.with_components(error_models=fold) for fold in learned.without_fold]
        model = model.with_components(error_models=learned.component)
    tables = without_answers(engine, [answers[0] for _, answers in (*pairs, *(dev or ()))])

    def engine_for(model: Model, rises: Mapping[str, float]) -> Engine:
        """An engine for `model` over `tables`, with some weights raised by so many log odds."""
        if model is engine.model and tables is model.tables and not rises:
            return engine
        raised = {name: model.weights.get(name, 0.0) + rise * model.temperature for name, rise in rises.items()}
        return Engine(replace(model, tables=tables, weights={**model.weights, **raised}), engine.registry)

    def build(rises: Mapping[str, float]) -> TrainingSet:
        return _training_set([engine_for(fold, rises) for fold in fold_models], pairs, importance, seed, report)

    def epochs(learner: Learner, stage: str, training: TrainingSet) -> Iterator[Doubles]:
        for epoch, weights in enumerate(learner.learn(training), 1):
            report(stage, epoch, learner.epochs)
            yield weights

    plain = build({})
    training = with_generator_weights(plain, untuned_generators(engine), build)
    rises = plain.layout.mapping(training.start - plain.start)
    del plain  # its lattices may be large

    if dev:
        dev_engine = engine_for(model, {name: rise for name, rise in rises.items() if rise})
        held_out = training_set(dev_engine, dev, None, seed, lambda _, *steps: report("building dev lattices", *steps))
        epoch, weights = _stop_early(epochs(instance, "learning", training), held_out)
        calibration = calibrated(held_out, weights, model)
    else:
        epoch, weights = _last_epoch(epochs(instance, "learning", training), training)
        second_run = partial(epochs, Learner(entry, entry.create(settings)), "calibrating")
        calibration = _calibrated_without_dev(training, weights, second_run, model)

    model = replace(model, weights={**_rescorer_weights(engine), **training.layout.mapping(weights)}, **calibration)
    if model.rescorers:
        model = fit_rescorer_weights(Engine(model, engine.registry), dev or pairs, report)
    unreachable = sum(int((~examples.reachable).sum()) for examples in training.examples)
    if unreachable and progress is None:
        warnings.warn(describe_unreachable(unreachable, len(pairs)), stacklevel=4)
    return Tuned(model, unreachable, epoch)


def describe_unreachable(count: int, total: int) -> str:
    """What to report the user of the pairs that no path answers."""
    return f"no candidates give the answer to {count:,} of {total:,} pairs; their reachable parts were learned from"


def _check(pairs: Sequence[Pair], importance: Sequence[float] | None, seed: int) -> None:
    require(pairs, "there are no pairs to learn from")
    if importance is not None:
        positive = all(isinstance(share, Real) and 0 < share < math.inf for share in importance)
        require(len(importance) == len(pairs) and positive, "importance must give a positive number for each pair")
    require(isinstance(seed, Integral) and seed >= 0, f"the seed must be a whole number, 0 or more, not {seed!r}")
    for number, (typed, answers) in enumerate(pairs, 1):
        if max(map(len, (typed, *answers))) > PIECE_LENGTH:
            raise GhmmError(f"pair {number} is over {PIECE_LENGTH:,} characters long; cut it into sentences")


def _with_text_rules_for(engine: Engine, pairs: Sequence[Pair]) -> Engine:
    """`engine` with the text rules that `pairs` call for, and without the guarantees that they contradict."""
    text_rules = text_rules_for(engine.model, pairs)
    if text_rules != engine.model.text_rules:
        engine = Engine(replace(engine.model, text_rules=text_rules), engine.registry)
    if contradicted := contradicted_guarantees(engine, pairs):
        kept = [name for name in engine.tokenizer.rules.guarantees if name not in contradicted]
        engine = Engine(replace(engine.model, text_rules={**text_rules, "guarantees": kept}), engine.registry)
    return engine


def _training_set(
    engines: Sequence[Engine], pairs: Sequence[Pair], importance: Sequence[float] | None, seed: int, progress: Progress
) -> TrainingSet:
    """`engines` holds one engine for all the pairs, or one for each fold. They must differ in no weight."""
    shares = [1.0] * len(pairs) if importance is None else importance
    groups = [(share, fold_of(typed) % len(engines)) for share, (typed, _) in zip(shares, pairs, strict=True)]
    order = list(range(len(pairs)))
    random.Random(int(seed)).shuffle(order)
    size = min(math.ceil(len(pairs) / (2 * _CALIBRATION_STEP)), _PAIRS_AT_ONCE)
    examples, done = [], 0
    for (share, fold), group in groupby(sorted(order, key=groups.__getitem__), groups.__getitem__):
        members = [pairs[index] for index in group]
        for start in range(0, len(members), size):
            examples.append(Examples(engines[fold], members[start : start + size], share))
            done += len(examples[-1])
            progress("building lattices", done, len(pairs))
    return TrainingSet(engines[0].layout, engines[0].vector / engines[0].model.temperature, examples, seed)


def _rescorer_weights(engine: Engine) -> dict[str, float]:
    """In log odds, as the learners' weights are."""
    names = (rescorer.name for rescorer in engine.parts.rescorers)
    weights = dict(zip(names, (engine.rescorer_weights / engine.model.temperature).tolist(), strict=True))
    # The weights of a rescorer's features are multiplied by the rescorer's own, so they are not scaled again.
    return weights | {name: engine.model.weights[name] for name in engine.rescorer_features}


def _calibrated_without_dev(
    training: TrainingSet, weights: Doubles, learn: Callable[[TrainingSet], Iterable[Doubles]], start: Model
) -> dict[str, Any]:
    """Weights look surer than they are on the pairs that made them, so a second run of the learner leaves some out."""
    groups = training.examples
    if np.array_equal(weights, training.start) and training.is_answered:
        return {"temperature": 1.0}  # with no mistake to go by, a fit could only make the model surer
    if len(groups) < _CALIBRATION_STEP or sum(map(len, groups)) > _MAX_PAIRS_TO_HOLD_OUT:
        return calibrated(training, weights, start)
    rest = replace(training, examples=[group for place, group in enumerate(groups) if place % _CALIBRATION_STEP])
    held_out = replace(training, examples=groups[::_CALIBRATION_STEP])
    _, weights_of_rest = _last_epoch(learn(rest), rest)
    return calibrated(held_out, weights_of_rest, start)


def _last_epoch(epochs: Iterable[Doubles], training: TrainingSet) -> tuple[int, Doubles]:
    """The number and the weights of the last epoch."""
    last = 0, training.start
    for epoch, weights in enumerate(epochs, 1):
        last = epoch, weights
    return last


def _stop_early(epochs: Iterable[Doubles], dev: TrainingSet) -> tuple[int, Doubles]:
    """The number and the weights of the epoch with the lowest loss on `dev`. Epoch 0 is the start."""
    best_epoch, best_weights = 0, dev.start
    _, best_loss = fit_temperature(dev, dev.start)
    for epoch, weights in enumerate(epochs, 1):
        _, loss = fit_temperature(dev, weights)
        if loss < best_loss:
            best_epoch, best_weights, best_loss = epoch, weights, loss
        elif epoch - best_epoch >= _PATIENCE:
            break
    return best_epoch, best_weights
