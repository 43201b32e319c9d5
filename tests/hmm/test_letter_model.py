"""The letter model as it is used: in Python, in the lattice and on the command line."""

import json
import math
import random
from types import SimpleNamespace

import numpy as np
import pytest
from click.testing import CliRunner

import ghmm_letters
import tiny
from ghmm import GhmmError
from ghmm.cli import main
from ghmm.hmm import HMM, LetterModel
from ghmm.hmm.letter_errors import score

WORDS = ["мост", "город", "ветер", "птица", "яблоко", "южный"]
SLIPPED = {"мрст": "мост", "гоод": "город", "веттер": "ветер", "питца": "птица", "яблок": "яблоко", "ююжный": "южный"}


def noisy_pairs(seed, slips, count=1500):
    rng = random.Random(seed)

    def mistype(word):
        i = rng.randrange(len(word) - 1)
        forms = [word] * 5 + [word.replace("о", "р", 1)] * 2
        rests = [word[i + 1 :], word[i] + word[i:], word[i + 1] + word[i] + word[i + 2 :]]
        return rng.choice(forms + [word[:i] + rest for rest in rests] * slips)

    return [(mistype(word), word) for word in rng.choices(WORDS, k=count)]


@pytest.fixture(scope="module")
def model():
    return LetterModel.train(noisy_pairs(0, slips=True))


def test_each_kind_of_slip_is_repaired(model):
    assert {typed: model.decode(typed) for typed in SLIPPED} == SLIPPED
    assert {typed: model.decode(typed, beam=10) for typed in SLIPPED} == SLIPPED


def test_knowing_slips_beats_the_input_and_substitutions_alone(model):
    test = noisy_pairs(1, slips=True, count=200)
    plain = LetterModel.train(noisy_pairs(0, slips=False))
    assert not plain.has_slips
    report = model.evaluate(test)
    assert report["edit_distance"] < min(report["edit_distance_before"], plain.evaluate(test)["edit_distance"]) / 2


@pytest.mark.parametrize("slips", [False, True])
def test_baum_welch_finds_the_slipped_key(slips):
    start = LetterModel.from_words(WORDS, slips=slips)
    fitted, history = start.baum_welch([typed for typed, _ in noisy_pairs(2, slips)] + ["latin"], 4)
    assert history == sorted(history)
    np.testing.assert_array_equal(fitted.hmm.transitions, start.hmm.transitions)
    keys = fitted.hmm.to_dict()["B"]["о"]
    assert keys["р"] > 0.1 > 10 * keys["т"]


def test_what_it_cannot_read_stays(model):
    kept = " \tfox, мрст2 мрсті мРст \udc80" + "мрст" * 30
    assert model.correct("Мрст «ГООД»" + kept) == "Мост «ГОРОД»" + kept
    assert model.decode("") == ""


def test_a_decomposed_accent_is_the_same_letter(model):
    assert model.correct("Ююжныи\u0306 южныи\u0306") == "Южный южныи\u0306"


def test_letters_outside_the_alphabet_are_scored(model):
    copied, replaced, too_long = model.log_probs(["мостé", "мостñ", "м" * 101], ["мостé", "мостé", "м"])
    assert copied > replaced > too_long == -math.inf
    assert model.log_probs([], []).shape == (0,)


def test_saving(tmp_path, model):
    model.save(tmp_path / "m.json")
    again = LetterModel.load(tmp_path / "m.json").to_arrays()
    assert again.pop("alphabet") == model.alphabet
    for name, table in again.items():
        np.testing.assert_allclose(table, model.to_arrays()[name], atol=1e-15)


def test_any_hmm_over_letters_loads(tmp_path):
    HMM.from_labelled([("cb", "ab")]).save(tmp_path / "m.json")
    assert LetterModel.load(tmp_path / "m.json").decode("cb") == "ab"
    HMM.from_labelled([("a", ["noun"])]).save(tmp_path / "m.json")
    with pytest.raises(GhmmError, match="not a letter model"):
        LetterModel.load(tmp_path / "m.json")


@pytest.mark.parametrize(
    ("row", "before", "after", "corrected", "introduced"),
    [
        (("xbcd", "abcy", "abcd"), 1, 1, 1, 1),
        (("xbcd", "ybcd", "abcd"), 1, 1, 0, 0),
        (("bcda", "bcda", "abcd"), 4, 4, 0, 0),
        (("acd", "abcdxx", "abcd"), 1, 2, 1, 2),
        (("xxabcd", "", "abcd"), 2, 4, 2, 4),
    ],
)
def test_scoring(row, before, after, corrected, introduced):
    report = score([row])
    assert (report["letter_error_before"], report["letter_error"]) == (before / 4, after / 4)
    assert (report["corrected"], report["introduced"]) == (corrected, introduced)


