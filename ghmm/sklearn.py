"""The corrector as a scikit-learn estimator."""

import os
from collections.abc import Iterable, Mapping, Sequence, Set
from difflib import SequenceMatcher
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.utils.validation import check_is_fitted

from ghmm.corrector import Corrector, engine_of, load
from ghmm.support.checks import checked_iterable, require
from ghmm.support.pairs import as_pairs

__all__ = ["SpellingCorrector"]

_Answers = Iterable[str | Iterable[str]]
_SAMPLE, _LEAST_LIKENESS = 200, 0.6


class SpellingCorrector(TransformerMixin, BaseEstimator):  # type: ignore[misc]
    """Corrects texts. `X` is a sequence of texts or a table of one column; `y` has each one's answer, or several.

    `model` is a name, a path or a `Corrector`. `learner` names one that learns from pairs, or one such as "em" that
    learns from `X` alone; `settings` go to it. None leaves the model as it is. "auto" is the perceptron where `y`
    respells `X`, and None where `y` is missing or holds the labels of a pipeline's last step.

    After `fit`, `corrector_` is the `Corrector` in use.
    """

    def __init__(
        self,
        model: str | os.PathLike[str] | Corrector = "en",
        *,
        learner: str | None = "auto",
        settings: Mapping[str, Any] | None = None,
        words: Sequence[str] | Mapping[str, float] | None = None,
        min_confidence: float = 0.0,
        workers: int = 1,
        random_state: int = 0,
    ) -> None:
        self.model = model
        self.learner = learner
        self.settings = settings
        self.words = words
        self.min_confidence = min_confidence
        self.workers = workers
        self.random_state = random_state

    def fit(self, X: Iterable[str], y: _Answers | None = None) -> Self:
        """Loads the model, adds the words, and runs the learner."""
        corrector = self.model if isinstance(self.model, Corrector) else load(self.model)
        if self.words is not None:
            corrector = corrector.with_words(self.words)
        texts, settings = _texts(X), self.settings or {}
        if self.learner == "auto":
            answers = [] if y is None else _column(y, "y")
            if _are_answers(texts, answers):
                corrector = corrector.tune(_pairs(texts, answers), seed=self.random_state, **settings)
        elif self.learner is not None:
            if hasattr(engine_of(corrector).registry.create("learner", self.learner, settings), "adapt"):
                corrector = corrector.adapt(texts, self.learner, **settings)
            else:
                corrector = corrector.tune(_pairs(texts, y), self.learner, seed=self.random_state, **settings)
        self.corrector_ = corrector
        return self

    def predict(self, X: Iterable[str]) -> NDArray[np.object_]:
        """The corrected texts."""
        check_is_fitted(self)
        return np.array(list(self.corrector_.correct_many(_texts(X), self.workers, self.min_confidence)), object)

    def transform(self, X: Iterable[str]) -> NDArray[np.object_]:
        """The corrected texts, for the next step of a pipeline."""
        return self.predict(X)

    def fit_transform(self, X: Iterable[str], y: _Answers | None = None) -> NDArray[np.object_]:
        """`fit` and then `transform`, reading `X` once."""
        texts = _texts(X)
        return self.fit(texts, y).transform(texts)

    def score(self, X: Iterable[str], y: _Answers) -> float:
        """The share of texts whose correction is an acceptable answer."""
        pairs = _pairs(_texts(X), y)
        outputs = self.predict([typed for typed, _ in pairs])
        return sum(output in answers for output, (_, answers) in zip(outputs, pairs, strict=True)) / len(pairs)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.string, tags.input_tags.two_d_array = True, False
        tags.transformer_tags.preserves_dtype = []
        return tags


def _column(values: Any, name: str) -> list[Any]:
    """The rows of `values`. A data frame would otherwise give the names of its columns."""
    return list(np.asarray(values, object) if getattr(values, "ndim", 1) == 2 else checked_iterable(values, name))


def _texts(X: Any) -> list[str]:
    rows = _column(X, "X")
    if rows and all(isinstance(row, list | tuple | np.ndarray) for row in rows):
        require(all(len(row) == 1 for row in rows), "X must have one column, of texts")
        return [row[0] for row in rows]
    return rows


def _pairs(texts: list[str], y: Any) -> list[tuple[str, tuple[str, ...]]]:
    require(y is not None, "y must give the intended texts")
    answers = _column(y, "y")
    require(len(answers) == len(texts), f"X has {len(texts):,} texts, but y has {len(answers):,} answers")
    return as_pairs(zip(texts, answers, strict=True))


def _are_answers(texts: list[str], answers: list[Any]) -> bool:
    """Whether `answers` respell `texts`: labels such as "spam" share few letters with theirs, or are no text at all."""
    firsts = [next(iter(row), None) if isinstance(row, list | tuple | Set | np.ndarray) else row for row in answers]
    if not any(isinstance(first, str) for first in firsts):
        return False
    sample = list(zip(texts, firsts, strict=False))[:: len(texts) // _SAMPLE + 1]
    likeness = [SequenceMatcher(None, str(a)[:200].lower(), str(b)[:200].lower(), False).ratio() for a, b in sample]
    return bool(likeness and np.median(likeness) >= _LEAST_LIKENESS)
