"""The table `[tool.ghmm]` of a project's pyproject.toml."""

import tomllib
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ghmm.documents.files import Patterns
from ghmm.errors import GhmmError, unknown_name
from ghmm.support.checks import require

_KEYS = ("words", "exclude")


@dataclass(frozen=True)
class Project:
    """The words that are right in a project, and the files that are not to be checked."""

    words: list[str]
    excluded: Patterns


def find_project(starts: Iterable[Path]) -> Project:
    """That of the nearest pyproject.toml with the table, at or above the first of `starts` that has one."""
    for start in starts:
        for folder in (start.resolve(), *start.resolve().parents):
            path = folder / "pyproject.toml"
            try:
                if path.is_file() and (table := _table_in(path)) is not None:
                    return _project(folder, table)
            except (GhmmError, ValueError) as error:
                raise GhmmError(f"{path}: {error}") from error
    return _project(Path.cwd(), {})


def _table_in(path: Path) -> Any:
    tools = tomllib.loads(path.read_text("utf-8-sig")).get("tool")
    return tools.get("ghmm") if isinstance(tools, dict) else None


def _project(folder: Path, table: Any) -> Project:
    require(isinstance(table, dict), "tool.ghmm must be a table")
    for key, value in table.items():
        if key not in _KEYS:
            raise unknown_name("setting", key, _KEYS)
        is_list = isinstance(value, list) and all(isinstance(item, str) for item in value)
        require(is_list, f"{key} in [tool.ghmm] must be a list of strings")
    return Project(table.get("words", []), Patterns.of(folder, table.get("exclude", [])))
