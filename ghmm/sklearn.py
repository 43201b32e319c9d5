"""The corrector as a scikit-learn estimator."""

import inspect
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from difflib import SequenceMatcher
from numbers import Integral
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.utils.validation import check_is_fitted, check_random_state

from ghmm.corrector import Corrector, engine_of, load
from ghmm.support.checks import checked_iterable, require
from ghmm.support.frames import is_missing
from ghmm.support.pairs import as_pairs

__all__ = ["SpellingCorrector"]

_Answers = Iterable[str | Iterable[str]]
_COMPARED_PAIRS = 200
_COMPARED_CHARACTERS = 200
_MIN_SIMILARITY = 0.6  # the median over texts and their answers, by difflib's ratio


class SpellingCorrector(TransformerMixin, BaseEstimator):  # type: ignore[misc]
    """Corrects texts. `X` is a sequence of texts or a table of one column; `y` has each one's answer, or several.

    None and NaN in `X` are left out of `fit` and `score`, and come out of `predict` and `transform` as they went in.

    Args:
        model: a model's name, a path or a `Corrector`.
        learner: one that learns from pairs, or one such as "em" that learns from `X` alone. None leaves the model as it
            is. "auto" is the default of `Corrector.tune` where `y` respells `X`, and None where `y` is missing or holds
            the labels of a pipeline's last step.
        settings: the learner's settings.
        words: as for `Corrector.with_words`.
        min_confidence, workers: as for `Corrector.correct_many`.
        random_state: a seed, a `numpy.random.RandomState` to draw one from, or None for numpy's global one.
        output_shape: what `transform` gives, whatever the shape of `X`. "flat" is (n_texts,), which vectorizers take.
            "column" is (n_texts, 1), which all other steps take. "auto" is "flat", unless the estimator is fitted as a
            transformer of a `ColumnTransformer`, or as the last step of one.

    Attributes:
        corrector_: the `Corrector` in use.
        n_features_in_: 1.
        feature_names_in_: the name of the column, if `X` was a data frame or a named series.
    """

    # For pickles from releases that lacked them.
    output_shape = "auto"
    _outputs_column = False

    def __init__(
        self,
        model: str | os.PathLike[str] | Corrector = "en",
        *,
        learner: str | None = "auto",
        settings: Mapping[str, Any] | None = None,
        words: Sequence[str] | Mapping[str, float] | None = None,
        min_confidence: float = 0.0,
        workers: int = 1,
        random_state: int | np.random.RandomState | None = 0,
        output_shape: str = "auto",
    ) -> None:
        self.model = model
        self.learner = learner
        self.settings = settings
        self.words = words
        self.min_confidence = min_confidence
        self.workers = workers
        self.random_state = random_state
        self.output_shape = output_shape

    def fit(self, X: Iterable[str], y: _Answers | None = None) -> Self:
        """Loads the model, adds the words, and runs the learner."""
        self._outputs_column = self._checked_shape() == "auto" and _feeds_column_transformer()
        corrector = self.model if isinstance(self.model, Corrector) else load(self.model)
        if self.words is not None:
            corrector = corrector.with_words(self.words)
        texts, settings = _texts(X), self.settings or {}
        if self.learner == "auto":
            answers = [] if y is None else _rows(y, "y")
            if _are_answers(texts, answers):
                corrector = corrector.tune(_pairs(texts, answers), seed=self._seed(), **settings)
        elif self.learner is not None:
            if hasattr(engine_of(corrector).registry.create("learner", self.learner, settings), "adapt"):
                corrector = corrector.adapt([text for text in texts if not is_missing(text)], self.learner, **settings)
            else:
                corrector = corrector.tune(_pairs(texts, y), self.learner, seed=self._seed(), **settings)
        self.corrector_, self.n_features_in_ = corrector, 1
        self.__dict__.pop("feature_names_in_", None)
        name = _column_name(X)
        if isinstance(name, str):
            self.feature_names_in_ = np.array([name], object)
        return self

    def predict(self, X: Iterable[str]) -> NDArray[np.object_]:
        """The corrected texts, of shape (n_texts,)."""
        check_is_fitted(self)
        texts = _texts(X)
        filled = ("" if is_missing(text) else text for text in texts)
        corrected = self.corrector_.correct_many(filled, self.workers, self.min_confidence)
        return np.array([old if is_missing(old) else new for old, new in zip(texts, corrected, strict=True)], object)

    def transform(self, X: Iterable[str]) -> NDArray[np.object_]:
        """The corrected texts, of shape (n_texts,) or (n_texts, 1), as `output_shape` says."""
        shape, corrected = self._checked_shape(), self.predict(X)
        is_column = self._outputs_column if shape == "auto" else shape == "column"
        return corrected[:, None] if is_column else corrected

    def fit_transform(self, X: Iterable[str], y: _Answers | None = None) -> NDArray[np.object_]:
        """`fit` and then `transform`. `X` may be an iterator."""
        X = list(X) if isinstance(X, Iterator) else X
        return self.fit(X, y).transform(X)

    def get_feature_names_out(self, input_features: Sequence[str] | None = None) -> NDArray[np.object_]:
        """The name of the one output column, which is that of the input."""
        check_is_fitted(self)
        fitted = list(getattr(self, "feature_names_in_", []))
        names = (fitted or ["x0"]) if input_features is None else list(input_features)
        if fitted and names != fitted:
            raise ValueError("input_features is not equal to feature_names_in_")
        if len(names) != 1:
            raise ValueError(f"input_features should have length equal to number of features (1), got {len(names)}")
        return np.array(names, object)

    def score(self, X: Iterable[str], y: _Answers) -> float:
        """The share of texts whose correction is an acceptable answer."""
        pairs = _pairs(_texts(X), y)
        outputs = self.predict([typed for typed, _ in pairs])
        return sum(output in answers for output, (_, answers) in zip(outputs, pairs, strict=True)) / len(pairs)

    def _checked_shape(self) -> str:
        shape = self.output_shape
        require(shape in ("auto", "flat", "column"), f'output_shape must be "auto", "flat" or "column", not {shape!r}')
        return shape

    def _seed(self) -> int:
        if isinstance(self.random_state, Integral):
            return int(self.random_state)
        return int(check_random_state(self.random_state).randint(2**31 - 1))

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.string, tags.input_tags.two_d_array = True, False
        tags.input_tags.allow_nan = True
        tags.transformer_tags.preserves_dtype = []
        return tags


