import random
import struct

import pytest

from ghmm import GhmmError
from ghmm.io import read_corpus, read_lines, read_words
from ghmm.io.streams.binary import is_binary

NOISE = random.Random(0).randbytes(5000)
PIXEL = b"GIF89a\x01\0\x01\0\x80\0\0\0\0\0\xff\xff\xff,\0\0\0\0\x01\0\x01\0\0\x02\x02D\x01\0;"
BINARY = {
    "gif": PIXEL,
    "webp": b"RIFF\x88\x13\0\0WEBPVP8 " + NOISE,
    "noise": NOISE,
    "short noise": NOISE[:300],
    "noise after a mark": b"\xff\xfe" + NOISE,
    "zeros": bytes(4096),
    "integers": struct.pack("<1000q", *range(1000)),
    "pdf": b"%PDF-1.4\n1 0 obj\n",
}
TEXTS = {
    "café au lait\r\n": "cp1252",
    "последняя строка\n": "koi8_r",
    "今日は天気がいいですね。": "cp932",
    "สวัสดีครับ": "cp874",
    "smile 😀\n": "utf-8",
}


@pytest.mark.parametrize("kind", BINARY)
def test_binary_content(kind):
    assert is_binary(BINARY[kind])


@pytest.mark.parametrize("text", TEXTS)
@pytest.mark.parametrize("copies", [1, 500])
def test_text_in_any_encoding(text, copies):
    for encoding in (TEXTS[text], "utf-8", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-be"):
        assert not is_binary((text * copies).encode(encoding)[:4095]), encoding


@pytest.mark.parametrize("line", [b"", b"\x1b[1mbold\x1b[0m\n", b"7\x01lamp\x01red\x02blue\n", b"GIF89a is a format\n"])
def test_control_characters_that_texts_use(line):
    assert not is_binary(line * 200)


@pytest.mark.parametrize("encoding", [None, "cp1252"])
def test_a_folder_skips_binary_files_whatever_their_names(saved, tmp_path, encoding):
    saved(PIXEL, "a.gif"), saved(NOISE, "b.txt"), saved("plain words", "c.gif")
    with pytest.warns(UserWarning, match="skipped.*(a.gif is an image|b.txt is a binary file)") as warned:
        assert list(read_corpus(tmp_path, encoding=encoding)) == ["plain words"]
    assert len(warned) == 2


def test_a_binary_file_is_refused_unless_its_encoding_is_given(saved):
    with pytest.raises(GhmmError, match="is a binary file, not text"):
        read_words(saved(NOISE))
    assert next(read_lines(saved(b"first\n" + NOISE), encoding="latin-1")) == "first"
