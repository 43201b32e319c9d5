"""Reading, writing and patching .xlsx workbooks. Text is always stored as text, never as a formula."""

import datetime
import decimal
import html
import re
import zipfile
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import islice
from typing import IO

from ghmm.errors import GhmmError
from ghmm.io.streams.compression import open_zip
from ghmm.io.streams.extras import import_extra
from ghmm.io.streams.lines import TextFile
from ghmm.io.tables.cells import Row, TypedCell, as_cell
from ghmm.io.tables.delimited import TITLE_ROWS
from ghmm.io.tables.workbook_parts import SheetPart, WorkbookParts

_MAX_ROWS, _MAX_CELL_LENGTH = 2**20, 32_767  # the format's own limits
# XML cannot hold most control characters, so workbooks write them as _x000D_.
_CONTROL, _ESCAPED_CONTROL = re.compile("[\0-\x08\x0b-\x1f]"), re.compile("_x(00[01][0-9A-Fa-f])_")
_NOT_UNICODE = re.compile("[\ud800-\udfff\ufffe\uffff]")
_FORMULA_XML = re.compile(rb"<(\w+:)?f[\s/>]")
_CELL_XML = re.compile(rb"<(?P<ns>(?:\w++:)?)c(?P<attributes>\s[^<>]*+)(?<!/)>(?P<body>.*?)(?:</(?P=ns)c>|\Z)", re.S)


class Sheet:
    """One sheet of a workbook: the one that its path names, as in "book.xlsx#Products", or else the first with data.

    A sheet with a row at its top that `is_header` accepts is preferred, since a cover sheet often comes first.
    """

    def __init__(self, file: TextFile, is_header: Callable[[list[str]], bool]) -> None:
        self._file = file
        file.unit = "row"
        self._book = book = WorkbookParts(file)
        if file.sheet is not None:
            found = [sheet for sheet in book.sheets if sheet.title.casefold() == file.sheet.casefold()]
            if not found:
                titles = ", ".join(repr(sheet.title) for sheet in book.sheets)
                raise GhmmError(f"{file.name}: no such sheet; the sheets are {titles}")
        else:
            visible = [sheet for sheet in book.sheets if sheet.is_visible]
            found = [sheet for sheet in visible if next(self._rows(sheet), None)]
            if not found:
                raise GhmmError(f"{file.name} holds no data")

        def has_header(sheet: SheetPart) -> bool:
            return any(is_header(cells) for _, cells in islice(self._rows(sheet), TITLE_ROWS))

        if len(found) > 1:
            found.sort(key=has_header, reverse=True)  # stable, so the workbook's order settles ties
            file.notify(f"read the sheet {found[0].title!r}; for another, give '{file.name}#{found[1].title}'")
        self._sheet = found[0]

    def rows(self) -> Iterator[Row]:
        """Stream the rows that are not empty. A formula gives the value that was saved with it."""
        return self._rows(self._sheet)

    def _rows(self, sheet: SheetPart) -> Iterator[Row]:
        for number, values in self._book.rows(sheet):
            if number > _MAX_ROWS:
                raise self._file.error(number, f"more than the limit of {_MAX_ROWS:,} rows")
            if values:
                cells = [""] * (max(values) + 1)
                for column, value in values.items():
                    cells[column] = _unescaped(value) if isinstance(value, str) else as_cell(value)
                # One stored string can fill any number of cells, and one cell far to the right makes a wide row.
                size = sum(len(cells[column]) for column in values)
                self._book.expansion.add(packed=self._file.content.packed_size, size=size, items=len(cells))
                yield Row(number, cells)

    def write_patched(self, output: IO[bytes], texts: Mapping[tuple[int, int], str]) -> None:
        """Copy the workbook with new `texts`, by row number and column index. Formulas are left alone.

        Only those cells' XML is replaced: saving through openpyxl would drop charts and the values of formulas.
        """
        letter = import_extra("openpyxl.utils", self._file.name).get_column_letter
        pending = {f"{letter(column + 1)}{row}".encode(): text for (row, column), text in texts.items()}

        def patch(cell: re.Match[bytes]) -> bytes:
            reference = re.search(rb"""\sr=["'](\w+)""", cell["attributes"])
            text = pending.pop(reference[1], None) if reference else None
            if text is None or _FORMULA_XML.search(cell["body"]):
                return cell[0]
            ns, attributes = cell["ns"].decode(), re.sub(rb"""\st=["']\w+["']""", b"", cell["attributes"]).decode()
            value = f'<{ns}is><{ns}t xml:space="preserve">{html.escape(_storable(text), quote=False)}</{ns}t></{ns}is>'
            return f'<{ns}c{attributes} t="inlineStr">{value}</{ns}c>'.encode()

        content = self._file.content
        parts = []
        with open_zip(content.seekable(), self._file.name, packed=content.packed_size) as old:
            for name in old.namelist():
                part = old.read(name)
                parts.append((name, _CELL_XML.sub(patch, part) if name == self._sheet.path else part))
        if pending:
            raise GhmmError(f"{self._file.name} does not number its cells, so cannot be patched; write a .csv instead")
        with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as new:
            for name, part in parts:
                new.writestr(name, part)


def write_workbook(output: IO[bytes], name: str, rows: Iterable[Sequence[str]]) -> None:
    """Write `rows` as a workbook of one sheet. A `TypedCell` is stored as its value, and any other cell as text."""
    openpyxl = import_extra("openpyxl", name)
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()

    def stored(cell: str) -> object:
        if isinstance(cell, TypedCell) and _fits_a_cell(cell.value):
            return cell.value
        if not cell:
            return None
        text = openpyxl.cell.WriteOnlyCell(sheet, _storable(cell))
        text.data_type, text.number_format = "s", "@"  # "@" keeps it text when someone edits it
        return text

    try:
        for number, cells in enumerate(rows, 1):
            if number > _MAX_ROWS:
                raise GhmmError(f"cannot write {name}: a workbook holds {_MAX_ROWS:,} rows at most; write a .csv")
            sheet.append(list(map(stored, cells)))
    except BaseException:
        sheet.close()
        raise
    book.save(output)


def _fits_a_cell(value: object) -> bool:
    if isinstance(value, int | float | decimal.Decimal):
        return -(10**15) < value < 10**15  # a workbook keeps 15 digits
    return isinstance(value, datetime.date | datetime.time) and getattr(value, "tzinfo", None) is None


def _unescaped(text: str) -> str:
    return _ESCAPED_CONTROL.sub(lambda code: chr(int(code[1], 16)), text) if "_x" in text else text


def _storable(text: str) -> str:
    text = _CONTROL.sub(lambda control: f"_x{ord(control[0]):04X}_", _NOT_UNICODE.sub("\ufffd", text))
    if len(text) > _MAX_CELL_LENGTH:
        raise GhmmError(f"a workbook's cell holds {_MAX_CELL_LENGTH:,} characters, not {len(text):,}; write a .csv")
    return text
