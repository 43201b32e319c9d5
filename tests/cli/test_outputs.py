"""Every command writes an output as its name asks, and never over one of its inputs."""

import bz2
import gzip
import json
from pathlib import Path

import pytest
from click.testing import CliRunner

import tiny
from ghmm.cli import main

PAIRS = "tha\tthe\nthe\tthe\n"


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("pairs.tsv").write_text(PAIRS)
    Path("text.txt").write_text("ferry\n")
    tiny.corrector().save("tiny.ghmm")


def run(line):
    return CliRunner().invoke(main, line.split(), catch_exceptions=False)


def test_noise_writes_json_lines_under_any_compression():
    run("noise text.txt --model tiny.ghmm -o pairs.jsonl.bz2")
    assert json.loads(bz2.decompress(Path("pairs.jsonl.bz2").read_bytes()))["intended"] == "ferry"


def test_a_compressed_file_stays_so_when_its_letters_are_decoded():
    Path("typed.gz").write_bytes(gzip.compress(b"tha\n"))
    run("letters train pairs.tsv -o letters.json")
    run("letters decode --model letters.json -i typed.gz -o typed.gz")
    assert gzip.decompress(Path("typed.gz").read_bytes()) == b"the\n"


@pytest.mark.parametrize(
    "line",
    [
        "letters train pairs.tsv -o pairs.tsv",
        "letters train pairs.tsv --corpus text.txt -o text.txt",
        "train --base tiny.ghmm --without-words text.txt -o text.txt",
        "tune pairs.tsv --model tiny.ghmm --without-words text.txt -o text.txt",
    ],
)
def test_a_model_does_not_replace_an_input(line):
    assert "also an input" in run(line).stderr
    assert (Path("pairs.tsv").read_text(), Path("text.txt").read_text()) == (PAIRS, "ferry\n")
