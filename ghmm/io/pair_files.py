"""Reading labelled pairs from TSV, CSV or JSON Lines."""

from collections.abc import Sequence

from ghmm.errors import GhmmError
from ghmm.io.delimited import TITLE_ROWS, Row, column_number, excerpt, find_dialect, header_delimiter, read_rows
from ghmm.io.json_rows import is_json, json_rows
from ghmm.io.lines import PathLike, TextFile
from ghmm.io.pair_columns import ASK, choose_columns, find_header, is_header, likeness


def read_pairs(
    path: PathLike,
    *,
    encoding: str | None = None,
    typed_column: str | int | None = None,
    intended_columns: Sequence[str | int] = (),
) -> list[tuple[str, list[str]]]:
    """The (typed, [acceptable, ...]) pairs of a TSV, CSV or JSON Lines file. "-" is standard input.

    Columns are detected unless they are given, by name or by number from 1.
    """
    file = TextFile(path, encoding)
    lines = list(filter(None, file.lines()))
    given = [intended_columns] if isinstance(intended_columns, str | int) else list(intended_columns)
    if is_json(file, lines):
        header, rows = json_rows(file, lines)
    else:
        header, rows = _table(file, lines, given if typed_column is None else [typed_column, *given])
    if not rows:
        raise GhmmError(f"{file.name} holds no pairs")
    typed, answers = choose_columns(file, header, rows, typed_column, given)
    if header:  # the items of a JSON list stand in columns of one name
        named = {header.cells[at] for at in answers if at < len(header.cells)}
        answers += [at for at, name in enumerate(header.cells) if name and name in named and at != typed]
    typed_name = header.cells[typed] if header and typed < len(header.cells) else ""
    label = excerpt(typed_name) if typed_name else f"column {typed + 1}"
    pairs = [_pair(file, row, typed, label, answers) for row in rows]
    if not header and _stands_out(pairs):
        file.warn(rows[0].line, f"read as a pair, but it looks like a header; if it is one, {ASK}")
    return pairs


def _table(file: TextFile, lines: list[str], columns: Sequence[str | int]) -> tuple[Row | None, list[Row]]:
    dialect = find_dialect(file, lines, header_delimiter(lines, lambda cells: is_header(cells, columns)))
    rows = [row for row in read_rows(file, lines, dialect) if not _is_comment(row)]
    if not rows:
        return None, rows
    if all(len(row.cells) < 2 for row in rows):
        raise file.error(rows[0].line, "expected a typed text and an answer, separated by a tab, comma or semicolon")
    if (at := find_header(rows, columns)) is not None:
        header, above = rows[at], [row for row in rows[:at] if len(row.cells) > 1]
        rows = [row for row in rows[at + 1 :] if row.cells != header.cells]  # joined files repeat their header
    elif name := next((column for column in columns if column_number(column) is None), None):
        first = next(row for row in rows if len(row.cells) > 1)
        raise file.error(
            first.line, f"no header names {name!r}; this row has {', '.join(map(excerpt, first.cells[:9]))}"
        )
    else:
        at = next((at for at, row in enumerate(rows[:TITLE_ROWS]) if len(row.cells) > 1), 0)
        header, above, rows = None, rows[:at], rows[at:]
    for row in above:
        file.warn(row.line, f"skipped {excerpt(dialect.delimiter.join(row.cells))} as a title")
    if dialect.delimiter != "\t":
        _check_widths(file, lines, header, rows, dialect.delimiter)
    return header, rows


def _is_comment(row: Row) -> bool:
    return row.cells[0].startswith("#") and len(row.cells) == 1


def _check_widths(file: TextFile, lines: list[str], header: Row | None, rows: list[Row], delimiter: str) -> None:
    """Refuse a row that a comma of its own text has cut into more cells than the others have."""
    usual = len(header.cells) if header else min((len(cells) for _, cells in rows if len(cells) > 1), default=2)
    for line, cells in rows:
        extra = cells[max(usual, 1) :]
        if extra and (f"{delimiter} {cells[1]}" in lines[line - 1] or (usual == 2 and likeness(*cells[:2]) < 0.45)):
            raise file.error(line, f"{len(cells)} cells where {usual} are usual; quote a text that holds {delimiter!r}")


def _pair(file: TextFile, row: Row, typed: int, label: str, answers: list[int]) -> tuple[str, list[str]]:
    line, cells = row
    if typed >= len(cells) or not cells[typed]:
        raise file.error(line, f"no typed text in {label}")
    acceptable = list(dict.fromkeys(cells[at] for at in answers if at < len(cells) and cells[at]))
    if not acceptable:
        raise file.error(line, f"no answer for {excerpt(cells[typed])}; a text that is right is its own answer")
    return cells[typed], acceptable


def _stands_out(pairs: list[tuple[str, list[str]]]) -> bool:
    first, *rest = (likeness(typed, answers[0]) for typed, answers in pairs[:12])
    return bool(rest) and first < 0.45 < min(rest)
