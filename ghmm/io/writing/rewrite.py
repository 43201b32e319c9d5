"""Passing the texts of a file through a corrector, in constant memory, and writing what comes out."""

import codecs
from collections.abc import Iterator, Sequence
from itertools import chain, tee
from typing import BinaryIO

from ghmm.errors import GhmmError
from ghmm.io.streams.atomic import open_output
from ghmm.io.streams.byte_stream import TEXT
from ghmm.io.streams.encodings import encode_utf8, error_handler
from ghmm.io.streams.lines import PathLike, TextFile
from ghmm.io.tables.column_names import Column, as_columns
from ghmm.io.tables.feeds import begins_as_feed
from ghmm.io.tables.json_rows import is_json
from ghmm.io.writing.cell_fields import cell_fields, dialect_with_columns
from ghmm.io.writing.fields import Field, Fields
from ghmm.io.writing.json_fields import json_fields
from ghmm.io.writing.line_fields import RunsOn, line_fields
from ghmm.io.writing.rewrite_table import Transform, column_texts, rewrite_table
from ghmm.io.writing.table_output import output_format


def rewrite(
    source: TextFile,
    target: PathLike,
    correct: Transform,
    columns: Column | Sequence[Column] | None = None,
    *,
    runs_on: RunsOn | None = None,
) -> None:
    """Copy `source` to `target` with its lines, or its `columns`, corrected, and every other byte as it was.

    Lines that `runs_on` ties together are corrected as one text.
    """
    source.check_compression()
    if _is_feed_table(source, columns) and source.is_same(target):
        raise GhmmError(f"{source.name} is a feed, whose columns are corrected into a .csv, .tsv, .xlsx or .parquet")
    if source.content.format != TEXT or output_format(target) != TEXT or _is_feed_table(source, columns):
        rewrite_table(source, target, correct, as_columns(columns))
        return
    with open_output(target, zip_member=source.content.member) as output:
        fields = _find_fields(source, as_columns(columns), runs_on)
        output.write(source.bom)  # known only once reading has begun
        encoding, encoder = "", None
        for field, corrected in _results(fields, correct, output):
            if encoder is None or encoding != source.encoding:  # it is settled at the first byte that is not ASCII
                encoding = source.encoding
                encoder = codecs.getincrementalencoder(encoding)(error_handler(encoding))
            try:
                output.write(encoder.encode(field.rewritten(corrected), final=True))
            except UnicodeEncodeError:
                source.warn(field.line, f"left as it was, since its correction cannot be written in {encoding}")
                output.write(encoder.encode(field.unchanged, final=True))


def report(
    source: TextFile,
    target: PathLike,
    describe: Transform,
    columns: Column | Sequence[Column] | None = None,
    *,
    runs_on: RunsOn | None = None,
) -> None:
    """Write to `target` what `describe` says of each line, or of each text in `columns`."""
    source.check_compression()
    with open_output(target) as output:
        if source.content.format != TEXT or _is_feed_table(source, columns):
            output.writelines(map(encode_line, describe(column_texts(source, as_columns(columns)))))
            return
        fields = _find_fields(source, as_columns(columns), runs_on)
        with_texts = (field for field in fields if field is None or field.text is not None)
        for _, description in _results(with_texts, describe, output):
            output.write(encode_line(description))


def _is_feed_table(source: TextFile, columns: Column | Sequence[Column] | None) -> bool:
    return bool(as_columns(columns)) and begins_as_feed(source)


def encode_line(text: str) -> bytes:
    """`text` as a line of UTF-8."""
    return encode_utf8(text + "\n")


def _find_fields(file: TextFile, columns: Sequence[Column], runs_on: RunsOn | None) -> Fields:
    """The fields of a text file: its lines, or the cells of `columns`."""
    first_lines = file.peek_lines()
    if not columns:
        return line_fields(file, runs_on)
    if is_json(file, first_lines):
        return json_fields(file, [str(column) for column in columns])
    return cell_fields(file, columns, dialect_with_columns(file, columns))


def _results(fields: Fields, transform: Transform, output: BinaryIO) -> Iterator[tuple[Field, str]]:
    """Each field with its result. The fields up to a pause are transformed together, and then `output` is flushed."""
    for first in fields:
        if first is not None:
            waiting, sent = tee(chain([first], _until_pause(fields)))
            yield from zip(waiting, transform(field.text or "" for field in sent), strict=True)
            output.flush()


def _until_pause(fields: Fields) -> Iterator[Field]:
    for field in fields:
        if field is None:
            return
        yield field
