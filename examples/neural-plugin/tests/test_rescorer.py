import ghmm_neural
import pytest
from ghmm_neural.places import find_places

import ghmm
from ghmm import Edit, StateType, Suggestion
from ghmm.results import apply_edits
from ghmm.testing import check_plugin

TYPED = "One.\nTeh big cat sta on a ma t, all day long."


def reading(probability, *changes):
    spans = [(TYPED.index(typed), typed, replacement) for typed, replacement in (("Teh", "These"), *changes)]
    edits = tuple(Edit(start, start + len(typed), typed, new, StateType.IN_WORD, 0.5) for start, typed, new in spans)
    return Suggestion(apply_edits(TYPED, edits), 0.0, probability, edits, ())


READINGS = [
    reading(0.5, ("sta", "sat"), ("ma t", "mat")),
    reading(0.25, ("sta", "stays"), ("ma t", "mat")),
    reading(0.125, ("sta", "sat"), ("ma", "map")),
    reading(0.001, ("ma t", "mat")),
    reading(0.0005, ("sta", "stays"), ("ma", "map")),
]


def test_places_are_where_readings_differ_and_windows_keep_to_their_line():
    verb, noun = find_places(READINGS)
    assert verb.odds == {"sat": 1, "stays": 0.5, "sta": 0.002}
    assert noun.variants == ["mat", "mat", "map t", "mat", "map t"]
    assert verb.window("stays", words_before=9, words_after=3) == "These big cat stays on a mat,"
    assert noun.window("map t", words_before=3, words_after=2) == "sat on a map t, all"


def test_a_reading_sums_its_likely_variants_with_a_floor(tiny_model, monkeypatch):
    rescorer = ghmm_neural.Neural(str(tiny_model), min_odds=0.01, max_gap=5)
    asked = []
    monkeypatch.setattr(
        rescorer._language_model, "compare", lambda groups: asked.extend(groups) or [[-4, -1], [-2, -30]]
    )
    assert rescorer.rescore([READINGS]) == [[0, 3, -5, 0, -2]]
    assert [len(group) for group in asked] == [2, 2]


def test_two_fixes_that_are_both_far_ahead_of_the_best_reading_stay_apart(tiny_model, monkeypatch):
    rescorer = ghmm_neural.Neural(str(tiny_model), min_odds=0.0, max_gap=5)
    monkeypatch.setattr(rescorer._language_model, "compare", lambda groups: [[-40, -1, -3], [0, 0]])
    assert rescorer.rescore([READINGS]) == [[0, 5, 0, 3, 5]]


def test_the_plugin_conforms(tiny_model):
    settings = {"neural": {"model": str(tiny_model), "min_odds": 0.0}}
    assert check_plugin(ghmm_neural, settings=settings, texts=["TEH QUIVK FOX \ud800", "a" * 300 + " teh"]) is None


@pytest.mark.parametrize("setting", [{"words_after": 10**9}, {"max_variants": 10**9}, {"min_odds": -1.0}])
def test_settings_are_bounded(tiny_model, setting):
    with pytest.raises(ghmm.GhmmError, match="must be from"):
        ghmm.load(plugins=[ghmm_neural]).with_rescorer("neural", model=str(tiny_model), **setting)


def test_the_real_model_knows_what_a_sentence_is_about(real_model, tmp_path):
    corrector = ghmm.load(plugins=[ghmm_neural]).with_rescorer("neural", model=real_model)
    corrector.save(tmp_path / "neural.ghmm")
    texts = ["The sailors climbed to the top of the masr.", "The priest said the Sunday morning masr."]
    saved = ghmm.load(tmp_path / "neural.ghmm", plugins=[ghmm_neural])
    assert [text.split()[-1] for text in saved.correct_many(texts)] == ["mast.", "mass."]
