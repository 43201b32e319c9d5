"""The parts of the recipe that need none of its sources."""

import struct

import numpy as np
import pytest

import ghmm
from ghmm_candidates.keyed import SoundAlike
from ghmm_english.recipe.offensive import is_offensive
from ghmm_english.recipe.sources import read_scowl
from ghmm_english.recipe.spelling_rules import SOUND_RULES
from ghmm_english.recipe.sphinx import read_sphinx

UNIT = np.log(1.0001)


def packed(records, widths):
    number = shift = 0
    for record in records:
        for value, width in zip(record, widths, strict=True):
            number, shift = number | value << shift, shift + width
    return number.to_bytes((shift + 7) // 8 + 8, "little")


def test_a_sphinx_trie_is_read_forwards(tmp_path):
    words = ["</s>", "<s>", "a", "b"]
    values = -np.arange(3 * 65536, dtype="<f4")
    unigrams = [(-10, 0, 0), (-99, -1, 1), (-20, -2, 1), (-30, -3, 2), (0, 0, 3)]
    bigrams = [(3, 0, 5, 0), (1, 1, 6, 1), (2, 2, 7, 1), (0, 0, 0, 2)]  # b </s>, <s> a, a b
    trigrams = [(2, 8), (1, 9), (0, 0)]  # a b </s>, <s> a b
    names = "".join(word + "\0" for word in words).encode()
    path = tmp_path / "model.bin"
    path.write_bytes(
        b"Trie Language Model\x03"
        + struct.pack("<4I", 4, 3, 2, 0)
        + values.tobytes()
        + b"".join(struct.pack("<ffI", *record) for record in unigrams)
        + packed(bigrams, (3, 16, 16, 2))
        + packed(trigrams, (3, 16))
        + struct.pack("<I", len(names))
        + names
    )
    model = read_sphinx(path)
    assert model.words == ["</s>", "a", "b"]
    assert [order.ids.tolist() for order in model.orders[1:]] == [[[2, 0], [0, 1], [1, 2]], [[1, 2, 0], [0, 1, 2]]]
    assert model.orders[0].backoffs / UNIT == pytest.approx([-1, -2, -3], rel=1e-5)
    assert model.orders[1].log_probs / UNIT == pytest.approx([-5, -6, -7], rel=1e-5)
    assert model.orders[1].backoffs / UNIT == pytest.approx([-65536, -65537, -65538], rel=1e-6)
    assert model.orders[2].log_probs / UNIT == pytest.approx([-131080, -131081], rel=1e-6)


def test_scowl_gives_levels_regions_and_contractions(tmp_path):
    lists = {
        "english-words.10": "cat check",
        "english-upper.35": "London",
        "english-abbreviations.40": "pf",
        "english-contractions.10": "don't",
        "american-words.10": "color check",
        "british-words.10": "colour",
    }
    for name, words in lists.items():
        (tmp_path / name).write_text(words.replace(" ", "\n"))
    dictionary = read_scowl(tmp_path)
    assert (dictionary.levels["pf"], dictionary.title_levels) == (40, {"london": 35})
    assert dictionary.small_levels.keys() == {"cat", "check", "color", "colour", "don't"}
    assert (dictionary.regional, dictionary.contractions) == ({"color", "colour"}, {"don't"})
    with pytest.raises(ghmm.GhmmError, match="no SCOWL lists"):
        read_scowl(tmp_path / "missing")


@pytest.mark.parametrize("words", ["photograph fotograf", "knight nite", "station stashun", "cycle sikel"])
def test_spellings_of_one_sound_share_a_key(words):
    first, second, other = SoundAlike(SOUND_RULES).sounds([*words.split(), "garden"])
    assert first == second != other


def test_harmless_words_are_not_offensive():
    assert not any(map(is_offensive, ["assess", "class", "cocktail", "spices", "therapist", "snigger", "title"]))
