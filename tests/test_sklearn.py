import pickle
from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd
import pytest
from sklearn.base import BaseEstimator, TransformerMixin, clone
from sklearn.compose import ColumnTransformer
from sklearn.exceptions import NotFittedError
from sklearn.feature_extraction.text import CountVectorizer
from sklearn.frozen import FrozenEstimator
from sklearn.model_selection import GridSearchCV, cross_val_score
from sklearn.naive_bayes import MultinomialNB
from sklearn.pipeline import make_pipeline, make_union
from sklearn.preprocessing import OneHotEncoder
from sklearn.utils import estimator_checks

import ghmm
from ghmm.sklearn import SpellingCorrector


@pytest.fixture(scope="module")
def plain():
    """A noisy channel over the English tables, so that no test depends on the fitted weights."""
    return ghmm.Corrector(replace(ghmm.load().model, weights={"error": 0.5, "change": -2.0}, temperature=1.0))


@pytest.fixture(scope="module")
def names():
    """Pairs which say that run-together names are right as they are."""
    parts = product(
        ["desk", "wall", "floor", "table", "garden", "travel"], ["lamp", "clock", "shelf", "mirror", "hook"]
    )
    return [(f"cheap {thing}{part}",) * 2 for thing, part in parts]


# The other checks feed an estimator numbers.
@pytest.mark.parametrize(
    "check",
    [
        "check_estimator_cloneable",
        "check_estimator_repr",
        "check_estimator_tags_renamed",
        "check_valid_tag_types",
        "check_no_attributes_set_in_init",
        "check_do_not_raise_errors_in_init_or_set_params",
        "check_parameters_default_constructible",
        "check_get_params_invariance",
        "check_set_params",
        "check_mixin_order",
        "check_estimators_unfitted",
        "check_transformers_unfitted",
    ],
)
def test_estimator_checks(check):
    getattr(estimator_checks, check)("SpellingCorrector", SpellingCorrector())


def test_fitting_leaves_the_settings_alone_and_pickles(plain, names):
    X, y = zip(*names, strict=True)
    estimator = SpellingCorrector(plain, settings={"few": 0})
    settings = clone(estimator).get_params()
    assert estimator.fit(X, y).get_params() == settings
    assert estimator.corrector_.weights != plain.weights
    assert pickle.loads(pickle.dumps(estimator)).predict(X).tolist() == estimator.predict(X).tolist()
    with pytest.raises(NotFittedError):
        clone(estimator).predict(X)


def test_model_selection(plain, names):
    X, y = [typed for typed, _ in names], [[meant, "other"][: 1 + n % 2] for n, (_, meant) in enumerate(names)]
    estimator = SpellingCorrector(plain, settings={"few": 0})
    search = GridSearchCV(estimator, {"learner": [None, "perceptron"]}, cv=2, error_score="raise").fit(X, y)
    assert search.best_params_ == {"learner": "perceptron"}
    assert cross_val_score(estimator, X, y, cv=2).mean() == pytest.approx(search.best_score_)


@pytest.mark.parametrize("labels", [[0, 1], ["pet", "tech"]])
def test_a_pipelines_labels_are_not_taken_for_answers(plain, labels):
    pipeline = make_pipeline(SpellingCorrector(plain), CountVectorizer(), MultinomialNB())
    pipeline.fit(["brown kitten", "wireless keyboard"], labels)
    assert pipeline[0].corrector_ is plain
    assert pipeline.predict(["keybaord", "kittten"]).tolist() == labels[::-1]


@pytest.mark.parametrize("shape", [list, iter, np.array, lambda texts: np.array(texts)[:, None]])
def test_shapes_of_x(plain, shape):
    estimator = SpellingCorrector(plain, learner="em", words=["zorblet"])
    assert estimator.fit_transform(shape(["zorblte charger", "a cat"])).tolist() == ["zorblet charger", "a cat"]


FRAME = pd.DataFrame({"q": ["brown kittten", "wireless keybaord"], "n": [1, 2]}, index=[7, 9])
FIXED = ["brown kitten", "wireless keyboard"]


def test_missing_texts_pass_through(plain):
    X = ["kittten", None, np.nan, pd.NA]
    estimator = SpellingCorrector(plain, random_state=None).fit(X, ["kitten", None, "", ""])
    corrected = estimator.predict(X)
    assert corrected[0] == "kitten" and all(new is old for new, old in zip(corrected[1:], X[1:], strict=True))
    assert estimator.score(X, ["kitten", None, "", ""]) == 1


