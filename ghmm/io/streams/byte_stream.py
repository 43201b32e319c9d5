"""The content of a file or of standard input: its format, told from its first bytes, and its bytes, decompressed.

Bytes come in chunks, as they arrive. An empty chunk marks a pause: the next read may block, so a filter should write
its pending output now.
"""

import codecs
import os
import select
import stat
import sys
import tempfile
import weakref
from collections.abc import Iterator
from contextlib import ExitStack, suppress
from functools import partial
from itertools import chain
from pathlib import Path
from typing import IO, Any

from ghmm.errors import GhmmError
from ghmm.io.streams.binary import PARQUET, ZIP, is_binary, signed_format
from ghmm.io.streams.compression import Expansion, decompress, only_member, open_zip
from ghmm.io.streams.extras import UnreadableFormatError

CHUNK_SIZE = 2**17
TEXT, WORKBOOK = "text", "a workbook"
_CODECS = ("gzip", "bzip2", "xz", "zstd")
# Reading goes on while the bytes so far might be the start of one of these.
_PREFIXES = (b"\x1f\x8b", b"\xfd7zXZ", codecs.BOM_UTF8, codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE, codecs.BOM_UTF16_BE)


class Content:
    """An open file, or standard input for "-", with one layer of compression removed.

    Attributes:
        format: `TEXT`, `WORKBOOK` or `PARQUET`. Any other binary format is an `UnreadableFormatError`.
        head: the first chunk, which holds any byte-order mark whole.
        is_compressed: whether there was a layer to remove.
        member: the name of the file inside a zip archive, or None.
        packed_size: the size in bytes before decompression; for a pipe, of what has been read.
        limits_items: set it to have `chunks` refuse content with too many lines, cells or values for that size.
    """

    def __init__(self, path: str | os.PathLike[str], name: str) -> None:
        self._resources = ExitStack()
        # Not `__del__`: the generators make a cycle, whose file the collector might otherwise reach first.
        weakref.finalize(self, self._resources.close)
        self._name = name
        self._seekable: IO[bytes] | None = None
        self._pipe: IO[bytes] | None = None
        self.member: str | None = None
        self.is_compressed = False
        self.packed_size = 0
        self.limits_items = False
        self._start(self._read(path))
        if self.format in _CODECS:
            self._unpack(decompress(self._remaining(), self.format, name))
        elif self.format == ZIP:
            self._unpack(self._unzip(self.seekable()))
        if self.format in (*_CODECS, ZIP):
            raise UnreadableFormatError(f"{name} is compressed twice; unpack it first")
        if self.format not in (TEXT, WORKBOOK, PARQUET):
            raise self.not_text()

    def not_text(self) -> GhmmError:
        """The error for a reader that cannot take this format."""
        return UnreadableFormatError(
            f"{self._name} is {self.format}, not text; unpack it or save it as plain text or CSV"
        )

    def check_not_binary(self) -> None:
        """Refuse a binary file of no known format. A pipe is not judged, since its `head` depends on timing."""
        if self.format == TEXT and self._pipe is None and is_binary(self.head):
            self.close()
            raise UnreadableFormatError(f"{self._name} is a binary file, not text")

    def chunks(self) -> Iterator[bytes]:
        """All the chunks, `head` first. The file is closed after the last."""
        expansion = Expansion(self._name)
        with self._resources:
            for chunk in self._remaining():
                yield expansion.counted(chunk, self.packed_size) if self.limits_items else chunk

    def seekable(self) -> IO[bytes]:
        """The content as a file that can seek: the file itself if it can, or else a temporary copy."""
        if self._seekable is None:
            copy = self._resources.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
            copy.writelines(self._remaining())
            self._seekable = copy
        self._seekable.seek(0)
        return self._seekable

    def has_input(self, timeout: float = 0) -> bool:
        """Whether more bytes, or the end of a pipe, arrive within `timeout` seconds."""
        try:
            return self._pipe is None or bool(select.select([self._pipe], [], [], timeout)[0])
        except (OSError, ValueError):  # Windows cannot ask a pipe
            return False

    def close(self) -> None:
        """Close the file and any copy of it."""
        self._resources.close()

    def _remaining(self) -> Iterator[bytes]:
        return chain([self.head], self._rest)

    def _unpack(self, chunks: Iterator[bytes]) -> None:
        self._seekable, self.is_compressed = None, True
        self._start(chunks)

    def _start(self, chunks: Iterator[bytes]) -> None:
        self.head, self._rest = b"", chunks
        for chunk in chunks:
            self.head += chunk
            if not any(prefix.startswith(self.head) for prefix in _PREFIXES):
                break
        self.format = signed_format(self.head) or TEXT
        if self.format == ZIP:
            with open_zip(self.seekable(), self._name, packed=self.packed_size) as archive:
                self.format = WORKBOOK if "xl/workbook.xml" in archive.namelist() else ZIP

    def _unzip(self, file: IO[bytes]) -> Iterator[bytes]:
        with open_zip(file, self._name, packed=self.packed_size) as archive:
            self.member = only_member(archive, self._name)
            with archive.open(self.member) as member:
                yield from iter(partial(member.read, CHUNK_SIZE), b"")

    def _read(self, path: str | os.PathLike[str]) -> Iterator[bytes]:
        if path == "-" and sys.stdin is None:
            raise GhmmError("standard input is closed")
        try:
            file: Any = sys.stdin.buffer if path == "-" else self._resources.enter_context(Path(path).open("rb"))  # noqa: SIM115
            with suppress(OSError):  # a stream in memory has no descriptor
                status = os.fstat(file.fileno())
                if stat.S_ISREG(status.st_mode):
                    self._seekable, self.packed_size = file, status.st_size
                else:
                    self._pipe = file
            is_size_known = self._seekable is not None
            while chunk := file.read1(CHUNK_SIZE):
                if not is_size_known:
                    self.packed_size += len(chunk)
                yield chunk
                if not self.has_input():
                    yield b""
        except OSError as error:
            raise GhmmError(f"cannot read {self._name}: {error.strerror or error}") from error
