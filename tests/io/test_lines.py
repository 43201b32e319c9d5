import gzip
import textwrap

import pytest

from ghmm import GhmmError
from ghmm.io import read_corpus, read_lines

pytestmark = pytest.mark.filterwarnings("error")

LINES = ["café au lait", "", "a\x0cb\u2028c\x85d\0", "последняя строка"]
PARAGRAPH = (
    "The ferry left at noon, and the gulls followed it as far as the second buoy. Nobody on deck spoke of the "
    "weather, which had been turning since the morning, or of the long walk that waited on the other side. A boy "
    "counted the crates twice, and then once more, because the first two answers had not been the same."
)


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32"])
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_every_way_of_saving_gives_the_same_lines(saved, end, encoding, pack):
    assert list(read_lines(saved(pack(end.join(LINES).encode(encoding))))) == LINES


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be"])
@pytest.mark.parametrize("line", ["plain words", "последняя строка"])
def test_utf16_without_a_mark(saved, encoding, line):
    assert list(read_lines(saved(f"{line}\n{line}\n".encode(encoding)))) == [line, line]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Il était déjà là, où ça ?", "cp1252"),
        ("It’s “fine”", "cp1252"),
        ("Zażółć gęślą jaźń, proszę pana", "cp1250"),
        ("мы долго шли по улице и говорили о погоде", "cp1251"),
        ("今日は天気がいいですね。散歩に行きましょう。", "cp932"),
    ],
)
def test_a_code_page_is_guessed_aloud_or_given(saved, text, encoding):
    path = saved(f"first\n{text}".encode(encoding))
    assert list(read_lines(path, encoding=encoding)) == ["first", text]
    with pytest.warns(UserWarning, match=r"file.txt, line 2: .*--encoding"):
        assert list(read_lines(path)) == ["first", text]


def test_stray_bytes_pass_with_one_warning(saved):
    path = saved(b"plain\n" * 50_000 + b"a\xffb\n" + "é\n".encode() * 100_000 + b"\xfe")
    with pytest.warns(UserWarning, match="line 50001: byte 0xff") as warned:
        lines = list(read_lines(path))
    assert (len(warned), lines[50_000], lines[50_001], lines[-1]) == (1, "a\udcffb", "é", "\udcfe")


def test_joined_gzip_files(saved):
    assert list(read_lines(saved(gzip.compress(b"a\n") + gzip.compress(b"b\n") + b"\0\0"))) == ["a", "b"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (gzip.compress(b"some words\n")[:-5], "truncated"),
        (gzip.compress(b"some words\n")[:-8] + b"12345678", "damaged"),
        (b"PK\x03\x04....", "zip"),
        ("ab".encode("utf-16")[:-1], "not valid utf-16"),
    ],
    ids=["truncated", "damaged", "zip", "utf-16"],
)
def test_broken_files(saved, content, cause):
    with pytest.raises(GhmmError, match=f"file.txt.*{cause}"):
        list(read_lines(saved(content)))


def test_missing_file_and_unknown_encoding(tmp_path):
    with pytest.raises(GhmmError, match=r"cannot read .*nothing"):
        list(read_lines(tmp_path / "nothing"))
    for name in ("klingon", "base64"):
        with pytest.raises(GhmmError, match="unknown encoding"):
            read_lines(tmp_path, encoding=name)


@pytest.mark.parametrize("width", [50, 72, 100])
def test_a_book_is_unwrapped(saved, width):
    book = "CHAPTER I\n\n" + "\n\n".join([textwrap.fill(PARAGRAPH, width)] * 3)
    assert list(read_corpus(saved(book))) == ["CHAPTER I", *[PARAGRAPH] * 3]


@pytest.mark.parametrize(
    "lines",
    [
        ["ferry times", "cheap flights to lisbon in may", "gulls"] * 20,
        [f"opening hours of the harbour office number {n} in town" for n in range(60)],
        [f"The boy, who was tired, counted {n} crates on the deck." for n in range(60)],
    ],
)
def test_a_log_stays_a_text_a_line(saved, lines):
    assert list(read_corpus(saved("\n".join(lines) + "\n\n"))) == lines


def test_a_folder_is_read_in_order(saved, tmp_path):
    saved("two", "b/c.txt"), saved(gzip.compress(b"one"), "a.gz"), saved("hidden", ".x"), saved(b"%PDF-1", "d.pdf")
    with pytest.warns(UserWarning, match="skipped.*d.pdf"):
        assert list(read_corpus([tmp_path, tmp_path / "a.gz"])) == ["one", "two", "one"]


def test_an_empty_corpus_is_refused(saved):
    with pytest.raises(GhmmError, match="holds no text"):
        list(read_corpus(saved(" \n\n")))
