"""The manual's code runs and prints what it shows, and its links lead somewhere."""

import ast
import doctest
import inspect
import os
import re
import subprocess
import sys
from itertools import pairwise
from pathlib import Path

import click
import pytest

import ghmm
from ghmm.cli import main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```", re.DOTALL | re.MULTILINE)
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
pages = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())


def run_console(block):
    """Each `$` line must succeed, and print the lines below it."""
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    for command, shown in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", block, re.MULTILINE):
        result = subprocess.run(
            ["bash", "-c", command], env=os.environ | {"PATH": path}, capture_output=True, text=True
        )
        assert result.returncode == 0, result.stderr
        assert doctest.OutputChecker().check_output(shown, result.stdout, FLAGS), f"{command}\n{result.stdout}"


def run_python(block, page, names):
    if block.startswith(">>>"):
        test = doctest.DocTestParser().get_doctest(block, names, page.name, str(page), 0)
        assert not doctest.DocTestRunner(optionflags=FLAGS).run(test, clear_globs=False).failed
        names.update(test.globs)
    else:
        exec(compile(block, page.name, "exec"), names)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    "page", [page for page in PAGES if re.search("```(python|console)", page.read_text("utf-8"))], ids=lambda p: p.name
)
def test_the_code_of_a_page_runs_in_order(page, tmp_path, monkeypatch):
    """`sh` blocks are not run: they install, serve, or need the reader's own files."""
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "page"}
    for language, block in BLOCK.findall(page.read_text("utf-8")):
        if language == "console":
            run_console(block)
        elif language == "python":
            run_python(block, page, names)


@pages
def test_links(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)(?:#([^)]*))?\)", BLOCK.sub("", page.read_text("utf-8"))):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def test_every_page_is_listed_in_the_readme_of_its_part():
    def is_listed(page):
        readme = page.with_name("README.md")
        if page == readme or not readme.exists():
            readme = ROOT / "README.md"
        return f"({page.relative_to(readme.parent).as_posix()})" in readme.read_text("utf-8")

    assert [page.name for page in PAGES[1:] if not is_listed(page)] == []


def test_the_navigation_of_the_site_lists_every_page():
    navigation = (ROOT / "mkdocs.yml").read_text("utf-8").partition("\nnav:")[2]
    assert sorted(ROOT / name for name in re.findall(r"\S+\.md", navigation)) == sorted(PAGES)


def test_every_public_name_has_a_docstring():
    modules = ("", ".hmm", ".io", ".toolkit", ".evaluation", ".training", ".serve")
    exported = [__import__(f"ghmm{name}", fromlist=["*"]) for name in modules]
    things = [getattr(module, name) for module in exported for name in module.__all__]
    for module in (ghmm.testing, ghmm.sklearn):
        things += [v for k, v in vars(module).items() if k[0] != "_" and inspect.getmodule(v) is module]
    for owner in list(filter(inspect.isclass, things)):
        things += [value for name, value in vars(owner).items() if name[0] != "_" and inspect.isfunction(value)]
    assert [t.__qualname__ for t in things if (inspect.isclass(t) or inspect.isfunction(t)) and not t.__doc__] == []


def test_no_description_stands_where_help_cannot_show_it():
    def strings_under_attributes(path):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            for first, second in pairwise(node.body if isinstance(getattr(node, "body", None), list) else ()):
                is_string = isinstance(second, ast.Expr) and isinstance(second.value, ast.Constant)
                if is_string and isinstance(first, ast.Assign | ast.AnnAssign):
                    yield f"{path.name}:{second.lineno}"

    sources = [path for folder in ("ghmm", "plugins") for path in (ROOT / folder).rglob("*.py")]
    assert [place for path in sources for place in strings_under_attributes(path)] == []


def commands(command=main):
    yield command
    if isinstance(command, click.Group):
        context = click.Context(command)
        for name in command.list_commands(context):
            yield from commands(command.get_command(context, name))


def test_every_command_has_examples():
    assert [
        command.name for command in commands() if "\n      ghmm " not in inspect.getdoc(command).replace("\n", "\n    ")
    ] == []
