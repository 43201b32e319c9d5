"""Words typed on the keyboard layout of another script."""

from dataclasses import replace

import pytest

import ghmm
import tiny
from ghmm.testing import check_generator
from ghmm.toolkit import Component, Model, Tables
from ghmm_candidates.other_layout import KEYS, OtherLayout


def in_russian_layout(text):
    return text.translate(str.maketrans(KEYS["qwerty"], KEYS["йцукен"]))


@pytest.fixture(scope="module")
def english():
    return ghmm.load("en-query").with_generator("layout", keep=["руку"])


@pytest.mark.parametrize("meant", ["printer", "coffee table", "how to cook rice", "tv stand", "wait here"])
def test_english_typed_on_a_russian_layout(english, meant):
    assert english.correct(in_russian_layout(meant)) == meant


def test_case_and_other_words_survive(english):
    assert english.correct("hdmi " + in_russian_layout("adapter").title()) == "hdmi Adapter"


@pytest.mark.parametrize(
    "text", ["казань flights", "мы", "руку", "еще один внук приехал", "#" + in_russian_layout("tag")]
)
def test_real_words_of_the_other_script_stay(english, text):
    assert english.correct(text) == text


def test_russian_typed_on_an_english_layout():
    lexicon = tiny.lexicon_of({"хорошо": -7, "знаю": -7, "любовь": -8, "дом": -7, "купить": -8})
    settings = {"typed": "qwerty", "intended": "йцукен"}
    model = Model(Tables(lexicon, {}), (Component("layout", settings),))
    russian = ghmm.Corrector(replace(model, text_rules={"layout_signs": "[];',."}))
    typed = ["regbnm ljv", "[jhjij pyf.", "k.,jdm", "купить samsung", "ljv."]
    assert list(russian.correct_many(typed)) == ["купить дом", "хорошо знаю", "любовь", "купить samsung", "дом."]


def test_real_words_are_those_likelier_meant_than_mistyped():
    lexicon = tiny.lexicon_of({"here": -7, "dyer": -14, "cat": -9})
    log_probs = {"руку": -9.0, "внук": -11.0, "сфе": -19.0, "дом": -7.0}
    assert OtherLayout().real_words(lexicon, log_probs) == ["руку", "внук"]


def test_it_conforms_and_refuses_two_layouts_of_one_script():
    check_generator(OtherLayout, texts=[in_russian_layout("yellow boat")], corrector=tiny.corrector(), name="layout")
    with pytest.raises(ghmm.GhmmError, match="different scripts"):
        OtherLayout("qwerty", "qwerty")
