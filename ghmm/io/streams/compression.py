"""Reading and writing gzip, bzip2, xz, zstd and zip, with a limit on how far a file may expand."""

import gzip
import re
import time
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import PurePosixPath
from typing import IO, Any

from ghmm.errors import GhmmError
from ghmm.io.streams.extras import UnreadableFormatError, import_extra
from ghmm.limits import (
    MAX_COMPRESSION_RATIO,
    MAX_DECOMPRESSED_SIZE,
    MAX_DECOMPRESSION_MEMORY,
    MAX_ITEMS,
    MAX_ITEMS_PER_BYTE,
)

_COMPRESSION_SUFFIX = re.compile(r"\.(gz|bz2|xz|zstd?|zip)$")
_PIECE_SIZE = 2**17  # bytes of output asked for at a time
_ZSTD_INPUT_SIZE = 256  # bytes; zstandard cannot bound its output, and this much gives 8 MiB at most
_SMALL_OUTPUT = 2**20  # bytes
_ZIP_ENCRYPTED = 0x1  # a flag of a member
_ZIP_FOLDER_OR_HIDDEN = re.compile(r"/$|(^|/)(\.[^./]|__MACOSX/)")
_ITEM_MARKS = b"\n\r\t,;|:[{<"  # one of these begins or ends each line, cell, JSON value and XML tag


def format_suffix(name: str) -> str:
    """The suffix under any compression, in lower case: ".csv" for "Log.CSV.gz"."""
    return PurePosixPath(_COMPRESSION_SUFFIX.sub("", name.lower())).suffix


def check_expansion(name: str, *, packed: int, unpacked: int) -> None:
    """Refuse the file `name` if `packed` bytes of it may not expand to `unpacked` bytes."""
    if unpacked > MAX_DECOMPRESSED_SIZE and unpacked > packed * MAX_COMPRESSION_RATIO:
        raise GhmmError(
            f"{name} unpacks to more than the limit of {MAX_DECOMPRESSED_SIZE // 2**20} MiB and "
            f"{MAX_COMPRESSION_RATIO} times its size; if you trust it, unpack it or save it as plain text first"
        )


