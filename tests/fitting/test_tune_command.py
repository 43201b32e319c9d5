import re
from pathlib import Path

import pytest
from click.testing import CliRunner

import ghmm
from ghmm.cli import main


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch, names):
    monkeypatch.chdir(tmp_path)
    for name, pairs in (("a.tsv", [*names[:50], ("zzzzqq", "elephant")]), ("dev.tsv", names[50:])):
        Path(name).write_text("".join(f"{typed}\t{meant}\n" for typed, meant in pairs))


def run(line, **environment):
    return CliRunner().invoke(main, ["tune", *line.split()], env=environment)


def test_the_table_is_that_of_the_saved_model(names):
    result = run("a.tsv --dev dev.tsv --learner perceptron:few=0,epochs=5 -o out")
    assert result.stderr.count("\n") == 1
    assert "1 of 51 pairs" in result.stderr
    expected = [1, *(ghmm.evaluate(ghmm.load(model), names[50:]).accuracy for model in ("en", "out"))]
    assert re.findall(r"\S+%", result.stdout.partition("30 dev pairs")[2])[:3] == [f"{a:.2%}" for a in expected]
    assert ghmm.load("out").weights != ghmm.load().weights


def test_a_terminal_gets_a_progress_bar():
    result = run("a.tsv -o out", FORCE_COLOR="1", TTY_COMPATIBLE="1", TERM="xterm")
    assert "building lattices" in result.stderr
    assert "building" not in result.stdout


def test_em_reads_plain_text(phrases):
    texts = [
        f"{kind} {thing} {part}"
        for kind in ("larqe", "qreen", "oranqe", "stronq", "briqht")
        for thing, part in phrases[:30]
    ]
    Path("log.txt").write_text("\n".join(texts))
    assert run("log.txt --learner em -o out").exit_code == 0
    scores = [c.suggest("qarden")[0].score for c in (ghmm.load("out"), ghmm.load().adapt(texts), ghmm.load())]
    assert scores[0] == scores[1] > scores[2]


@pytest.mark.parametrize(
    ("line", "fault"),
    [
        ("a.tsv -o a.tsv", "also an input"),
        ("a.tsv -o nowhere/out", "cannot write"),
        ("a.tsv -o .", "folder"),
        ("missing.tsv -o out", "missing.tsv"),
        ("a.tsv -o out --learner svm", "crf"),
        ("a.tsv -o out --learner crf:speed=2", "speed"),
    ],
)
def test_a_mistake_gives_one_line_and_writes_nothing(line, fault):
    before = {path: path.read_bytes() for path in Path().iterdir()}
    result = run(line)
    assert (result.exit_code, result.stderr.count("\n")) == (1, 1)
    assert fault in result.stderr
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_learned_slips_are_reported_unless_they_are_turned_off():
    words = "summer family number market member moment woman simple animal common"
    Path("scan.tsv").write_text("".join(f"the {word.replace('m', 'rn')}\tthe {word}\n" for word in words.split()))
    assert "'rn' for 'm'" in run("scan.tsv -o out").stderr
    assert "slips" not in run("scan.tsv --no-slips -o off").stderr
    names = [[model.name for model in ghmm.load(path).model.error_models] for path in ("out", "off")]
    assert names[0] == [*names[1], "slips"]


def test_the_row_with_the_greater_count_prevails():
    def odds_of_splitting(kept, split):
        rows = f"query,count,correction\nred desklamp,{kept},red desklamp\nbig desklamp,{split},big desk lamp\n"
        Path("review.csv").write_text(rows)
        assert run("review.csv --learner crf:few=0,epochs=1 -o out").exit_code == 0
        return sum(s.probability for s in ghmm.load("out").suggest("old desklamp") if s.text == "old desk lamp")

    assert odds_of_splitting(0, 1_000_000) > odds_of_splitting(1_000_000, 0) + 0.2
