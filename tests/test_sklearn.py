import pickle

import numpy as np
import pytest
from sklearn.base import clone
from sklearn.exceptions import NotFittedError
from sklearn.feature_extraction.text import CountVectorizer
from sklearn.model_selection import GridSearchCV, cross_val_score
from sklearn.naive_bayes import MultinomialNB
from sklearn.pipeline import make_pipeline
from sklearn.utils import estimator_checks

import ghmm
from ghmm.sklearn import SpellingCorrector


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