def test_feature_names_and_pandas_output(plain):
    estimator = SpellingCorrector(plain)
    assert estimator.fit_transform(FRAME[["q"]]).tolist() == FIXED
    assert estimator.get_feature_names_out().tolist() == ["q"]
    with pytest.raises(ValueError, match="feature_names_in_"):
        estimator.get_feature_names_out(["other"])
    assert estimator.fit(FIXED).get_feature_names_out().tolist() == ["x0"]
    framed = estimator.set_output(transform="pandas").fit_transform(FRAME["q"])
    assert framed.to_dict() == {"q": {7: FIXED[0], 9: FIXED[1]}}


@pytest.mark.parametrize("column", ["q", ["q"]])
@pytest.mark.parametrize("output", ["default", "pandas"])
def test_in_a_column_transformer(plain, column, output):
    table = ColumnTransformer([("fix", SpellingCorrector(plain), column)], remainder="passthrough")
    table.set_output(transform=output).fit(FRAME)
    assert np.asarray(table.transform(FRAME)).tolist() == [[FIXED[0], 1], [FIXED[1], 2]]
    assert table.get_feature_names_out().tolist() == ["fix__q", "remainder__n"]


class Wrapper(TransformerMixin, BaseEstimator):
    def __init__(self, inner, then=None):
        self.inner, self.then = inner, then

    def fit(self, X, y=None):
        self.inner_ = clone(self.inner).fit(X)
        return self

    def transform(self, X):
        corrected = self.inner_.transform(X)
        return corrected if self.then is None else self.then(corrected)


COLUMN = [[text] for text in FIXED]
NESTINGS = {
    "union": ("column", lambda fix: make_union(fix, clone(fix)), [[text, text] for text in FIXED]),
    "frozen": ("column", lambda fix: FrozenEstimator(fix.fit(FIXED)), COLUMN),
    "passthrough": ("column", lambda fix: make_pipeline(fix, "passthrough"), COLUMN),
    "one-hot": ("column", lambda fix: make_pipeline(fix, OneHotEncoder(categories=[FIXED])), [[1, 0], [0, 1]]),
    "wrapper": ("column", Wrapper, COLUMN),
    "wrapper of texts": ("flat", lambda fix: Wrapper(fix, lambda texts: np.c_[list(map(str.strip, texts))]), COLUMN),
}


@pytest.mark.parametrize("column", ["q", ["q"]])
@pytest.mark.parametrize(("shape", "nest", "expected"), NESTINGS.values(), ids=NESTINGS)
def test_a_given_shape_holds_in_any_nesting_and_reads_no_frames(plain, monkeypatch, column, shape, nest, expected):
    monkeypatch.delattr("ghmm.sklearn.inspect")
    table = ColumnTransformer([("fix", nest(SpellingCorrector(plain, output_shape=shape)), column)], sparse_threshold=0)
    assert table.fit_transform(FRAME).tolist() == table.transform(FRAME).tolist() == expected


@pytest.mark.parametrize("nest", [make_pipeline, Wrapper])
def test_auto_gives_a_column_as_the_last_step_in_a_column_transformer(plain, nest):
    assert ColumnTransformer([("fix", nest(SpellingCorrector(plain)), "q")]).fit_transform(FRAME).tolist() == COLUMN


def test_the_shape_can_be_changed_after_fitting_and_is_checked(plain):
    estimator = SpellingCorrector(plain).fit(FIXED).set_params(output_shape="column")
    assert (estimator.transform(FIXED).tolist(), estimator.predict(FIXED).tolist()) == (COLUMN, FIXED)
    with pytest.raises(ghmm.GhmmError, match="output_shape must be"):
        estimator.set_params(output_shape="2d").fit(FIXED)


def test_before_a_vectorizer_in_a_column_transformer(plain):
    table = ColumnTransformer([("words", make_pipeline(SpellingCorrector(plain), CountVectorizer()), ["q"])]).fit(FRAME)
    assert table.get_feature_names_out().tolist() == [f"words__{word}" for word in sorted(" ".join(FIXED).split())]


@pytest.mark.parametrize(
    ("X", "y", "fault"),
    [
        ("teh", ["the"], "single str"),
        ([["a", "b"]], ["a"], "one column"),
        (["a"], [], "1 texts"),
        (["a"], None, "y must"),
    ],
)
def test_bad_data_is_named(plain, X, y, fault):
    with pytest.raises(ghmm.GhmmError, match=fault):
        SpellingCorrector(plain, learner="crf").fit(X, y)
