"""Reading labelled pairs: a typed text and its acceptable answers in each row of a table."""

from collections.abc import Sequence
from functools import partial

from ghmm.errors import GhmmError
from ghmm.io.streams.binary import PARQUET
from ghmm.io.streams.lines import PathLike, TextFile
from ghmm.io.tables.arrows import codespell_rows, is_codespell
from ghmm.io.tables.cells import Row, cell_at, excerpt, parse_count, unescape_formula
from ghmm.io.tables.column_names import COUNTS, Column, as_columns, find_column, find_count_name, given_names
from ghmm.io.tables.delimited import TITLE_ROWS
from ghmm.io.tables.pair_columns import (
    HOW_TO_CHOOSE,
    MIN_SIMILARITY,
    choose_columns,
    find_header,
    is_header,
    similarity,
)
from ghmm.io.tables.table import Table
from ghmm.limits import MAX_PAIR_COLUMNS

Pair = tuple[str, list[str]]


def read_pairs(
    path: PathLike,
    *,
    encoding: str | None = None,
    typed_column: Column | None = None,
    intended_columns: Sequence[Column] = (),
) -> list[Pair]:
    """The (typed, [acceptable, ...]) pairs of a table in any format. "-" is standard input.

    Columns are detected unless they are given, by name or by number from 1.
    """
    return _read(TextFile(path, encoding), typed_column, as_columns(intended_columns))[0]


def read_counted_pairs(
    path: PathLike,
    *,
    encoding: str | None = None,
    typed_column: Column | None = None,
    intended_columns: Sequence[Column] = (),
    count_column: Column | None = None,
) -> tuple[list[Pair], list[int]]:
    """`read_pairs`, and each pair's count: from `count_column`, or a column named like "count", or else 1."""
    return _read(TextFile(path, encoding), typed_column, as_columns(intended_columns), count_column, use_counts=True)


def _read(
    file: TextFile,
    typed_column: Column | None,
    intended: list[Column],
    count_column: Column | None = None,
    *,
    use_counts: bool = False,
) -> tuple[list[Pair], list[int]]:
    columns = as_columns(typed_column) + intended
    names_pairs = partial(is_header, columns=columns)
    table = Table(file, is_header=names_pairs, of_pairs=True, in_memory=True, max_fields=MAX_PAIR_COLUMNS)
    if table.dialect and not columns and count_column is None and is_codespell(table.first_lines):
        pairs = [_pair(file, row, 0, "column 1", range(1, len(row.cells))) for row in codespell_rows(table.first_lines)]
        return pairs, [1] * len(pairs)
    is_parquet = file.content.format == PARQUET  # its columns are chosen from the sample, and only those are read
    rows = table.sample if is_parquet else list(table.rows())
    if not table.has_fixed_header:
        rows = _below_header(table, [row for row in rows if not _is_comment(row)], columns)
    if not rows:
        raise GhmmError(f"{file.name} holds no pairs")
    names = table.names
    typed, answers = choose_columns(file, table.header, rows, typed_column, intended)
    count = find_count_name(names, COUNTS) if count_column is None else table.column_index(count_column)
    if not use_counts:
        count = None
    if is_parquet:
        table.read_only(at for at in (typed, *answers, count) if at is not None)
        rows = list(table.rows())
    named = {cell_at(names, at) for at in answers}  # the items of a JSON list stand in columns of one name
    answers += [at for at, name in enumerate(names) if name and name in named and at != typed]
    if table.dialect and find_column(names, "confidence") is not None:  # written by `ghmm correct --review`
        rows = [Row(line, list(map(unescape_formula, cells))) for line, cells in rows]
    pairs = [_pair(file, row, typed, table.label(typed), answers) for row in rows]
    if not table.header and not table.has_fixed_header and _first_is_unlike_the_rest(pairs):
        file.warn(rows[0].line, f"read as a pair, but it looks like a header; if it is one, {HOW_TO_CHOOSE}")
    if count is None:
        return pairs, [1] * len(pairs)
    return pairs, [parse_count(file, line, cell_at(cells, count) or "1") for line, cells in rows]


def _below_header(table: Table, rows: list[Row], columns: Sequence[Column]) -> list[Row]:
    """Set the table's header, if `rows` have one, and return the rows of pairs."""
    file, delimiter = table.file, table.dialect.delimiter if table.dialect else "\t"
    if not rows:
        return rows
    if all(len(row.cells) < 2 for row in rows):
        raise file.error(
            rows[0].line, "expected a typed text and an answer, separated by a tab, comma, semicolon or ->"
        )
    if (at := find_header(rows, columns)) is not None:
        table.header, titles = rows[at], [row for row in rows[:at] if len(row.cells) > 1]
        rows = [row for row in rows[at + 1 :] if row.cells != table.names]  # joined files repeat their header
    elif names := given_names(columns):
        line, cells = next(row for row in rows if len(row.cells) > 1)
        raise file.error(line, f"no header names {names[0]!r}; this row has {', '.join(map(excerpt, cells[:9]))}")
    else:
        at = next((at for at, row in enumerate(rows[:TITLE_ROWS]) if len(row.cells) > 1), 0)
        titles, rows = rows[:at], rows[at:]
    for row in titles:
        file.warn(row.line, f"skipped {excerpt(delimiter.join(row.cells))} as a title")
    if delimiter != "\t":
        _check_widths(file, table.first_lines, table.header, rows, delimiter)
    return rows


def _is_comment(row: Row) -> bool:
    return row.cells[0].startswith("#") and len(row.cells) == 1


def _check_widths(file: TextFile, lines: list[str], header: Row | None, rows: list[Row], delimiter: str) -> None:
    """Refuse a row that a comma of its own text has cut into more cells than the others have."""
    usual = len(header.cells) if header else min((len(cells) for _, cells in rows if len(cells) > 1), default=2)
    for line, cells in rows:
        if len(cells) <= max(usual, 1):
            continue
        is_punctuation = f"{delimiter} {cells[1]}" in lines[line - 1]  # a space follows it
        if is_punctuation or (usual == 2 and similarity(cells[0], cells[1]) < MIN_SIMILARITY):
            raise file.error(line, f"{len(cells)} cells where {usual} are usual; quote a text that holds {delimiter!r}")


def _pair(file: TextFile, row: Row, typed: int, label: str, answers: Sequence[int]) -> Pair:
    line, cells = row
    if typed >= len(cells) or not cells[typed]:
        raise file.error(line, f"no typed text in {label}")
    acceptable = list(dict.fromkeys(str(cells[at]) for at in answers if at < len(cells) and cells[at]))
    if not acceptable:
        raise file.error(line, f"no answer for {excerpt(cells[typed])}; a text that is right is its own answer")
    return str(cells[typed]), acceptable


def _first_is_unlike_the_rest(pairs: list[Pair]) -> bool:
    first, *rest = (similarity(typed, answers[0]) for typed, answers in pairs[:12])
    return bool(rest) and first < MIN_SIMILARITY < min(rest)
