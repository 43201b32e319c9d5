"""Makes every change likelier in a noisy text and less likely in a clean one.

A model's weights are taken to expect a typo in `BASE_RATE` of the words. Where the rate is another, Bayes' rule adds
logit(rate) - logit(BASE_RATE) to the log odds of each change. That term is an emission column, so learners weigh it
and explanations show it like any other.
"""

import math
from collections.abc import Callable

import numpy as np

from ghmm.components.features import Feature
from ghmm.components.registry import Entry
from ghmm.kernels import typo_rate as kernel
from ghmm.lattice.states import States
from ghmm.model import Model
from ghmm.support.arrays import Doubles, Floats

BASE_RATE = 0.02
PRIOR_WORDS = 10.0  # an estimate starts as if it had seen so many words at the base rate
MIN_ESTIMATE = 0.005  # so that a long clean text does not hide its one typo

_MIN_RATE = 1e-9  # keeps the logits of 0 and 1 finite
_DESCRIPTIONS = {
    "typo_rate": "the typo rate that was asked for",
    "typo_rate.letters": "how many of the text's other words look misspelled",
    "typo_rate.spaces": "how many of the text's other spaces look wrong",
}


def typo_rate_features(model: Model) -> list[Feature]:
    """The emission feature that `model.typo_rate` asks for, if any. It must be scored after all the others.

    A given rate has the one column `typo_rate`. "auto" has `typo_rate.letters` and `typo_rate.spaces`, since a text
    with wrong spaces need not have wrong letters. Until they are tuned, each counts once for changes of its own sort.
    """
    weight = model.temperature
    if model.typo_rate is None:
        return []
    if model.typo_rate == "auto":
        weights = {f"typo_rate.letters@{kind}": weight for kind in ("non-word", "real-word")}
        weights |= {f"typo_rate.spaces@{kind}": weight for kind in ("split", "merge", "transfer")}
        return [_feature(("typo_rate.letters", "typo_rate.spaces"), _estimated_columns, weights)]
    shift = _logit(float(model.typo_rate)) - _logit(BASE_RATE)
    return [_feature(("typo_rate",), lambda changes: np.full(len(changes), shift), {"typo_rate": weight})]


def _feature(names: tuple[str, ...], compute: Callable[[States], object], weights: dict[str, float]) -> Feature:
    return Feature(
        Entry("feature", "typo_rate", "ghmm", typo_rate_features),
        names,
        compute,
        changes_only=True,
        weights=weights,
        descriptions={name: _DESCRIPTIONS[name] for name in names},
        groups=dict.fromkeys(names, "the rest of the text"),
    )


def note_expected_errors(changes: States, kept_scores: Doubles, scores: Doubles, temperature: float) -> None:
    """Stores in the batch what the scores of all other emission features say of each token, for "auto" to read."""
    changes.batch.expected_errors = kernel.expected_errors(
        changes.starts, changes.spans, changes.kinds, scores, kept_scores, temperature
    )


def _estimated_columns(changes: States) -> Floats:
    """Each change is judged by the rest of its text, so that it is no evidence for itself."""
    batch = changes.batch
    texts = (batch.expected_errors, batch.marks, batch.tokens.text_offsets)
    return kernel.log_odds_ratios(*texts, changes.starts, changes.spans, BASE_RATE, PRIOR_WORDS, MIN_ESTIMATE)


def _logit(rate: float) -> float:
    rate = min(max(rate, _MIN_RATE), 1 - _MIN_RATE)
    return math.log(rate / (1 - rate))
