"""The cells of reStructuredText's grid tables and simple tables."""

import re
from typing import NamedTuple

from ghmm_formats.spans import Line

_GRID_BORDER = re.compile(r"\s*\+[-=]{2}[-=+]*\+\s*$")
_GRID_CELL = re.compile(r"(?<=\| )[^|]+")
_SIMPLE_BORDER = re.compile(r"\s*=+(?: +=+)+\s*$")
_SIMPLE_CELL = re.compile(r"\S+(?: \S+)*")
_LONGEST_SIMPLE = 2000  # lines; it bounds the search for a border that never comes


class Table(NamedTuple):
    """The number of the line after a table, and the lines of each of its cells."""

    end: int
    cells: list[list[Line]]


def table_at(text: str, lines: list[Line], first: int) -> Table | None:
    """The table whose top border is the line numbered `first`, if there is one."""
    if _GRID_BORDER.match(text, *lines[first]):
        return _grid_table(text, lines, first)
    if _SIMPLE_BORDER.match(text, *lines[first]):
        return _simple_table(text, lines, first)
    return None


def _grid_table(text: str, lines: list[Line], first: int) -> Table:
    cells: dict[tuple[int, int], list[Line]] = {}  # by the border above and the column
    border = end = first
    while end < len(lines) and text[slice(*lines[end])].lstrip().startswith(("+", "|")):
        if _GRID_BORDER.match(text, *lines[end]):
            border = end
        for cell in _GRID_CELL.finditer(text, *lines[end]):
            cells.setdefault((border, cell.start() - lines[end][0]), []).append(cell.span())
        end += 1
    return Table(end, [cell for cell in cells.values() if not _holds_code(text, cell)])


def _simple_table(text: str, lines: list[Line], first: int) -> Table:
    """It ends at a border before a blank line. Each run of words is read alone."""
    last = min(first + _LONGEST_SIMPLE, len(lines)) - 1
    for number in range(first + 1, last):
        if _SIMPLE_BORDER.match(text, *lines[number]) and not text[slice(*lines[number + 1])].strip():
            last = number
            break
    return Table(last + 1, [[cell.span()] for line in lines[first:last] for cell in _SIMPLE_CELL.finditer(text, *line)])


def _holds_code(text: str, cell: list[Line]) -> bool:
    return any("::" in text[start:end] or ">>>" in text[start:end] for start, end in cell)
