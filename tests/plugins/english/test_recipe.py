"""The parts of the recipe that need none of its sources."""

import json
import struct

import numpy as np
import pytest

import ghmm
from ghmm_candidates.keyed import SoundAlike
from ghmm_english import DATA
from ghmm_english.loading import shared_model, with_settings
from ghmm_english.recipe import weights
from ghmm_english.recipe.gazetteers import read_wordnet_phrases
from ghmm_english.recipe.labelled_files import as_users_write
from ghmm_english.recipe.offensive import is_offensive
from ghmm_english.recipe.settings import SETTINGS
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


def test_wordnet_gives_its_entries_of_several_words(tmp_path):
    (tmp_path / "index.noun").write_text("  1 This licence_text\nkettle n 1\ntea_kettle n 1\n")
    assert read_wordnet_phrases(tmp_path) == ["tea kettle"]
    with pytest.raises(ghmm.GhmmError, match="no WordNet index"):
        read_wordnet_phrases(tmp_path / "missing")


@pytest.mark.parametrize(
    ("typed", "answer", "expected"),
    [
        ("bakers dozen", "baker s dozen", "bakers dozen"),
        ("baker s dozn", "baker s dozen", "baker s dozen"),
        ("doesnt fit", "doesn t fit", "doesn't fit"),
        ("doesn t fitt", "doesn t fit", "doesn t fit"),
        ("us mint", "u s mint", "u s mint"),
    ],
)
def test_answers_lose_the_space_that_stands_for_an_apostrophe(typed, answer, expected):
    assert as_users_write(typed, answer) == expected


@pytest.mark.parametrize("name", SETTINGS)
def test_the_bundled_settings_are_those_of_the_recipe(name):
    bundled = json.loads((DATA / f"{name}.json").read_text(encoding="utf-8"))
    assert {field: bundled[field] for field in SETTINGS[name]} == SETTINGS[name]


def test_a_refit_learns_from_its_rows_and_loads_again(tmp_path, monkeypatch):
    monkeypatch.setitem(weights.IMPORTANCE, "en-query", {"queries": 2000.0})
    monkeypatch.setitem(weights.CALIBRATION_SETS, "en-query", ("queries",))
    start = weights.starting_model(shared_model(), "en-query", ghmm.load("en-query").model)
    rows = [("garden hoes", ["garden hoses"]), ("red shoes", ["red shoes"])]
    fitted = weights.fit(start, "en-query", weights.build_lattices(start, "en-query", {"queries": rows}))
    weights.write_settings(fitted, "en-query", tmp_path)
    loaded = with_settings(shared_model(), json.loads((tmp_path / "en-query.json").read_text(encoding="utf-8")))
    before, after = (ghmm.Corrector(model).suggest("garden hoes", k=3) for model in (start, loaded))
    chances = [
        next(reading.probability for reading in found if reading.text == "garden hoses") for found in (before, after)
    ]
    assert chances[0] < 0.5 < 0.95 < chances[1]
