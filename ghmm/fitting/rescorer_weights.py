"""Fits the weights of a model's rescorers to labelled pairs, with the first pass held fixed."""

from collections.abc import Sequence
from dataclasses import replace
from difflib import SequenceMatcher

import numpy as np

from ghmm.engine.batching import batches
from ghmm.engine.pipeline import Engine
from ghmm.engine.rescoring import first_pass, rescorer_columns
from ghmm.model import Model
from ghmm.support.arrays import Doubles
from ghmm.support.progress import Progress, quiet

_PRIOR_VARIANCE = 1.0  # of a weight around where it started, so that a few pairs cannot move it far
_MAX_TEXTS = 2_000  # ample for a handful of weights, and rescorers are slow


def fit_rescorer_weights(
    engine: Engine, pairs: Sequence[tuple[str, Sequence[str]]], progress: Progress = quiet
) -> Model:
    """The engine's model, with the rescorers' weights that make the best of each text's k readings likeliest."""
    if not engine.parts.rescorers:
        return engine.model
    from scipy.optimize import minimize
    from scipy.special import logsumexp, softmax

    contests = _contests(engine, pairs[:: -(-len(pairs) // _MAX_TEXTS)], progress)
    start, temperature = engine.rescorer_weights, engine.model.temperature

    def loss_and_gradient(weights: Doubles) -> tuple[float, Doubles]:
        loss, gradient = ((weights - start) ** 2).sum() / (2 * _PRIOR_VARIANCE), (weights - start) / _PRIOR_VARIANCE
        for scores, columns, is_best in contests:
            logits = (scores + columns @ weights) / temperature
            loss += logsumexp(logits) - logsumexp(logits[is_best])
            gradient += (softmax(logits) @ columns - softmax(logits[is_best]) @ columns[is_best]) / temperature
        return loss, gradient

    fitted = minimize(loss_and_gradient, start, jac=True, method="L-BFGS-B").x
    names = [rescorer.name for rescorer in engine.parts.rescorers]
    return replace(engine.model, weights={**engine.model.weights, **dict(zip(names, fitted.tolist(), strict=True))})


def _contests(
    engine: Engine, pairs: Sequence[tuple[str, Sequence[str]]], progress: Progress
) -> list[tuple[Doubles, Doubles, list[bool]]]:
    """For each text whose readings differ in quality: their scores, rescorer columns, and which are the best."""
    contests = []
    done = 0
    for texts in batches(typed for typed, _ in pairs):
        readings = first_pass(engine, texts)
        for rivals, columns in zip(readings, rescorer_columns(engine, readings), strict=True):
            errors = [min(_word_errors(rival.text, answer) for answer in pairs[done][1]) for rival in rivals]
            if min(errors) < max(errors):
                scores = np.array([rival.score for rival in rivals])
                contests.append((scores, columns - columns[0], [count == min(errors) for count in errors]))
            done += 1
        progress("rescoring", done, len(pairs))
    return contests


def _word_errors(text: str, answer: str) -> int:
    words, wanted = text.casefold().split(), answer.casefold().split()
    matched = sum(block.size for block in SequenceMatcher(None, words, wanted, autojunk=False).get_matching_blocks())
    return len(words) + len(wanted) - 2 * matched
