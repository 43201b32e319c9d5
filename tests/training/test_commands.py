import gzip
from pathlib import Path

import pytest
from click.testing import CliRunner

import ghmm
from ghmm.cli import main
from ghmm.io import read_pairs
from ghmm.support.pairs import as_pairs

LINES = ["The zorblet charger is quick.", '"Quoted", she said,\tand left.', "=The brown fox sleeps."]


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("corpus.txt").write_text("\n".join(LINES * 3))
    Path("corpus.txt.gz").write_bytes(gzip.compress(Path("corpus.txt").read_bytes()))
    Path("words.txt").write_text("zorblet 50\ncharger 90\nquick 70\n")
    Path("bigrams.txt").write_text("zorblet charger 30\n")
    Path("pairs.tsv").write_text("the quivk fox\tthe quick fox\nbrown foxx\tbrown fox\nshe said\tshe said\n")


def run(line, **options):
    return CliRunner().invoke(main, line.split(), catch_exceptions=False, **options)


@pytest.mark.parametrize(
    "sources",
    [
        "corpus.txt.gz --layout azerty --max-words 100",
        "- --pairs pairs.tsv",
        "--counts words.txt --counts bigrams.txt",
        "corpus.txt --base en-query --pairs pairs.tsv",
        "--base en --words words.txt",
    ],
)
def test_train_from_each_source(sources):
    result = run(f"train {sources} -o m.ghmm", input="\n".join(LINES))
    assert (result.exit_code, result.stdout) == (0, "")
    assert ghmm.load("m.ghmm").correct("zorblte charger") == "zorblet charger"


def test_train_writes_and_reads_arpa():
    assert run("train corpus.txt -o m.ghmm --write-arpa m.arpa.gz").exit_code == 0
    assert run("train --arpa m.arpa.gz -o again.ghmm").exit_code == 0
    assert ghmm.load("again.ghmm").correct("zorblte charger") == "zorblet charger"


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("train -o m.ghmm", "Give one of"),
        ("train corpus.txt --arpa x -o m.ghmm", "Give one of"),
        ("train --base en -o m.ghmm", "needs a CORPUS or --words"),
        ("train corpus.txt --base en --layout azerty -o m.ghmm", "--layout cannot"),
        ("train --counts words.txt --max-words 3 -o m.ghmm", "--max-words needs"),
        ("train missing.txt -o m.ghmm", "missing.txt"),
        ("train corpus.txt --layout abc -o m.ghmm", "unknown layout"),
        ("train corpus.txt -o corpus.txt", "also an input"),
        ("train corpus.txt -o m.ghmm --write-arpa m.ghmm", "both outputs"),
        ("train corpus.txt -o nowhere/m.ghmm", "cannot write"),
        ("train --arpa corpus.txt -o m.ghmm", "not an ARPA file"),
        ("noise corpus.txt -o corpus.txt", "in the corpus"),
        ("noise corpus.txt --rate nan", "--rate"),
        ("noise corpus.txt --mix typo=1", "TYPE=SHARE"),
        ("noise corpus.txt --mix split=0", "not all 0"),
    ],
)
def test_a_mistake_gives_one_line_and_loses_nothing(line, cause):
    result = run(line)
    assert result.exit_code and cause in result.stderr and result.stderr.count("\n") == 1
    assert not Path("m.ghmm").exists()
    assert Path("corpus.txt").read_text() == "\n".join(LINES * 3)


@pytest.mark.parametrize("name", ["made.tsv", "made.jsonl"])
def test_noise_writes_pairs_that_read_back(name):
    assert run(f"noise corpus.txt --rate 1 -o {name}").exit_code == 0
    pairs = as_pairs(read_pairs(name))
    assert [answers for _, answers in pairs] == [(line.replace("\t", " "),) for line in LINES * 3]
    assert all(typed not in answers for typed, answers in pairs)


def test_noise_filters_standard_input():
    assert run("noise --rate 1 --mix split=1", input="brown fox\n").stdout == "brownfox\tbrown fox\n"
