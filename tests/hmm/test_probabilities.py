"""Counting, and reading and writing tables."""

import json
import math
import re

import numpy as np
import pytest

from ghmm import GhmmError
from ghmm.hmm import HMM

LABELLED = [("aab", "xxy"), ("", ""), ("ba", "yx"), ("aa", "xy")]
TABLES = {"pi": {"x": 1}, "A": {"x": {"y": 1}, "y": {"x": 1}}, "B": {"x": {"é": 1}, "y": {"é": 0.5, "b": 0.5}}}


def test_counting():
    assert HMM.from_labelled(LABELLED, smoothing=0).to_dict() == {
        "pi": {"x": 2 / 3, "y": 1 / 3},
        "A": {"x": {"x": 1 / 3, "y": 2 / 3}, "y": {"x": 1, "y": 0}},
        "B": {"x": {"a": 1, "b": 0}, "y": {"a": 1 / 3, "b": 2 / 3}},
    }
    second = HMM.from_labelled(LABELLED, 2, end=True, smoothing=0).to_dict()
    assert second["pi"] == {"x": 0.5, "y": 0.25, "</s>": 0.25}
    assert second["A"]["<s>"]["x"] == {"x": 0.5, "y": 0.5, "</s>": 0}
    assert second["A"]["x"]["y"] == {"x": 0, "y": 0, "</s>": 1}
    assert HMM.from_labelled(LABELLED, smoothing=1).to_dict()["B"]["x"] == {"a": 5 / 7, "b": 1 / 7, "<unk>": 1 / 7}


@pytest.mark.parametrize("order", [1, 2])
def test_an_unseen_symbol_is_possible_only_under_smoothing(order):
    assert math.isfinite(HMM.from_labelled(LABELLED, order).log_likelihood("bbb?"))
    strict = HMM.from_labelled(LABELLED, order, smoothing=0)
    assert strict.log_likelihood("a?a") == strict.log_likelihood("a?a", backward=True) == -math.inf
    assert strict.viterbi_many(["a?a", "", "a"]) == [([], -math.inf), ([], 0), (["x"], math.log(2 / 3))]
    assert strict.posteriors("a?a").tolist() == [[0, 0]] * 3
    assert strict.viterbi_many([]) == []


@pytest.mark.parametrize("wrap", [False, True])
@pytest.mark.parametrize(("order", "end"), [(1, False), (1, True), (2, False), (2, True)])
def test_json_keeps_tables_and_names(tmp_path, order, end, wrap):
    model = HMM.from_labelled([(["я", 2.5, None, "\udc80"], [("N", 1), 7, ("N", 1), "v"])], order, end=end)
    model.save(tmp_path / "m.json", wrap=wrap)
    assert ("hmm" in json.loads((tmp_path / "m.json").read_bytes())) == wrap
    again = HMM.load(tmp_path / "m.json")
    assert (again.states, again.symbols) == (model.states, model.symbols)
    np.testing.assert_array_equal(again.transitions, model.transitions)
    np.testing.assert_array_equal(again.emissions, model.emissions)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_file_written_by_hand(tmp_path, encoding):
    (tmp_path / "m.json").write_text(json.dumps({"hmm": TABLES}, ensure_ascii=False), encoding)
    assert HMM.load(tmp_path / "m.json").viterbi("éb") == (["x", "y"], math.log(0.5))


def test_rounded_rows_are_scaled():
    model = HMM({"x": 1}, {"x": {"x": 1}}, {"x": dict.fromkeys("abc", 0.33)})
    assert model.log_likelihood("a") == pytest.approx(math.log(1 / 3))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"pi": {}}, "pi is empty"),
        ({"pi": {"x": 0.5}}, "of the start (pi) sum to 0.5"),
        ({"pi": {"z": 1}}, "pi names 'z'"),
        ({"A": {"x": {"x": 0.7, "y": 0.7}}}, "transitions of 'x' sum to 1.4"),
        ({"A": [[1]]}, "A must be a mapping"),
        ({"A": {"x": {"x": {"x": 1}, "y": 1}}}, "A['x']['y'] must be a mapping"),
        ({"B": {"x": {"a": math.nan}}}, "B['x']['a'] must be a probability"),
        ({"B": {"x": {"a": -1}}}, "must be a probability"),
        ({"B": {"x": {"a": "1"}}}, "must be a probability"),
        ({"states": {"x": 1, "y": 1}}, "listed twice"),
        ({"states": {"x": {}}}, "may hold only"),
        ({"hmm": []}, "pi is missing"),
    ],
)
def test_a_bad_file_names_its_fault(tmp_path, change, message):
    (tmp_path / "m.json").write_text(json.dumps(TABLES | change))
    with pytest.raises(GhmmError, match=r"m\.json: .*" + re.escape(message)):
        HMM.load(tmp_path / "m.json")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: HMM.from_labelled([("ab", "x")]), "pair 1 has 2 symbols but 1 states"),
        (lambda: HMM.from_labelled([]), "nothing to count"),
        (lambda: HMM.from_labelled(LABELLED, 3), "order must be 1 or 2"),
        (lambda: HMM.from_labelled(LABELLED, smoothing=-1), "smoothing"),
        (lambda: HMM.from_labelled([(range(999), range(999))], 2), "too many states"),
        (lambda: HMM.from_labelled([("a", ["<s>"])]), "reserved"),
        (lambda: HMM.from_labelled([("ab", [1, "1"])]).to_dict(), "both be written as '1'"),
        (lambda: HMM.from_arrays("x", "a", [[1, 0], [1]], [[1, 0]]), "not a table of numbers"),
        (lambda: HMM.from_arrays("x", "a", np.eye(3), [[1, 0]]), "shape"),
    ],
)
def test_bad_arguments(call, message):
    with pytest.raises(GhmmError, match=message):
        call()
