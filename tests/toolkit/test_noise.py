import pytest

import ghmm
from ghmm import StateType
from ghmm.toolkit import Noise

TEXT = "several people walked along the river before dinner"


@pytest.fixture(scope="module")
def corrector():
    return ghmm.train([TEXT, "quick brown foxes jump over my lazy dog"])


def test_the_seed_decides(corrector):
    one, same, other = (Noise(corrector, seed).corrupt(TEXT, 0.5) for seed in (1, 1, 2))
    assert one == same != other


@pytest.mark.parametrize("rate", [0, 0.2, 1])
def test_the_rate_is_the_share_of_words(corrector, rate):
    words = TEXT.split() * 200
    typed = Noise(corrector, mix={StateType.IN_WORD: 1}).corrupt(" ".join(words), rate).split()
    assert sum(a != b for a, b in zip(typed, words, strict=True)) / len(words) == pytest.approx(rate, abs=0.03)


@pytest.mark.parametrize("kind", [StateType.IN_WORD, StateType.SPLIT, StateType.MERGE, StateType.TRANSFER])
def test_each_type_is_repaired_by_its_state(corrector, kind):
    noise = Noise(corrector, mix={kind: 1})
    types = [edit.type for _ in range(40) for edit in corrector.suggest(noise.corrupt(TEXT, 0.15), 1)[0].edits]
    assert max(set(types), key=types.count) == kind


def test_slips_come_from_the_error_models(corrector):
    class OnlyQForG:
        def log_prob(self, typed, intended):
            return 5.0 if typed == intended.replace("g", "q") else -float("inf")

    class Plugin:
        @ghmm.hookimpl
        def ghmm_error_models(self):
            return {"q-for-g": OnlyQForG}

    noise = Noise(ghmm.Corrector(corrector.model, [Plugin()]).with_error_model("q-for-g"))
    assert {noise.slip("along") for _ in range(20)} == {"alonq"}


def test_protected_text_and_case_stay(corrector):
    typed = Noise(corrector, mix={StateType.IN_WORD: 1}).corrupt("RIVER, https://example.org/river 42", 1)
    word, rest = typed.split(",")
    assert word.isupper() and word != "RIVER"
    assert rest == " https://example.org/river 42"


@pytest.mark.parametrize("mix", [{}, {StateType.NULL: 1}, {"split": -1}, {"split": 0}, {"split": float("nan")}])
def test_a_bad_mix_is_refused(corrector, mix):
    with pytest.raises(ghmm.GhmmError):
        Noise(corrector, mix=mix)


def test_a_typo_of_ones_own_kind_keeps_case_and_spares_what_is_protected(corrector):
    noise, text = Noise(corrector), "River at river.example.org, RIVER dinner"

    def reversed_river(word):
        return word.replace("river", "revir")

    assert noise.rewrite(text, reversed_river, 1) == "Revir at river.example.org, REVIR dinner"
    assert noise.rewrite(text, reversed_river, 0) == text
    once = {noise.rewrite_one(text, reversed_river) for _ in range(30)}
    assert once == {text.replace("River", "Revir"), text.replace("RIVER", "REVIR")}
    assert noise.rewrite_one("River", str.swapcase, keep_case=False) == "rIVER"