TABLES = SimpleNamespace(lexicon=tiny.lexicon_of(dict.fromkeys(WORDS, -5.0)))
make_errors = ghmm_letters.ghmm_error_models()["letters"]
make_generator = ghmm_letters.ghmm_candidate_generators()["letters"]


def test_the_error_model_learns_from_pairs():
    guessed, learned = make_errors(), make_errors(**make_errors().fit(TABLES, noisy_pairs(0, slips=True)))
    guessed.bind(TABLES)
    learned.bind(TABLES)
    assert guessed.log_prob("мост", "мост") > guessed.log_prob("мрст", "мост") > guessed.log_prob("ветер", "мост")
    assert learned.log_prob("мрст", "мост") > guessed.log_prob("мрст", "мост") + 2


def test_the_generator_proposes_words_outside_the_lexicon():
    generator = make_generator(**LetterModel.from_words([*WORDS, "мостик"], slips=True).to_arrays())
    generator.bind(TABLES)
    assert [generator.candidates(typed) for typed in ("мрстик", "мостик", "мост", "fox")] == [["мостик"], [], [], []]
    unset = make_generator()
    with pytest.raises(GhmmError, match="not been bound"):
        unset.candidates("мрст")
    unset.bind(TABLES)
    assert unset.candidates("мрст") == ["мост"]


@pytest.mark.parametrize(
    "change",
    [
        {"alphabet": 3},
        {"alphabet": "ab"},
        {"typing": "x"},
        {"inserting": np.zeros((2, 2))},
        {"transitions": None},
        {"transitions": {"a": 1}},
        {"other": 1},
    ],
)
def test_bad_settings_are_refused(model, change):
    with pytest.raises(GhmmError):
        make_generator(**model.to_arrays() | change)


def run(line, *more, **options):
    return CliRunner().invoke(main, ["letters", *line.split(), *more], catch_exceptions=False, **options)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "pairs.tsv").write_text("".join(f"{a}\t{b}\n" for a, b in noisy_pairs(0, slips=True)), "utf-8")
    assert run("train pairs.tsv --order 2 -o m.json").exit_code == 0
    return tmp_path


def test_decode_keeps_the_form_of_the_file(folder):
    assert run("decode --model m.json", "Мрст, гоод").stdout == "Мост, город\n"
    assert run("decode --model m.json", input="гоод\r\n\r\nмрст").stdout_bytes == "город\r\n\r\nмост".encode()
    (folder / "text").write_text("гоод\n", "utf-16")
    run("decode --model m.json -i text -o text")
    assert (folder / "text").read_bytes() == "город\n".encode("utf-16")


def test_evaluate(folder):
    (folder / "test.tsv").write_text("мрст ветер\tмост ветер\nюжныи\u0306й\tюжный\nмо ст\tмост\n", "utf-8")
    result = run("evaluate test.tsv --model m.json --json")
    assert "left out 1 of 3 rows" in result.stderr
    expected = {"words": 3, "letter_error_before": 2 / 14, "letter_error": 0, "corrected": 2, "introduced": 0}
    assert json.loads(result.stdout).items() >= expected.items()
    assert "word error 66.67% 0.00%" in " ".join(run("evaluate test.tsv --model m.json").stdout.split())


def test_training_on_typed_text_alone(folder):
    (folder / "typed.txt").write_text(" ".join(typed for typed, _ in noisy_pairs(0, slips=False)), "utf-8")
    (folder / "book.txt").write_text(", ".join(WORDS).title(), "utf-8")
    run("train typed.txt --corpus book.txt -o m.json")
    assert run("decode --model m.json --posterior мрст").stdout == "мост\n"


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("decode --model none.json a", "none.json"),
        ("decode --model pairs.tsv a", "not valid JSON"),
        ("decode --model m.json --posterior a", "without slips"),
        ("decode --model m.json -i pairs.tsv a", "not both"),
        ("train pairs.tsv --order 3 -o m.json", "--order"),
        ("train pairs.tsv --smoothing nan -o m.json", "smoothing"),
    ],
)
def test_a_mistake_gives_one_line(folder, line, message):
    result = run(line)
    assert result.exit_code != 0
    assert message in result.stderr
    assert result.stderr.count("\n") == 1
