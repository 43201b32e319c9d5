"""Rows and cells, whatever format they came from, and the counts and texts that cells hold."""

import html
import re
from collections.abc import Sequence
from typing import NamedTuple, Self

from ghmm.io.streams.lines import TextFile
from ghmm.limits import MAX_COUNT

NUMBER = re.compile(r"[-+]?\d[\d.,'’_\u00a0\u202f\u2009 ]*+(?:[eE][-+]?\d+)?")
# A number with its thousands set off, as in 1,204 or 12'345.
GROUPED_NUMBER = re.compile(r"[1-9][0-9]{0,2}([.,'’_\u00a0\u202f\u2009 ])(?:[0-9]{2,3}\1)*[0-9]{3}")
# A number, price, share, date or time.
MEASUREMENT = re.compile(r"[-+#$€£]?\d[\d\s.,:/'’_%$€£eETZ+-]*+")
_DECIMAL = re.compile(r"\+?[0-9]+(?:[.,][0-9]+)?(?:[eE]\+?[0-9]{1,2})?")
_ZERO_FRACTION = re.compile(r"[.,]0{1,2}$")

_HTML_ENTITY = re.compile(r"&(?:[A-Za-z][A-Za-z0-9]{1,30}|#[0-9]{1,7}|#[xX][0-9A-Fa-f]{1,6});")
_HTML_HIDDEN = re.compile(r"<!--.*?(?:-->|\Z)|<(script|style)\b.*?(?:</\1\s*>|\Z)", re.DOTALL | re.IGNORECASE)
_HTML_INLINE_TAG = re.compile(r"</?(?:b|i|u|em|strong|mark|wbr)(?:\s[^<>]*+)?/?>", re.IGNORECASE)
_HTML_TAG = re.compile(r"</?[A-Za-z][\w:-]*+(?:\s[^<>]*+)?/?>|<!\[CDATA\[|\]\]>")
_FORMULA_START = re.compile(r"'*+\s*+[=+@-]")


class Row(NamedTuple):
    """The number, from 1, of a row's first line (or of the row, in a format without lines), and its cells."""

    line: int
    cells: list[str]


class TypedCell(str):
    """The text of a cell that its format stores as a number, date or truth value. `value` is that value."""

    value: object

    @classmethod
    def of(cls, value: object) -> Self:
        """The cell for `value`. A whole number is written without a fraction."""
        cell = cls(int(value) if isinstance(value, float) and value.is_integer() else value)
        cell.value = value
        return cell


def as_cell(value: object) -> str:
    """A value of a workbook, Parquet or JSON as a cell. None and NaN are empty."""
    if isinstance(value, str):
        return value
    if isinstance(value, bytes):
        return value.decode("utf-8", "surrogateescape")
    is_nan = value != value
    return "" if value is None or is_nan else TypedCell.of(value)


def cell_at(cells: Sequence[str], index: int) -> str:
    """The cell at `index`, or "" past the end of a short row."""
    return cells[index] if index < len(cells) else ""


def trimmed(cells: list[str]) -> list[str]:
    """`cells` without the empty ones at the end."""
    while cells and not cells[-1]:
        cells.pop()
    return cells


def excerpt(text: str) -> str:
    """`text` as a message quotes it."""
    return repr(str(text) if len(text) <= 40 else text[:40] + "...")


def as_count(text: str) -> int | None:
    """The whole number from 0 to `MAX_COUNT` that `text` spells, or None. "1,204" and "1.204" are both 1204."""
    if len(text) >= 40:
        return None
    whole = _ZERO_FRACTION.sub("", text)
    count: float
    if whole.isdecimal():
        count = int(whole)
    elif not isinstance(text, TypedCell) and (grouped := GROUPED_NUMBER.fullmatch(whole)):
        count = int(whole.replace(grouped[1], ""))
    elif _DECIMAL.fullmatch(text):
        count = float(text.replace(",", "."))
    else:
        return None
    return int(count) if count <= MAX_COUNT and count == int(count) else None


def parse_count(file: TextFile, line: int, text: str) -> int:
    """`as_count`, with an error that names the line in place of None."""
    if (count := as_count(text)) is None:
        raise file.error(
            line,
            f"{excerpt(text)} is not a count: a whole number from 0 to {MAX_COUNT:.1e}. "
            "In a table, --column and --count-column choose the columns",
        )
    return count


def plain_text(cell: str) -> str:
    """`cell` without HTML tags and entities, with one space between its words."""
    cell = _unescape(cell)  # feeds often escape their markup once more
    if "<" in cell:
        cell = _HTML_TAG.sub(" ", _HTML_INLINE_TAG.sub("", _HTML_HIDDEN.sub(" ", cell)))
    return " ".join(_unescape(cell).split())


def _unescape(text: str) -> str:
    return _HTML_ENTITY.sub(lambda entity: html.unescape(entity[0]), text) if "&" in text else text


def escape_formula(text: str) -> str:
    """`text` for a CSV cell, after an apostrophe if a spreadsheet would take it for a formula."""
    return "'" + text if _FORMULA_START.match(text) else text


def unescape_formula(cell: str) -> str:
    """The inverse of `escape_formula`."""
    return cell[1:] if cell.startswith("'") and _FORMULA_START.match(cell) else cell
