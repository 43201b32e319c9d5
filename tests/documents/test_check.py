"""`ghmm check`, and `ghmm correct` on documents."""

import shlex
import shutil
import subprocess
from pathlib import Path

import pytest
import yaml

from ghmm.cli import main

TYPO = "Open the wnidow.\n"


@pytest.fixture
def ghmm(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            main(list(arguments))
        return stop.value.code or 0, *capsys.readouterr()

    return run


def write(files):
    for name, content in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_bytes(content.encode() if isinstance(content, str) else content)


def named(output):
    return [line.partition(":")[0] for line in output.splitlines()]


def test_findings_have_their_place_and_set_the_status(ghmm):
    write({"a.md": "# Café\r\n\r\nAt the café, *open* the wnidow.\r\n", "b.md": "All is well.\n"})
    assert ghmm("check", ".") == (1, "a.md:3:25: wnidow -> window\n", "ghmm: 1 typo in 2 files\n")
    assert ghmm("check", "b.md") == (0, "", "")


def test_ignored_binary_and_excluded_files_are_skipped(ghmm):
    skipped = ["build/a.md", "docs/draft.md", "docs/old/a.md", "docs/private.md", "requirements.txt", "a.py"]
    write(dict.fromkeys([*skipped, "docs/a.rst", "docs/keep.tmp.md", "docs/b.tmp.md"], TYPO))
    write(
        {
            ".git/info/exclude": "private.md",
            ".gitignore": "/build\n*.tmp.md\n\\\n",
            "docs/.gitignore": "draft.md\n!keep.tmp.md\n",
            "docs/image.txt": bytes(range(256)) * 4 + TYPO.encode(),
            "pyproject.toml": "[tool.ghmm]\nexclude = ['docs/old']",
        }
    )
    Path("docs/loop").symlink_to("..")
    for paths in (["."], ["docs"], ["docs", "docs/a.rst", "docs/old/a.md", "a.py", "requirements.txt"]):
        assert named(ghmm("check", *paths)[1]) == ["docs/a.rst", "docs/keep.tmp.md"]


def test_terms_come_from_all_files_and_words_from_the_project(ghmm):
    write({"a.md": "Install pandax first.\n", "b.md": "```\nimport pandax\n```\n", "c.md": TYPO})
    assert named(ghmm("check", "a.md", "c.md")[1]) == ["a.md", "c.md"]
    write({"pyproject.toml": "[tool.ghmm]\nwords = ['wnidow']"})
    assert ghmm("check", ".")[0] == 0


@pytest.mark.parametrize(
    ("content", "cause"),
    [("[tool.ghmm]\nwrods = []", "words"), ("[tool.ghmm]\nwords = 'a'", "list of strings"), ("[tool", "line 1|end")],
)
def test_a_faulty_project_file_is_named(ghmm, content, cause):
    write({"a.md": TYPO, "pyproject.toml": content})
    status, output, error = ghmm("check", ".")
    assert status and not output and "pyproject.toml" in error and any(part in error for part in cause.split("|"))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_writing_keeps_every_other_byte(ghmm, encoding):
    text = "# Café – déjà vu\r\n\r\nOpen the wnidow, `nto` the door.  \r\nNo line end"
    write({"a.md": text.encode(encoding)})
    fixed = text.replace("wnidow", "window").encode(encoding)
    assert ghmm("correct", "-i", "a.md", "-o", "b.md")[0] == 0
    assert ghmm("check", "a.md", "--write")[0] == 1
    assert Path("a.md").read_bytes() == Path("b.md").read_bytes() == fixed
    assert ghmm("check", "a.md")[0] == 0


@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
def test_the_diff_applies(ghmm):
    write({"a.md": "Title\r\n\fand more\n\nOpen the wnidow."})
    status, diff, _ = ghmm("check", "a.md", "--diff")
    assert status == 1 and b"wnidow" in Path("a.md").read_bytes()
    subprocess.run(["git", "apply", "-p0"], input=diff.encode(), check=True)
    assert Path("a.md").read_bytes() == b"Title\r\n\fand more\n\nOpen the window."


def test_a_file_that_fails_does_not_stop_the_others(ghmm):
    write({"a.md": "word " * 2_000_001, "b.md": TYPO})
    status, output, error = ghmm("check", ".")
    assert (status, named(output)) == (2, ["b.md"]) and error.count("a.md") == 1


def test_the_format_may_be_given(ghmm):
    write({"page.j2": "<code>wnidow</code> and teh door\n", "queries.txt": "red wnidow\nblue wnidow\n"})
    assert ghmm("check", "page.j2", "--format", "html")[1] == "page.j2:1:25: teh -> the\n"
    assert ghmm("correct", "-i", "page.j2", "--format", "html")[1] == "<code>wnidow</code> and the door\n"
    assert ghmm("correct", "_teh_ end", "--format", "markdown")[1] == "_the_ end\n"
    assert ghmm("correct", "-i", "queries.txt")[1] == "red window\nblue window\n"
    assert ghmm("correct", "-i", "page.j2", "--format", "html", "--json")[0] == 2


def test_the_pre_commit_hook(ghmm):
    (hook,) = yaml.safe_load((Path(__file__).parents[2] / ".pre-commit-hooks.yaml").read_text())
    write({"a.md": TYPO})
    assert named(ghmm(*shlex.split(hook["entry"])[1:], "a.md")[1]) == ["a.md"]
