"""The one table reader: TSV, CSV, JSON, JSON Lines, feeds, workbooks and Parquet, as a header and a stream of rows.

A format added here serves pairs, corpora, logs, word lists and `ghmm correct` alike.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain, islice
from typing import TypeVar

from ghmm.errors import GhmmError
from ghmm.io.streams.binary import PARQUET
from ghmm.io.streams.byte_stream import TEXT, WORKBOOK
from ghmm.io.streams.extras import UnreadableFormatError
from ghmm.io.streams.lines import TextFile
from ghmm.io.tables.cells import Row, TypedCell, cell_at, excerpt, trimmed
from ghmm.io.tables.column_names import Column, find_column, given_names, index_of_column, is_text_name, is_usual_name
from ghmm.io.tables.delimited import (
    TITLE_ROWS,
    Dialect,
    find_dialect,
    header_delimiter,
    only_column_delimiter,
    read_rows,
)
from ghmm.io.tables.feeds import begins_as_feed, feed_records, is_feed
from ghmm.io.tables.headers import header_index, is_delimited, is_usual_header, usual_width
from ghmm.io.tables.json_rows import is_json, json_records, record_rows
from ghmm.io.tables.parquet import ParquetTable
from ghmm.io.tables.workbooks import Sheet
from ghmm.limits import MAX_JSON_FIELDS, MAX_LINE_LENGTH

SAMPLE_ROWS = 500
_TABLE_SUFFIXES = (".csv", ".tsv")
_Item = TypeVar("_Item")


class Table:
    """A file read as a table, once. The first rows are held as a sample, and the rest are streamed.

    Args:
        columns: those that the user asked for. A row that holds one of their names is the header.
        is_header: says whether some cells are a header, in place of the general rule.
        of_pairs: a row has two cells or more, so that the JSON document ["a", "b"] is one row.
        in_memory: tell the dialect from the whole of a text file, and not from its first lines.
        peek: take only the lines that `file.peek_lines` gives, so that the file can still be read.
        max_fields: the limit on the fields of JSON or Parquet records.

    Attributes:
        header: the row of names, or None. JSON, feeds and Parquet name their own columns, and the names grow as new
            fields turn up. In the other formats it is None until `find_header` is called.
        has_fixed_header: whether the format has settled `header`.
        sample: the first rows below the header.
        dialect: how the cells of TSV or CSV are written; None for the other formats.
        sheet: the sheet of a workbook; None for the other formats.
        first_lines: the lines of a text file from which the dialect was told.
    """

    def __init__(
        self,
        file: TextFile,
        columns: Sequence[Column] = (),
        *,
        is_header: Callable[[list[str]], bool] | None = None,
        of_pairs: bool = False,
        in_memory: bool = False,
        peek: bool = False,
        max_fields: int = MAX_JSON_FIELDS,
    ) -> None:
        self.file = file
        self.header: Row | None = None
        self.dialect: Dialect | None = None
        self.sheet: Sheet | None = None
        self.first_lines: list[str] = []
        self.has_fixed_header = False
        self.sample: list[Row] = []
        self.columns, self._given_names = columns, given_names(columns)
        self._is_header = is_header or self._is_usual_header
        self._parquet: ParquetTable | None = None
        self._faults: dict[str, str] = {}  # why a column of Parquet is missing from the sample
        self._max_fields = max_fields
        names: list[str] = []

        file.limit_items()
        if file.content.format == WORKBOOK:
            self.sheet = Sheet(file, self._is_header)
            rows = _stripped(self.sheet.rows())
        elif file.content.format == PARQUET:
            self._open_parquet()
            return
        else:
            file.cuts_lines = not peek and begins_as_feed(file)
            lines = iter(file.peek_lines()) if peek else filter(None, file.lines())
            self.first_lines = list(lines) if in_memory else _sample(lines, len)
            self._lines = chain(self.first_lines, lines)
            if is_feed(self.first_lines):
                records = feed_records(file, self._lines, is_whole=not peek)
            elif is_json(file, self.first_lines):
                are_names = is_header or self._has_given_name
                records = json_records(file, self._lines, are_names, flat_list_is_row=of_pairs)
            else:
                delimiter = header_delimiter(self.first_lines, self._is_header) or self._only_column_delimiter()
                self._split_lines(find_dialect(file, self.first_lines, delimiter))
                return
            first = list(islice(records, 1))
            are_arrays = any(isinstance(record, list) for _, record in first)
            self.has_fixed_header = not are_arrays  # the first array may or may not be a header
            rows = record_rows(file, chain(first, records), names, max_fields)
        self.sample = _sample(rows, lambda row: len(row.cells) + sum(map(len, row.cells)))
        self._rows: Iterator[Row] = chain(self.sample, rows)
        if names and self.sample:
            self.header = Row(self.sample[0].line, names)

    @property
    def names(self) -> list[str]:
        """The cells of the header, if there is one."""
        return self.header.cells if self.header else []

    @property
    def width(self) -> int:
        """The most cells in the header or in a row of the sample."""
        return max([len(self.names), *(len(cells) for _, cells in self.sample)])

    def _open_parquet(self) -> None:
        self._parquet = parquet = ParquetTable(self.file)
        self._max_fields += len(parquet.names)
        records, self._faults = parquet.sample(
            SAMPLE_ROWS, check=lambda records: list(record_rows(self.file, records, [], self._max_fields))
        )
        self.has_fixed_header = True
        names: list[str] = []
        self.sample = list(record_rows(self.file, records, names, self._max_fields))
        self.header = Row(1, names) if names else None
        self._rows = record_rows(self.file, parquet.records(parquet.names), names, self._max_fields)

    def read_only(self, indices: Iterable[int]) -> None:
        """Let `rows` leave the other columns empty. In Parquet they are then not read, and cannot fail the read."""
        if self._parquet and self.header:
            paths = (cell_at(self.names, at).split(".") for at in indices)
            outer_fields = {".".join(path[:length]) for path in paths for length in range(1, len(path) + 1)}
            chosen = outer_fields.intersection(self._parquet.names)
            self._rows = record_rows(self.file, self._parquet.records(chosen), self.names, self._max_fields)

    def is_readable(self, index: int) -> bool:
        """Whether the sample holds this column. One of Parquet may be damaged, or past a limit."""
        return cell_at(self.names, index) not in self._faults

    def _split_lines(self, dialect: Dialect) -> None:
        self.dialect = dialect
        with suppress(GhmmError):  # prose may hold an unclosed quote, and so may the last line of a sample
            self.sample.extend(islice(read_rows(self.file, self.first_lines, dialect), SAMPLE_ROWS))
        self._rows = read_rows(self.file, self._lines, dialect)

    def rows(self) -> Iterator[Row]:
        """Stream the rows below the header, without the empty ones and the copies of the header in joined files."""
        if self.header is None or self.has_fixed_header:
            return self._rows
        line, names = self.header
        return (row for row in self._rows if row.line > line and row.cells != names)

    def lines(self) -> Iterator[str]:
        """In place of `rows`, stream the lines of a text file that is no table."""
        return self._lines

    def _set_header(self, index: int) -> None:
        """Make `sample[index]` the header. Rows of several cells above it are skipped with a warning."""
        for line, cells in self.sample[:index]:
            if len(cells) > 1 and not cells[0].startswith("#"):
                self.file.warn(line, f"skipped {excerpt(' '.join(cells))} as a title")
        self.header, self.sample = self.sample[index], self.sample[index + 1 :]

    def find_header(self, *, usual_names_only: bool = False) -> bool:
        """Set the header if one of the first rows is evidently one. Returns whether the file is a table at all.

        Only a text file may be none: its commas may be those of prose. With `usual_names_only`, a header
        must hold a usual or a given name.
        """
        if self.has_fixed_header:
            return True
        index = self._header_index()
        if self.dialect and not self.columns:
            lines, rows = self.first_lines[:SAMPLE_ROWS], [cells for _, cells in self.sample]
            by_suffix = self.file.suffix in _TABLE_SUFFIXES
            if not is_delimited(lines, rows, self.dialect.delimiter, header=index, by_suffix=by_suffix):
                return False
        if index is None:
            return True
        if not usual_names_only or self.columns or any(map(is_usual_name, self.sample[index].cells)):
            self._set_header(index)
        return True

    def column_index(self, column: Column) -> int:
        """The index of a column given by name or number, or an error that lists the columns."""
        index = index_of_column(self.names, column)
        if index is None or (self.sample and index >= self.width):
            first = self.names or max((cells for _, cells in self.sample[:TITLE_ROWS]), key=len, default=[])
            listed = ", ".join(map(excerpt, list(dict.fromkeys(first))[:20])) or "nothing"
            found = f"its columns are {listed}" if self.names else f"it has no header, and begins with {listed}"
            raise UnreadableFormatError(f"{self.file.name} has no column {column!r}; {found}")
        return index

    def column_cells(self, index: int) -> list[str]:
        """The cells of one column of the sample that are not empty."""
        return [cell for _, cells in self.sample if (cell := cell_at(cells, index))]

    def label(self, index: int) -> str:
        """How messages name a column."""
        return excerpt(name) if (name := cell_at(self.names, index)) else f"column {index + 1}"

    def _has_given_name(self, cells: list[str]) -> bool:
        return any(find_column(cells, name) is not None for name in self._given_names)

    def _is_usual_header(self, cells: list[str]) -> bool:
        return self._has_given_name(cells) or is_usual_header(cells)

    def _only_column_delimiter(self) -> str | None:
        """Below a header of one name, commas are text."""
        first = self.first_lines[0].strip().strip('"') if self.first_lines else ""
        is_only_name = not re.search("[\t;,|]", first) and self._is_only_name([first])
        return only_column_delimiter(self.first_lines) if is_only_name else None

    def _is_only_name(self, cells: list[str]) -> bool:
        declared = self.file.content.format == WORKBOOK or self.file.suffix in _TABLE_SUFFIXES
        return len(cells) == 1 and (self._has_given_name(cells) or (declared and is_text_name(cells[0])))

    def _header_index(self) -> int | None:
        rows = [cells for _, cells in self.sample]
        if given := [at for at, cells in enumerate(rows[:TITLE_ROWS]) if self._has_given_name(cells)]:
            return next((at for at in given if len(rows[at]) > 1), given[0])  # a title may repeat a name
        if usual_width(rows) == 1 and self._is_only_name(rows[0]):
            return 0
        return header_index(rows, self._is_header)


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


def _stripped(rows: Iterator[Row]) -> Iterator[Row]:
    for line, cells in rows:
        if stripped := trimmed([cell if isinstance(cell, TypedCell) else cell.strip() for cell in cells]):
            yield Row(line, stripped)


def _sample(items: Iterator[_Item], length_of: Callable[[_Item], int]) -> list[_Item]:
    """The first lines or rows, fewer if they are very long."""
    sample, length = [], 0
    for item in islice(items, SAMPLE_ROWS):
        sample.append(item)
        length += length_of(item)
        if length > MAX_LINE_LENGTH:
            break
    return sample
