"""The lines of a text file, however it was saved."""

import codecs
import os
import re
import warnings
from collections.abc import Iterator
from itertools import chain
from pathlib import Path

from ghmm.errors import GhmmError
from ghmm.io import encodings
from ghmm.io.byte_stream import CHUNK_SIZE, read_chunks
from ghmm.limits import MAX_LINE_LENGTH

PathLike = str | os.PathLike[str]
PAUSE = ""  # no line is empty, since each holds its line end
_LINE = re.compile(r"[^\r\n]*+(?:\r\n?|\n)")


class TextFile:
    """A file, or standard input for "-", to be read once.

    `bom` and `encoding` say how to write back the lines read so far.
    """

    def __init__(self, path: PathLike, encoding: str | None = None) -> None:
        self.name = "standard input" if path == "-" else os.fspath(path)
        self.bom = b""
        self.encoding = encodings.checked_encoding(encoding) if encoding else "utf-8"
        self._settled = bool(encoding)
        self._path = path
        self._lines_read = 0

    def is_same(self, other: PathLike) -> bool:
        """Whether `other` names this very file."""
        return "-" not in (self._path, other) and Path(self._path).resolve() == Path(other).resolve()

    def where(self, line: int) -> str:
        """How messages name a line, counted from 1."""
        return f"{self.name}, line {line}"

    def error(self, line: int, cause: str) -> GhmmError:
        """The error for a fault in `line`."""
        return GhmmError(f"{self.where(line)}: {cause}")

    def warn(self, line: int, doubt: str) -> None:
        """Say that `line` could be read in another way."""
        warnings.warn(f"{self.where(line)}: {doubt}", stacklevel=2)

    def lines(self) -> Iterator[str]:
        """Each line with its line end, and `PAUSE` wherever the next may be long in coming."""
        rest = ""
        warned = False
        for text in self._decoded():
            if not text:
                yield PAUSE
                continue
            if (
                not warned
                and encodings.error_handler(self.encoding) == "surrogateescape"
                and (stray := encodings.STRAY_BYTE.search(text))
            ):
                warned = True
                self.warn(
                    self._line_after(rest[-1:] + text[: stray.start()]),
                    f"byte {ord(stray[0]) - 0xDC00:#x} is not {self.encoding}; it and any others like it are kept "
                    "as they are. If the file is in another encoding, give --encoding",
                )
            # A last "\r" stays behind, since it may be half of "\r\n".
            end = max(text.rfind("\n"), text.rfind("\r", 0, -1)) + 1
            if end or rest.endswith("\r"):
                lines, rest = _LINE.findall(rest + text[:end]), text[end:]
                self._check_length(lines[0])
                self._lines_read += len(lines)
                yield from lines
            else:
                rest += text
                self._check_length(rest)
        if rest:
            yield rest

    def _check_length(self, line: str) -> None:
        if len(line) > MAX_LINE_LENGTH and len(line.rstrip("\r\n")) > MAX_LINE_LENGTH:
            raise self.error(self._lines_read + 1, f"longer than the limit of {MAX_LINE_LENGTH:,} characters")

    def _line_after(self, text: str) -> int:
        return self._lines_read + len(re.findall(r"\r\n?|\n", text)) + 1

    def _decoded(self) -> Iterator[str]:
        rest = read_chunks(self._path, self.name)
        head = next(rest)
        self.bom, marked = encodings.find_bom(head)
        if found := marked or (not self._settled and encodings.find_utf16(head)):
            self.encoding, self._settled = found, True
        chunks = chain([head[len(self.bom) :]], rest)

        # ASCII reads the same in every other encoding, so the choice waits for the first byte that is not ASCII.
        bytes_read = 0
        while not self._settled and (chunk := next(chunks, None)) is not None:
            if chunk.isascii():
                bytes_read += len(chunk)
                yield chunk.decode("ascii")
            else:
                while chunk[-1] >= 0x80 and len(chunk) <= CHUNK_SIZE and (more := next(filter(None, chunks), b"")):
                    chunk += more
                self._settle(chunk, bytes_read)
                chunks = chain([chunk], chunks)

        decoder = codecs.getincrementaldecoder(self.encoding)(encodings.error_handler(self.encoding))
        try:
            yield from map(decoder.decode, chunks)
            yield decoder.decode(b"", final=True)
        except UnicodeError as error:
            raise GhmmError(f"{self.name} is not valid {self.encoding}: {getattr(error, 'reason', error)}") from None

    def _settle(self, sample: bytes, bytes_before: int) -> None:
        self.encoding, self._settled = encodings.guess_encoding(sample, bytes_before), True
        if self.encoding != "utf-8":
            text = sample.decode(self.encoding, "replace")
            first = next(at for at, letter in enumerate(text) if not letter.isascii())
            self.warn(
                self._line_after(text[:first]),
                f"not UTF-8, so read as {self.encoding}, which gives {text[max(0, first - 10) : first + 10]!r}. "
                "If that is wrong, give --encoding",
            )


def read_lines(path: PathLike, *, encoding: str | None = None) -> Iterator[str]:
    """Stream the lines of a file, empty ones too, without their line ends. "-" is standard input.

    gzip, byte-order marks and the encoding are detected; `encoding` settles doubt. Bytes that cannot be decoded
    become lone surrogates, as under "surrogateescape", with one warning.
    """
    return (line.rstrip("\r\n") for line in TextFile(path, encoding).lines() if line)
