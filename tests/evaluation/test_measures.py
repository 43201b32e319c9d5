import json

import pytest

from ghmm import GhmmError
from ghmm.evaluation import evaluate, evaluate_outputs
from ghmm.evaluation.alignment import judge_edits, word_edits
from ghmm.results import Edit, StateType, Suggestion, apply_edits
from ghmm.support.pairs import as_pairs


def reading(typed, probability=1.0, **changes):
    """A suggestion in which each `word=(replacement, confidence)` is an edit."""
    edits = tuple(
        Edit(typed.index(word), typed.index(word) + len(word), word, new, StateType.IN_WORD, confidence)
        for word, (new, confidence) in changes.items()
    )
    return Suggestion(apply_edits(typed, edits), 0.0, probability, edits, ())


class Scripted:
    def __init__(self, script):
        self.script = script

    def suggest_many(self, texts, k, workers):
        return (self.script[text][:k] for text in texts)


PAIRS = [("teh cat", "the cat"), ("colr", ["color", "colour"]), ("zorb shop", "zorb shop"), ("fine", "fine")]
CORRECTOR = Scripted(
    {
        "teh cat": [reading("teh cat", 0.9, teh=("the", 0.9)), reading("teh cat", 0.1)],
        "colr": [reading("colr", 0.6), reading("colr", 0.3, colr=("colour", 0.3))],
        "zorb shop": [reading("zorb shop", 0.6, zorb=("orb", 0.6)), reading("zorb shop", 0.4)],
        "fine": [reading("fine")],
    }
)


def test_every_measure_of_a_worked_example():
    precision, recall = (0.9 + 0.3 + 0.4 + 1) / 4, 3.5 / 4
    expected = {
        **{"rows": 4, "accuracy": 0.5, "baseline_accuracy": 0.5, "fixed": 0.5, "broken": 0.5},
        **{"words": 6, "words_fixed": 1 / 2, "words_broken": 1 / 4, "words_changed": 2 / 6},
        **{"top_1": 0.5, "top_3": 1, "top_k": 1, "k": 5, "precision": 0.5, "recall": 0.5, "in_word_f1": 0.5},
        **{"expected_f1": 2 * precision * recall / (precision + recall), "baseline_expected_f1": 0.5},
        **{"calibration_error": (0.1 + 0.6) / 2, "split_edits_needed": 0},
    }
    flat = json.loads(json.dumps(evaluate(CORRECTOR, PAIRS).to_dict()))
    assert {name: flat[name] for name in expected} == pytest.approx(expected)


def test_the_table_stands_beside_doing_nothing():
    lines = [line.split() for line in str(evaluate(CORRECTOR, PAIRS)).splitlines()]
    assert ["top-5", "100.00%", "50.00%"] in lines
    assert ["in-word", "2", "2", "1", "50.00%", "50.00%", "50.00%"] in lines


def test_plain_outputs_score_as_a_corrector_does():
    plain = evaluate_outputs(["the cat", "colr", "orb shop", "fine"], PAIRS)
    full = evaluate(CORRECTOR, PAIRS, k=1)
    assert (plain.accuracy, plain.words_broken, plain.edits) == (full.accuracy, full.words_broken, full.edits)
    assert (plain.calibration_error, plain.top_3) == (None, None)
    with pytest.raises(GhmmError, match="1 outputs for 4 pairs"):
        evaluate_outputs(["a"], PAIRS)


def test_errors_within_a_bin_cancel():
    corrector = Scripted({word: [reading(word, **{word: ("c", 0.5)})] for word in "ab"})
    assert evaluate(corrector, [("a", "c"), ("b", "b")]).calibration_error == 0


def test_case_counts_and_the_closest_answer_is_used():
    assert evaluate_outputs(["paris"], [("paris", "Paris")]).wrong_words == 1
    assert evaluate_outputs(["the colour rd"], [("the colr rd", ["a color red", "the colour red"])]).words_fixed == 0.5


@pytest.mark.parametrize(
    ("typed", "result", "types"),
    [
        ("Teh quivk vrown fox", "The quick brown fox", ["in-word"] * 3),
        ("feelingsick pau nch", "feeling sick paunch", ["split", "merge"]),
        ("teh cora lreef", "the coral reef", ["in-word", "transfer"]),
        ("wirelesskeybord mose", "wireless keyboard mouse", ["split", "in-word"]),
        ("to to go", "to go", ["other"]),
        ("same  words", "same words", []),
    ],
)
def test_neighbouring_edits_are_told_apart(typed, result, types):
    assert [edit.type for edit in sorted(word_edits(typed.split(), result.split()))] == types


def test_an_edit_is_not_blamed_for_its_neighbour():
    suggestion = reading("alot teh-bg wrold", alot=("a lot", 1.0), teh=("the", 0.8), wrold=("would", 0.3))
    assert list(judge_edits(suggestion, "a lot the-big world")) == [(1.0, True), (0.8, True), (0.3, False)]


def test_pairs_take_one_shape():
    assert as_pairs(iter([("a", "b"), ["c", ["d", "e", "d"]], ("f", {"h", "g"})])) == [
        ("a", ("b",)),
        ("c", ("d", "e")),
        ("f", ("g", "h")),
    ]


@pytest.mark.parametrize(
    ("pairs", "cause"),
    [
        ([], "no pairs"),
        ("pairs.tsv", "read_pairs"),
        (None, "must be a list"),
        (("ab", "cd"), "pair 1 must be"),
        ([("a", "b"), ("a", "b", "c")], "pair 2 must be"),
        ([{"typed": "a", "intended": "b"}], "pair 1 must be"),
        ([("a", [])], "no acceptable answer"),
        ([("a", float("nan"))], "nan, which is not a str"),
        ([(b"a", "b")], "not a str"),
    ],
)
def test_bad_pairs_are_named(pairs, cause):
    with pytest.raises(GhmmError, match=cause):
        as_pairs(pairs)


@pytest.mark.parametrize("k", [0, 1001, 2.5])
def test_k_is_checked(k):
    with pytest.raises(GhmmError, match="k must be"):
        evaluate(CORRECTOR, PAIRS, k=k)


def test_a_lenient_report_ignores_case_and_punctuation_throughout():
    pairs = [("Mens T-shrit", "men's t shirt"), ("colr", "Color!"), ("doorbell", "Doorbell"), ("zorb", "zorb.")]
    corrector = Scripted(
        {
            "Mens T-shrit": [reading("Mens T-shrit", Mens=("Men's", 0.1), shrit=("shirt", 0.9))],
            "colr": [reading("colr", 0.6), reading("colr", 0.3, colr=("color", 0.3))],
            "doorbell": [reading("doorbell", doorbell=("door bell", 0.5))],
            "zorb": [reading("zorb", zorb=("orb", 0.6))],
        }
    )
    report = evaluate(corrector, pairs, lenient=True)
    assert (report.wrong_rows, report.fixed, report.fixed_top_k) == (2, 0.5, 1.0)
    assert (report.broken_rows, report.changed_rows, report.changed) == (2, 1, 0.5)
    assert report.calibration_error == pytest.approx((0.1 + 0.5 + 0.6) / 3)
    assert evaluate(corrector, pairs).wrong_rows == 4


def test_combining_marks_are_not_punctuation():
    assert evaluate_outputs(["की"], [("का", "की")], lenient=True).fixed_rows == 1
