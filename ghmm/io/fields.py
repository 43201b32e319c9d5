"""The texts to correct in a file, each with what it takes to put a correction back in its place."""

import json
import re
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import chain, islice
from typing import NamedTuple

from ghmm.errors import GhmmError
from ghmm.io.bounded_json import parse_json
from ghmm.io.cells import excerpt
from ghmm.io.column_names import column_number, find_column, is_text_name
from ghmm.io.delimited import SAMPLE_LINES, TITLE_ROWS, Dialect, find_dialect, header_delimiter, split_rows
from ghmm.io.json_rows import holds_json, is_json
from ghmm.io.lines import PAUSE, TextFile
from ghmm.limits import MAX_LINE_LENGTH

_FORMULA = re.compile(r'(?:^|[\t,;])[ "]*+[=+@-]')
_JSON_PUNCTUATION = re.compile(r"[\s,:]*")


class Field(NamedTuple):
    """A row that reads `before + written + after`, where `written` stands for `text`.

    `text` is None in a row with nothing to correct. `write` gives the written form of another text.
    """

    line: int
    before: str
    written: str = ""
    after: str = ""
    text: str | None = None
    write: Callable[[str], str] = str

    def row(self, corrected: str) -> str:
        """The row with `corrected` in it, unless a spreadsheet would then find a new formula there."""
        keep = self.text is None or corrected == self.text or _formulas(corrected) > _formulas(self.text)
        return self.before + (self.written if keep else self.write(corrected)) + self.after


def _formulas(text: str) -> int:
    return len(_FORMULA.findall(text.lstrip()))


def find_fields(file: TextFile, column: str | None) -> Iterator[Field | None]:
    """A field for each row of `file`: its whole line, or its `column`. None stands for a pause."""
    lines = file.lines()
    if column is None:
        return _whole_lines(lines)
    sample = _sample(lines)
    filled, lines = list(filter(None, sample)), chain(sample, lines)
    if is_json(file, filled):
        return _json_fields(file, lines, column)
    return _cells(file, lines, find_dialect(file, filled, _delimiter_around(column, filled)), column)


def _sample(lines: Iterator[str]) -> list[str]:
    """The first lines, without waiting for more once there is one to go by."""
    sample, size = [], 0
    for line in islice(lines, SAMPLE_LINES):
        sample.append(line)
        size += len(line.strip())
        if (line == PAUSE and size) or size > MAX_LINE_LENGTH:
            break
    return sample


def _delimiter_around(name: str, lines: list[str]) -> str | None:
    if column_number(name) is not None:
        return None
    delimiter = header_delimiter(lines, lambda cells: find_column(cells, name) is not None)
    if delimiter is None and find_column([line.strip() for line in lines[:TITLE_ROWS]], name) is not None:
        # The only column: a tab stands for no delimiter, unless the rows show that commas get quoted.
        return "\t" if any("," in line and '"' not in line for line in lines) else ","
    return delimiter


def _whole_lines(lines: Iterable[str]) -> Iterator[Field | None]:
    number = 0
    for line in lines:
        number += line != PAUSE
        text = line.rstrip("\r\n")
        yield None if line == PAUSE else Field(number, "", text, line[len(text) :], text)


def _cells(file: TextFile, lines: Iterable[str], dialect: Dialect, column: str) -> Iterator[Field | None]:
    at = column_number(column)
    header: list[str] | None = None
    top: list[list[str]] = []  # the rows in which the column has not turned up
    found = False
    for item in split_rows(file, lines, dialect):
        if item is None:
            yield None
            continue
        (line, cells), end = item
        if not found and any(values := [dialect.value(cell) for cell in cells]):
            if at is None:
                at = find_column(values, column)
                found, header = at is not None, None if at is None else cells
            elif found := at < len(cells):
                header = cells if is_text_name(values[at]) else None
            if not found and len(top := [*top, values]) >= TITLE_ROWS:
                break
        # Text that begins with "=" is a formula, and its names are no typos.
        if at is None or at >= len(cells) or cells == header or (text := dialect.value(cells[at])).startswith("="):
            yield Field(line, dialect.delimiter.join(cells) + end)
        else:
            before, after = dialect.delimiter.join([*cells[:at], ""]), dialect.delimiter.join(["", *cells[at + 1 :]])
            yield Field(line, before, cells[at], after + end, text, partial(dialect.replace, cells[at]))
    if top and not found:
        names = ", ".join(map(excerpt, max(top, key=len)[:20]))
        raise GhmmError(f"{file.name} has no column {column!r}; its columns begin with {names}")


def _json_fields(file: TextFile, lines: Iterable[str], name: str) -> Iterator[Field | None]:
    number, found, names = 0, False, None
    for line in lines:
        number += line != PAUSE
        if not holds_json(line):
            yield None if line == PAUSE else Field(number, line)
            continue
        record = parse_json(line.rstrip("\r\n"), file.where(number))
        if not isinstance(record, dict):
            raise file.error(number, "--column needs JSON Lines, with one object on each line")
        names = list(record)
        at = find_column(names, name)
        if at is None or not isinstance(text := record[names[at]], str):
            yield Field(number, line)
            continue
        found = True
        start, end = _value_span(line, names[at])
        written = line[start:end]
        yield Field(number, line[:start], written, line[end:], text, partial(_json_string, written))
    if names is not None and not found:
        raise GhmmError(
            f"{file.name} has no text field {name!r}; its last row has {', '.join(map(excerpt, names[:20]))}"
        )


def _value_span(line: str, key: str) -> tuple[int, int]:
    """Where the value of `key` is written in a valid JSON object. Of repeated keys the last counts, as in parsing."""

    def skip(at: int) -> int:
        match = _JSON_PUNCTUATION.match(line, at)
        return match.end() if match else at

    decode = json.JSONDecoder().raw_decode
    span, at = (0, 0), skip(line.index("{") + 1)
    while line[at] != "}":
        name, at = decode(line, at)
        start = skip(at)
        _, end = decode(line, start)
        span, at = (start, end) if name == key else span, skip(end)
    return span


def _json_string(like: str, text: str) -> str:
    escaped = like.isascii() or bool(re.search(r"\\u[dD][89a-fA-F]", like))  # half a surrogate pair needs its escape
    return json.dumps(text, ensure_ascii=escaped)
