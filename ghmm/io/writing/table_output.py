"""Writing rows as CSV, TSV, a workbook or Parquet, as the name of the output asks. No text becomes a formula."""

import codecs
import csv
import io
import os
import shutil
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import chain
from typing import IO

from ghmm.errors import GhmmError
from ghmm.io.streams.atomic import open_output
from ghmm.io.streams.binary import PARQUET
from ghmm.io.streams.byte_stream import TEXT, WORKBOOK
from ghmm.io.streams.compression import format_suffix
from ghmm.io.streams.encodings import encode_utf8
from ghmm.io.streams.lines import PathLike
from ghmm.io.tables.cells import TypedCell, cell_at, escape_formula
from ghmm.io.tables.parquet import write_parquet
from ghmm.io.tables.workbooks import write_workbook

_BINARY_FORMATS = {".xlsx": WORKBOOK, ".xlsm": WORKBOOK, ".parquet": PARQUET, ".pq": PARQUET}
_DELIMITERS = {"": ",", ".csv": ",", ".tsv": "\t", ".txt": "\t"}


def output_format(target: PathLike) -> str:
    """`WORKBOOK`, `PARQUET` or `TEXT`, by the suffix of `target`."""
    return _BINARY_FORMATS.get(format_suffix(os.fspath(target)), TEXT)


@contextmanager
def seekable_output(target: PathLike, *, zip_member: str | None = None) -> Iterator[IO[bytes]]:
    """`open_output` for formats whose writers seek, which a compressor or a pipe cannot."""
    with open_output(target, zip_member=zip_member) as output, tempfile.TemporaryFile() as draft:
        yield draft
        draft.seek(0)
        shutil.copyfileobj(draft, output)


def write_table(target: PathLike, names: Sequence[str], rows: Iterator[Sequence[str]], *, width: int = 0) -> None:
    """Write `rows` below the header `names`, if there is one. Parquet gets at least `width` columns.

    In CSV and TSV, an apostrophe is put before a text that a spreadsheet would take for a formula.
    """
    name = os.fspath(target)
    suffix = format_suffix(name)
    all_rows = chain([names], rows) if names else rows
    if suffix == ".xlsx":
        with seekable_output(target) as file:
            write_workbook(file, name, all_rows)
    elif output_format(target) == PARQUET:
        with seekable_output(target) as file:
            write_parquet(file, name, _distinct_names(names, max(width, len(names))), rows)
    elif suffix in _DELIMITERS:
        with open_output(target) as output:
            if suffix == ".csv":
                output.write(codecs.BOM_UTF8)  # without it, Excel assumes a code page
            for cells in all_rows:
                padding = [""] * (len(names) - len(cells))
                output.write(encode_utf8(_delimited([*cells, *padding], _DELIMITERS[suffix])))
    else:
        raise GhmmError(f"cannot write a table as {name}; end its name in .csv, .tsv, .xlsx or .parquet")


def _delimited(cells: Sequence[str], delimiter: str) -> str:
    line = io.StringIO()
    # Excel splits at semicolons in some countries, which could cut a formula out of an unquoted text.
    quote_all = delimiter == "," and any(";" in cell for cell in cells)
    safe = [cell if isinstance(cell, TypedCell) else escape_formula(cell) for cell in cells]
    csv.writer(line, delimiter=delimiter, quoting=csv.QUOTE_ALL if quote_all else csv.QUOTE_MINIMAL).writerow(safe)
    return line.getvalue().removesuffix("\r\n") + "\n"


def _distinct_names(names: Sequence[str], width: int) -> list[str]:
    """A name for each of `width` columns. One that is taken gets a number: "title", "title 2"."""
    last_number: dict[str, int] = {}
    distinct: dict[str, None] = {}  # an ordered set
    for index in range(width):
        name = candidate = cell_at(names, index) or f"column {index + 1}"
        while candidate in distinct:
            last_number[name] = last_number.get(name, 1) + 1
            candidate = f"{name} {last_number[name]}"
        distinct[candidate] = None
    return list(distinct)
