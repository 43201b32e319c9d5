"""A stranger's package can stand in for a built-in one, and no built-in one is needed by the rest in silence."""

import json
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

import ghmm
import tiny
from ghmm.testing import check_plugin
from ghmm.toolkit import Component, Taught
from plugin_helpers import component, plugin

PACKAGES = sorted(path.parent.name for path in (Path(__file__).parents[2] / "plugins").glob("*/__init__.py"))


class Sold:
    def __init__(self, words=()):
        self.words, self.weights = set(words), {"sold": 2.0}

    def emission(self, state):
        return state.text in self.words


class SoldBuilder:
    def __init__(self, log_prob: float = -9.0):
        self.log_prob = log_prob

    def add_catalogue(self, teaching, texts):
        words = sorted({word for text in texts for word in text.lower().split()})
        tables = teaching.model.tables
        lexicon = tables.lexicon.extended(words, [self.log_prob] * len(words))
        model = replace(teaching.model, tables=replace(tables, lexicon=lexicon))
        return Taught(model.with_components(features=Component("sold", {"words": words})), uses=dict.fromkeys(words, 1))

    def without_catalogue(self, model):
        return replace(model, features=tuple(feature for feature in model.features if feature.name != "sold"))


class SoldPlugin:
    @ghmm.hookimpl
    def ghmm_features(self):
        return {"sold": Sold}

    @ghmm.hookimpl
    def ghmm_catalogue_builders(self):
        return {"sold": SoldBuilder}


def test_a_strangers_builder_gets_its_place_in_the_order_of_authority(tmp_path):
    check_plugin(SoldPlugin(), corrector=tiny.corrector())
    base = ghmm.Corrector(tiny.model(), [SoldPlugin()]).without_words(["nimbrel"])
    shop = base.with_catalogue(["Zorvath Boat", "Nimbrel Lamp"], builder="sold", log_prob=-8.0)
    assert list(shop.correct_many(["zorvth boat", "nimbrl"])) == ["zorvath boat", "nimbrl"]
    shop.save(tmp_path / "shop.ghmm")
    later = ghmm.load(tmp_path / "shop.ghmm", [SoldPlugin()]).with_catalogue(["Plumbrix Hose"], replace=True)
    assert list(later.correct_many(["zorvth", "plumbrx"])) == ["zorvth", "plumbrix"]
    assert "sold" not in later.weights
    with pytest.raises(ghmm.GhmmError, match=r"'sold' of plugin 'SoldPlugin' has no `add_log"):
        base.with_catalogue(["Zorvath Boat"], ["zorvth"], builder="sold")


@pytest.mark.parametrize(("result", "fault"), [(None, "not a Taught"), (Taught("model"), "not a Model")])
def test_a_faulty_builder_is_named(result, fault):
    faulty = plugin("catalogue builder", {"thing": component(add_catalogue=lambda teaching, texts: result)})
    with pytest.raises(ghmm.GhmmError, match=f"'thing' of plugin 'acme' gave .* {fault}"):
        ghmm.Corrector(tiny.model(), [faulty]).with_catalogue(["boat"], builder="thing")


def test_a_strangers_transcription_is_a_way_to_type_a_listed_word():
    runes = plugin("transcription", {"eng": component(transcribe=lambda word: word.replace("ŋ", "ng"))})
    assert ghmm.Corrector(tiny.model(), [runes]).with_words(["zorviŋ"]).correct("zorving") == "zorviŋ"


WITHOUT_PACKAGE = """
import json, sys, warnings
sys.modules[sys.argv[1]] = None
warnings.simplefilter("ignore")
import ghmm
PAIRS = [("the frery", "the ferry")]
uses = {
    "correct": lambda: ghmm.load(sys.argv[2]).correct("the frery"),
    "english": lambda: ghmm.load("en-query").correct("teh"),
    "words": lambda: ghmm.load(sys.argv[2]).with_words(["kärcher"]).correct("karcher"),
    "catalogue": lambda: ghmm.load(sys.argv[2]).with_catalogue(["Zorvath Boat"]).correct("zorvth"),
    "tune": lambda: ghmm.load(sys.argv[2]).tune(PAIRS),
    "train": lambda: ghmm.train(["the ferry leaves"]),
    "document": lambda: ghmm.load(sys.argv[2]).correct_document("the frery", "markdown"),
}
errors = {}
for name, use in uses.items():
    try:
        use()
    except ghmm.GhmmError as error:
        errors[name] = str(error)
print(json.dumps(errors))
"""
NEEDED_BY = {
    "ghmm_catalogue": {"catalogue"},
    "ghmm_english": {"english"},
    "ghmm_formats": {"document"},
    "ghmm_languages": {"train"},
    "ghmm_learners": {"tune"},
    "ghmm_letters": set(),
    "ghmm_lookalikes": {"english", "train"},
}


@pytest.mark.parametrize("package", PACKAGES)
def test_without_one_package_the_rest_works_or_says_what_is_lacking(package, tmp_path):
    tiny.corrector().save(tmp_path / "tiny.ghmm")
    command = [sys.executable, "-c", WITHOUT_PACKAGE, package, str(tmp_path / "tiny.ghmm")]
    errors = json.loads(subprocess.run(command, capture_output=True, text=True, check=True).stdout)
    assert all(package in error for error in errors.values()), errors
    if package in NEEDED_BY:
        assert set(errors) == NEEDED_BY[package]
