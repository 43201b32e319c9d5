import warnings

import numpy as np
import pytest

import ghmm
from ghmm.fitting.tuning import tune
from ghmm.support.pairs import as_pairs

LEARNERS = pytest.mark.parametrize("learner", ["perceptron", "crf"])


@LEARNERS
def test_a_habit_is_learned_and_carries_over(plain, names, learner):
    tuned = plain.tune(names[:60], learner, epochs=2 if learner == "crf" else 20, few=0)
    assert ghmm.evaluate(plain, names[60:]).accuracy < 0.6
    assert ghmm.evaluate(tuned, names[60:]).accuracy > 0.9


@LEARNERS
def test_few_pairs_move_the_weights_little(plain, names, learner):
    def distance(**settings):
        return np.linalg.norm(
            plain.tune(names[:4], learner, epochs=1, **settings)._engine.vector - plain._engine.vector
        )

    assert 0 < distance() < distance(few=0) / 3


def test_the_seed_decides_the_result(plain, names):
    first, again, other = (plain.tune(names[:20], seed=seed).weights for seed in (1, 1, 2))
    assert first == again != other


def test_unreachable_pairs_are_reported_and_their_reachable_part_is_learned(plain):
    pairs = [("their form zzzzqq", "their from elephant"), ("a cat", "a cat")]
    with pytest.warns(UserWarning, match="1 of 2 pairs"):
        tuned = plain.tune(pairs, "crf", epochs=1, penalty=0.1, few=0)
    assert plain.correct("their form zzzzqq").startswith("their form")
    assert tuned.correct("their form zzzzqq").startswith("their from")
    with warnings.catch_warnings(action="error"):
        plain.tune(pairs[1:])


@LEARNERS
def test_empty_and_unrelated_pairs_are_taken(plain, learner):
    pairs = [("", ""), ("", "cat"), ("cat", ""), ("?!", "?!"), ("the " * 300, "of " * 300)]
    assert tune(plain._engine, as_pairs(pairs), learner, {"epochs": 1}, progress=lambda *_: None).unreachable == 3


def test_dev_pairs_stop_a_learner_that_harms_them(plain, names, phrases):
    spaced = [(f"cheap {thing}{part}", f"cheap {thing} {part}") for thing, part in phrases[40:]]
    stages = []
    settings = {"epochs": 50, "few": 0, "rate": 0.1}
    tuned = tune(
        plain._engine,
        as_pairs(names[:40]),
        "perceptron",
        settings,
        dev=as_pairs(spaced),
        progress=lambda *s: stages.append(s),
    )
    assert (tuned.epochs, tuned.model.weights) == (0, plain.model.weights)
    assert stages[-1] == ("learning", 3, 50)


def test_the_temperature_undoes_a_learners_scale(with_learner, names, phrases):
    class Scale:
        def __init__(self, factor):
            self.factor = factor

        def learn(self, training):
            yield training.start * self.factor

    pairs = [*names, *((f"cheap {thing}{part}", f"cheap {thing} {part}") for thing, part in phrases)] * 3
    mild, sharp = (with_learner(Scale).tune(pairs, "mine", factor=factor).model.temperature for factor in (1, 5))
    assert 2.5 < sharp / mild < 5.1


def test_the_temperature_is_not_fitted_on_pairs_that_the_learner_saw(with_learner, names, monkeypatch):
    seen, fitted = [], []

    class Spy:
        def learn(self, training):
            seen.append(set(training.examples))
            yield training.start + len(seen)

    monkeypatch.setattr("ghmm.fitting.tuning.calibrated", lambda *given: fitted.append(given) or {})
    with_learner(Spy).tune(names, "mine")
    ((held_out, weights, _),) = fitted
    assert weights == pytest.approx(held_out.start + 2)
    assert set(held_out.examples) == seen[0] - seen[1] != set()


def test_a_plain_learner_sees_each_pair(with_learner):
    calls = []

    class Simple:
        epochs = 1

        def update(self, weights, wanted, got):
            calls.append((wanted, got))
            for name in wanted:
                weights[name] += 0.01 * (wanted[name] - got[name])

    start = with_learner(Simple)
    tuned = start.tune([("teh cat", "teh cat"), ("the cat", "the cat")], "mine")
    (right, same), (wanted, got) = sorted(calls, key=lambda call: call[0] != call[1])
    assert right == same
    assert (wanted["change"], got["change"]) == (0, 1)
    assert tuned.weights["change"] == pytest.approx(start.weights["change"] - 0.01)


@pytest.mark.parametrize(
    ("methods", "fault"),
    [
        ({}, "has neither"),
        ({"update": lambda self, weights, *_: weights.update(typo=1)}, "add or remove"),
        ({"update": lambda self, weights, *_: weights.update(change=np.nan)}, "NaN"),
        ({"update": lambda self, weights, *_: dict(weights)}, "in place"),
        ({"learn": lambda self, training: [[1.0]]}, "shape"),
        ({"learn": lambda self, training: 1 / 0}, "ZeroDivisionError"),
    ],
)
def test_a_learners_fault_names_it(with_learner, methods, fault):
    with pytest.raises(ghmm.GhmmError, match=f"'mine'.*{fault}"):
        with_learner(type("Faulty", (), methods)).tune([("teh", "the")], "mine")


@pytest.mark.parametrize(
    ("arguments", "fault"),
    [
        ({"pairs": []}, "no pairs"),
        ({"pairs": [("a", "a"), ("a " * 6000, "a")]}, "pair 2 is over 10,000"),
        ({"learner": "em"}, "use `adapt`"),
        ({"learner": "svm"}, "perceptron"),
        ({"epochs": 1.5}, "epochs.* must be a whole number"),
        ({"learner": "crf", "penalty": 0}, "penalty must be"),
        ({"seed": -1}, "seed"),
        ({"importance": [np.nan]}, "importance"),
    ],
)
def test_bad_arguments_are_named(plain, arguments, fault):
    with pytest.raises(ghmm.GhmmError, match=fault):
        plain.tune(**{"pairs": [("teh", "the")], **arguments})
