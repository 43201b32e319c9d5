"""The texts of a corpus: lines of a log, or paragraphs of a hard-wrapped book."""

import os
import re
import warnings
from collections.abc import Iterable, Iterator
from itertools import chain, islice, pairwise
from pathlib import Path

from ghmm.errors import GhmmError
from ghmm.io.byte_stream import NotTextError
from ghmm.io.lines import PathLike, read_lines

_SAMPLE_LINES = 3000
_WRAP_WIDTHS = range(36, 133)
_LONGEST_PARAGRAPH = 1000  # lines
_SENTENCE_END = re.compile(r"[.!?…][\"'”’»«)]*$")
_PUNCTUATION = re.compile(r"[.,;!?](?: |$)")


def read_corpus(paths: PathLike | Iterable[PathLike], *, encoding: str | None = None) -> Iterator[str]:
    """Stream the texts of files and folders. "-" is standard input.

    A hard-wrapped file gives its paragraphs, and any other its lines that are not blank.
    """
    for path in [paths] if isinstance(paths, str | os.PathLike) else paths:
        texts = _folder_texts(Path(path), encoding) if path != "-" and Path(path).is_dir() else _texts(path, encoding)
        if (first := next(texts, None)) is None:
            raise GhmmError(f"{'standard input' if path == '-' else path} holds no text")
        yield first
        yield from texts


def _folder_texts(folder: Path, encoding: str | None) -> Iterator[str]:
    try:
        entries = sorted(entry for entry in folder.iterdir() if not entry.name.startswith("."))
    except OSError as error:
        raise GhmmError(f"cannot read {folder}: {error.strerror}") from error
    for entry in entries:
        if entry.is_dir() and not entry.is_symlink():
            yield from _folder_texts(entry, encoding)
        elif not entry.is_file():
            warnings.warn(f"skipped {entry}: not a regular file", stacklevel=2)
        else:
            try:
                yield from _texts(entry, encoding)
            except NotTextError as error:
                warnings.warn(f"skipped: {error}", stacklevel=2)


def _texts(path: PathLike, encoding: str | None) -> Iterator[str]:
    lines = map(str.strip, read_lines(path, encoding=encoding))
    sample, size = [], 0
    for line in islice(lines, _SAMPLE_LINES):
        sample.append(line)
        if (size := size + len(line)) > _SAMPLE_LINES * _WRAP_WIDTHS.stop:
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
    width = sorted(len(line) for line, _ in neighbours)[len(neighbours) * 9 // 10]
    cut = sum(_is_full(line, following, width) and not _SENTENCE_END.search(line) for line, following in neighbours)
    punctuated = sum(bool(_PUNCTUATION.search(line)) for line, _ in neighbours)
    wrapped = width in _WRAP_WIDTHS and cut > 0.55 * len(neighbours) and punctuated > 0.2 * len(neighbours)
    return width if wrapped else None


def _paragraphs(lines: Iterable[str], width: int) -> Iterator[str]:
    pieces: list[str] = []
    for line, following in pairwise(chain(lines, [""])):
        if not line:
            continue
        full = _is_full(line, following, width) and len(line) < 2 * width
        unfinished = following[:1].islower() and len(line) < 2 * width
        if following and (full or unfinished) and len(pieces) < _LONGEST_PARAGRAPH:
            pieces.append(line if line.endswith("-") and line[-2:-1].isalpha() else line + " ")
        else:
            yield "".join([*pieces, line])
            pieces = []
