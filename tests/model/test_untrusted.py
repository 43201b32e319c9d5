"""Whatever a file holds, loading it gives a GhmmError or a working model."""

import os
import pickle
import random
import struct
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import ghmm
from ghmm.model.container import MAX_FILE_BYTES, VERSION
from model import damage
from model.damage import pack, unpack, view
from model.make_version_1 import MODEL

DATA = MODEL.read_bytes()
LEXICON, CORPUS = "tables/lexicon/", "tables/language_models/corpus/"


@pytest.fixture
def refused(tmp_path):
    def check(data, message):
        (tmp_path / "model").write_bytes(data)
        with pytest.raises(ghmm.GhmmError, match=message):
            ghmm.load(tmp_path / "model")

    return check


def find(header, path):
    *parents, last = (int(key) if key.isdigit() else key for key in path.split("/"))
    for key in parents:
        header = header[key]
    return header, last


def test_repacking_alone_does_no_harm(tmp_path):
    (tmp_path / "model").write_bytes(pack(*unpack()))
    assert ghmm.load(tmp_path / "model").correct("the frery") == "the ferry"


def test_truncated_or_lengthened(refused):
    for size in [*range(8, 40), *range(40, len(DATA), 997), len(DATA) - 1]:
        refused(DATA[:size], "truncated")
    refused(DATA + b"\n", "damaged")
    refused(pack(unpack()[0], unpack()[1] + bytes(64)), "damaged")


def test_any_flipped_bit(refused):
    rng = random.Random(0)
    for bit in [*range(32 * 8), *rng.sample(range(len(DATA) * 8), 100)]:
        data = bytearray(DATA)
        data[bit // 8] ^= 1 << bit % 8
        names_other_version = bit // 8 == 8 and 0 < data[8] <= VERSION  # all versions are read alike
        if not names_other_version:
            refused(data, "cannot load")


def test_foreign(refused, tmp_path):
    class Trap:
        def __reduce__(self):
            return Path.touch, (tmp_path / "ran",)

    for data in (b"", b"\x89GH", b"the 12\n", b"PK\x03\x04", DATA.replace(b"\r\n", b"\n"), pickle.dumps(Trap())):
        refused(data, "not a ghmm model")
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize("name", ["a" * 5000, "a\0b", ""], ids=["long", "NUL", "empty"])
def test_a_name_that_no_file_can_have(name):
    with pytest.raises(ghmm.GhmmError, match="no model or file"):
        ghmm.load(name)


def test_newer(refused):
    refused(pack(*unpack(), version=VERSION + 1), f"version {VERSION + 1}.*upgrade ghmm")


@pytest.mark.skipif(os.name != "posix", reason="needs named pipes")
@pytest.mark.parametrize("make", [os.mkdir, getattr(os, "mkfifo", None)])
def test_a_folder_or_a_pipe(make, tmp_path):
    make(tmp_path / "model")
    with pytest.raises(ghmm.GhmmError, match="not a file"):
        ghmm.load(tmp_path / "model")


@pytest.mark.skipif(os.name != "posix", reason="needs sparse files")
def test_a_huge_file_is_not_read(tmp_path):
    size = MAX_FILE_BYTES + 1
    (tmp_path / "model").write_bytes(DATA[:24] + struct.pack("<Q", size))
    os.truncate(tmp_path / "model", size)
    with pytest.raises(ghmm.GhmmError, match="over the limit"):
        ghmm.load(tmp_path / "model")


@pytest.mark.parametrize(
    "header", [b"", b"[]", b"{}", b"\xff", b"[" * 100_000, b'{"a":' * 99 + b"1" + b"}" * 99, b"9" * 9999], ids=len
)
def test_a_header_that_is_no_model(refused, header):
    refused(pack(header, b""), "header")


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        ("temperature", 0, "temperature"),
        ("confidence_slope", 0, "confidence"),
        ("beam", 10**400, "beam"),
        ("width", 99, "width"),
        ("weights/change", float("nan"), "weights"),
        ("weights/change", [1], "weights"),
        ("features/0/name", "os.system", "needs feature"),
        ("features/0/settings", [], "malformed"),
        (LEXICON + "status/$array/0", "|O", "malformed"),
        (LEXICON + "status/$array/1", [-1], "malformed"),
        (LEXICON + "status/$array/1", [2**39], "past the end"),
        (LEXICON + "status/$array/1", [2**39, 0], "past the end"),
        (LEXICON + "status/$array/2", 0, "out of place"),
        (LEXICON + "attribute_names", ["a"] * 99, "64 attributes"),
        (LEXICON + "spelling/order", 10**9, "order"),
        (CORPUS + "log_cutoff", [0], "must be numbers"),
    ],
    ids=lambda value: str(value)[-24:],
)
def test_an_altered_header(refused, path, value, message):
    header, body = unpack()
    node, key = find(header, path)
    node[key] = value
    refused(pack(header, body), message)


@pytest.mark.parametrize(
    ("path", "place", "value", "message"),
    [
        (LEXICON + "layers/0/0", 5, ord(" "), "space"),
        (LEXICON + "layers/1/0", 0, 0x110000, "no character"),
        (LEXICON + "layers/0/1", 3, 10**6, "out of order"),
        (LEXICON + "layers/0/2", ..., 1, "free slots"),
        (LEXICON + "layers/0/2", 0, 0xFFFFFF, "outside"),
        (LEXICON + "tries/0", (1, 1), 0, "not a tree"),
        (LEXICON + "log_probs", 1, np.nan, "frequencies"),
        (LEXICON + "status", 0, 1, "boundary"),
        (LEXICON + "spelling/slots", ..., 1, "free slots"),
        (CORPUS + "bigrams/0", -1, 10**6, "out of order"),
        (CORPUS + "bigrams/1", 0, 2**31, "does not exist"),
        (CORPUS + "trigrams/2", 0, np.inf, "trigrams"),
    ],
)
def test_an_altered_array(refused, path, place, value, message):
    header, body = unpack()
    node, key = find(header, path)
    view(node[key], body)[place] = value
    refused(pack(header, body), message)


@pytest.mark.parametrize(
    ("path", "value"),
    [("features/2/settings/knots/length", list(range(100_000))), ("generators/6/settings/longest", 200)],
    ids=["columns", "merged tokens"],
)
def test_settings_that_would_cost_gigabytes_for_a_page_of_text(refused, path, value):
    header, body = unpack()
    node, key = find(header, path)
    node[key] = value
    refused(pack(header, body), "'lexicon'|'merge'|columns")


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's caps on memory")
def test_random_damage():
    command = [sys.executable, "-m", damage.__name__, "1", "120"]
    run = subprocess.run(command, cwd=MODEL.parents[1], capture_output=True, text=True)
    assert run.returncode == 0, run.stdout[-20:] + run.stderr
    assert min(run.stdout.count("works"), run.stdout.count("refused")) > 10
