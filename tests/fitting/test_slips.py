import pickle
import random
from dataclasses import replace

import numpy as np
import pytest

import ghmm
import tiny
from ghmm.fitting import tuning
from ghmm.fitting.aligning import word_pairs
from ghmm.fitting.held_out_ngrams import without_answers
from ghmm.fitting.slip_learning import fold_of, learned_slips
from ghmm.fitting.text_rules import text_rules_for
from ghmm.support.pairs import as_pairs
from ghmm.text.tokens import Tokenizer
from ghmm_errors.slips import SlipCounts, Slips

pytestmark = pytest.mark.filterwarnings("ignore:no candidates")

_WORDS = """summer family number market member moment woman simple animal common problem system village little yellow
people table early letter silver hotel school house other night mother child father machine method"""
WORDS = _WORDS.split()
FRAMES = ("the {} was there", "we saw a {} today")


def misread(confusions):
    """Pairs in which every word that can have one of the confusions has them, and as many that are right."""
    table = str.maketrans(confusions)
    right = [frame.format(word) for word in WORDS for frame in FRAMES]
    wrong = [frame.format(word.translate(table)) for word in WORDS for frame in FRAMES]
    return [*zip(wrong, right, strict=True), *zip(right, right, strict=True)]


def rules_of(corrector):
    return {slip[:2]: slip.seen for slip in corrector.slips}


def tuned(corrector, pairs, **options):
    return ghmm.Corrector(tuning.tune(corrector._engine, as_pairs(pairs), "perceptron", {"epochs": 2}, **options).model)


@pytest.fixture(scope="module")
def scanned():
    return tuned(ghmm.load(), misread({"m": "rn", "h": "li"}))


@pytest.mark.parametrize(
    ("typed", "answers", "wanted"),
    [
        ("Tlie rnan is here.", ["The man is here."], [("tlie", "the"), ("rnan", "man")]),
        (
            "tookplace in tbe ha ll",
            ["took place in the hall"],
            [("tookplace", "took place"), ("tbe", "the"), ("ha ll", "hall")],
        ),
        ("a rnap", ["one cap", "a map"], [("rnap", "map")]),
        ("a cheap sofa", ["a cheap couch"], []),
        ("page l2", ["page 12"], []),
        ("x cat", ["cat"], []),
        ("Cat, dog", ["cat dog"], []),
    ],
)
def test_words_are_aligned(typed, answers, wanted):
    assert word_pairs(Tokenizer(), typed, answers) == wanted


def test_a_rules_probability_is_its_discounted_share():
    slips = Slips(**SlipCounts.of({("rnan", "man"): 2, ("surn", "sum"): 1, ("mop", "map"): 2}).settings())
    assert slips.log_probs(["tearn"], ["team"]) == pytest.approx([np.log((3 - 0.9) / (5 + 5))])


def test_slips_fix_words_that_no_pair_holds_and_survive_saving(scanned, tmp_path):
    typed, meant = "the rnaxirnurn lieiglit", "the maximum height"
    assert ghmm.load().correct(typed) != meant
    scanned.save(tmp_path / "scanned.ghmm")
    for corrector in (scanned, ghmm.load(tmp_path / "scanned.ghmm"), pickle.loads(pickle.dumps(scanned))):
        assert corrector.correct(typed) == meant
        assert corrector.correct("we turn the corner of the modern barn") == "we turn the corner of the modern barn"
        assert rules_of(corrector)["m", "rn"] == 2 * " ".join(WORDS).replace("mm", "").count("m")


@pytest.mark.parametrize(("sign", "letter", "meant"), [("1", "l", "a parallel valley"), ("^", "e", "the green street")])
def test_digits_and_stray_marks_are_learned_even_by_a_model_that_protected_them(sign, letter, meant):
    start = ghmm.Corrector(replace(ghmm.load().model, text_rules={}))
    typed = meant[:3] + meant[3:].replace(letter, sign, 1)
    assert start.correct(typed) == typed
    assert tuned(start, misread({letter: sign})).correct(typed) == meant


