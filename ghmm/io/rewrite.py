"""Passing the texts of a file through a corrector, in flat memory, and writing what comes out."""

import codecs
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, takewhile, tee
from typing import BinaryIO

from ghmm.io.atomic import open_output
from ghmm.io.encodings import error_handler
from ghmm.io.fields import Field, find_fields
from ghmm.io.lines import PathLike, TextFile

# Gives one result for each text, in order. It may read ahead: it is called anew after each pause in the input.
Transform = Callable[[Iterator[str]], Iterable[str]]


def rewrite(source: TextFile, target: PathLike, correct: Transform, column: str | None = None) -> None:
    """Copy `source` to `target` with its lines, or one column, corrected, and every other byte as it was."""
    with open_output(target) as output:
        fields = find_fields(source, column)
        first = next(fields, None)
        output.write(source.bom)  # known only once reading has begun
        encoding, encoder = "", None
        for field, corrected in _results(chain([first], fields), correct, output):
            if encoder is None or encoding != source.encoding:
                encoding = source.encoding
                encoder = codecs.getincrementalencoder(encoding)(error_handler(encoding))
            try:
                output.write(encoder.encode(field.row(corrected), final=True))
            except UnicodeEncodeError:
                source.warn(field.line, f"left as it was, since its correction cannot be written in {encoding}")
                output.write(encoder.encode(field.before + field.written + field.after, final=True))


def report(source: TextFile, target: PathLike, describe: Transform, column: str | None = None) -> None:
    """Write to `target` what `describe` says of each line, or of each text in one column."""
    with open_output(target) as output:
        fields = (field for field in find_fields(source, column) if field is None or field.text is not None)
        for _, description in _results(fields, describe, output):
            output.write(encode_line(description))


def encode_line(text: str) -> bytes:
    """`text` as a line of UTF-8. Bytes that could not be decoded come back as they were."""
    try:
        return (text + "\n").encode("utf-8", "surrogateescape")
    except UnicodeEncodeError:
        return (text + "\n").encode("utf-8", "backslashreplace")


def _results(fields: Iterator[Field | None], transform: Transform, output: BinaryIO) -> Iterator[tuple[Field, str]]:
    """Each field with its result. All that has arrived goes to `transform` together, and is out before any wait."""
    for first in filter(None, fields):
        waiting, sent = tee(filter(None, chain([first], takewhile(bool, fields))))
        yield from zip(waiting, transform(field.text or "" for field in sent), strict=True)
        output.flush()
