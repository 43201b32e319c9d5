import ghmm_neural
import pytest
from ghmm_neural.places import find_places

import ghmm
from ghmm import Edit, StateType, Suggestion
from ghmm.results import apply_edits
from ghmm.testing import check_plugin
from ghmm.toolkit import Lexicon, Tables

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


@pytest.fixture
def rescored(tiny_model, monkeypatch):
    """What the rescorer makes of `READINGS` if the language model gives these log probabilities."""

    def rescore(log_probs, readings=READINGS, **settings):
        rescorer = ghmm_neural.Neural(str(tiny_model), **{"frequency_discount": 0, "max_gap": 5} | settings)
        words = {"</s>": -1, "sat": -6, "stays": -10, "mat": -12, "map": -7, "t": -5}
        rescorer.bind(Tables(Lexicon.build(list(words), list(words.values()), [0] * len(words), -9), {}))
        monkeypatch.setattr(rescorer._language_model, "compare", lambda groups: log_probs)
        return rescorer.rescore([readings])[0]

    return rescore


def test_a_reading_sums_its_likely_variants_with_a_floor(rescored):
    assert rescored([[-4, -1], [-2, -30]]) == [0, 3, -5, 0, -2]


def test_what_was_typed_has_a_higher_floor(rescored):
    assert rescored([[-1, -40, -40], [0, 0]], min_odds=0.0, max_typed_gap=2) == [0, -5, 0, -2, -5]


def test_frequency_is_discounted(rescored):
    assert rescored([[0, 0], [0, 0]], frequency_discount=0.5) == [0, 2, 0, 0, 2]


@pytest.mark.parametrize(
    ("before", "typed", "gain"), [("I met ", "Jon", 0), ("I met ", "jon", 3), ('Go. "', "Jon", 3), ("I MET ", "JON", 3)]
)
def test_a_name_is_never_marked_down(rescored, before, typed, gain):
    edit = Edit(len(before), len(before) + 3, typed, "John", StateType.IN_WORD, 0.5)
    readings = [Suggestion(before + typed, 0.0, 0.5, (), ()), Suggestion(before + "John", 0.0, 0.5, (edit,), ())]
    assert rescored([[-20, -1]], readings) == [0, gain]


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