def _feeds_column_transformer() -> bool:
    """Whether the output of the running `fit` goes to a `ColumnTransformer`, and not to a later step of a pipeline.

    The first takes only two dimensions and a vectorizer only one, yet both hand over the same table of one column.
    scikit-learn tells them apart only in the name that it passes along for its log messages. That is private, so
    it serves only `output_shape="auto"`, for programs that were written before there was such a parameter.
    """
    frame = inspect.currentframe()
    while frame and frame.f_code.co_name != "_fit_transform_one":
        frame = frame.f_back
    return frame is not None and frame.f_locals.get("message_clsname") == "ColumnTransformer"


def _column_name(X: Any) -> object:
    """The name of a data frame's first column or of a series, or None."""
    if hasattr(X, "columns"):
        return next(iter(X.columns), None)
    return getattr(X, "name", None)


def _rows(values: Any, name: str) -> list[Any]:
    """The rows of `values`. A data frame would otherwise give the names of its columns."""
    return list(np.asarray(values, object) if getattr(values, "ndim", 1) == 2 else checked_iterable(values, name))


def _texts(X: Any) -> list[str]:
    rows = _rows(X, "X")
    if rows and all(isinstance(row, list | tuple | np.ndarray) for row in rows):
        require(all(len(row) == 1 for row in rows), "X must have one column, of texts")
        return [row[0] for row in rows]
    return rows


def _pairs(texts: list[str], y: Any) -> list[tuple[str, tuple[str, ...]]]:
    require(y is not None, "y must give the intended texts")
    answers = _rows(y, "y")
    require(len(answers) == len(texts), f"X has {len(texts):,} texts, but y has {len(answers):,} answers")
    return as_pairs(pair for pair in zip(texts, answers, strict=True) if not is_missing(pair[0]))


def _are_answers(texts: list[str], answers: list[Any]) -> bool:
    """Whether `answers` respell `texts`: labels such as "spam" share few letters with theirs, or are no text at all."""
    firsts = [next(iter(row), None) if isinstance(row, list | tuple | Set | np.ndarray) else row for row in answers]
    if not any(isinstance(first, str) for first in firsts):
        return False
    pairs = [pair for pair in zip(texts, firsts, strict=False) if not is_missing(pair[0])]
    sample = pairs[:: len(pairs) // _COMPARED_PAIRS + 1]
    ratios = [_similarity(str(text), str(answer)) for text, answer in sample]
    return bool(ratios and np.median(ratios) >= _MIN_SIMILARITY)


def _similarity(one: str, other: str) -> float:
    one, other = one[:_COMPARED_CHARACTERS].lower(), other[:_COMPARED_CHARACTERS].lower()
    return SequenceMatcher(None, one, other, autojunk=False).ratio()
