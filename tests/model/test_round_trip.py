"""What is saved comes back, today and in every later release."""

import json
from dataclasses import replace

import numpy as np
import pytest

import ghmm
import tiny
from ghmm.model.container import read_tree, write_tree
from ghmm.toolkit import Component, read_model, write_model
from model.make_version_1 import MODEL, RECORD, TEXTS, build, describe, readings

RECORDED = json.loads(RECORD.read_text(encoding="utf-8"))


def test_version_1_holds_what_was_stored():
    assert MODEL.read_bytes()[:12] == b"\x89GHMM\r\n\x1a\x01\x00\x00\x00"
    model = read_model(MODEL)
    assert describe(model.to_tree()) == RECORDED["content"]
    words = {word.strip(".") for sentence in tiny.SENTENCES for word in sentence.lower().split()}
    assert set(model.tables.lexicon.words()) == words | {"zorblet", "bok", "choy", "żur"}


def test_version_1_corrects_as_it_did():
    corrector = ghmm.load(MODEL)
    assert RECORDED["content"]["weights"].items() <= corrector.weights.items()
    assert {typed: corrector.correct(typed) for typed in tiny.CORRECTIONS} == tiny.CORRECTIONS
    for text, found in readings(corrector).items():
        assert found == pytest.approx(RECORDED["readings"][text], abs=1e-2)


@pytest.mark.parametrize("make", [build, ghmm.load], ids=["tiny", "en"])
def test_a_reloaded_model_gives_identical_suggestions_and_bytes(make, tmp_path):
    corrector, first, second = make(), tmp_path / "first", tmp_path / "second"
    corrector.save(first)
    reloaded = ghmm.load(first)
    reloaded.save(second)
    assert first.read_bytes() == second.read_bytes()
    first.write_bytes(b"")  # a loaded model no longer needs its file
    texts = TEXTS + [tiny.mistyped(seed) for seed in range(40)]
    assert list(reloaded.suggest_many(texts)) == list(corrector.suggest_many(texts))


@pytest.mark.parametrize("trusted", [False, True])
def test_any_tree_comes_back(trusted, tmp_path):
    arrays = [np.arange(6).reshape(2, 3).astype(dtype).T for dtype in "?BbHhIiQqfd"]
    odd = [np.array(1.5), np.zeros((0, 3)), np.zeros((5, 0)), np.arange(9)[::2]]
    tree = {"arrays": arrays, "odd": {"é\x00\ud800": odd}, "plain": [None, True, 2**70, 0.1, -np.inf, "$array"]}
    with (tmp_path / "tree").open("wb") as file:
        write_tree(tree, file)
    found = read_tree(tmp_path / "tree", trusted=trusted)
    assert describe(found) == describe(tree)
    assert not any(array.flags.writeable for array in found["arrays"])


@pytest.mark.parametrize(
    "changes",
    [
        {"temperature": 0},
        {"weights": {"change": np.nan}},
        *({"features": (Component("shape", {"x": bad}),)} for bad in [print, {1: 2}, {"$array": 1}, np.array([None])]),
    ],
)
def test_a_model_that_could_not_be_loaded_is_not_saved(changes, tmp_path):
    path = tmp_path / "model"
    path.write_text("old")
    with pytest.raises(ghmm.GhmmError):
        write_model(replace(tiny.model(), **changes), path)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]
