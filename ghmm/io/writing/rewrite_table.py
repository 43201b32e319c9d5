"""Correcting columns where the input or the output is a workbook or Parquet, or the input is a feed."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import tee

from ghmm.errors import GhmmError
from ghmm.io.streams.binary import PARQUET
from ghmm.io.streams.byte_stream import TEXT, WORKBOOK
from ghmm.io.streams.lines import PathLike, TextFile
from ghmm.io.tables.cells import Row, TypedCell, cell_at, excerpt
from ghmm.io.tables.column_names import Column, index_of_column
from ghmm.io.tables.parquet import ParquetTable
from ghmm.io.tables.table import Table
from ghmm.io.writing.table_output import output_format, seekable_output, write_table

# Gives one result for each text, in order. It may read ahead: it is called anew after each pause in the input.
Transform = Callable[[Iterator[str]], Iterable[str]]


def rewrite_table(source: TextFile, target: PathLike, correct: Transform, columns: Sequence[Column]) -> None:
    """Write the table in `source`, with `columns` corrected, in the format that the name of `target` asks for.

    From workbook to workbook and from Parquet to Parquet, all else is kept. Between formats, the header and rows are.
    """
    source_format = source.content.format
    keeps_format = source_format != TEXT and (source_format == output_format(target) or source.is_same(target))
    if keeps_format and source_format == PARQUET and columns:
        parquet = ParquetTable(source)
        indices = [_parquet_column(source, parquet.names, column) for column in columns]
        with seekable_output(target, zip_member=source.content.member) as output:
            parquet.write_changed(output, list(dict.fromkeys(indices)), correct)
        return

    table, indices = _open(source, columns)
    if keeps_format and source_format == WORKBOOK:
        assert table.sheet
        header_line = table.header.line if table.header else 0
        below = (row for row in table.sheet.rows() if row.line > header_line and row.cells != table.names)
        changes = {
            (old.line, at): new[at]
            for old, new in _corrected(below, indices, correct)
            for at in indices
            if cell_at(new, at) != cell_at(old.cells, at)
        }
        with seekable_output(target, zip_member=source.content.member) as output:
            table.sheet.write_patched(output, changes)
    else:
        names, rows = _all_names_and_rows(table)
        write_table(target, names, (new for _, new in _corrected(rows, indices, correct)), width=table.width)


def _all_names_and_rows(table: Table) -> tuple[list[str], Iterator[Row]]:
    """A header is written first, yet the last record of JSON may add a field. So read a file twice, or hold a pipe."""
    file = table.file
    if not table.has_fixed_header:
        return table.names, table.rows()
    if not file.can_reopen:
        rows = list(table.rows())
        return table.names, iter(rows)
    ahead = Table(TextFile(file.path, file.given_encoding, is_quiet=True), table.columns)
    for _ in ahead.rows():
        pass
    return ahead.names, table.rows()


def column_texts(source: TextFile, columns: Sequence[Column]) -> Iterator[str]:
    """Stream the cells of `columns`, row by row."""
    table, indices = _open(source, columns)
    table.read_only(indices)
    return (str(cell_at(cells, at)) for _, cells in table.rows() for at in indices)


def _open(source: TextFile, columns: Sequence[Column]) -> tuple[Table, list[int]]:
    table = Table(source, columns)
    table.find_header()
    if not columns:
        listed = ", ".join(map(excerpt, list(dict.fromkeys(table.names))[:20]))
        among = f"; {source.name} has {listed}" if listed else ""
        raise GhmmError(f"a workbook or Parquet table needs --column, to say which texts to correct{among}")
    return table, list(dict.fromkeys(map(table.column_index, columns)))


def _parquet_column(source: TextFile, names: list[str], column: Column) -> int:
    index = index_of_column(names, column)
    if index is None or index >= len(names):
        raise GhmmError(
            f"{source.name} has no column {column!r}; its columns are {', '.join(map(excerpt, names[:20]))}"
        )
    return index


def _corrected(rows: Iterator[Row], indices: Sequence[int], correct: Transform) -> Iterator[tuple[Row, list[str]]]:
    """Each row, and its cells with those at `indices` corrected. Numbers, dates and formulas stay as they are."""

    def text_at(row: Row, index: int) -> str:
        cell = cell_at(row.cells, index)
        return "" if isinstance(cell, TypedCell) or cell.startswith("=") else cell

    rows, ahead = tee(rows)
    results = iter(correct(text_at(row, at) for row in ahead for at in indices))
    for row in rows:
        cells = list(row.cells)
        for at, result in zip(indices, results, strict=False):
            if text_at(row, at):
                cells[at] = result
        yield row, cells
