"""Rows and cells of TSV and CSV.

The csv module will not do: rewriting one cell needs the others exactly as they were written.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

from ghmm.errors import GhmmError
from ghmm.io.streams.lines import PAUSE, TextFile
from ghmm.io.tables.cells import Row, trimmed
from ghmm.limits import MAX_COLUMNS, MAX_LINE_LENGTH

TITLE_ROWS = 10  # how far down a header is looked for
SAMPLE_LINES = 200
_INSIDE_QUOTES = r'(?:[^"]++|"")*+'
_QUOTED = re.compile(rf' *+"({_INSIDE_QUOTES})" *+')
_OPEN_QUOTE = re.compile(rf' *+"{_INSIDE_QUOTES}')
_STILL_OPEN = re.compile(_INSIDE_QUOTES)
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?\s*', re.IGNORECASE)


class Dialect(NamedTuple):
    """What separates cells, and whether quotes around a cell are syntax or text."""

    delimiter: str
    quoting: bool = True

    def value(self, cell: str) -> str:
        """The text of a cell: what its quotes hold, or else all but its padding."""
        if self.quoting and '"' in cell and (quoted := _QUOTED.fullmatch(cell)):
            return quoted[1].replace('""', '"')
        return cell.strip()

    def replace(self, cell: str, text: str) -> str:
        """`cell` with `text` for its value, or unchanged if the dialect cannot hold `text`."""
        if self.quoting and (quoted := _QUOTED.fullmatch(cell)):
            return cell[: quoted.start(1)] + text.replace('"', '""') + cell[quoted.end(1) :]
        has_separator = any(mark in text for mark in (self.delimiter, "\r", "\n"))
        if has_separator or (self.quoting and text.startswith('"')):
            return '"' + text.replace('"', '""') + '"' if self.quoting else cell
        return cell.replace(cell.strip(), text, 1)


@cache
def _cell_pattern(delimiter: str) -> re.Pattern[str]:
    mark = re.escape(delimiter)
    return re.compile(rf' *+"{_INSIDE_QUOTES}" *+(?={mark}|[\r\n]|\Z)|[^{mark}\r\n]*+')


def split_rows(file: TextFile, lines: Iterable[str], dialect: Dialect) -> Iterator[tuple[Row, str] | None]:
    """Each row, with its cells as written, and its line end; None for a pause."""
    lines = iter(lines)
    number = 0
    for line in lines:
        if line == PAUSE:
            yield None
            continue
        number += 1
        if dialect.quoting and '"' in line:
            cells, end, further_lines = _split_quoted(file, number, line, lines, dialect.delimiter)
        else:
            body = line.rstrip("\r\n")
            cells, end, further_lines = body.split(dialect.delimiter, MAX_COLUMNS), line[len(body) :], 0
        if len(cells) > MAX_COLUMNS:
            raise file.error(number, f"more than the limit of {MAX_COLUMNS:,} columns")
        yield Row(number, cells), end
        number += further_lines


def _split_quoted(
    file: TextFile, number: int, text: str, lines: Iterator[str], delimiter: str
) -> tuple[list[str], str, int]:
    """The cells of the row that begins with `text`, its line end, and how many more of `lines` its quotes took in."""
    cells: list[str] = []
    at = further_lines = 0
    length = len(text)
    while True:
        spans_lines = _OPEN_QUOTE.fullmatch(text, at) is not None
        if spans_lines:
            pieces = [text[at:]]
            for line in filter(None, lines):
                pieces.append(line)
                length += len(line)
                if length > MAX_LINE_LENGTH:
                    raise file.error(number, f"a quoted cell runs past the limit of {MAX_LINE_LENGTH:,} characters")
                if not _STILL_OPEN.fullmatch(line):
                    break
            text, at = "".join(pieces), 0
            further_lines += len(pieces) - 1
        cell = _cell_pattern(delimiter).match(text, at)
        assert cell  # the pattern matches the empty string
        if spans_lines and not _QUOTED.fullmatch(cell[0]):
            raise file.error(number, 'a quote opens a cell and is not closed; inside a quoted cell, write it as ""')
        cells.append(cell[0])
        at = cell.end() + 1
        if not text.startswith(delimiter, cell.end()) or len(cells) > MAX_COLUMNS:
            return cells, text[cell.end() :], further_lines


def read_rows(file: TextFile, lines: Iterable[str], dialect: Dialect) -> Iterator[Row]:
    """Stream the values of each row that is not empty."""
    for (line, cells), _ in filter(None, split_rows(file, lines, dialect)):
        values = trimmed([dialect.value(cell) for cell in cells])
        if values and not (line == 1 and _SEPARATOR_LINE.fullmatch(dialect.delimiter.join(cells))):
            yield Row(line, values)


def find_dialect(file: TextFile, lines: Sequence[str], delimiter: str | None = None) -> Dialect:
    """The dialect that `lines` are written in."""
    if lines and (declared := _SEPARATOR_LINE.fullmatch(lines[0])) and declared[1] in "\t;,|":
        delimiter = declared[1]
    delimiter = delimiter or _find_delimiter(lines)
    return Dialect(delimiter, quoting=delimiter != "\t" or _tsv_has_quoting(file, lines))


def header_delimiter(lines: Sequence[str], is_header: Callable[[list[str]], bool]) -> str | None:
    """The delimiter that makes a header of one of the first lines, which is surer than any count."""
    for line in lines[:TITLE_ROWS]:
        for delimiter in "\t;,|":
            if delimiter in line:
                cells = [cell.strip().strip('"') for cell in line.split(delimiter, MAX_COLUMNS)]
                if is_header(cells):
                    return delimiter
    return None


def only_column_delimiter(lines: Sequence[str]) -> str:
    """The delimiter for a table of one column: a tab, standing for none, unless `lines` quote their commas."""
    return "\t" if any("," in line and '"' not in line for line in lines) else ","


def _find_delimiter(lines: Sequence[str]) -> str:
    sample = [line for line in lines[:SAMPLE_LINES] if line.strip()]
    if sum("\t" in line for line in sample) * 2 >= max(1, len(sample)):
        return "\t"
    sample = re.split("[\r\n]+", re.sub(f'"{_INSIDE_QUOTES}"', "x", "".join(sample)))

    def score(delimiter: str) -> tuple[int, float]:
        counts = Counter(line.count(delimiter) for line in sample if delimiter in line)
        marks = sum(count * rows for count, rows in counts.items())
        spaced = sum(line.count(delimiter + " ") for line in sample)
        # Prefer the mark that most rows hold equally often, and then the one least often followed by a space.
        return counts.total() + max(counts.values(), default=0), -spaced / max(1, marks)

    best = max("\t;,|", key=score)
    return best if score(best)[0] else ","


def _tsv_has_quoting(file: TextFile, lines: Sequence[str]) -> bool:
    """Most TSV has none. Assume it only if every quote fits CSV's rules, and some were needed or all text has them."""
    if not any('"' in line for line in lines):
        return False
    was_needed, all_quoted = False, True
    try:
        for (_, cells), _ in filter(None, split_rows(file, lines, Dialect("\t"))):
            for cell in cells:
                if quoted := _QUOTED.fullmatch(cell):
                    # Quotes that merely open one row's text and close another's hold both a tab and a line end.
                    has_tab, has_line_end = "\t" in cell, "\n" in cell or "\r" in cell
                    if '""' in quoted[1] or (has_tab != has_line_end and len(cells) > 1):
                        was_needed = True
                elif '"' in cell:
                    return False
                elif len(cells) > 1 and any(map(str.isalpha, cell)):
                    all_quoted = False
    except GhmmError:  # an unclosed quote, which is no fault where a sample was cut
        return was_needed and len(lines) >= SAMPLE_LINES
    return was_needed or all_quoted
