"""`ghmm correct` with tables, hyphens and the shared options, in this process and on the tiny model."""

from dataclasses import replace
from pathlib import Path

import click
import pytest
from click.testing import CliRunner

import ghmm
import tiny
from ghmm.cli import main, options

pytestmark = pytest.mark.filterwarnings("always::UserWarning")

CATALOGUE = "sku,name,brand\nA1,Zorblet,Quibnax\n"


@pytest.fixture(autouse=True)
def tiny_models(tmp_path, monkeypatch):
    def load(name, plugins=()):
        return ghmm.Corrector(replace(tiny.model(), text_rules={"line_end_hyphens": name == "en"}), plugins)

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(ghmm, "load", load)


def correct(*args, stdin=None):
    done = CliRunner().invoke(main, ["correct", *args], stdin, catch_exceptions=False)
    return done.stdout_bytes.decode(), done.stderr


@pytest.mark.parametrize("table", ["id,query\n1,frery\n", "jonh\tthe frery\nann\ta ferry\n", '{"q": "frery"}\n'])
def test_a_table_without_a_column_is_warned_of(table):
    assert "--column" in correct(stdin=table)[1]


def test_prose_is_not_warned_of():
    assert correct(stdin="well, the frery\nyes, a ferry\n")[1] == ""


def test_a_column_goes_to_the_files_that_have_it():
    Path("c.csv").write_text(CATALOGUE)
    words = ["--words", "c.csv", "--column", "brand"]
    assert correct("zorblte", "--words", "c.csv") == (
        "zorblet\n",
        "ghmm: c.csv: read 'name'; --column chooses others\n",
    )
    assert correct("quibanx", *words) == correct(*words, stdin="quibanx\n") == ("quibnax\n", "")
    assert correct(*words, "--column", "q", stdin="q,r\nquibanx,frery\n") == ("q,r\nquibnax,frery\n", "")
    assert correct(*words, stdin="brand,r\nquibanx,frery\n") == ("brand,r\nquibnax,frery\n", "")
    assert "no column 'nmae'" in correct("a", "--words", "c.csv", "--column", "nmae")[1]


def test_without_words():
    Path("barred.txt").write_text("ferry\n")
    assert correct("the frery")[0] == "the ferry\n" != correct("the frery", "--without-words", "barred.txt")[0]


@pytest.mark.parametrize("end", ["\n", "\r\n"])
def test_a_word_broken_over_two_lines_is_one_word(end):
    text = f"the w-{end}indow{end}the frery-{end}"
    assert correct(stdin=text)[0] == f"the w-{end}indow{end}the ferry-{end}"
    assert correct("--join-hyphens", stdin=text)[0] == f"the window{end}the ferry-{end}"
    assert correct("--model", "en-query", stdin=text)[0].splitlines()[1] == "window"
    assert len(correct("--json", stdin=text)[0].splitlines()) == 3


def test_review():
    output, _ = correct("--review", "-", stdin="the ferry\nthe frery\nthe ferry\n")
    rows = [line.split(",")[:3] for line in output.splitlines()]
    assert rows == [["query", "count", "correction"], ["the frery", "1", "the ferry"], ["the ferry", "2", "the ferry"]]
    assert "must not replace" in correct("-i", "log.csv", "--review", "log.csv")[1]


def test_typo_rate_and_rescorer():
    Path("short.py").write_text(
        "import ghmm\n"
        "@ghmm.hookimpl\n"
        "def ghmm_rescorers(): return {'short': lambda texts, cost=1: [-cost * len(text) for text in texts]}\n"
    )
    models = []

    @click.command()
    @options.model_option
    def command(model):
        models.append(options.load_corrector(model).model)

    for args in (["--typo-rate=0.2"], ["--typo-rate=auto", "--plugin=short.py", "--rescorer=short:cost=2"]):
        CliRunner().invoke(command, args, catch_exceptions=False)
    assert [model.typo_rate for model in models] == [0.2, "auto"]
    assert [(rescorer.name, rescorer.settings) for rescorer in models[1].rescorers] == [("short", {"cost": 2})]
    assert "--typo-rate" in correct("a", "--typo-rate", "nan")[1]
