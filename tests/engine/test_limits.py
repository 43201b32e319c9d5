"""Large and odd input works, or is refused at once."""

import subprocess
import sys
from pathlib import Path

import pytest

import tiny
from ghmm import GhmmError
from ghmm.engine.long_texts import PIECE_LENGTH, pieces
from ghmm.limits import MAX_K, MAX_TEXT_LENGTH

# Anything quadratic in a million characters would run far past the cap.
CAPPED = """
import resource, sys, tiny
corrector = tiny.corrector()
resource.setrlimit(resource.RLIMIT_CPU, (30, 30))
mapped = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (mapped + 2**30,) * 2)
for unit in sys.argv[1:]:
    text = "a" + unit * (10**6 // len(unit))
    assert corrector.correct(text) == text, unit
"""


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's caps on memory")
@pytest.mark.parametrize(
    "units", [["a", "<", ".", " ", "a,", "`", " the lighthouse"], ["\u0301\u0323"]], ids=["plain", "accents"]
)
def test_a_megabyte_on_one_line(units):
    subprocess.run([sys.executable, "-c", CAPPED, *units], cwd=Path(tiny.__file__).parent, check=True)


@pytest.mark.parametrize("unit", ["teh ", "teh`a`", "teh<b>", "teh\t", "<a b=", "A word. "])
def test_a_long_line_of_many_tokens_is_cut_into_short_pieces(unit):
    assert max(map(len, pieces(unit * 20_000))) < PIECE_LENGTH + 10


def test_the_greatest_k():
    readings = tiny.corrector().suggest(" ".join([*tiny.CORRECTIONS] * 2), MAX_K)
    assert len({reading.text for reading in readings}) == MAX_K


@pytest.mark.parametrize("k", [0, -1, MAX_K + 1, 2.5, "3", None])
def test_k_out_of_range(k):
    with pytest.raises(GhmmError, match="k must be"):
        tiny.corrector().suggest("frery", k)


def test_readings_that_would_fill_the_memory_are_refused():
    with pytest.raises(GhmmError, match="k may be 50 at most"):
        tiny.corrector().suggest("frery the " * 100_000, MAX_K)


@pytest.mark.parametrize("method", ["correct", "suggest", "lattice"])
def test_a_text_too_long_or_no_text(method):
    call = getattr(tiny.corrector(), method)
    with pytest.raises(GhmmError, match="over the limit"):
        call("a" * (MAX_TEXT_LENGTH + 1))
    with pytest.raises(GhmmError, match="not bytes"):
        call(b"frery")


@pytest.mark.parametrize("workers", [1, 2])
def test_texts_before_a_bad_one_are_answered(workers):
    answers = []
    with pytest.raises(GhmmError, match="not NoneType"):
        answers.extend(tiny.corrector().correct_many(["the frery", None], workers))
    assert answers == ["the ferry"]
