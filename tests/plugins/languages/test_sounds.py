import pytest

from ghmm.toolkit import Lexicon, Status, Tables
from ghmm_languages import CODES
from ghmm_languages.sound_tables import SOUNDS
from ghmm_languages.sounds import Rewriter, SilentEdits, SoundErrors, sound_pairs


def test_every_language_has_a_table_whose_groups_give_a_choice():
    assert set(SOUNDS) == set(CODES) - {"ko"}
    for sounds in SOUNDS.values():
        assert all(len(set(group.split())) > 1 for group in sounds.split(","))


@pytest.mark.parametrize(
    ("code", "meant", "by_sound", "by_chance"),
    [
        ("pl", "przycisk", "pżycisk", "pmycisk"),
        ("el", "τηρεί", "τειρεί", "τεκρεί"),
        ("hu", "helyesírás", "hejesírás", "hemesírás"),
        ("da", "hvordan", "vordan", "hvodan"),
        ("hi", "दीपावली", "दिपावली", "दुपावली"),
        ("es", "hora", "ora", "hoa"),
    ],
)
def test_a_sound_alike_is_one_cheap_edit(code, meant, by_sound, by_chance):
    errors = SoundErrors(SOUNDS[code])
    errors.bind(Tables(Lexicon.build(["</s>", meant, by_sound], [-1] * 3, [Status.KNOWN] * 3, -5), {}))
    cheap, dear = errors.log_probs([by_sound, by_chance], [meant, meant])
    assert cheap == pytest.approx(-3)
    assert dear < -4


def test_silent_edits_are_counted_apart_from_the_others():
    silent, others = SilentEdits(sound_pairs(SOUNDS["pl"])).count(
        ["żeka", "hużem", "żekm", "rzeka"], ["rzeka", "chórem", "rzeka", "rzeka"]
    )
    assert (silent.tolist(), others.tolist()) == ([1, 2, 1, 0], [0, 1, 1, 0])


def test_a_replacement_is_made_at_each_place_in_turn():
    rewrite = Rewriter([("a", "o"), ("^", "^h"), ("na$", "$")])
    assert sorted(rewrite("anana")) == ["ana", "anano", "anona", "hanana", "onana"]


def test_a_table_from_a_file_is_bounded():
    with pytest.raises(ValueError, match="12 spellings"):
        sound_pairs(" ".join("abcdefghijklm"))
