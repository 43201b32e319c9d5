"""The sheets and cells in the XML parts of an .xlsx workbook.

openpyxl builds an object for every style and holds a whole row, however large, so only its rules for dates are used.
"""

import posixpath
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple
from xml.etree.ElementTree import Element
from xml.parsers import expat

from ghmm.errors import GhmmError
from ghmm.io.streams.compression import Expansion
from ghmm.io.streams.extras import import_extra
from ghmm.io.streams.lines import TextFile
from ghmm.io.streams.xml_records import XmlRecord, xml_records
from ghmm.limits import MAX_COLUMNS, MAX_XML_RECORD_ELEMENTS

_CHUNK_SIZE = 2**16
_ITEMS_PER_PART = 200  # opening a part takes as long as reading this many elements
_LONGEST_FORMAT = 255  # characters in a number format
_BAD_VALUES = (LookupError, ValueError, OverflowError, EOFError, OSError, NotImplementedError)


class SheetPart(NamedTuple):
    """A worksheet, and the path of its XML in the archive."""

    title: str
    path: str
    is_visible: bool


class WorkbookParts:
    """An open workbook. All that is read from it counts towards one `expansion`."""

    def __init__(self, file: TextFile) -> None:
        self._file = file
        import_extra("openpyxl", file.name)
        self._dates = import_extra("openpyxl.utils.datetime", file.name)
        self._formats = import_extra("openpyxl.styles.numbers", file.name)
        self._column_number = import_extra("openpyxl.utils", file.name).column_index_from_string
        self.expansion = Expansion(file.name)
        self.sheets: list[SheetPart] = []
        self._epoch = self._dates.WINDOWS_EPOCH
        self._strings: list[str] = []
        self._is_duration: dict[int, bool] = {}  # for each style that shows a number as a date or a duration
        with self._reading():
            self._archive = zipfile.ZipFile(file.content.seekable())
            self._check_whole_archive()
            parts = self._related_parts()
            self._read_sheet_list({key: path for key, (kind, path) in parts.items() if kind == "worksheet"})
            by_kind = {"sharedStrings": "xl/sharedStrings.xml", "styles": "xl/styles.xml"} | dict(parts.values())
            if by_kind["sharedStrings"] in self._archive.NameToInfo:
                self._strings = [_text(string.element) for string in self._records(by_kind["sharedStrings"], "si")]
            if by_kind["styles"] in self._archive.NameToInfo:
                self._read_styles(by_kind["styles"])

    def rows(self, sheet: SheetPart) -> Iterator[tuple[int, dict[int, object]]]:
        """Stream each row's number, and its values by column index. A formula gives the value saved with it."""
        number = 0
        with self._reading():
            for row, _, _ in self._records(sheet.path, "row"):
                number = int(float(row.get("r") or number + 1))
                values, column = {}, 0
                for cell in row:
                    reference = cell.get("r")
                    column = self._column_number(reference.rstrip("0123456789")) if reference else column + 1
                    if column > MAX_COLUMNS:
                        raise self._file.error(number, f"more than the limit of {MAX_COLUMNS:,} columns")
                    if len(cell) and (value := self._value(cell)) not in (None, ""):
                        values[column - 1] = value
                yield number, values

    def _value(self, cell: Element) -> object:
        kind = cell.get("t", "n")
        if kind == "inlineStr":
            return "".join(map(_text, cell.findall("is")))
        if not (text := cell.findtext("v")):
            return None
        if kind == "s":
            return self._strings[int(text)]
        if kind == "b":
            return bool(int(text))
        if kind == "d":
            return self._dates.from_ISO8601(text)
        if kind != "n":  # a formula's text, or an error such as #N/A
            return text
        number = int(text) if text.lstrip("-").isdecimal() else float(text)
        if (style := int(cell.get("s") or 0)) not in self._is_duration:
            return number
        try:
            return self._dates.from_excel(number, self._epoch, timedelta=self._is_duration[style])
        except (OverflowError, ValueError):  # formatted as a date, but outside the calendar
            return number

    def _check_whole_archive(self) -> None:
        """Counting is far quicker than parsing, so a bomb is refused before any slow work."""
        expansion = Expansion(self._file.name)
        for path in self._archive.NameToInfo:
            for _ in self._chunks(path, expansion):
                pass

    def _related_parts(self) -> dict[str, tuple[str, str]]:
        """The kind and path of each part, by the id under which the workbook refers to it."""
        parts = {}
        for relation, _, _ in self._declarations("xl/_rels/workbook.xml.rels", "Relationship"):
            path = posixpath.normpath(posixpath.join("/xl", relation.attrib["Target"])).lstrip("/")
            parts[relation.attrib["Id"]] = (posixpath.basename(relation.attrib["Type"]), path)
        return parts

    def _read_sheet_list(self, paths: dict[str, str]) -> None:
        for element, _, _ in self._declarations("xl/workbook.xml", "sheet", "workbookPr"):
            if element.get("date1904") in ("1", "true"):
                self._epoch = self._dates.MAC_EPOCH
            path = next((paths.get(value) for name, value in element.items() if name.endswith(":id")), None)
            if path is not None and path in self._archive.NameToInfo:
                self.sheets.append(SheetPart(element.attrib["name"], path, element.get("state") in (None, "visible")))

    def _read_styles(self, path: str) -> None:
        codes = {str(number): code for number, code in self._formats.BUILTIN_FORMATS.items()}
        format_ids = []  # of each style
        for element, parent, _ in self._declarations(path, "numFmt", "xf"):
            if parent == "numFmts":
                codes[element.attrib["numFmtId"]] = element.get("formatCode", "")[:_LONGEST_FORMAT]
            elif parent == "cellXfs":
                format_ids.append(element.get("numFmtId", "0"))
        dates = {
            format_id: self._formats.is_timedelta_format(codes[format_id])
            for format_id in set(format_ids)
            if self._formats.is_date_format(codes.get(format_id))
        }
        self._is_duration = {style: dates[used] for style, used in enumerate(format_ids) if used in dates}

    def _declarations(self, path: str, *tags: str) -> Iterator[XmlRecord]:
        """`_records` of a part that lists styles, sheets or parts, of which no real workbook has very many."""
        for count, record in enumerate(self._records(path, *tags), 1):
            if count > MAX_XML_RECORD_ELEMENTS:
                raise GhmmError(f"{self._file.name} has over the limit of {MAX_XML_RECORD_ELEMENTS:,} styles or sheets")
            yield record

    def _records(self, path: str, *tags: str) -> Iterator[XmlRecord]:
        return xml_records(self._chunks(path, self.expansion), tags, self._file.name)

    def _chunks(self, path: str, expansion: Expansion) -> Iterator[bytes]:
        packed = self._file.content.packed_size
        expansion.add(packed=packed, items=_ITEMS_PER_PART)
        with self._archive.open(path) as part:
            while chunk := part.read(_CHUNK_SIZE):
                yield expansion.counted(chunk, packed)

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except (GhmmError, MemoryError):
            raise
        except (expat.ExpatError, zipfile.BadZipFile, zlib.error, *_BAD_VALUES) as error:
            raise GhmmError(f"{self._file.name} is a damaged workbook ({str(error)[:200]})") from None


def _text(string: Element) -> str:
    """The text of a plain or a rich string, without its phonetic guide."""
    runs = [string, *string.findall("r")]
    return "".join(run.findtext("t", "") for run in runs).replace("_x005F_", "_")
