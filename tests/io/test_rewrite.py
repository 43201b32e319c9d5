import base64
import gzip
import os
import random
import signal
import subprocess
import sys
import threading
from itertools import islice

import pytest

from ghmm import GhmmError
from ghmm.io import atomic_write, read_lines
from ghmm.io.streams.lines import TextFile
from ghmm.io.writing.rewrite import rewrite

pytestmark = pytest.mark.filterwarnings("error")
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and permissions")


def rewritten(path, column=None, to="the", encoding=None):
    rewrite(TextFile(path, encoding), path, lambda texts: (text.replace("teh", to) for text in texts), column)
    return path.read_bytes()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_only_corrections_change(saved, encoding):
    text = "teh café\r\n\n  spaced \rteh end"
    path = saved(text.encode(encoding))
    assert rewritten(path, encoding=encoding) == text.replace("teh", "the").encode(encoding)


def test_gzip_stays_gzip(saved):
    assert gzip.decompress(rewritten(saved(gzip.compress(b"teh\n"), "log.gz"))) == b"the\n"


def test_a_correction_that_the_encoding_lacks_is_left_out(saved):
    with pytest.warns(UserWarning, match="line 2: left as it was"):
        assert rewritten(saved(b"a\nteh\n"), to="thé", encoding="cp1251") == b"a\nteh\n"


@pytest.mark.parametrize(
    ("column", "template"),
    [
        ("text", 'teh title\nid,Text,note\n1, @ cat ,teh\n\n2,"@, ""@""\r\n@",teh\n3\n4,=teh(1),x'),
        ("2", "teh;@\r\nteh, teh;@, @\r\n"),
        ("text", 'note\ttext\n"teh\t"@ end\nteh\t@"\n'),
        ("text", "text\n@, @\n@\n"),
        ("text", '{"a": {"text": "teh"}, "text" : "@ \\u00e9",  "n": 1.50}\n\n{"text": null}\n{"text":"@ é"}'),
    ],
)
def test_one_column_is_corrected(saved, column, template):
    assert rewritten(saved(template.replace("@", "teh")), column) == template.replace("@", "the").encode()


def test_a_correction_cannot_add_a_cell(saved):
    assert rewritten(saved("q,n\nteh,1\n"), "q", to="a,b") == b'q,n\n"a,b",1\n'


@pytest.mark.parametrize("column", [None, "q"])
@pytest.mark.parametrize("formula", ["=1", "+1", "-1", "@a", " =1"])
def test_a_correction_cannot_make_a_formula(saved, column, formula):
    assert rewritten(saved("q,r\nteh,x\n"), column, to=formula) == b"q,r\nteh,x\n"


@pytest.mark.parametrize(("content", "column"), [("a,b\nteh,1\n", "c"), ("a,b\n", "3"), ('{"a": "teh"}\n', "c")])
def test_an_unknown_column_leaves_the_file(saved, content, column):
    path = saved(content)
    with pytest.raises(GhmmError, match=f"has no .*'{column}'.*'a'"):
        rewritten(path, column)
    assert path.read_text() == content


def test_a_file_is_one_stream_to_the_corrector(saved):
    calls = []

    def correct(texts):
        calls.append(1)
        while batch := list(islice(texts, 300)):
            yield from batch

    path = saved("some words\n" * 30_000)
    rewrite(TextFile(path), path, correct)
    assert (len(calls), path.read_text()) == (1, "some words\n" * 30_000)


@pytest.mark.parametrize(
    ("fault", "seen"), [(KeyboardInterrupt(), KeyboardInterrupt), (OSError(28, "full"), GhmmError)]
)
def test_a_failed_write_leaves_the_old_file_alone(saved, fault, seen):
    path = saved("old")
    with pytest.raises(seen), atomic_write(path) as file:
        file.write(b"new")
        raise fault
    assert (path.read_text(), list(path.parent.iterdir())) == ("old", [path])


@posix_only
def test_a_kill_leaves_the_old_file(saved):
    path = saved("old")
    script = (
        "import os, sys, ghmm.io\n"
        "with ghmm.io.atomic_write(sys.argv[1]) as f: f.write(b'new'); f.flush(); os.kill(os.getpid(), 9)"
    )
    assert subprocess.run([sys.executable, "-c", script, path]).returncode == -signal.SIGKILL
    assert path.read_text() == "old"


