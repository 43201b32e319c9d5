"""Cuts a CSV or TSV file into fields: one for each cell of the chosen columns."""

from collections.abc import Sequence
from functools import partial

from ghmm.errors import GhmmError
from ghmm.io.streams.lines import TextFile
from ghmm.io.tables.cells import excerpt
from ghmm.io.tables.column_names import Column, find_column, given_names, index_of_column, is_text_name
from ghmm.io.tables.delimited import (
    TITLE_ROWS,
    Dialect,
    find_dialect,
    header_delimiter,
    only_column_delimiter,
    split_rows,
)
from ghmm.io.writing.fields import Fields, TextSpan, split_into_fields


def cell_fields(file: TextFile, columns: Sequence[Column], dialect: Dialect) -> Fields:
    """The cells of `columns`, but for those of the header.

    The table begins at the first row that has all the columns; titles may stand above it. That row is the header if a
    column is given by name, or if it has a usual name in one of the columns.
    """
    names = given_names(columns)
    indices = _indices([], columns)  # empty until a header is found, unless all the columns are given by number
    header: list[str] | None = None
    titles: list[list[str]] = []
    has_begun = False
    for item in split_rows(file, file.lines(), dialect):
        if item is None:
            yield None
            continue
        (line, cells), line_end = item
        if not has_begun and any(values := [dialect.value(cell) for cell in cells]):
            indices = _indices(values, columns)
            has_begun = bool(indices) if names else max(indices) < len(cells)
            if not has_begun:
                titles.append(values)
            elif names or any(is_text_name(values[at]) for at in indices):
                header = cells
            if len(titles) >= TITLE_ROWS:
                break
        spans = [] if cells == header else _text_spans(cells, indices, dialect)  # joined files repeat their header
        yield from split_into_fields(line, dialect.delimiter.join(cells) + line_end, spans)
    if titles and not has_begun:
        widest = max(titles, key=len)
        missing = next((name for name in names if find_column(widest, name) is None), columns[-1])
        listed = ", ".join(map(excerpt, widest[:20]))
        raise GhmmError(f"{file.name} has no column {missing!r}; its columns begin with {listed}")


def dialect_with_columns(file: TextFile, columns: Sequence[Column]) -> Dialect:
    """The dialect of `file`. If a column is given by name, the delimiter is the one beside that name in the header."""
    lines, names = file.peek_lines(), given_names(columns)
    delimiter = None
    if names:
        delimiter = header_delimiter(lines, is_header=lambda cells: find_column(cells, names[0]) is not None)
        if delimiter is None and find_column([line.strip() for line in lines[:TITLE_ROWS]], names[0]) is not None:
            delimiter = only_column_delimiter(lines)
    return find_dialect(file, lines, delimiter)


def _indices(header: list[str], columns: Sequence[Column]) -> list[int]:
    """The indices of `columns` in rising order, or none unless `header` holds all that are given by name."""
    found = {index_of_column(header, column) for column in columns}
    if None in found:
        return []
    return sorted(index for index in found if index is not None)


def _text_spans(cells: list[str], indices: list[int], dialect: Dialect) -> list[TextSpan]:
    """Where the cells at `indices` stand in their row."""
    spans = []
    for index in indices:
        if index >= len(cells):
            break
        cell, text = cells[index], dialect.value(cells[index])
        if not text.startswith("="):  # the names in a formula are no typos
            start = sum(len(earlier) + len(dialect.delimiter) for earlier in cells[:index])
            spans.append(TextSpan(start, start + len(cell), text, write=partial(dialect.replace, cell)))
    return spans
