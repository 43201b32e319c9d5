from functools import cache

import pytest

import ghmm
import guaranteed

load = cache(ghmm.load)


@pytest.fixture(scope="module", autouse=True)
def short_lists(shorten_lists):
    shorten_lists(7_000)


@pytest.mark.parametrize(
    ("code", "typed", "meant"),
    [
        ("de", "wir muessen zurueck", "wir müssen zurück"),
        ("de", "Die Brucke ist schon alt.", "Die Brücke ist schon alt."),
        ("de", "Gartenstuhl", "Gartenstuhl"),
        ("de", "ein gartentisch", "ein gartentisch"),
        ("de", "GROSSE FÜSSE", "GROSSE FÜSSE"),
        ("de", "Das ist eine gute wohnnug.", "Das ist eine gute Wohnung."),
        ("es", "tambien hay informacion", "también hay información"),
        ("es", "esta casa está bien", "esta casa está bien"),
        ("fr", "Qu'il s'occupe de l'enfant.", "Qu'il s'occupe de l'enfant."),
        ("fr", "l'histiore d'une ecole", "l'histoire d'une école"),
        ("fr", "du pain ou du lait", "du pain ou du lait"),
        ("fa", "او کار می\u200cکنذ", "او کار می\u200cکند"),
        ("fa", "او کار می\u200cکند", "او کار می\u200cکند"),
        ("tr", "bunun dogru oldugunu biliyorum", "bunun doğru olduğunu biliyorum"),
        ("tr", "İNSANLAR IŞIK", "İNSANLAR IŞIK"),
        ("tr", "İngiltre'de", "İngiltere'de"),
        ("tr", "ÜNİVERSTE", "ÜNİVERSİTE"),
        ("ru", "rjvgm.nth", "компьютер"),
        ("ru", "купить samsung еще", "купить samsung еще"),
    ],
)
def test_kinds(code, typed, meant):
    assert load(code).correct(typed) == meant


def test_a_listed_form_without_its_accent_is_no_word():
    lexicon = load("es").model.tables.lexicon
    assert lexicon.ids(["tambien"])[0] > 0
    assert [word in lexicon for word in ("tambien", "también", "esta", "está")] == [False, True, True, True]


def test_a_corpus_and_a_dictionary_add_their_words(tmp_path):
    (tmp_path / "shop.aff").write_text("SET UTF-8\nSFX S Y 1\nSFX S 0 en .\n", encoding="utf-8")
    (tmp_path / "shop.dic").write_text("1\nQuorbelung/S\n", encoding="utf-8")
    corpus = ["Der Zirblat steht im Garten."] * 5
    ghmm.train(corpus, language="de", dictionary=tmp_path / "shop.dic").save(tmp_path / "de.ghmm")
    corrector = ghmm.load(tmp_path / "de.ghmm")
    assert corrector.correct("der zirbalt steht im garten") == "der zirblat steht im garten"
    assert corrector.correct("die quorbleungen der kindre") == "die quorbelungen der kinder"
    assert list(corrector.model.tables.language_models) == ["main"]


def test_a_language_can_be_taught_like_english():
    german = load("de")
    assert german.with_words(["zirblat"]).correct("der zirbalt") == "der zirblat"
    assert german.with_corpus(["der zirblat"] * 9).correct("der zirbalt") == "der zirblat"
    assert german.with_catalogue(["Zirblat Tisch"] * 9).correct("zirbalt tisch") == "zirblat tisch"
    assert german.tune([("die kindre", "die kinder")] * 5).correct("die kindre") == "die kinder"


def test_a_dictionary_needs_a_language_that_takes_one(tmp_path):
    with pytest.raises(ghmm.GhmmError, match="needs a language"):
        ghmm.train(["some text"], dictionary=tmp_path / "x.dic")
    (tmp_path / "words.aff").write_text("SET UTF-8\n")
    (tmp_path / "words.dic").write_text("1\nzirblat\n")
    with pytest.raises(ghmm.GhmmError, match=r"'en'.*dictionary"):
        ghmm.train(language="en", dictionary=tmp_path / "words.dic")
    with pytest.raises(ghmm.GhmmError, match=r"x\.(dic|aff)"):
        ghmm.train(language="de", dictionary=tmp_path / "x.dic")


@pytest.mark.parametrize("code", ["de", "fr", "ru", "tr"])
def test_the_guarantees_hold(code):
    guaranteed.check(load(code), count=40)


def test_a_run_of_english_is_left_alone():
    text = "Er sagte there were some good people with whom they would never work und lachte."
    assert load("de").correct(text) == text
