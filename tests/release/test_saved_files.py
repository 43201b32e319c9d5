"""What a release saved opens whole, and answers as it did."""

import json
import pickle
from dataclasses import asdict
from pathlib import Path

import pytest

import ghmm
from ghmm.hmm import HMM, LetterModel
from release.record import TEXTS, answers

FOLDER = Path(__file__).with_name("d018eb4")
RECORD = json.loads((FOLDER / "record.json").read_text("utf-8"))


def unpickled(name):
    return pickle.loads((FOLDER / f"{name}.pickle").read_bytes())


def assert_answers(corrector, recorded):
    for text, scores in answers(corrector).items():
        assert list(scores) == list(recorded[text])
        assert scores == pytest.approx(recorded[text], abs=1e-3)


def test_a_model_file(tmp_path):
    corrector = ghmm.load(FOLDER / "trained.ghmm")
    assert_answers(corrector, RECORD["trained"])
    corrector.save(tmp_path / "again.ghmm")
    assert_answers(ghmm.load(tmp_path / "again.ghmm"), RECORD["trained"])


def test_a_pickled_corrector():
    corrector = unpickled("corrector")
    assert corrector.weights == RECORD["weights"]
    assert_answers(corrector, RECORD["corrector"])
    assert corrector.with_words(["quibnax"]).correct("the quibnxa boat") == "the quibnax boat"


@pytest.mark.filterwarnings("ignore:Trying to unpickle")
def test_a_pickled_estimator():
    estimator = unpickled("estimator")
    assert estimator.predict(TEXTS).tolist() == RECORD["estimator"]
    assert estimator.get_params()["words"] == ["zorblet"]


def test_pickled_suggestions():
    assert json.loads(json.dumps(list(map(asdict, unpickled("suggestions"))))) == RECORD["suggestions"]


@pytest.mark.parametrize(("kind", "name"), [(HMM, "hmm.json"), (LetterModel, "letters.json")])
def test_json_models(kind, name, tmp_path):
    kind.load(FOLDER / name).save(tmp_path / name)

    def parsed(path):
        return json.loads(path.read_text("utf-8"), parse_float=lambda number: round(float(number), 9))

    assert parsed(tmp_path / name) == parsed(FOLDER / name)
