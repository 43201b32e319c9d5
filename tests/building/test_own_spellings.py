"""The user's spelling is the answer, and unwanted words are not."""

import pickle
import warnings
from collections import Counter

import pytest

import ghmm
import tiny
from ghmm.building.authority import with_claims
from ghmm.building.own_spellings import OwnSpellings
from ghmm.lm.spellings import Spellings
from ghmm.model.sources import Claims
from ghmm.results import apply_edits
from ghmm.toolkit import TextRules
from ghmm_catalogue.spellings import agreed_forms

WORDS = ["jägermeister", "k-cup", "smörgås", "o'cedar", "micro-usb", "dcd-771c2", "xps13", "we'll", "straße"]


@pytest.fixture(scope="module")
def english():
    return ghmm.load("en-query")


@pytest.fixture(scope="module")
def shop(english):
    return english.with_words(WORDS)


@pytest.mark.parametrize(
    ("typed", "written"),
    [
        ("jaegermeister glass", "jägermeister glass"),
        ("Jagermeister Glass", "Jägermeister Glass"),
        ("jagermiester", "jägermeister"),
        ("smorgas, smoergaas", "smörgås, smörgås"),
        ("strasse", "straße"),
        ("KCUP holdre", "K-CUP holder"),
        ("k cup holder", "k-cup holder"),
        ("ocedar mop", "o'cedar mop"),
        ("micorusb cable", "micro-usb cable"),
        ("dcd771c2 drill", "dcd-771c2 drill"),
        ("DCD 771 C2", "DCD-771C2"),
        ("(dcd-771-c2)", "(dcd-771c2)"),
        ("xps 13 and xps-13", "xps13 and xps13"),
    ],
)
def test_other_ways_of_typing_give_the_listed_form(shop, typed, written):
    best = shop.suggest(typed)[0]
    assert shop.correct(typed) == best.text == apply_edits(typed, best.edits) == written
    assert best.unknown == ()


@pytest.mark.parametrize(
    "text",
    [
        "dcd-771c3",
        "dcd771c",
        "xps 135",
        "a-dcd771c2",
        "dcd771c2.pdf",
        "#kcup",
        "example.org/kcup",
        "K-Cup",
        "well done",
    ],
)
def test_other_codes_links_and_everyday_words_stay(shop, text):
    assert shop.correct(text) == text


def test_spellings_are_saved_and_add_up(tmp_path):
    corrector = tiny.corrector().with_words(["k-cup"]).with_words(["żur"])
    corrector.save(tmp_path / "model")
    for copy in (ghmm.load(tmp_path / "model"), pickle.loads(pickle.dumps(corrector))):
        assert list(copy.correct_many(["the kcup", "the zur"])) == ["the k-cup", "the żur"]


def test_running_text_sets_a_spelling_only_where_it_is_consistent(english):
    titles = ["Quick-Set 18-Volt ZX-400b"] * 9 + [
        "quickset",
        "door-bell doorbell",
        "30å 30å 1-2in ab-12-3 ab-1-23 size-10",
    ]
    model = english.model
    own = OwnSpellings(Counter(titles), TextRules(), model.tables.lexicon)
    spellings = Spellings.of(agreed_forms(own, Counter(map(str.lower, titles)), model.tables.lexicon, typos=()))
    corrector = ghmm.Corrector(with_claims(model, model, "catalogue", Claims(spellings=spellings)))
    assert list(corrector.correct_many(["quickset 18volt", "zx 400b"])) == ["quick-set 18-volt", "zx-400b"]
    unchanged = ["quick set", "18 volt", "doorbell", "30a", "12in", "ab123", "ab-1-23", "size 10"]
    assert list(corrector.correct_many(unchanged)) == unchanged


def test_unwanted_words_are_never_proposed():
    plain = tiny.corrector().with_words(["k-cup"])
    corrector = plain.without_words(["Ferry", "k-cup", "zorblet"])
    assert plain.correct("the frery") == "the ferry"
    for later in (corrector, corrector.with_corpus(["the ferry", "a zorblet"] * 50)):
        readings = [one.text for text in ("the frery", "the fer ry", "a zorb let") for one in later.suggest(text, 50)]
        assert not {"the ferry", "a zorblet"} & set(readings)
    assert list(corrector.correct_many(["the ferry", "the kcup"])) == ["the ferry", "the kcup"]
    assert corrector.with_words(["ferry"]).correct("the frery") == "the ferry"
    with pytest.raises(ghmm.GhmmError, match="only single words"):
        plain.without_words(["the ferry"])


def test_a_listed_typo_of_a_far_commoner_entry_is_warned_of():
    with pytest.warns(UserWarning, match="'zorblte' looks like a typo of the far commoner 'zorblet'"):
        tiny.corrector().with_words({"zorblet case": 4000, "zorblte case": 3, "quibnax": 2})
    with warnings.catch_warnings(action="error"):
        tiny.corrector().with_words({"zorblet": 4000, "zorblat": 900, "quibnax": 2, "wf-1000xm5": 1})


@pytest.mark.parametrize("text", ["rabbit coop", "who hires cleaners", "a rose bush", "to redress a wrong"])
def test_a_catalogue_does_not_respell_a_word_in_its_own_right(english, text):
    titles = ["Co-op Card Game", "Hi-Res Camera", "Rosé Wine", "Re-Dress Kit", "Blue T-Shirt"]
    assert list(english.with_catalogue(titles).correct_many([text, "tshirt"])) == [text, "t-shirt"]


def test_a_word_that_the_weights_split_is_written_as_in_the_catalogue(english):
    shop = english.with_catalogue(["Hi-Res Camera"])
    readings = [one.text for one in shop.with_typo_rate(0.5).suggest("hires camera", 10)]
    assert "hi-res camera" in readings and "hi res camera" not in readings
    assert english.with_words(["hi-res"]).correct("who hires cleaners") == "who hi-res cleaners"


def test_a_form_that_the_catalogue_mostly_writes_with_spaces_is_no_rule(english):
    titles = [f"Zorvath {number} in. x 80 in. Door" for number in range(20, 40)]
    shop = english.with_catalogue([*titles, "Zorvath 24-in Door", "Zorvath Door x80in", "Zorvath ZX-1820 Lock"])
    assert shop.correct("door x 80 in") == "door x 80 in"
    assert "-" not in shop.correct("24in door")
    assert shop.correct("zx 1820 lock") == "zx-1820 lock"
