"""`ghmm check`."""

import difflib
import io
import re
import sys
from bisect import bisect_right
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import click

from ghmm.cli import options
from ghmm.corrector import engine_of
from ghmm.documents.correcting import DocumentCorrector
from ghmm.documents.files import find_files, read_whole, writable_edits, write_whole
from ghmm.documents.project import find_project
from ghmm.documents.prose import Document, Format, formats_by_ending
from ghmm.errors import GhmmError
from ghmm.io.streams.binary import is_binary
from ghmm.io.streams.encodings import encode_utf8
from ghmm.io.streams.lines import TextFile
from ghmm.results import Edit, apply_edits
from ghmm.support.printable import printable

_FOUND_TYPOS, _FAILED = 1, 2  # exit statuses
_HEAD_BYTES = 8192
_LINE_END = re.compile(r"\r\n?|\n")


def _read(path: Path, its_format: Format, encoding: str | None) -> tuple[TextFile, Document] | None:
    """None for a binary file."""
    with path.open("rb") as raw:
        if is_binary(raw.read(_HEAD_BYTES)):
            return None
    file = TextFile(path, encoding)
    return file, Document(read_whole(file), its_format)


def _write(file: TextFile, text: str, edits: list[Edit]) -> None:
    if read_whole(TextFile(file.path, file.given_encoding, is_quiet=True)) != text:
        raise GhmmError(f"{file.name} was changed while it was being checked, and is left as it is")
    write_whole(file, file.path, apply_edits(text, edits))


class _Failures:
    """A file that fails is reported, and the others go on."""

    count = 0

    def report(self, error: Exception) -> None:
        self.count += 1
        cause = f"{error.filename}: {error.strerror}" if isinstance(error, OSError) else error
        click.echo(printable(f"ghmm: {cause}"), err=True)

    @contextmanager
    def reported(self) -> Iterator[None]:
        try:
            yield
        except (GhmmError, OSError) as error:
            self.report(error)


def _findings(path: Path, text: str, edits: list[Edit]) -> Iterator[str]:
    line_starts = [0, *(line_end.end() for line_end in _LINE_END.finditer(text))]
    for edit in edits:
        line = bisect_right(line_starts, edit.start)
        column = edit.start - line_starts[line - 1] + 1
        yield printable(f"{path}:{line}:{column}: {edit.typed} -> {edit.replacement}") + "\n"


def _diff(path: Path, text: str, edits: list[Edit]) -> Iterator[str]:
    old, new = (io.StringIO(one, newline="\n").readlines() for one in (text, apply_edits(text, edits)))
    for line in difflib.unified_diff(old, new, fromfile=path.as_posix(), tofile=path.as_posix()):
        yield line if line.endswith("\n") else line + "\n\\ No newline at end of file\n"


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"


@click.command("check")
@click.argument("paths", metavar="PATH...", nargs=-1, required=True, type=click.Path(exists=True, path_type=Path))
@click.option("--write", is_flag=True, help="Make the changes. Each file is rewritten whole or not at all.")
@click.option("--diff", is_flag=True, help="Show the changes as a unified diff.")
@options.format_option
@options.min_confidence_option
@options.encoding_option
@options.model_option
@options.words_option
def command(
    paths: tuple[Path, ...],
    write: bool,
    diff: bool,
    format_name: str | None,
    min_confidence: float,
    encoding: str | None,
    model: str,
    words: tuple[str, ...],
) -> None:
    """Find the typos in documents, and in the documents of folders.

    Only prose is read, and what the documents repeat or name in their code is no typo. Binary and git-ignored files
    are skipped. The table [tool.ghmm] of pyproject.toml may list "words" and paths to "exclude". The exit status is 1
    if there were typos, and 2 if a file could not be read or written.

    \b
    Examples:
      ghmm check README.md docs
      ghmm check docs --diff
      ghmm check chapter.tex --write
    """
    if write and diff:
        raise click.UsageError("--write cannot be given with --diff.")
    project = find_project([paths[0], Path.cwd()])
    corrector = options.load_corrector(model, words, encoding, listed=project.words)
    engine = engine_of(corrector)
    by_ending = formats_by_ending(engine.registry)
    given = Format(engine.registry.find("format", format_name)) if format_name is not None else None

    failures = _Failures()
    files: dict[Path, tuple[TextFile, Document]] = {}
    for path in find_files(paths, by_ending, project.excluded, failures.report):
        its_format = given or by_ending.get(path.suffix.lower() or ".txt")
        if its_format is None:
            click.echo(printable(f"ghmm: skipped {path}: no format has its ending; give --format"), err=True)
            continue
        with failures.reported():
            if found := _read(path, its_format, encoding):
                files[path] = found

    checker = DocumentCorrector(engine, (document for _, document in files.values()))
    count = 0
    for path, (file, document) in files.items():
        edits = writable_edits(file, document.text, checker.edits(document, min_confidence))
        if not edits:
            continue
        count += len(edits)
        if write:
            with failures.reported():
                _write(file, document.text, edits)
        lines = _diff(path, document.text, edits) if diff else _findings(path, document.text, edits)
        sys.stdout.buffer.writelines(map(encode_utf8, lines))
        sys.stdout.buffer.flush()
    if count or sys.stderr.isatty() or not files:
        click.echo(f"ghmm: {_counted(count, 'typo')} in {_counted(len(files), 'file')}", err=True)
    if failures.count:
        sys.exit(_FAILED)
    if count:
        sys.exit(_FOUND_TYPOS)
