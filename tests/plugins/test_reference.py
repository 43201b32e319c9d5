"""docs/plugin-reference.md lists all that the built-in plugins register, and all that they use of ghmm."""

import ast
import inspect
import re
from contextlib import suppress
from pathlib import Path

import ghmm.toolkit
import tiny
from ghmm.components.registry import Registry
from ghmm.corrector import engine_of

ROOT = Path(__file__).parents[2]
REFERENCE = (ROOT / "docs" / "plugin-reference.md").read_text("utf-8")


def listed(section):
    """The names in code spans under a heading of the reference."""
    text = REFERENCE.partition(f"\n## {section}\n")[2].partition("\n## ")[0]
    return {name for span in re.findall(r"`([^`\n]+)`", text) for name in (span, *re.findall(r"\w+", span))}


def members(cls):
    names = {*dir(cls), *getattr(cls, "__annotations__", ())}
    with suppress(OSError, TypeError):  # compiled classes have no source, and `dir` has all their members
        names |= set(re.findall(r"self\.(\w+)", inspect.getsource(cls)))
    return {name for name in names if not name.startswith("__")}


def attributes_read(source):
    """The names after a dot, but for an object's own and a module's."""
    nodes = list(ast.walk(ast.parse(source)))
    modules = [alias.asname or alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    attributes = [node for node in nodes if isinstance(node, ast.Attribute)]
    return {node.attr for node in attributes if getattr(node.value, "id", None) not in ("self", "cls", *modules)}


def toolkit_members():
    """The members of the toolkit's classes, and of the objects that those hand out."""
    edges = engine_of(tiny.corrector()).lattices(["a leter"]).edges
    batch = edges.states.batch
    handed_out = [edges.graph, edges.states.summary, batch.tokens, batch.vocabulary, batch.tables.lexicon.searcher]
    handed_out.append(batch.tables.language_models["corpus"].index)
    exported = [getattr(ghmm.toolkit, name) for name in ghmm.toolkit.__all__]
    classes = [*filter(inspect.isclass, exported), *map(type, handed_out)]
    of_modules = {name for module in filter(inspect.ismodule, exported) for name in getattr(module, "__all__", ())}
    return {name for cls in classes for name in members(cls)} - {*dir(tuple), *dir(dict)} | of_modules


def test_it_has_every_name_of_the_toolkit():
    assert set(ghmm.toolkit.__all__) - listed("ghmm.toolkit") == set()


def test_it_has_every_built_in_component():
    entries = [entry for entry in Registry().entries if entry.package == "ghmm" and entry.kind != "model"]
    assert len(entries) > 20
    assert {entry.name for entry in entries} - listed("Built in") == set()


def test_it_has_every_member_that_a_built_in_plugin_uses():
    """Members are matched by name, whatever their class, so this may ask for more than is used."""
    unlisted = {name for name in toolkit_members() if not name.startswith("_")} - listed("ghmm.toolkit")
    found = {path: attributes_read(path.read_text("utf-8")) & unlisted for path in (ROOT / "plugins").rglob("*.py")}
    assert {path.relative_to(ROOT).as_posix(): names for path, names in found.items() if names} == {}


def test_the_search_for_members_sees_fields_methods_and_compiled_classes():
    source = "index.after(edges.graph, training.curvature(w), examples.wrong, batch.tokens.keys, self.near, x.foo)"
    assert attributes_read(source) & toolkit_members() == {"after", "graph", "curvature", "wrong", "tokens"}
