import gzip
import math
import random
import re
import warnings
from dataclasses import replace

import numpy as np
import pytest

from ghmm.errors import GhmmError
from ghmm.lm import arpa
from ghmm.lm.arpa import read_arpa, write_arpa
from ghmm.lm.estimation.count_lists import from_count_lists
from ghmm.lm.estimation.counting import chunked, count_chunk, count_texts, merge_counts
from ghmm.lm.estimation.kneser_ney import kneser_ney
from ghmm.lm.ngram_keys import pack
from lm.reference import END, Scorer, random_texts

SAMPLE = """\\data\\
ngram 1=6
ngram 2=6
ngram 3=3

\\1-grams:
-0.7\ttea\t-0.3
-99\t<s>\t-0.4
-1.5\t<unk>
-0.8\t</s>\t0
-0.9\tcafé\t0.1
-1.1\t7

\\2-grams:
-0.2\t<s> tea\t-0.15
-1.9\t<s> </s>
-0.5\ttea café\t-0.25
-0.6\tcafé </s>
-0.4\tcafé tea
-0.45\t7 7\t-0.05

\\3-grams:
-0.1\t<s> tea café
-0.3\ttea café </s>
-0.35\ttea café tea

\\end\\
"""
TEXTS = [*random_texts(1, 200, numbers=0.05), "größe ёлка don't"]
MODELS = {
    "trigrams": lambda: kneser_ney(count_texts(TEXTS)),
    "pruned": lambda: kneser_ney(merge_counts(map(count_chunk, chunked(TEXTS, 300)), max_words=30, max_ngrams=300)),
    "bigrams": lambda: from_count_lists({"base": 9, "basa": 20, "basi": 1}, {"basa base": 5, "<s> basa": 4})[0],
    "unigrams": lambda: from_count_lists({"base": 9, "basa": 20})[0],
}


@pytest.fixture
def path(tmp_path):
    return tmp_path / "model.arpa"


def read(path, text):
    path.write_bytes(text if isinstance(text, bytes) else text.encode())
    return read_arpa(path)


def assert_kenlm_agrees(model, path, sentences):
    kenlm = pytest.importorskip("kenlm", reason="kenlm does not compile on Python 3.13")
    peer, scorer = kenlm.Model(str(path)), Scorer(model)
    for sentence in sentences:
        assert scorer.sentence_log10(sentence) == pytest.approx(peer.score(sentence), rel=1e-5), sentence


@pytest.mark.parametrize("suffix", [".arpa", ".gz"])
@pytest.mark.parametrize("name", MODELS)
def test_kenlm_and_the_reader_agree_with_what_was_written(name, suffix, path):
    model, path = MODELS[name](), path.with_suffix(suffix)
    write_arpa(model, path)
    packed = path.read_bytes()
    again = read_arpa(path)
    assert (again.words, len(again.orders)) == (model.words, len(model.orders))
    assert Scorer(again).entries == Scorer(model).entries
    assert again.unknown_log_prob == pytest.approx(model.unknown_log_prob)
    path.write_bytes(gzip.decompress(packed) if suffix == ".gz" else packed)  # kenlm may be built without zlib
    assert_kenlm_agrees(model, path, ["", *TEXTS[-30:], *random_texts(2, 100, vocabulary=50)])


@pytest.mark.parametrize("text", [SAMPLE, SAMPLE.replace("-1.5\t<unk>\n", "").replace("1=6", "1=5")])
def test_a_foreign_file_scores_as_in_kenlm(text, path):
    rng = random.Random(3)
    sentences = [" ".join(rng.choices(["tea", "café", "7", "other"], k=rng.randrange(6))) for _ in range(300)]
    assert_kenlm_agrees(read(path, text), path, sentences)


@pytest.mark.parametrize(
    "variant",
    [
        SAMPLE.replace("\n", " \r\n"),
        SAMPLE.replace("\t", "  "),
        SAMPLE.replace("\n\n", "\n").rstrip(),
        SAMPLE.replace("<unk>", "<UNK>").replace("1=6", " 1 =   6"),
        "Made by some toolkit\n\n" + SAMPLE,
        SAMPLE.encode("utf-8-sig"),
        SAMPLE.encode("utf-16"),
        SAMPLE.replace("2=6", "2=10").replace("-1.9", "-1\t<s> <s>\n-1\t</s> <s>\n-1\t<unk> 7\n-1\t</s> tea\n-1.9"),
    ],
    ids=["line ends", "spaces", "no blanks", "spelling", "preamble", "bom", "utf-16", "unusable n-grams"],
)
def test_other_toolkits_habits_give_the_same_model(variant, path):
    assert Scorer(read(path, variant)).entries == Scorer(read(path, SAMPLE)).entries


