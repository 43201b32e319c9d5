import json
import os
import select
import signal
import subprocess
import sys
from pathlib import Path

import pytest

COMMAND = [sys.executable, str(Path(__file__).with_name("fake_ghmm.py"))]
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX pipes and signals")


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(*args, stdin=b"", **options):
    return subprocess.run([*COMMAND, *args], input=stdin, capture_output=True, timeout=60, **options)


def start(*args):
    pipe = subprocess.PIPE
    return subprocess.Popen([*COMMAND, *args], stdin=pipe, stdout=pipe, stderr=pipe, bufsize=0)


def answer(process, sent):
    process.stdin.write(sent)
    assert select.select([process.stdout], [], [], 30)[0], "no answer"
    return process.stdout.readline()


@pytest.mark.parametrize(
    ("args", "output"),
    [
        (["teh", "café"], "the café\n"),
        ([""], "\n"),
        (["teh", "--min-confidence", "0.9"], "teh\n"),
        (["teh", "--top", "2"], "0.7500\tthe\n0.2500\tteh\n"),
        (["--top", "1"], "0.7500\tthe\n\n1.0000\tx\n\n"),
        (["--workers", "2"], "the\nx"),
    ],
)
def test_correct(args, output):
    done = run("correct", *args, stdin=b"teh\nx")
    assert (done.stdout.decode(), done.stderr, done.returncode) == (output, b"", 0)


def test_words():
    Path("words.txt").write_text("teh\n")
    assert run("correct", "teh", "--words", "words.txt").stdout == b"teh\n"


def test_json_is_one_valid_line_for_each_text():
    done = run("correct", "--json", "--min-confidence", "0.9", stdin="é teh\u2028\n".encode() + b"\xff\n")
    first, second = map(json.loads, done.stdout.decode().splitlines())
    edit = {"start": 2, "end": 5, "typed": "teh", "replacement": "the", "type": "in-word", "confidence": 0.75}
    assert (first["corrected"], first["suggestions"][0]["edits"]) == ("é teh\u2028", [edit])
    assert second["typed"] == "\udcff"


def test_a_column_in_place():
    Path("a.csv").write_bytes("q;note\r\nteh é;teh\r\n".encode("utf-16"))
    assert run("correct", "-i", "a.csv", "-o", "a.csv", "--column", "q").returncode == 0
    assert Path("a.csv").read_bytes() == "q;note\r\nthe é;teh\r\n".encode("utf-16")


def test_a_stray_byte_gives_one_line_of_warning():
    log = b"teh log\n" * 2000 + b"\xff\n"
    done = run("correct", stdin=log)
    assert done.stdout == log.replace(b"teh", b"the")
    assert done.stderr.startswith(b"ghmm: warning: standard input, line 2001") and done.stderr.count(b"\n") == 1


def test_evaluate():
    pairs = b"a,b\nteh,the\nadn,and\n"
    flat = json.loads(run("evaluate", "-", "--json", "--typed-column=a", "--intended-column=b", stdin=pairs).stdout)
    assert (flat["accuracy"], flat["fixed"], flat["broken"]) == (0.5, 0.5, 0)
    assert b"doing nothing" in run("evaluate", "-", stdin=b"teh\tthe\n").stdout


@pytest.mark.parametrize(
    ("args", "cause", "status"),
    [
        (["corect"], "No such command", 2),
        (["correct", "--top", "1001"], "--top", 2),
        (["correct", "--json", "--min-confidence", "nan"], "from 0 to 1", 2),
        (["correct", "a", "-i", "b"], "TEXT cannot", 2),
        (["correct", "-i", "a", "-o", "./a", "--json"], "must not replace the input", 2),
        (["correct", "-i", "missing.txt"], "cannot read missing.txt", 1),
        (["correct", "a", "-o", "no/folder"], "cannot write no/folder", 1),
        (["correct", "--encoding", "klingon"], "unknown encoding", 1),
        (["evaluate", "-"], "holds no pairs", 1),
    ],
)
def test_a_mistake_gives_one_line(args, cause, status):
    done = run(*args)
    [line] = done.stderr.decode().splitlines()
    assert (cause in line, done.returncode, done.stdout) == (True, status, b"")


def test_version_needs_no_heavy_import():
    done = subprocess.run([sys.executable, "-X", "importtime", "-m", "ghmm", "--version"], capture_output=True)
    assert done.stdout.startswith(b"ghmm 0.")
    assert not any(name in done.stderr for name in (b"sklearn", b"networkx", b"charset_normalizer"))


@posix_only
@pytest.mark.parametrize("args", [[], ["--column", "1"], ["--workers", "2"]])
def test_the_filter_answers_at_once_and_ends_quietly_on_ctrl_c(args):
    with start("correct", *args) as process:
        assert answer(process, b"teh,1\nhalf") == b"the,1\n"
        assert answer(process, b" teh,2\r\n") == b"half the,2\r\n"
        process.send_signal(signal.SIGINT)
        assert (process.wait(30), process.stderr.read()) == (130, b"")


@posix_only
def test_a_closed_pipe_ends_quietly():
    Path("log.txt").write_text("teh log\n" * 100_000)
    with start("correct", "-i", "log.txt") as process:
        assert process.stdout.readline() == b"the log\n"
        process.stdout.close()
        assert (process.wait(30), process.stderr.read()) == (141, b"")


@posix_only
def test_a_full_disk_leaves_the_old_file():
    import resource

    Path("log.txt").write_text("teh log\n" * 10_000)
    args = ["correct", "-i", "log.txt", "-o", "log.txt"]
    done = run(*args, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000)))
    assert (done.returncode, done.stderr) == (1, b"ghmm: cannot write log.txt: File too large\n")
    assert [path.read_text() for path in Path().iterdir()] == ["teh log\n" * 10_000]
