"""Makes every change likelier in a noisy text and less likely in a clean one.

A model's weights are taken to expect a typo in `BASE_RATE` of the words. Where the rate is another, Bayes' rule adds
logit(rate) - logit(BASE_RATE) to the log odds of each change. That term is an emission column, so learners weigh it
and explanations show it like any other.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from ghmm.components.features import Feature
from ghmm.components.registry import Entry
from ghmm.engine.linear_scorer import LinearScorer
from ghmm.engine.text_options import Options
from ghmm.kernels import typo_rate as kernel
from ghmm.lattice.states import KINDS, States
from ghmm.lattice.weights import Layout
from ghmm.model import Model
from ghmm.support.arrays import Doubles, Floats
from ghmm.support.lazy import lazy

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
    shift = log_odds_ratio(float(model.typo_rate))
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


class TypoRateScorer:
    """Adds the term of the model's typo rate to the scores of changes, or that of the rate given for their text."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._of_model = _scorer(model)

    def add_scores(self, changes: States, kept_scores: Doubles, scores: Doubles, options: Options = None) -> None:
        """`kept_scores` and `scores` are those of all other emission features, from which "auto" estimates."""
        rates = [one.typo_rate for one in options or ()]
        has_given_rates = any(rate is not None for rate in rates)
        if not (self._of_model or has_given_rates):
            return
        changes.batch.expected_errors = kernel.expected_errors(
            changes.starts, changes.spans, changes.kinds, scores, kept_scores, self._model.temperature
        )
        if has_given_rates:
            scores += self._terms_by_text(changes, rates)
        elif self._of_model:
            self._of_model.add_scores(changes, changes.kinds, scores)

    def _terms_by_text(self, changes: States, rates: Sequence[float | str | Mapping[str, float] | None]) -> Doubles:
        texts = changes.batch.tokens.text_indices(changes.starts)
        weight = self._model.weights.get("typo_rate", self._model.temperature)
        by_kind = np.array([_ratios_by_kind(rate) for rate in rates])
        terms: Doubles = weight * by_kind[texts, changes.kinds]
        for estimated in {None, "auto"}.intersection(rate for rate in rates if not isinstance(rate, Mapping)):
            if scorer := self._of_auto if estimated else self._of_model:
                its_terms = np.zeros(len(changes))
                scorer.add_scores(changes, changes.kinds, its_terms)
                terms += its_terms * np.array([rate == estimated for rate in rates])[texts]
        return terms

    @lazy
    def _of_auto(self) -> LinearScorer | None:
        return _scorer(replace(self._model, typo_rate="auto"))


def log_odds_ratio(rate: float) -> float:
    """What a typo rate adds to the log odds of a change."""
    return _logit(rate) - _logit(BASE_RATE)


def _ratios_by_kind(rate: float | str | Mapping[str, float] | None) -> list[float]:
    if rate is None or isinstance(rate, str):
        return [0.0] * len(KINDS)
    if isinstance(rate, Mapping):
        return [log_odds_ratio(rate.get(kind, BASE_RATE)) for kind in KINDS]
    return [log_odds_ratio(rate)] * len(KINDS)


def _scorer(model: Model) -> LinearScorer | None:
    if model.typo_rate is None:
        return None
    (feature,) = typo_rate_features(model)
    layout = Layout(feature.names, ())
    weights, _ = layout.split(layout.vector({**feature.weights, **model.weights}))
    return LinearScorer([(feature, weights)])


def _estimated_columns(changes: States) -> Floats:
    """Each change is judged by the rest of its text, so that it is no evidence for itself."""
    batch = changes.batch
    texts = (batch.expected_errors, batch.marks, batch.tokens.text_offsets)
    return kernel.log_odds_ratios(*texts, changes.starts, changes.spans, BASE_RATE, PRIOR_WORDS, MIN_ESTIMATE)


def _logit(rate: float) -> float:
    rate = min(max(rate, _MIN_RATE), 1 - _MIN_RATE)
    return math.log(rate / (1 - rate))
