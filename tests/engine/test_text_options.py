"""A text's options hold for that text, as they would in a corrector made for it, and for no other."""

import math

import pytest

import tiny
from ghmm.corrector import engine_of
from ghmm.engine.batching import correct_batch, suggest_batch
from ghmm.engine.text_options import TextOptions

TEXTS = [tiny.mistyped(seed) for seed in range(12)]
RATES = [None, 0.0001, "auto", 0.4] * 3


@pytest.mark.parametrize("own_rate", [None, "auto", 0.1])
def test_each_text_has_its_own_typo_rate(own_rate):
    corrector = tiny.corrector().with_typo_rate(own_rate)
    found = suggest_batch(engine_of(corrector), 3, TEXTS, [TextOptions(typo_rate=rate) for rate in RATES])
    for text, rate, readings in zip(TEXTS, RATES, found, strict=True):
        alone = corrector.with_typo_rate(own_rate if rate is None else rate).suggest(text, 3)
        assert {one.text: one.score for one in readings} == pytest.approx({one.text: one.score for one in alone})


def test_a_rate_for_each_kind():
    options = [TextOptions(), TextOptions(typo_rate={"non-word": 0.2}), TextOptions(typo_rate={"split": 0.2})]
    found = suggest_batch(engine_of(tiny.corrector()), 1, ["the leter"] * 3, options)
    plain, bolder, unrelated = (best.score for (best,) in found)
    assert bolder - plain == pytest.approx(math.log(0.2 / 0.8) - math.log(0.02 / 0.98))
    assert unrelated == pytest.approx(plain)


def test_kept_words_are_neither_corrected_nor_respelled():
    engine = engine_of(tiny.corrector().with_words(["t-shirt"]))
    text = "The Frery leaves the harbuor, tshirt"
    options = [TextOptions(keep=frozenset(["frery", "red TSHIRT"])), TextOptions()]
    assert correct_batch(engine, 0, [text, text], options) == [
        "The Frery leaves the harbour, tshirt",
        "The Ferry leaves the harbour, t-shirt",
    ]


def test_options_follow_a_long_text_into_its_pieces():
    texts = ["the frery\n" * 1500, "the frery"]
    found = correct_batch(
        engine_of(tiny.corrector()), 0, texts, [TextOptions(keep=frozenset(["frery"])), TextOptions()]
    )
    assert found == [texts[0], "the ferry"]
