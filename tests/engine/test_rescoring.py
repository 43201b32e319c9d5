"""The second pass, against enumerating the readings."""

import math
import pickle

import numpy as np
import pytest

import ghmm
import tiny
from ghmm.corrector import engine_of
from ghmm.fitting.rescorer_weights import fit_rescorer_weights

TEXT = "A letter came form the iland."


def likes(texts, word="form", amount=40.0):
    return [amount * text.count(f" {word} ") for text in texts]


class Grouped:
    k, weight = 3, 2.0

    def rescore(self, readings):
        assert all(1 < len(rivals) <= self.k for rivals in readings)
        return [[-len(reading.edits) * 20.0 for reading in rivals] for rivals in readings]


class Plugin:
    @ghmm.hookimpl
    def ghmm_rescorers(self):
        return {
            "likes": likes,
            "grouped": Grouped,
            "made": lambda word: lambda texts: likes(texts, word),
            "short": lambda texts: [0.0],
            "nan": lambda texts: [math.nan] * len(texts),
            "nothing": object,
        }


@pytest.fixture(scope="module")
def plain():
    return ghmm.Corrector(tiny.model(), [Plugin()])


@pytest.mark.parametrize(("name", "settings"), [("likes", {}), ("made", {"word": "form"})])
def test_a_function_reorders_the_readings(plain, name, settings):
    corrector = plain.with_rescorer(name, **settings)
    assert plain.correct(TEXT) == "A letter came from the island."
    assert corrector.correct(TEXT) == corrector.suggest(TEXT)[0].text == "A letter came form the island."
    assert corrector.with_weights({f"rescorer:{name}": 0}).correct(TEXT) == plain.correct(TEXT)


def test_probabilities_and_confidences_are_those_of_the_new_scores(plain):
    before = plain.suggest(TEXT, 100)
    assert 2 < len(before) <= 8
    after = plain.with_rescorer("likes", amount=6.0).suggest(TEXT, 100)
    scores = {reading.text: reading.score + 3.0 * (" form " in reading.text) for reading in before}
    assert {reading.text: reading.score for reading in after} == pytest.approx(scores)
    for reading in after:
        assert reading.probability == pytest.approx(np.exp(reading.score) / np.exp(list(scores.values())).sum())
        for edit in reading.edits:
            assert edit.confidence == pytest.approx(sum(other.probability for other in after if edit in other.edits))


def test_the_winner_does_not_depend_on_k_or_on_the_batch(plain):
    corrector = plain.with_rescorer("grouped")
    texts = [tiny.mistyped(seed, rate=0.1) for seed in range(30)]
    corrected = list(corrector.correct_many(texts))
    assert corrected != list(plain.correct_many(texts))
    for text, best in zip(texts, corrected, strict=True):
        readings = corrector.suggest(text, 20)
        assert readings[0].text == best == corrector.correct(text)
        assert sum(reading.probability for reading in readings) <= 1 + 1e-9


def test_every_sentence_of_a_long_text_is_rescored(plain):
    corrected = plain.with_rescorer("likes").correct("A letter came form the island. ".ljust(400) * 12)
    assert corrected.count(" form ") == 12


def test_it_is_saved_with_its_settings_and_weight(plain, tmp_path):
    corrector = plain.with_rescorer("likes", amount=7.0).with_weights({"rescorer:likes": 1.5})
    corrector.save(tmp_path / "model")
    for copy in (ghmm.load(tmp_path / "model", [Plugin()]), pickle.loads(pickle.dumps(corrector))):
        assert copy.suggest(TEXT) == corrector.suggest(TEXT)


@pytest.mark.parametrize(("word", "sign"), [("from", 1), ("form", -1)])
def test_the_weight_follows_the_pairs(plain, word, sign):
    engine = engine_of(plain.with_rescorer("likes", word=word, amount=2.0))
    fitted = fit_rescorer_weights(engine, [(TEXT, ["A letter came from the island."])] * 20)
    assert sign * (fitted.weights["rescorer:likes"] - 0.5) > 0.2


@pytest.mark.parametrize(("name", "fault"), [("short", "1 numbers for"), ("nan", "NaN"), ("nothing", "is no function")])
def test_a_fault_names_the_rescorer(plain, name, fault):
    with pytest.raises(ghmm.GhmmError, match=f"rescorer '{name}' of plugin 'Plugin'.*{fault}"):
        plain.with_rescorer(name).correct(TEXT)


class Neural:
    """The members of the released package ghmm-neural, which users may have installed."""

    k, weight = 32, 0.8

    def __init__(self, model, max_gap=8.0):
        self._word, self._gap = model, max_gap

    def bind(self, tables):
        self._lexicon = tables.lexicon

    def rescore(self, readings):
        assert self._lexicon.log_probs[self._lexicon.ids([self._word])] < 0
        return [likes([reading.text for reading in rivals], self._word, self._gap) for rivals in readings]


def test_the_released_rescorer_neural_keeps_its_name_and_its_form(tmp_path):
    class Installed:
        @ghmm.hookimpl
        def ghmm_rescorers(self):
            return {"neural": Neural}

    with pytest.raises(ghmm.GhmmError, match="unknown rescorer 'neural'"):
        tiny.corrector().with_rescorer("neural")
    ghmm.Corrector(tiny.model(), [Installed()]).with_rescorer("neural", model="form", max_gap=40.0).save(tmp_path / "m")
    corrector = ghmm.load(tmp_path / "m", [Installed()])
    assert corrector.correct(TEXT) == "A letter came form the island."
    assert corrector.weights["rescorer:neural"] == 0.8