class Expansion:
    """The bytes and the items that the file `name` has expanded to so far. Past the limits, adding is an error."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._size = self._items = 0

    def add(self, *, packed: int, size: int = 0, items: int = 0) -> None:
        """Count `size` more bytes and `items` more items, which came of `packed` bytes in all."""
        self._size += size
        self._items += items
        check_expansion(self._name, packed=packed, unpacked=self._size)
        if self._items > max(MAX_ITEMS, packed * MAX_ITEMS_PER_BYTE):
            raise GhmmError(
                f"{self._name} unpacks to more than the limit of {MAX_ITEMS:,} lines, cells or values and "
                f"{MAX_ITEMS_PER_BYTE} for each of its bytes; if you trust it, unpack it or save it as plain text first"
            )

    def counted(self, chunk: bytes, packed: int) -> bytes:
        """`chunk`, once it and the items that it marks have been added."""
        self.add(packed=packed, size=len(chunk), items=len(chunk) - len(chunk.translate(None, _ITEM_MARKS)))
        return chunk


def decompress(chunks: Iterable[bytes], codec: str, name: str) -> Iterator[bytes]:
    """The content of one or more joined streams of `codec`: "gzip", "bzip2", "xz" or "zstd".

    An empty chunk, which marks a pause in the input, is passed on. Output is held back while the file expands by more
    than the allowed ratio, so that a bomb is refused before any work is spent on its lines.
    """
    stream = _decompressor(codec, name)
    packed = unpacked = released = 0
    held: list[bytes] = []
    for chunk in chunks:
        is_pause = not chunk
        packed += len(chunk)
        while chunk:
            if stream.eof:
                chunk = chunk.lstrip(b"\0")  # zeros may pad a stream
                if not chunk:
                    break
                stream = _decompressor(codec, name)
            for piece, rest in _feed(stream, chunk, codec, name):
                chunk = rest
                held.append(piece)
                unpacked += len(piece)
                check_expansion(name, packed=packed, unpacked=unpacked)
                if unpacked - released > MAX_DECOMPRESSED_SIZE:
                    yield from filter(None, held)
                    held, released = [], unpacked
        if unpacked <= max(_SMALL_OUTPUT, packed * MAX_COMPRESSION_RATIO):
            yield from filter(None, held)
            held, released = [], unpacked
        if is_pause:
            yield b""
    if not stream.eof:
        raise GhmmError(f"{name} is a truncated {codec} file")
    yield from filter(None, held)


def _decompressor(codec: str, name: str) -> Any:
    if codec == "gzip":
        return zlib.decompressobj(wbits=16 + zlib.MAX_WBITS)  # 16 asks for gzip's header
    if codec == "bzip2":
        import bz2  # some builds of Python lack this and lzma

        return bz2.BZ2Decompressor()
    if codec == "xz":
        import lzma

        return lzma.LZMADecompressor(memlimit=MAX_DECOMPRESSION_MEMORY)
    return import_extra("zstandard", name).ZstdDecompressor(max_window_size=MAX_DECOMPRESSION_MEMORY).decompressobj()


def _feed(stream: Any, data: bytes, codec: str, name: str) -> Iterator[tuple[bytes, bytes]]:
    """Feed some of `data` to a decompressor. Yields a bounded piece of output and the input that is left."""
    try:
        if codec == "gzip":
            piece = stream.decompress(data, _PIECE_SIZE)
            yield piece, stream.unused_data if stream.eof else stream.unconsumed_tail
        elif codec == "zstd":
            output = stream.decompress(data[:_ZSTD_INPUT_SIZE])
            rest = (stream.unused_data if stream.eof else b"") + data[_ZSTD_INPUT_SIZE:]
            for start in range(0, len(output) or 1, _PIECE_SIZE):
                yield output[start : start + _PIECE_SIZE], rest
        else:
            while data or not (stream.eof or stream.needs_input):
                piece, data = stream.decompress(data, _PIECE_SIZE), b""
                yield piece, stream.unused_data
    except MemoryError:
        raise
    except Exception as error:  # each library has its own class
        raise GhmmError(f"{name} is a damaged {codec} file, or needs too much memory ({error})") from None


@contextmanager
def open_zip(file: IO[bytes], name: str, *, packed: int) -> Iterator[zipfile.ZipFile]:
    """The archive in `file`, once the sizes that it declares, and that zipfile enforces, are within the limit."""
    try:
        with zipfile.ZipFile(file) as archive:
            members = archive.infolist()
            check_expansion(name, packed=packed, unpacked=sum(member.file_size for member in members))
            # zipfile unpacks its other methods with no bound on memory.
            plain = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
            if any(member.flag_bits & _ZIP_ENCRYPTED or member.compress_type not in plain for member in members):
                raise UnreadableFormatError(f"{name} is a zip archive with a password or a rare method; unpack it")
            yield archive
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, OSError, ValueError) as error:
        raise UnreadableFormatError(f"{name} is a damaged zip archive or workbook ({error})") from None


def only_member(archive: zipfile.ZipFile, name: str) -> str:
    """The name of the one file in an archive. Hidden files, such as those that macOS adds, do not count."""
    members = [path for path in archive.namelist() if not _ZIP_FOLDER_OR_HIDDEN.search(path)]
    if {"mimetype", "[Content_Types].xml"}.intersection(members):
        raise UnreadableFormatError(f"{name} is an office document; save it as plain text, CSV or .xlsx")
    if len(members) != 1:
        raise UnreadableFormatError(f"{name} is a zip archive of {len(members)} files, not of one; unpack it")
    return members[0]


@contextmanager
def compressing(file: IO[bytes], name: str, member: str | None = None) -> Iterator[Any]:
    """A writer onto `file` that compresses as the suffix of `name` asks, if it does. `member` names a zip's file."""
    suffix = _COMPRESSION_SUFFIX.search(name.lower())
    if suffix is None:
        yield file
    elif suffix[1] == "zip":
        entry = zipfile.ZipInfo(member or PurePosixPath(name).stem, time.localtime()[:6])
        entry.compress_type = zipfile.ZIP_DEFLATED
        with zipfile.ZipFile(file, "w") as archive, archive.open(entry, "w", force_zip64=True) as packed:
            yield packed
    else:
        with _compressor(file, suffix[1], name) as packed:
            yield packed


def _compressor(file: IO[bytes], suffix: str, name: str) -> Any:
    if suffix == "gz":
        return gzip.GzipFile(filename="", mode="wb", compresslevel=6, fileobj=file, mtime=0)
    if suffix == "bz2":
        import bz2

        return bz2.BZ2File(file, "wb")
    if suffix == "xz":
        import lzma

        return lzma.LZMAFile(file, "wb")
    return import_extra("zstandard", name).ZstdCompressor().stream_writer(file, closefd=False)
