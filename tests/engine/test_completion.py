"""`complete` finishes the last word, and treats the others as `suggest` does."""

import pytest

import ghmm
import tiny
from ghmm.results import apply_edits


@pytest.mark.parametrize(
    ("typed", "completed"),
    [
        ("the lightho", "the lighthouse"),
        ("the frery leaves the hrabo", "the ferry leaves the harbour"),
        ("Stormy Wea", "Stormy Weather"),
        ("THE FROZEN PO", "THE FROZEN POND"),
        ("y", "yellow"),
        ("the garden", "the garden"),
    ],
)
def test_the_last_word_is_finished(typed, completed):
    readings = tiny.corrector().complete(typed, k=4)
    assert readings[0].text == apply_edits(typed, readings[0].edits) == completed
    assert len({reading.text for reading in readings}) == len(readings) <= 4
    assert sum(reading.probability for reading in readings) <= 1 + 1e-6


@pytest.mark.parametrize("text", ["the lightho ", "the lightho.", "the lightho\n", "", " ", "room 10", "a@lightho"])
def test_without_an_unfinished_word_it_is_suggest(text):
    assert tiny.corrector().complete(text) == tiny.corrector().suggest(text)


def test_a_barred_word_is_never_offered():
    shop = tiny.corrector().with_catalogue(["Lighthouse Lamp"] * 3)
    for corrector in (tiny.corrector(), shop):
        assert corrector.complete("lightho")[0].text == "lighthouse"
        readings = corrector.without_words(["lighthouse"]).complete("lightho", k=50)
        assert not any("lighthouse" in reading.text for reading in readings)


def test_a_listed_word_is_finished_but_not_respelled():
    corrector = tiny.corrector().with_words(["ligh", "hrabo", "t-shirt"])
    assert "lighthouse" in [reading.text for reading in corrector.complete("ligh")]
    assert [reading.text for reading in corrector.complete("hrabo")] == ["hrabo"]
    assert corrector.complete("tshi")[0].text == "t-shirt"


def test_the_catalogue_and_the_log_rank():
    titles = ["Zorvath Cordless Drill", "Zorvath Cordless Dryer", "Steel Drawer Handle", "Memory Foam Mattress"]
    english = ghmm.load("en-query")
    shop = english.with_catalogue(titles)
    assert shop.complete("zo")[0].text == "zorvath" != english.complete("zo")[0].text
    assert shop.complete("memory foam matre")[0].text == "memory foam mattress"
    assert shop.complete("steel dr")[0].text == "steel drawer"
    assert "drawer handle" in [reading.text for reading in shop.complete("drawerhan")]
    for word in ("drill", "dryer"):
        logged = english.with_catalogue(["Zorvath Drill", "Zorvath Dryer"], queries={f"zorvath {word}": 500})
        assert logged.complete("zorvath dr")[0].text == f"zorvath {word}"


def test_many_readings():
    assert len(ghmm.load("en-query").complete("s", k=40)) == 40


def test_a_faulty_generator_is_named():
    class Wrong:
        def candidates(self, typed):
            return []

        def completions(self, typed, *limits):
            return [10**8]

        @ghmm.hookimpl
        def ghmm_candidate_generators(self):
            return {"wrong": Wrong}

    with pytest.raises(ghmm.GhmmError, match=r"generator 'wrong'.*ids of the lexicon"):
        ghmm.Corrector(tiny.model(), [Wrong()]).with_generator("wrong").complete("li")
