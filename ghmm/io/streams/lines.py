"""The lines of a text file, however it was saved."""

import codecs
import os
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain, islice
from pathlib import Path

from ghmm.errors import GhmmError
from ghmm.io.streams import encodings
from ghmm.io.streams.byte_stream import CHUNK_SIZE, TEXT, Content
from ghmm.io.streams.compression import format_suffix
from ghmm.limits import MAX_JSON_LENGTH, MAX_LINE_LENGTH
from ghmm.support.lazy import lazy

PathLike = str | os.PathLike[str]
# Stands among the lines where reading the next may block. No line is empty, since each holds its line end.
PAUSE = ""
_LINE = re.compile(r"[^\r\n]*+(?:\r\n?|\n)")
_JSON_START = re.compile(rb'(?:\xef\xbb\xbf)?\s*[\[{][\s\[{]*"')
_PEEKED_LINES = 200
_SMALL_FILE = 2**20  # bytes
_SHEET_PATH = re.compile(r"(.*\.xls[xm])#(.+)", re.IGNORECASE)


class ReadingNotice(UserWarning):
    """Says which sheet or columns of a table were read, and how to choose others."""


class TextFile:
    """A file, or standard input for "-", to be read once. It is opened on first use.

    Attributes:
        name: how messages name it.
        path, sheet: "book.xlsx" and "Products" for "book.xlsx#Products"; `sheet` is None for any other path.
        unit: what messages call a numbered place in it: "line", "row" or "record".
        bom, encoding: how to write back the lines read so far.
        given_encoding: the encoding that the user named, or None.
        is_quiet: whether warnings and notices are dropped.
        cuts_lines: set it before reading to get a long line in pieces, for a format in which lines mean nothing.
    """

    def __init__(self, path: PathLike, encoding: str | None = None, *, is_quiet: bool = False) -> None:
        self.name = "standard input" if path == "-" else os.fspath(path)
        self.path: PathLike = path
        self.sheet: str | None = None
        if (in_workbook := _SHEET_PATH.fullmatch(self.name)) and not Path(path).exists():
            self.path, self.sheet = in_workbook.groups()
        self.unit = "line"
        self.bom = b""
        self.given_encoding = encoding
        self.encoding = encodings.checked_encoding(encoding) if encoding else "utf-8"
        self.is_quiet = is_quiet
        self.cuts_lines = False
        self._settled = bool(encoding)
        self._lines_read = 0
        self._peeked: list[str] = []

    @lazy
    def content(self) -> Content:
        """The file's format and bytes."""
        return Content(self.path, self.name)

    @property
    def suffix(self) -> str:
        """The suffix of the file's name under any compression, in lower case, such as ".csv"."""
        return format_suffix(self.content.member or os.fspath(self.path))

    @property
    def can_reopen(self) -> bool:
        """Whether this is a regular file, which unlike a pipe can be read again."""
        return self.path != "-" and Path(self.path).is_file()

    def check_compression(self) -> None:
        """Unpack a compressed file and discard it, so that a bomb or damage is refused before any slow work."""
        if self.can_reopen and self.content.is_compressed:
            ahead = Content(self.path, self.name)
            ahead.limits_items = self.content.limits_items
            for _ in ahead.chunks():
                pass

    def limit_items(self) -> None:
        """Refuse compressed text with too many lines, cells or values for its size: if it is small, at once."""
        self.content.limits_items = self.content.is_compressed and self.content.format == TEXT
        if self.content.limits_items and self.content.packed_size < _SMALL_FILE:
            self.check_compression()

    def use_encoding(self, encoding: str) -> None:
        """Read the lines in `encoding`, unless a byte-order mark says otherwise."""
        self.encoding, self._settled = encoding, True

    def is_same(self, other: PathLike) -> bool:
        """Whether `other` names this very file."""
        return "-" not in (self.path, other) and Path(self.path).resolve() == Path(other).resolve()

    def where(self, line: int) -> str:
        """How messages name a line, counted from 1."""
        return f"{self.name}, {self.unit} {line}"

    def error(self, line: int, cause: str) -> GhmmError:
        """The error for a fault in `line`."""
        return GhmmError(f"{self.where(line)}: {cause}")

    def warn(self, line: int, doubt: str) -> None:
        """Say that `line` could be read in another way."""
        if not self.is_quiet:
            warnings.warn(f"{self.where(line)}: {doubt}", stacklevel=2)

    def notify(self, choice: str) -> None:
        """Say what was chosen from the file."""
        if not self.is_quiet:
            warnings.warn(f"{self.name}: {choice}", ReadingNotice, stacklevel=2)

    @contextmanager
    def quiet(self) -> Iterator[None]:
        """Drop warnings and notices within the block."""
        was_quiet, self.is_quiet = self.is_quiet, True
        try:
            yield
        finally:
            self.is_quiet = was_quiet

    def lines(self) -> Iterator[str]:
        """Each line with its line end, and `PAUSE` wherever reading the next may block."""
        return chain(self._peeked, self._unread_lines)

    def peek_lines(self) -> list[str]:
        """The first lines, without waiting for more once there is one. `lines` gives them again."""
        if not self._peeked:
            length = 0
            for line in islice(self._unread_lines, _PEEKED_LINES):
                self._peeked.append(line)
                length += len(line.strip())
                if (line == PAUSE and length > 0) or length > MAX_LINE_LENGTH:
                    break
        return [line for line in self._peeked if line != PAUSE]

    @lazy
    def _unread_lines(self) -> Iterator[str]:
        # A JSON document is often one line.
        max_length = MAX_JSON_LENGTH if _JSON_START.match(self.content.head) else MAX_LINE_LENGTH
        rest = ""
        warned = False
        for text in self._decoded():
            if not text:
                yield PAUSE
                continue
            keeps_stray_bytes = encodings.error_handler(self.encoding) == "surrogateescape"
            if keeps_stray_bytes and not warned and (stray := encodings.STRAY_BYTE.search(text)):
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
                self._check_length(lines[0], max_length)
                self._lines_read += len(lines)
                yield from lines
            else:
                rest += text
                self._check_length(rest, max_length)
                if self.cuts_lines and len(rest) > CHUNK_SIZE:
                    yield rest
                    rest = ""
        if rest:
            yield rest

    def _check_length(self, line: str, max_length: int) -> None:
        if len(line) > max_length and len(line.rstrip("\r\n")) > max_length:
            raise self.error(self._lines_read + 1, f"longer than the limit of {max_length:,} characters")

    def _line_after(self, text: str) -> int:
        return self._lines_read + len(re.findall(r"\r\n?|\n", text)) + 1

    def _decoded(self) -> Iterator[str]:
        if self.content.format != TEXT:
            raise self.content.not_text()
        if not self.given_encoding:
            self.content.check_not_binary()
        rest = self.content.chunks()
        head = next(rest)
        self.bom, marked = encodings.find_bom(head)
        if marked:
            self.use_encoding(marked)
        elif not self._settled and (utf16 := encodings.find_utf16(head)):
            self.use_encoding(utf16)
        chunks = chain([head[len(self.bom) :]], rest)

        # ASCII reads the same in every other encoding, so the choice waits for the first byte that is not ASCII.
        bytes_read = 0
        while not self._settled and (chunk := next(chunks, None)) is not None:
            if chunk.isascii():
                bytes_read += len(chunk)
                yield chunk.decode("ascii")
            else:
                chunk = _with_last_character_whole(chunk, chunks)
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
        if self.encoding != "utf-8" and (declared := encodings.declared_code_page(self.content.head)):
            self.encoding = declared
        elif self.encoding != "utf-8":
            text = sample.decode(self.encoding, "replace")
            first = next(at for at, letter in enumerate(text) if not letter.isascii())
            self.warn(
                self._line_after(text[:first]),
                f"not UTF-8, so read as {self.encoding}, which gives {text[max(0, first - 10) : first + 10]!r}. "
                "If that is wrong, give --encoding",
            )


def _with_last_character_whole(chunk: bytes, further_chunks: Iterator[bytes]) -> bytes:
    """`chunk`, extended until it ends in ASCII or is long enough for half a character not to matter."""
    while not chunk[-1:].isascii() and len(chunk) <= CHUNK_SIZE:
        more = next(further_chunks, None)
        if more is None:
            break
        chunk += more
    return chunk


def read_lines(path: PathLike, *, encoding: str | None = None) -> Iterator[str]:
    """Stream the lines of a file, empty ones too, without their line ends. "-" is standard input.

    Compression, byte-order marks and the encoding are detected; `encoding` settles doubt. Bytes that cannot be decoded
    become lone surrogates, as under "surrogateescape", with one warning.
    """
    return (line.rstrip("\r\n") for line in TextFile(path, encoding).lines() if line)