def test_tuning_again_keeps_the_slips_adds_new_ones_and_counts_no_pair_twice(scanned):
    pairs = misread({"m": "rn", "h": "li"})[:30] + misread({"o": "ci"})[:60]
    rules = rules_of(tuned(scanned, pairs))
    assert rules["m", "rn"] == rules_of(scanned)["m", "rn"]
    assert ("o", "ci") in rules
    assert rules_of(tuned(scanned, [("a cat", "a cat")])) == rules_of(scanned)


def test_slips_can_be_turned_off_and_ordinary_typos_teach_none():
    english = ghmm.load()
    off = tuned(english, misread({"m": "r~n"})[:30], slips=False)
    assert (rules_of(off), off.model.text_rules) == ({}, english.model.text_rules)
    assert not rules_of(tuned(english, [(word[:2] + word[3:], word) for word in WORDS]))


def test_no_pair_is_scored_with_slips_that_were_learned_from_it(monkeypatch):
    pairs = [*misread({"m": "rn"})[:24], ("zzea zzlow", "sea slow")]
    knows_it = {}

    def spy(engine, some, share, real=tuning.Examples):
        for typed, _ in some:
            knows_it[fold_of(typed)] = ("s", "zz") in [
                slip[:2] for slip in learned_slips(engine.model, engine.registry)
            ]
        return real(engine, some, share)

    monkeypatch.setattr(tuning, "Examples", spy)
    assert ("s", "zz") in rules_of(tuned(ghmm.load(), pairs))
    assert knows_it == {fold: fold != fold_of("zzea zzlow") for fold in range(4)}


def test_text_rules_follow_what_the_answers_repair():
    pairs = [(f"a {word[:2]}{gap}{word[2:]}", f"a {word}") for word in WORDS[:3] for gap in ("~", "- ", ". ", "/")]
    pairs += [(f"{word}/shop",) * 2 for word in WORDS] + [("a mar*ket", "a market")]
    wanted = {"stray_marks": "|~", "spaced_hyphens": True, "misread_hyphens": "."}
    pairs += [(f"A ,{word} is* [here", f"A {word} is [here") for word in WORDS[:3]] + [("red shoes?", "red shoes")]
    pairs += [(f"{word}?", word) for word in WORDS]
    wanted |= {"leading_marks": ",", "trailing_marks": "*"}
    assert text_rules_for(replace(tiny.model(), text_rules={"stray_marks": "|"}), as_pairs(pairs)) == wanted


def test_a_corpus_of_the_answers_is_held_out_and_another_corpus_is_not():
    chance = random.Random(0)
    answers, others = ([" ".join(chance.choices(WORDS, k=12)) for _ in range(60)] for _ in range(2))
    engine = tiny.corrector().with_words(WORDS).with_corpus(answers)._engine
    assert without_answers(engine, others) is engine.model.tables
    before, after = (t.language_models["corpus"] for t in (engine.model.tables, without_answers(engine, answers)))
    assert len(before.trigrams.entries) - len(after.trigrams.entries) > 500
    assert 0 < len(after.bigrams.entries) < len(before.bigrams.entries)


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"counts": [2.0]}, "two sides"),
        ({"counts": [np.nan, 2]}, "count must be"),
        ({"chances": [-9, 2]}, "chances"),
        ({"offsets": [0, 5, 6, 7, 8]}, "up to 4 characters"),
    ],
)
def test_damaged_settings_are_refused(change, fault):
    settings = {"offsets": [0, 2, 4, 6, 8], "letters": [*b"abcdefgh"], "counts": [2, 2], "chances": [3, 3]}
    tiny.corrector().with_error_model("slips", **settings)
    with pytest.raises(ghmm.GhmmError, match=fault):
        tiny.corrector().with_error_model("slips", **settings | change)
