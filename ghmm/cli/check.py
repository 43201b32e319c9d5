"""`ghmm check`."""

import difflib
import io
import re
import sys
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import click

from ghmm.cli import options
from ghmm.corrector import engine_of
from ghmm.documents.correcting import DocumentCorrector
from ghmm.documents.files import find_files, read_whole, writable_edits, write_whole
from ghmm.documents.project import find_project
from ghmm.documents.prose import Document, Format, formats_by_ending
from ghmm.errors import GhmmError
from ghmm.io.binary import is_binary
from ghmm.io.encodings import encode_utf8
from ghmm.io.lines import TextFile
from ghmm.results import Edit, apply_edits
from ghmm.support.printable import printable

_FOUND_TYPOS, _FAILED = 1, 2  # exit statuses
_HEAD_BYTES = 8192
_LINE_END = re.compile(r"\r\n?|\n")


@dataclass
class _Files:
    """The files to check, with their formats. One that fails is reported, and left out from then on."""

    encoding: str | None
    formats: dict[Path, Format] = field(default_factory=dict)
    has_failed: bool = False

    def documents(self, *, is_quiet: bool) -> Iterator[tuple[Path, TextFile, Document]]:
        """Reads each anew, so that only one is in memory at a time."""
        for path, its_format in list(self.formats.items()):
            try:
                with path.open("rb") as raw:
                    if is_binary(raw.read(_HEAD_BYTES)):
                        del self.formats[path]
                        continue
                file = TextFile(path, self.encoding, is_quiet=is_quiet)
                document = Document(read_whole(file), its_format)
            except (GhmmError, OSError) as error:
                del self.formats[path]
                self.report(error)
                continue
            yield path, file, document

    def report(self, error: Exception) -> None:
        self.has_failed = True
        cause = f"{error.filename}: {error.strerror}" if isinstance(error, OSError) else error
        click.echo(printable(f"ghmm: {cause}"), err=True)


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

    files = _Files(encoding)
    for path in find_files(paths, by_ending, project.excluded, files.report):
        if its_format := given or by_ending.get(path.suffix.lower() or ".txt"):
            files.formats[path] = its_format
        else:
            click.echo(printable(f"ghmm: skipped {path}: no format has its ending; give --format"), err=True)

    checker = DocumentCorrector(engine, (document for _, _, document in files.documents(is_quiet=True)))
    count = 0
    for path, file, document in files.documents(is_quiet=False):
        edits = writable_edits(file, document.text, checker.edits(document, min_confidence))
        if not edits:
            continue
        count += len(edits)
        if write:
            try:
                write_whole(file, path, apply_edits(document.text, edits))
            except (GhmmError, OSError) as error:
                files.report(error)
        sys.stdout.buffer.writelines(map(encode_utf8, (_diff if diff else _findings)(path, document.text, edits)))
        sys.stdout.buffer.flush()
    if count or sys.stderr.isatty() or not files.formats:
        click.echo(f"ghmm: {_counted(count, 'typo')} in {_counted(len(files.formats), 'file')}", err=True)
    if files.has_failed or count:
        sys.exit(_FAILED if files.has_failed else _FOUND_TYPOS)
