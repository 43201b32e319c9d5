"""What a release saved opens whole, and answers as it did."""

import json
import pickle
from dataclasses import asdict

import pytest

import ghmm
from ghmm.hmm import HMM, LetterModel
from release.record import RELEASES, TEXTS, answers, read_record

pytestmark = pytest.mark.parametrize("folder", RELEASES, ids=lambda folder: folder.name)


def unpickled(folder, name):
    return pickle.loads((folder / f"{name}.pickle").read_bytes())


def assert_answers(corrector, recorded):
    for text, scores in answers(corrector, recorded).items():
        assert list(scores) == list(recorded[text])
        assert scores == pytest.approx(recorded[text], abs=1e-3)


def test_model_files(folder, tmp_path):
    record = read_record(folder)
    for name, recorded in {"trained": record["trained"], **record.get("taught", {})}.items():
        corrector = ghmm.load(folder / f"{name}.ghmm")
        assert_answers(corrector, recorded)
        corrector.save(tmp_path / "again.ghmm")
        assert_answers(ghmm.load(tmp_path / "again.ghmm"), recorded)


def test_a_pickled_corrector(folder):
    corrector, record = unpickled(folder, "corrector"), read_record(folder)
    assert corrector.weights == record["weights"]
    assert_answers(corrector, record["corrector"])
    assert corrector.with_words(["quibnax"]).correct("the quibnxa boat") == "the quibnax boat"


@pytest.mark.filterwarnings("ignore:Trying to unpickle")
def test_a_pickled_estimator(folder):
    estimator = unpickled(folder, "estimator")
    assert estimator.predict(TEXTS).tolist() == read_record(folder)["estimator"]
    assert estimator.get_params()["words"] == ["zorblet"]


def test_pickled_suggestions(folder):
    suggestions = list(map(asdict, unpickled(folder, "suggestions")))
    assert json.loads(json.dumps(suggestions)) == read_record(folder)["suggestions"]


@pytest.mark.parametrize(("kind", "name"), [(HMM, "hmm.json"), (LetterModel, "letters.json")])
def test_json_models(folder, kind, name, tmp_path):
    kind.load(folder / name).save(tmp_path / name)

    def parsed(path):
        return json.loads(path.read_text("utf-8"), parse_float=lambda number: round(float(number), 9))

    assert parsed(tmp_path / name) == parsed(folder / name)
