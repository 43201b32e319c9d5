"""The texts of a corpus: lines of a log, paragraphs of a hard-wrapped book, or cells of a table."""

import os
import re
import warnings
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice, pairwise
from pathlib import Path

from ghmm.errors import GhmmError
from ghmm.io.streams.extras import UnreadableFormatError
from ghmm.io.streams.lines import PathLike, TextFile
from ghmm.io.tables.column_names import Column, as_columns
from ghmm.io.tables.table import Table
from ghmm.io.tables.text_columns import TextColumns
from ghmm.support.checks import CountedText

_UNIQ_LINE = re.compile(r"(?=[ 0-9]{6}[0-9]) *([0-9]{1,18})(?: (.*))?")  # `uniq -c` pads its counts to 7 places
_SAMPLE_LINES = 3000
_WRAP_WIDTHS = range(36, 133)
_LONGEST_PARAGRAPH = 1000  # lines
_SENTENCE_END = re.compile(r"[.!?…][\"'”’»«)]*$")
_PUNCTUATION = re.compile(r"[.,;!?](?: |$)")


def read_corpus(
    paths: PathLike | Iterable[PathLike], *, encoding: str | None = None, columns: Sequence[Column] = ()
) -> Iterator[str]:
    """Stream the texts of files and folders. "-" is standard input.

    A table gives each cell of its text columns, without HTML; `columns` chooses them, by name or by number from 1.
    A hard-wrapped file gives its paragraphs, and any other its lines that are not blank. Counts are ignored.
    """
    return (text for text, _ in _read(paths, encoding, as_columns(columns), None, use_counts=False))


def read_counted_texts(
    paths: PathLike | Iterable[PathLike],
    *,
    encoding: str | None = None,
    columns: Sequence[Column] = (),
    count_column: Column | None = None,
) -> Iterator[CountedText]:
    """`read_corpus` as (text, count), for a log such as "query,count". Without a count column each count is 1.

    A text may come more than once. `count_column` chooses the column, by name or by number from 1.
    """
    return _read(paths, encoding, as_columns(columns), count_column, use_counts=True)


def _read(
    paths: PathLike | Iterable[PathLike],
    encoding: str | None,
    columns: Sequence[Column],
    count_column: Column | None,
    *,
    use_counts: bool,
) -> Iterator[CountedText]:
    def of_file(file: TextFile) -> Iterator[CountedText]:
        return file_texts(file, columns, count_column, use_counts=use_counts)

    def of_folder(folder: Path) -> Iterator[CountedText]:
        for path in _files_in(folder):
            file = TextFile(path, encoding)
            try:
                file.content.check_not_binary()  # a given encoding is meant for the folder's texts alone
                yield from of_file(file)
            except UnreadableFormatError as error:
                warnings.warn(f"skipped: {error}", stacklevel=2)

    for path in [paths] if isinstance(paths, str | os.PathLike) else paths:
        is_folder = path != "-" and Path(path).is_dir()
        texts = of_folder(Path(path)) if is_folder else of_file(TextFile(path, encoding))
        if (first := next(texts, None)) is None:
            raise GhmmError(f"{'standard input' if path == '-' else path} holds no text")
        yield first
        yield from texts


def _files_in(folder: Path) -> Iterator[Path]:
    try:
        entries = sorted(entry for entry in folder.iterdir() if not entry.name.startswith("."))
    except OSError as error:
        raise GhmmError(f"cannot read {folder}: {error.strerror}") from error
    for entry in entries:
        if entry.is_dir() and not entry.is_symlink():
            yield from _files_in(entry)
        elif entry.is_file():
            yield entry
        else:
            warnings.warn(f"skipped {entry}: not a regular file", stacklevel=2)


def file_texts(
    file: TextFile,
    columns: Sequence[Column],
    count_column: Column | None,
    *,
    use_counts: bool = True,
    as_typed: bool = False,
) -> Iterator[CountedText]:
    """The counted texts of one file. With `as_typed`, HTML stays and hard-wrapped lines are not joined."""
    table = Table(file, [*columns, *as_columns(count_column)])
    if not columns and _is_uniq_output(table.first_lines):
        yield from _uniq_texts(table.lines())
    elif table.find_header():
        chosen = TextColumns(table, columns, count_column, use_counts=use_counts)
        if description := chosen.describe():
            file.notify(description)
        for _, texts, count in chosen.entries(as_typed=as_typed):
            for text in texts:
                yield CountedText(text, 1 if count is None else count)
    else:
        lines = map(str.strip, table.lines())
        for text in filter(None, lines) if as_typed else _unwrapped(lines):
            yield CountedText(text, 1)


def _is_uniq_output(lines: Sequence[str]) -> bool:
    """Whether `lines` were written by `uniq -c`."""
    filled = [line.rstrip("\r\n") for line in lines if line.strip()]
    return bool(filled) and filled[0].startswith(" ") and all(map(_UNIQ_LINE.fullmatch, filled))


def _uniq_texts(lines: Iterable[str]) -> Iterator[CountedText]:
    for line in lines:
        if counted := _UNIQ_LINE.fullmatch(line.rstrip("\r\n")):
            text, count = counted[2] or "", int(counted[1])
        else:
            text, count = line, 1
        if text.strip():
            yield CountedText(text.strip(), count)


def _unwrapped(lines: Iterator[str]) -> Iterator[str]:
    """The paragraphs of hard-wrapped `lines`, or else those that are not empty."""
    sample, size = [], 0
    for line in islice(lines, _SAMPLE_LINES):
        sample.append(line)
        size += len(line)
        if size > _SAMPLE_LINES * _WRAP_WIDTHS.stop:
            break
    width = _wrap_width(sample)
    yield from _paragraphs(chain(sample, lines), width) if width else filter(None, chain(sample, lines))


def _is_full(line: str, following: str, width: int) -> bool:
    """Whether `line` may have ended for lack of room. The slack allows for wrapping by hand."""
    return len(line) + 1 + len(following.partition(" ")[0]) > 0.8 * width


def _wrap_width(sample: list[str]) -> int | None:
    """The width at which prose was wrapped: most lines are full, yet stop in the middle of a sentence."""
    neighbours = [(line, following) for line, following in pairwise(sample) if line and following]
    if len(neighbours) < 2:
        return None
    width = sorted(len(line) for line, _ in neighbours)[len(neighbours) * 9 // 10]  # the 90th percentile
    cut = sum(_is_full(line, following, width) and not _SENTENCE_END.search(line) for line, following in neighbours)
    punctuated = sum(bool(_PUNCTUATION.search(line)) for line, _ in neighbours)
    wrapped = width in _WRAP_WIDTHS and cut > 0.55 * len(neighbours) and punctuated > 0.2 * len(neighbours)
    return width if wrapped else None


def _paragraphs(lines: Iterable[str], width: int) -> Iterator[str]:
    pieces: list[str] = []
    for line, following in pairwise(chain(lines, [""])):
        if not line:
            continue
        goes_on = _is_full(line, following, width) or following[:1].islower()
        if following and goes_on and len(line) < 2 * width and len(pieces) < _LONGEST_PARAGRAPH:
            ends_inside_word = line.endswith("-") and line[-2:-1].isalpha()
            pieces.append(line if ends_inside_word else line + " ")
        else:
            yield "".join([*pieces, line])
            pieces = []
