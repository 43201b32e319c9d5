"""The bytes of a file or of standard input, decompressed, as they arrive.

An empty chunk is a pause: the next read may have to wait, so whoever owes an answer should give it now.
"""

import codecs
import os
import select
import stat
import sys
import zlib
from collections.abc import Generator, Iterator
from contextlib import nullcontext
from itertools import chain
from pathlib import Path
from typing import Any

from ghmm.errors import GhmmError
from ghmm.limits import MAX_COMPRESSION_RATIO, MAX_DECOMPRESSED_SIZE

CHUNK_SIZE = 2**17
GZIP = b"\x1f\x8b"
_OTHER_FORMATS = {
    b"PK\x03\x04": "a zip archive, workbook or document",
    b"\xd0\xcf\x11\xe0": "an Office document",
    b"%PDF-": "a PDF document",
    b"\x89PNG": "an image",
    b"\xff\xd8\xff": "an image",
    b"\xfd7zXZ": "an xz archive",
    b"\x28\xb5\x2f\xfd": "a zstd archive",
    b"BZh91AY": "a bzip2 archive",
    b"PAR1\x15": "a Parquet table",
}
_MARKS = (GZIP, codecs.BOM_UTF8, codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE, codecs.BOM_UTF16_BE)


class NotTextError(GhmmError):
    """The file is of a known binary format."""


def read_chunks(path: str | os.PathLike[str], name: str) -> Generator[bytes, None, None]:
    """The chunks of `path`, or of standard input for "-". The first holds any byte-order mark whole."""
    try:
        if path == "-" and sys.stdin is None:
            raise GhmmError("standard input is closed")
        with nullcontext(sys.stdin.buffer) if path == "-" else Path(path).open("rb") as file:
            chunks = _arrivals(file)
            head = _head(chunks)
            if head.startswith(GZIP):
                chunks = _gunzip(chain([head], chunks), name)
                head = _head(chunks)
            for mark, kind in _OTHER_FORMATS.items():
                if head.startswith(mark):
                    raise NotTextError(f"{name} is {kind}, not text; unpack it or save it as plain text or CSV")
            yield head
            yield from chunks
    except OSError as error:
        raise GhmmError(f"cannot read {name}: {error.strerror or error}") from error


def _head(chunks: Iterator[bytes]) -> bytes:
    head = b""
    for chunk in chunks:
        head += chunk
        if not any(mark.startswith(head) for mark in _MARKS):
            break
    return head


def _arrivals(file: Any) -> Iterator[bytes]:
    try:
        may_wait = not stat.S_ISREG(os.fstat(file.fileno()).st_mode)
    except OSError:  # a stream in memory
        may_wait = False
    while chunk := file.read1(CHUNK_SIZE):
        yield chunk
        if may_wait and not _ready(file):
            yield b""


def _ready(file: Any) -> bool:
    try:
        return bool(select.select([file], [], [], 0)[0])
    except (OSError, ValueError):  # Windows cannot ask a pipe
        return False


def _gunzip(chunks: Iterator[bytes], name: str) -> Iterator[bytes]:
    member = zlib.decompressobj(wbits=31)
    packed = unpacked = 0
    for chunk in chunks:
        if not chunk:
            yield chunk
        packed += len(chunk)
        limit = max(MAX_DECOMPRESSED_SIZE, packed * MAX_COMPRESSION_RATIO)
        pieces = []  # held back, so that a bomb is refused before any work is spent on its lines
        while chunk := chunk.lstrip(b"\0") if member.eof else chunk:
            if member.eof:
                member = zlib.decompressobj(wbits=31)
            try:
                pieces.append(member.decompress(chunk, CHUNK_SIZE))
            except zlib.error as error:
                raise GhmmError(f"{name} is a damaged gzip file ({error})") from None
            unpacked += len(pieces[-1])
            if unpacked > limit:
                raise GhmmError(
                    f"{name} unpacks to more than the limit of {MAX_DECOMPRESSED_SIZE // 2**20} MiB and "
                    f"{MAX_COMPRESSION_RATIO} times its size; if you trust it, unpack it first"
                )
            chunk = member.unused_data if member.eof else member.unconsumed_tail
        yield from filter(None, pieces)
    if not member.eof:
        raise GhmmError(f"{name} is a truncated gzip file")
