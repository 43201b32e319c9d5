"""The texts to correct in a text file, each with what it takes to put a correction back in its place."""

import json
import re
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import dropwhile, takewhile
from typing import NamedTuple

from ghmm.errors import GhmmError
from ghmm.io.streams.bounded_json import parse_json
from ghmm.io.streams.byte_stream import TEXT
from ghmm.io.streams.lines import PAUSE, TextFile
from ghmm.io.tables.cells import excerpt
from ghmm.io.tables.column_names import Column, column_key, column_number, find_column, given_names, is_text_name
from ghmm.io.tables.delimited import (
    TITLE_ROWS,
    Dialect,
    find_dialect,
    header_delimiter,
    only_column_delimiter,
    split_rows,
)
from ghmm.io.tables.json_rows import holds_json, is_json, is_json_lines
from ghmm.io.tables.table import Table
from ghmm.limits import MAX_JSON_DEPTH

_FORMULA = re.compile(r'(?:^|[\t,;])[ "]*+[=+@-]')
_JSON_STRING = r'"(?:[^"\\]++|\\.)*+"?'
# A bracket, or a string, with the colon after it if it is a key.
_JSON_TOKEN = re.compile(rf"(?P<string>{_JSON_STRING})(?P<colon>\s*+:)?|[\[\]{{}}]")
_MAX_JOINED_LINES = 100
_WAIT_FOR_NEXT_LINE = 1.0  # seconds

# Says whether a line, with its line end, runs on into the next.
RunsOn = Callable[[str, str], bool]


class Field(NamedTuple):
    """A piece of a file that reads `before + written + after`, where `written` stands for `text`.

    `text` is None in a piece with nothing to correct. `write` gives the written form of another text.
    """

    line: int
    before: str
    written: str = ""
    after: str = ""
    text: str | None = None
    write: Callable[[str], str] = str

    def rewritten(self, corrected: str) -> str:
        """The piece with `corrected` in it, unless a spreadsheet would then find a new formula there."""
        keep = self.text is None or corrected == self.text or _count_formulas(corrected) > _count_formulas(self.text)
        return self.before + (self.written if keep else self.write(corrected)) + self.after


def _count_formulas(text: str) -> int:
    return len(_FORMULA.findall(text.lstrip()))


def find_fields(file: TextFile, columns: Sequence[Column], runs_on: RunsOn | None = None) -> Iterator[Field | None]:
    """The pieces of `file`, in order. The texts are its lines, or the cells of `columns`. None stands for a pause."""
    first_lines = file.peek_lines()
    if not columns:
        return _whole_lines(file, runs_on)
    if is_json(file, first_lines):
        return _json_fields(file, [str(column) for column in columns])
    return _cells(file, find_dialect(file, first_lines, _delimiter_around(columns, first_lines)), columns)


def has_column(file: TextFile, name: str) -> bool:
    """Whether the top of `file` names this column. The file can still be read afterwards."""
    if file.content.format == TEXT and is_json(file, file.peek_lines()):
        return any(f'"{name}"'.casefold() in line.casefold() for line in file.peek_lines())
    with file.quiet():
        table = Table(file, [name], peek=True)
        return table.find_header() and find_column(table.names, name) is not None


def looks_like_table(file: TextFile) -> bool:
    """Whether a text file begins as JSON or as rows of several cells. It can still be read afterwards."""
    if is_json(file, file.peek_lines()):
        return True
    with file.quiet():
        table = Table(file, peek=True)
        return table.find_header() and table.width > 1


def _delimiter_around(columns: Sequence[Column], lines: list[str]) -> str | None:
    if not (names := given_names(columns)):
        return None
    delimiter = header_delimiter(lines, lambda cells: find_column(cells, names[0]) is not None)
    if delimiter is None and find_column([line.strip() for line in lines[:TITLE_ROWS]], names[0]) is not None:
        return only_column_delimiter(lines)
    return delimiter


def _whole_lines(file: TextFile, runs_on: RunsOn | None) -> Iterator[Field | None]:
    """A field for each line, or for each run of lines that `runs_on` ties together."""
    number = 0
    held: list[str] = []  # lines of which the last may run on

    def release() -> Field:
        lines, first = "".join(held), number - len(held) + 1
        held.clear()
        text = lines.rstrip("\r\n")
        return Field(first, "", text, lines[len(text) :], text)

    for line in file.lines():
        # A filter must answer in the end, even if the other half of a word never comes.
        if line == PAUSE and held and file.content.has_input(timeout=_WAIT_FOR_NEXT_LINE):
            continue
        if held and not (line and runs_on and runs_on(held[-1], line)):
            yield release()
        if line == PAUSE:
            yield None
            continue
        number += 1
        held.append(line)
        if not (runs_on and runs_on(line, "a")) or len(held) == _MAX_JOINED_LINES:
            yield release()
    if held:
        yield release()


