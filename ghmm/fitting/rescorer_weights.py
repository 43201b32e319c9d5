"""Fits the weights of a model's rescorers to labelled pairs, with the first pass held fixed."""

import math
from collections.abc import Sequence
from dataclasses import replace
from difflib import SequenceMatcher
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ghmm.engine.batching import batches
from ghmm.engine.pipeline import Engine
from ghmm.engine.rescoring import distinct_readings, rescorer_columns, shown_paths, uncalibrated
from ghmm.engine.revision import revise
from ghmm.model import Model
from ghmm.support.arrays import Doubles
from ghmm.support.progress import Progress, quiet

_PRIOR_PRECISION = 1.0  # of a rescorer's weight around where it started, so that a few pairs cannot move it far
_FEATURE_PRIOR_PRECISION = 25.0  # features are many, and come with fitted weights
_MAX_TEXTS = 2_000  # ample for a few dozen weights, and rescorers are slow
_READINGS = 32  # of a text, where no rescorer says how many


class Contest(NamedTuple):
    """The rival readings of one text. In log odds, reading `r` scores `scores[r] + columns[r] @ weights`.

    Attributes:
        is_best: Which readings have the fewest wrong words.
    """

    scores: Doubles
    columns: Doubles
    is_best: NDArray[np.bool_]


def fit_rescorer_weights(
    engine: Engine, pairs: Sequence[tuple[str, Sequence[str]]], progress: Progress = quiet
) -> Model:
    """The engine's model, with the rescorers' weights that make the best of each text's readings likeliest.

    Of a rescorer with features, the weights of those are fitted, and its own stays as it is.
    """
    if not engine.parts.rescorers:
        return engine.model
    of_readings = [rescorer.name for rescorer in engine.parts.rescorers if rescorer.scores_readings]
    names = [*of_readings, *engine.rescorer_features]
    start = np.array([engine.model.weights[name] for name in names])
    precisions = np.array([_PRIOR_PRECISION if name in of_readings else _FEATURE_PRIOR_PRECISION for name in names])
    sample = pairs[:: math.ceil(len(pairs) / _MAX_TEXTS)]
    fitted = likeliest_weights(contests(engine, sample, progress), start, precisions)
    return replace(engine.model, weights={**engine.model.weights, **dict(zip(names, fitted.tolist(), strict=True))})


def contests(engine: Engine, pairs: Sequence[tuple[str, Sequence[str]]], progress: Progress = quiet) -> list[Contest]:
    """A contest for each text whose readings differ in quality.

    Its columns are those of the rescorers that score whole readings, and then `engine.rescorer_features`.
    """
    found = []
    scores_readings = [rescorer.scores_readings for rescorer in engine.parts.rescorers]
    count, temperature = engine.rescored_count or _READINGS, engine.model.temperature
    done = 0
    for texts in batches(typed for typed, _ in pairs):
        revision = revise(engine, texts)
        lattices = uncalibrated(revision.lattices)
        readings = [
            distinct_readings(lattices, text, shown_paths(engine, revision, text, count)) for text in range(len(texts))
        ]
        for rivals, log_probs in zip(readings, rescorer_columns(engine, list(map(list, readings))), strict=True):
            errors = np.array([min(_word_errors(rival.text, answer) for answer in pairs[done][1]) for rival in rivals])
            done += 1
            if errors.min() == errors.max():
                continue
            features = np.array([revision.columns[lattices.edges.state_index[path]].sum(0) for path in rivals.values()])
            scores = np.array([rival.score for rival in rivals]) - features @ engine.rescorer_feature_weights
            columns = np.hstack([log_probs[:, scores_readings], features])
            found.append(Contest(scores / temperature, (columns - columns[0]) / temperature, errors == errors.min()))
        progress("rescoring", done, len(pairs))
    return found


def likeliest_weights(found: Sequence[Contest], start: Doubles, precisions: Doubles) -> Doubles:
    """Maximises sum(log P(a best reading)), under a Gaussian prior around `start`."""
    from scipy.optimize import minimize

    if not found:
        return start
    scores = np.concatenate([contest.scores for contest in found])
    columns = np.concatenate([contest.columns for contest in found])
    is_best = np.concatenate([contest.is_best for contest in found])
    sizes = np.array([len(contest.scores) for contest in found])
    firsts, contest_of = sizes.cumsum() - sizes, np.repeat(np.arange(len(found)), sizes)

    def loss_and_gradient(weights: Doubles) -> tuple[float, Doubles]:
        logits = scores + columns @ weights
        best_logits = np.where(is_best, logits, -np.inf)
        log_totals, log_bests = np.logaddexp.reduceat(logits, firsts), np.logaddexp.reduceat(best_logits, firsts)
        excess = np.exp(logits - log_totals[contest_of]) - np.exp(best_logits - log_bests[contest_of])
        loss = (log_totals - log_bests).sum() + precisions @ (weights - start) ** 2 / 2
        return loss, excess @ columns + precisions * (weights - start)

    fitted: Doubles = minimize(loss_and_gradient, start, jac=True, method="L-BFGS-B").x
    return fitted


def _word_errors(text: str, answer: str) -> int:
    words, wanted = text.casefold().split(), answer.casefold().split()
    matched = sum(block.size for block in SequenceMatcher(None, words, wanted, autojunk=False).get_matching_blocks())
    return len(words) + len(wanted) - 2 * matched
