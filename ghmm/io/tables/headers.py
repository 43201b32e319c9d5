"""Telling, from the first rows of a file, which of them is the header and whether the file is a table at all."""

import re
from collections import Counter
from collections.abc import Callable, Sequence

from ghmm.io.tables.cells import MEASUREMENT, cell_at
from ghmm.io.tables.column_names import is_usual_name
from ghmm.io.tables.delimited import TITLE_ROWS

_LONGEST_NAME = 60  # characters
_ROWS_OF_NUMBERS = 50  # looked at to tell whether a column holds only numbers
_REGULAR_SHARE = 0.8  # at least this share of a table's rows have the same shape
_QUOTED = re.compile(r'"(?:[^"]++|"")*+"')
_Rows = Sequence[list[str]]


def is_usual_header(cells: Sequence[str]) -> bool:
    """Whether all of `cells` could be names, and one is a usual name of a column."""
    return _could_be_names(cells) and any(map(is_usual_name, cells))


def usual_width(rows: _Rows) -> int:
    """The commonest number of cells in a row."""
    widths = Counter(map(len, rows))
    return max(widths, key=lambda width: (widths[width], width), default=0)


def header_index(rows: _Rows, is_header: Callable[[list[str]], bool]) -> int | None:
    """The index of a header of two cells or more: one that `is_header` accepts, or words above a column of numbers."""
    top = rows[:TITLE_ROWS]
    # Titles are narrower than the rows. But so is a header, where counts have thousands separators and no quotes.
    for min_width in (max(2, usual_width(rows)), 2):
        at = next((at for at, cells in enumerate(top) if len(cells) >= min_width), None)
        if at is not None and _could_be_names(top[at]):
            below = top[at + 1] if at + 1 < len(top) else []
            if _could_be_names(below) and _usual_share(below) > max(0.5, _usual_share(top[at])):
                return at + 1  # below a row of group names
            if is_header(top[at]) or _is_above_numbers(top[at], rows[at + 1 : at + _ROWS_OF_NUMBERS]):
                return at
    return None


def is_delimited(lines: Sequence[str], rows: _Rows, delimiter: str, *, header: int | None, by_suffix: bool) -> bool:
    """Whether `delimiter` separates cells in `lines`, which it splits into `rows`, or is the punctuation of prose.

    `header` is the index of the header among `rows`. `by_suffix` says that the file's name calls it a table.
    """
    rows = rows[header or 0 :]
    if not rows:
        return False
    if by_suffix and (header is not None or all(len(cells) == 1 for cells in rows)):
        return True

    text = _QUOTED.sub("x", "".join(lines))
    lines = [line for line in re.split("[\r\n]+", text) if line.strip()][header or 0 :]
    lines_by_delimiters = Counter(line.count(delimiter) for line in lines if delimiter in line.strip())
    has_usual_header = header is not None and len(rows) > 1 and _usual_share(rows[0]) > 0.5
    if has_usual_header and lines_by_delimiters.total() >= _REGULAR_SHARE * len(lines):
        return True
    # The rows of a table have one number of delimiters. In prose it varies, and a space follows each.
    is_regular = bool(lines) and max(lines_by_delimiters.values(), default=0) >= _REGULAR_SHARE * len(lines)
    is_spaced = delimiter != "\t" and 2 * text.count(delimiter + " ") > text.count(delimiter)
    if not is_regular or is_spaced:
        return False
    if by_suffix or delimiter == "\t" or header is not None:
        return True

    ending_in_numbers = sum(bool(MEASUREMENT.fullmatch(cells[-1])) for cells in rows)
    groups_digits = 2 * len(re.findall(r" \d{1,3},\d{3}\b", text)) > len(lines)  # as in "sofa for 1,200"
    return len(rows) > 1 and ending_in_numbers >= _REGULAR_SHARE * len(rows) and not groups_digits


def _could_be_names(cells: Sequence[str]) -> bool:
    return len(cells) > 1 and not any(len(cell) > _LONGEST_NAME or MEASUREMENT.fullmatch(cell) for cell in cells)


def _usual_share(cells: Sequence[str]) -> float:
    return sum(map(is_usual_name, cells)) / len(cells)


def _is_above_numbers(names: Sequence[str], below: _Rows) -> bool:
    for at, name in enumerate(names):
        filled = [cell for cells in below if (cell := cell_at(cells, at))]
        if name and filled and all(map(MEASUREMENT.fullmatch, filled)):
            return True
    return False