def _cells(file: TextFile, dialect: Dialect, columns: Sequence[Column]) -> Iterator[Field | None]:
    indices = [] if given_names(columns) else _indices([], columns)
    header: list[str] | None = None
    top: list[list[str]] = []  # the rows in which the columns have not turned up
    found = False
    for item in split_rows(file, file.lines(), dialect):
        if item is None:
            yield None
            continue
        (line, cells), end = item
        if not found and any(values := [dialect.value(cell) for cell in cells]):
            if given_names(columns):
                if found := bool(indices := _indices(values, columns)):
                    header = cells
            elif found := indices[-1] < len(cells):
                header = cells if any(is_text_name(values[at]) for at in indices) else None
            if not found and len(top := [*top, values]) >= TITLE_ROWS:
                break
        written = dialect.delimiter.join(cells)
        spans = []
        for at in indices if cells != header else ():
            # Text that begins with "=" is a formula, and its names are no typos.
            if at < len(cells) and not (text := dialect.value(cells[at])).startswith("="):
                start = sum(map(len, cells[:at])) + at
                spans.append((start, start + len(cells[at]), text, partial(dialect.replace, cells[at])))
        yield from _pieces(line, written + end, spans)
    if top and not found:
        names = max(top, key=len)
        missing = next((column for column in given_names(columns) if find_column(names, column) is None), columns[-1])
        listed = ", ".join(map(excerpt, names[:20]))
        raise GhmmError(f"{file.name} has no column {missing!r}; its columns begin with {listed}")


def _indices(names: list[str], columns: Sequence[Column]) -> list[int]:
    """The indices of `columns` in rising order, or none unless `names` holds all that are given by name."""
    found = {find_column(names, str(column)) if (at := column_number(column)) is None else at for column in columns}
    return [] if None in found else sorted(at for at in found if at is not None)


def _pieces(line: int, written: str, spans: Sequence[tuple[int, int, str, Callable[[str], str]]]) -> Iterator[Field]:
    """`written` cut into fields, one for each (start, end, text, write) of `spans`."""
    if not spans:
        yield Field(line, written)
    done = 0
    for place, (start, end, text, write) in enumerate(spans, 1):
        yield Field(
            line, written[done:start], written[start:end], written[end:] if place == len(spans) else "", text, write
        )
        done = end


def _json_fields(file: TextFile, names: Sequence[str]) -> Iterator[Field | None]:
    """The strings of the fields `names` in JSON Lines or in a document, found by scanning so that all else is kept.

    A record is an outermost object, or an object in a list below the outermost one, as in {"data": [{...}]}. "a.b"
    names a nested field.
    """
    wanted = {column_key(name) or name: name for name in names}
    missing, seen = dict(wanted), dict[str, None]()
    opened: list[str] = []  # "[" for each open list; for each open object, its current key after a "."
    number, has_data, is_lines = 0, False, is_json_lines(file.peek_lines())
    for line in file.lines():
        number += line != PAUSE
        if not holds_json(line):
            yield None if line == PAUSE else Field(number, line)
            continue
        has_data, is_whole_record = True, False
        if not opened and line.lstrip().startswith("{") and line.rstrip().endswith("}"):
            record = parse_json(line.rstrip("\r\n"), file.where(number))
            is_whole_record = any((column_key(key) or key) in wanted for key in record)
        spans = []
        for token in _JSON_TOKEN.finditer(line):
            if not token["string"]:
                opened[:] = [*opened, token[0]] if token[0] in "[{" else opened[:-1]
                if len(opened) > MAX_JSON_DEPTH:
                    raise file.error(number, f"JSON is nested deeper than the limit of {MAX_JSON_DEPTH} levels")
            elif token["colon"] and opened:
                opened[-1] = "." + parse_json(token["string"], file.where(number))
            elif not (is_whole_record and "[" in opened[:-1]):  # a record's own list of objects holds no records
                name = _field_name(opened)
                if len(seen) < 20:
                    seen[name] = None
                if (key := column_key(name) or name) in wanted:
                    missing.pop(key, None)
                    text = parse_json(token["string"], file.where(number))
                    spans.append((*token.span(), text, partial(_json_string, token[0])))
        if opened and is_lines:
            raise file.error(number, "not valid JSON (a bracket is not closed)")
        yield from _pieces(number, line, spans)
    if opened:
        raise file.error(number, "not valid JSON (a bracket is not closed)")
    if missing and has_data:
        listed = ", ".join(map(excerpt, filter(None, seen))) or "no names"
        raise GhmmError(f"{file.name} has no text field {next(iter(missing.values()))!r}; its texts have {listed}")


def _field_name(opened: Sequence[str]) -> str:
    """The keys since the last list, joined by points. A string in a list belongs to the list's field."""
    innermost_first = dropwhile(lambda item: item == "[", reversed(opened))
    keys = list(takewhile(lambda item: item != "[", innermost_first))
    if len(keys) == 2 and keys[0][1:].isdigit():  # pandas' {column: {row number: cell}}
        del keys[0]
    return "".join(reversed(keys))[1:]


def _json_string(like: str, text: str) -> str:
    escaped = like.isascii() or bool(re.search(r"\\u[dD][89a-fA-F]", like))  # half a surrogate pair needs its escape
    return json.dumps(text, ensure_ascii=escaped)
