import pickle
import random
from dataclasses import replace

import pytest

import ghmm
import tiny
from ghmm.building.commoner_neighbours import commoner_neighbours


@pytest.fixture(scope="module", params=["en", "en-query"])
def base(request):
    return ghmm.load(request.param)


def knows(corrector, word):
    return word in corrector.model.tables.lexicon


def test_an_added_word_is_proposed_and_left_alone(base):
    mine = base.with_words(["zorblet", "recieve"])
    assert mine.correct("zorblte charger") == "zorblet charger"
    assert mine.correct("Zorbletcharger") == "Zorblet charger"
    assert mine.correct("we recieve it") == "we recieve it"
    assert base.correct("we recieve it") == "we receive it"
    assert not knows(base, "zorblet")


def test_the_big_index_is_not_rebuilt():
    base = ghmm.load()
    assert base.with_words(["zorblet"]).model.tables.lexicon.tries[0] is base.model.tables.lexicon.tries[0]


def test_a_phrase_protects_a_misspelling_only_inside_it(base):
    mine = base.with_words(["recieve zorblet"])
    assert mine.correct("recieve zorblte") == "recieve zorblet"
    assert mine.correct("we recieve it") == "we receive it"


def test_words_and_phrases_accumulate_and_survive_saving_and_pickling(tmp_path):
    mine = ghmm.load().with_words(["zorblet", "recieve zorblet"]).with_words({"quibnax": 3, "beleive quibnax": 1})
    mine.save(tmp_path / "mine.ghmm")
    for corrector in (mine, ghmm.load(tmp_path / "mine.ghmm"), pickle.loads(pickle.dumps(mine))):
        assert corrector.correct("recieve zorblet, beleive quibnax") == "recieve zorblet, beleive quibnax"
        assert corrector.correct("zorblte and quibnxa") == "zorblet and quibnax"


def test_capitals_hyphens_and_digits_are_not_lost(base):
    mine = base.with_words(["McGlorpin", "Beleive-Quibnax", "recieve X200"])
    assert mine.correct("McGlorpni") == "McGlorpin"
    assert mine.correct("beleive-quibnax, quibnxa-like") == "beleive-quibnax, quibnax-like"
    assert mine.correct("we recieve x200") == "we recieve x200"
    with pytest.warns(UserWarning, match="'200' and 1 more"):
        assert knows(base.with_words(["200", "zorblet", "+++", ""]), "zorblet")


@pytest.mark.filterwarnings("ignore:.*looks like a typo")
def test_counts_choose_between_added_words(base):
    assert base.with_words({"zorblat": 1000, "zorblot": 1}).correct("zorblt") == "zorblat"
    assert base.with_words({"zorblat": 1, "zorblot": 1000}).correct("zorblt") == "zorblot"


@pytest.mark.parametrize("words", ["zorblet", [3], {"a": -1}, {"a": float("nan")}, {"a": "2"}, {"a": 10**400}])
def test_bad_words_are_refused(words):
    with pytest.raises(ghmm.GhmmError):
        tiny.corrector().with_words(words)


def test_a_corpus_teaches_its_brands_but_not_its_typos(base):
    log = ["zorblet charger"] * 60 + ["zorblte charger"] * 4 + ["recieve mail"] * 9 + ["wirelesss mouse"]
    log += ["keyboard cover"] * 6 + ["keyboarrd cover"] * 3 + ["flashlyght lamp"] * 5
    assert base.correct("flashlyght") == "flashlight"
    mine = base.with_corpus(log)
    assert [word for word in ("zorblte", "recieve", "wirelesss", "keyboarrd") if knows(mine, word)] == []
    assert mine.correct("zorblte charger") == "zorblet charger"
    assert mine.correct("flashlyght lamp") == "flashlyght lamp"


def test_corpora_accumulate_and_their_context_counts(base):
    mine = base.with_corpus(["zorblat quibnax"] * 30).with_corpus(["zorblot glorpin"] * 30)
    mine.model.check()
    assert mine.correct("zorblt quibnax") == "zorblat quibnax"
    assert mine.correct("zorblt glorpin") == "zorblot glorpin"
    assert len(mine.model.tables.language_models) == len(base.model.tables.language_models) + 1


def test_a_corpus_of_typos_alone_changes_nothing(base):
    assert base.with_corpus(["recieve"]).with_corpus(["beleive"]).correct("we recieve it") == "we receive it"


@pytest.mark.parametrize("texts", [[], ["123"], "one text", [b"bytes"]])
def test_a_bad_corpus_is_refused(texts):
    with pytest.raises(ghmm.GhmmError):
        tiny.corrector().with_corpus(texts)


@pytest.mark.parametrize("seed", range(10))
def test_commoner_neighbours_are_those_that_a_plain_search_finds(seed):
    rng = random.Random(seed)
    uses = {tiny.random_word(rng): rng.choice([1, 2, 3, 6, 10, 30, 10**6]) for _ in range(150)}
    ratios = {word: rng.choice([3, 10]) for word in rng.sample(sorted(uses), 50)}
    expected = {
        (word, other)
        for word, ratio in ratios.items()
        for other in uses
        if tiny.distance(word, other) == 1 and uses[other] >= ratio * uses[word]
    }
    least_uses = {word: ratio * uses[word] for word, ratio in ratios.items()}
    assert set(commoner_neighbours(least_uses, uses, limit=100)) == expected != set()
    for word, commonest in commoner_neighbours(least_uses, uses):
        assert uses[commonest] == max(uses[other] for typo, other in expected if typo == word)


def test_a_word_may_be_too_long_for_a_token_when_typed_without_accents():
    word = "grün" * 15
    assert knows(tiny.corrector().with_words([word]), word)


def test_a_model_can_be_saved_after_barring_a_vocabulary_with_the_sentence_boundary(tmp_path):
    tiny.corrector().without_words(["</s>", "ferry"]).save(tmp_path / "model")
    assert ghmm.load(tmp_path / "model").correct("the frery") != "the ferry"


def test_a_listed_word_may_hold_an_inner_sign():
    catalan = ghmm.Corrector(replace(tiny.model(), text_rules={"inner_signs": "·"}))
    assert catalan.with_words(["col·legi"]).correct("col·leig") == "col·legi"
