import unicodedata

import pytest

import ghmm
import tiny
from ghmm_errors.keyboard import Keyboard


@pytest.mark.parametrize(
    ("layout", "key", "neighbours"),
    [
        ("qwerty", "s", "weadzx"),
        ("qwerty", "m", "njk"),
        ("AZERTY", "s", "zeqdwx"),
        ("azerty", "z", "éaeqs"),
        ("azerty", "o", "çàipkl"),
        ("azerty", "m", "plù"),
        ("qwertz", "z", "tugh"),
        ("qwertz", "y", "asx"),
        ("qwertz", "ü", "ßpöä"),
        ("ЙЦУКЕН", "а", "кевпсм"),
        (unicodedata.normalize("NFD", "йцукен"), "ж", "зхдэю"),
        (["AB C", "de\u0301f"], "b", "adé"),
    ],
)
def test_the_likely_substitutions_are_the_keys_that_touch(layout, key, neighbours):
    keyboard = Keyboard(layout)
    letters = "abcdefghijklmnopqrstuvwxyzéèçàùßüöä" + "".join(map(chr, range(ord("а"), ord("я") + 1)))
    far = keyboard.log_prob("字", key)
    assert {other for other in letters if other != key and keyboard.log_prob(other, key) > far} == set(neighbours)


def test_a_layout_replaces_the_one_before_and_is_saved(tmp_path):
    def score(corrector):
        return {s.text: s.score for s in corrector.suggest("a yellow bozt")}["a yellow boat"]

    plain = ghmm.Corrector(tiny.model()).with_weights({"error": 1})
    azerty = plain.with_error_model("keyboard", layout="azerty")
    qwertz = azerty.with_error_model("keyboard", layout="qwertz")
    assert score(azerty) > score(qwertz)
    azerty.save(tmp_path / "m")
    assert score(ghmm.load(tmp_path / "m")) == score(azerty)


@pytest.mark.parametrize("layout", ["colemak", None, 3, [], [" "], [["a"]], {"ab": 1}, ["a\0"], ["a" * 501]])
def test_a_bad_layout_is_refused(layout):
    with pytest.raises(ghmm.GhmmError, match=r"known: qwerty, azerty, qwertz, йцукен|1 to 500 keys"):
        tiny.corrector().with_error_model("keyboard", layout=layout)