@posix_only
def test_links_and_permissions_survive(saved, tmp_path):
    path, link = saved("old"), tmp_path / "link"
    path.chmod(0o600)
    link.symlink_to(path)
    with atomic_write(link) as file:
        file.write(b"new")
    assert (link.is_symlink(), path.read_text(), path.stat().st_mode & 0o777) == (True, "new", 0o600)


@posix_only
def test_sigterm_leaves_nothing_behind(saved):
    path = saved("old")
    script = (
        "import os, sys, time, ghmm.io\n"
        "with ghmm.io.atomic_write(sys.argv[1]) as f: f.write(b'new'); os.kill(os.getpid(), 15); time.sleep(30)"
    )
    assert subprocess.run([sys.executable, "-c", script, path]).returncode == 128 + signal.SIGTERM
    assert (path.read_text(), list(path.parent.iterdir())) == ("old", [path])


@pytest.mark.skipif(os.name != "posix" or os.geteuid() != 0, reason="only root may give a file away")
def test_the_owner_survives(saved):
    path = saved("teh")
    os.chown(path, 1234, 5678)
    assert (rewritten(path), path.stat().st_uid, path.stat().st_gid) == (b"the", 1234, 5678)


@pytest.mark.parametrize("suffix", ["bz2", "xz", "zst", "zip"])
def test_an_output_is_compressed_as_it_is_named(saved, tmp_path, suffix):
    path = tmp_path / f"log.txt.{suffix}"
    rewrite(TextFile(saved("teh\n")), path, iter)
    rewritten(path)
    assert TextFile(path).content.is_compressed and list(read_lines(path)) == ["the"]


def test_a_bomb_is_refused_before_any_text_is_corrected(saved, monkeypatch):
    monkeypatch.setattr("ghmm.io.streams.compression.MAX_COMPRESSION_RATIO", 20)
    monkeypatch.setattr("ghmm.io.streams.compression.MAX_DECOMPRESSED_SIZE", 2**20)
    harmless = gzip.compress(base64.encodebytes(random.Random(0).randbytes(2**17)), 1)
    path = saved(harmless + gzip.compress(b"a\n" * 2**22, 1))
    with pytest.raises(GhmmError, match="unpacks to more than the limit"):
        rewrite(TextFile(path), path, pytest.fail)


@pytest.mark.parametrize(
    ("columns", "template"),
    [
        (["b", "a"], 'a,x,b\n@,teh,"@"\n@\n'),
        (["a", "b.c"], '{"a": ["@", "@"], "b": {"c": "@"}, "c": "teh", "d": [{"a": "teh"}]}\n{"a": "@"}\n'),
        (["q"], '{\n "note": "teh",\n "data": [\n  {"q":\n "@", "r": "teh"}, {"q": "@"}\n ]\n}\n'),
        (["q"], '{"q":{"0":"@","1":"@"},"r":{"0":"teh","1":null}}'),
    ],
)
def test_several_columns_and_json_documents(saved, columns, template):
    assert rewritten(saved(template.replace("@", "teh")), columns) == template.replace("@", "the").encode()


@posix_only
@pytest.mark.parametrize(("patience", "texts"), [(30, ["half-\nword"]), (0, ["half-", "word"])])
def test_a_pipe_is_given_time_for_the_rest_of_a_word(tmp_path, monkeypatch, patience, texts):
    monkeypatch.setattr("ghmm.io.writing.line_fields._WAIT_FOR_NEXT_LINE", patience)
    reading, writing = os.pipe()
    os.write(writing, b"half-\n")
    seen, answered = [], threading.Event()

    def finish():
        answered.wait(0.2 if patience else 30)
        os.write(writing, b"word\n")
        os.close(writing)

    def record(texts):
        for text in texts:
            seen.append(text)
            answered.set()
            yield text

    threading.Thread(target=finish).start()
    rewrite(TextFile(f"/dev/fd/{reading}"), tmp_path / "out", record, runs_on=lambda line, _: line.endswith("-\n"))
    os.close(reading)
    assert seen == texts