def test_a_file_of_order_one_with_a_no_break_space_and_a_zero_probability(path):
    model = read(path, "\\data\\\nngram 1=2\n\\1-grams:\n-inf a\u00a0b -1\n-1 </s>\n\\end\\\n")
    assert model.words == [END, "a\u00a0b"]
    assert model.orders[0].log_probs.tolist() == pytest.approx([math.log(0.1), math.log(1e-100)])
    assert not model.orders[0].backoffs.any()


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("3=3\n", "3=3\nngram 4=1\n", 28, "4-grams:, found"),
        ("2=6", "2=999999999999999", 22, "promises 999,999,999,999,999 2-grams, but 6"),
        ("2=6", "2=" + "9" * 5000, 3, "expected 'ngram 2=COUNT'"),
        ("ngram 2=6\n", "", 3, "expected 'ngram 2=COUNT'"),
        ("\\2-grams:", "\\3-grams:", 14, "expected \\2-grams:"),
        ("-0.7", "0.7", 7, "out of range"),
        ("-0.7", "nan", 7, "out of range"),
        ("-0.25", "inf", 17, "out of range"),
        ("-0.7", "-0,7", 7, "expected a log probability"),
        ("café tea\n", "café\n", 19, "2 word(s)"),
        ("7 7", "7 8", 20, "'8' is not among the 1-grams"),
        ("-1.1\t7", "-1.1\ttea", 12, "listed twice"),
        ("7 7", "tea café", 20, "listed twice"),
        ("</s>\t0", "end", 14, "must include </s>"),
        ("\\end\\\n", "", 26, "cut short"),
        ("\\end\\\n", "\\end\\\n\\data\\", 28, "after \\end\\"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_fault_is_named_with_its_file_and_line(old, new, line, cause, path):
    with pytest.raises(GhmmError, match=re.escape(f"{path}, line {line}: ") + ".*" + re.escape(cause)):
        read(path, SAMPLE.replace(old, new, 1))


@pytest.mark.parametrize("data", [b"", b"the 12\n", gzip.compress(SAMPLE.encode())[:-4]], ids=["empty", "list", "cut"])
def test_another_kind_of_file_is_refused(data, path):
    with pytest.raises(GhmmError, match=r"model\.arpa is (not an ARPA|a truncated gzip) file"):
        read(path, data)


@pytest.mark.parametrize("word", ["two words", "", "<s>", "a\nb", "\udc80"])
def test_a_word_that_the_format_cannot_hold_is_refused(word, path):
    with pytest.raises(GhmmError, match="cannot be a word"):
        write_arpa(replace(MODELS["unigrams"](), words=[END, "a", word]), path)
    assert not path.exists()


def test_an_interrupted_write_leaves_the_old_file(path, monkeypatch):
    def interrupt(*args, **keywords):
        raise KeyboardInterrupt

    path.write_text("old")
    monkeypatch.setattr(arpa, "_entry", interrupt)
    with pytest.raises(KeyboardInterrupt):
        write_arpa(MODELS["unigrams"](), path)
    assert [file.read_text() for file in path.parent.iterdir()] == ["old"]


def damaged(rng):
    pieces = re.split(rb"(\s)", SAMPLE.encode())
    odd = [b"", b"\0", b"\xff", b"\xed\xa0\x80", b"nan", b"-inf", b"-1e999", b"1e39", b"<s>", b"</s>", b"\\", b"\r"]
    for _ in range(rng.randint(1, 3)):
        pieces[rng.randrange(len(pieces))] = rng.choice([rng.choice(odd), rng.choice(pieces), rng.randbytes(2)])
    data = b"".join(pieces)
    if rng.random() < 0.2:
        data = gzip.compress(data, mtime=0)
    return data[: rng.randrange(len(data))] if rng.random() < 0.1 else data


def loads_soundly(path, data):
    """False for a clear refusal. Anything else that is not a sound model fails."""
    try:
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            model = read(path, data)
    except GhmmError as error:
        assert str(path) in str(error)
        assert "\n" not in str(error)
        return False
    assert model.words[0] == END
    assert len(set(model.words)) == len(model.words) == len(model.orders[0].ids)
    assert -math.inf < model.unknown_log_prob <= 0
    for order, ngrams in enumerate(model.orders, 1):
        assert ngrams.ids.shape == (len(set(pack(ngrams.ids.T).tolist())), order)
        assert ((ngrams.ids >= 0) & (ngrams.ids < len(model.words))).all()
        assert np.isfinite([ngrams.log_probs, ngrams.backoffs]).all()
        assert (ngrams.log_probs <= 0).all()
    return True


def test_a_damaged_file_gives_a_sound_model_or_a_clear_error(path):
    rng = random.Random(4)
    assert {loads_soundly(path, damaged(rng)) for _ in range(1000)} == {True, False}


def test_higher_orders_are_dropped_with_a_warning(tmp_path):
    longer = "\\4-grams:\n-0.1\t<s> tea café tea\t-0.2\n\n\\5-grams:\n-0.1\t<s> tea café tea </s>\n\n\\end\\"
    text = SAMPLE.replace("3=3\n", "3=3\nngram 4=1\nngram 5=1\n").replace("\\end\\", longer)
    (tmp_path / "5.arpa").write_text(text.replace("<s> tea café\n", "<s> tea café\t-0.3\n"), "utf-8")
    (tmp_path / "3.arpa").write_text(SAMPLE, "utf-8")
    with pytest.warns(UserWarning, match="has order 5.* 2 of its 17 n-grams are dropped"):
        write_arpa(read_arpa(tmp_path / "5.arpa"), tmp_path / "5.arpa")
    write_arpa(read_arpa(tmp_path / "3.arpa"), tmp_path / "3.arpa")
    assert (tmp_path / "5.arpa").read_bytes() == (tmp_path / "3.arpa").read_bytes()
