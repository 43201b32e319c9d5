"""Finds the documents in folders, and reads and writes them whole."""

import os
from collections.abc import Callable, Container, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from pathspec import GitIgnoreSpec

from ghmm.errors import GhmmError
from ghmm.io.streams.atomic import open_output
from ghmm.io.streams.encodings import error_handler
from ghmm.io.streams.lines import PathLike, TextFile
from ghmm.limits import MAX_TEXT_LENGTH
from ghmm.results import Edit

# Not the project's own prose, although their endings say so.
_ALWAYS_SKIPPED = """
    .git .hg .svn .tox .nox .venv* node_modules/ site-packages/ *.egg-info/
    *requirements*.txt constraints*.txt **/requirements/*.txt CMakeLists.txt CMakeCache.txt robots.txt
"""


@dataclass(frozen=True)
class Patterns:
    """Patterns as in a .gitignore file, for the paths below `folder`."""

    folder: Path
    spec: GitIgnoreSpec

    @classmethod
    def of(cls, folder: Path, lines: Iterable[str]) -> "Patterns":
        return cls(folder, GitIgnoreSpec.from_lines(lines))

    def ignores(self, path: Path) -> bool | None:
        """Whether an absolute path is ignored. False if a pattern with "!" takes it back, and None if none matches."""
        if not path.is_relative_to(self.folder):
            return None
        relative = path.relative_to(self.folder).as_posix()
        return self.spec.check_file(relative + "/" if path.is_dir() else relative).include


def find_files(
    paths: Iterable[Path], endings: Container[str], excluded: Patterns, on_error: Callable[[OSError], None]
) -> list[Path]:
    """Each of `paths` that is a file, and the files with these `endings` in the folders that git does not ignore.

    None is `excluded`, or comes twice. Links inside a folder are not followed.
    """
    found: dict[Path, Path] = {}
    for path in paths:
        absolute = path.resolve()
        if path.is_dir():
            skipped = Patterns.of(absolute, _ALWAYS_SKIPPED.split())
            inside = _walk(absolute, [skipped, *_ignored_above(absolute)], excluded, on_error)
            found |= {file: path / file.relative_to(absolute) for file in inside if file.suffix.lower() in endings}
        else:
            skipped = Patterns.of(absolute.parent, _ALWAYS_SKIPPED.split())
            if not excluded.ignores(absolute) and not skipped.ignores(absolute):
                found[absolute] = path
    return list(found.values())


def _walk(
    top: Path, inherited: list[Patterns], excluded: Patterns, on_error: Callable[[OSError], None]
) -> Iterator[Path]:
    patterns_in = {top.parent: inherited}
    for name, subfolders, files in os.walk(top, onerror=on_error):
        folder = Path(name)
        patterns = patterns_in[folder] = patterns_in[folder.parent] + _ignore_file(folder, ".gitignore")
        subfolders[:] = [one for one in sorted(subfolders) if not _is_skipped(folder / one, [*patterns, excluded])]
        for file in (folder / one for one in sorted(files)):
            if file.is_file() and not _is_skipped(file, [*patterns, excluded]):
                yield file


def _is_skipped(path: Path, patterns: list[Patterns]) -> bool:
    """Links always are. Otherwise the last of `patterns` that matches the path decides."""
    if path.is_symlink():
        return True
    for one in reversed(patterns):
        is_ignored = one.ignores(path)
        if is_ignored is not None:
            return is_ignored
    return False


def _ignored_above(folder: Path) -> list[Patterns]:
    """What the repository that holds `folder` ignores from its root down to the folder's parent."""
    root = next((one for one in (folder, *folder.parents) if (one / ".git").exists()), None)
    if root is None:
        return []
    patterns = _ignore_file(root, ".git/info/exclude")
    for parent in reversed(folder.parents):
        if parent.is_relative_to(root):
            patterns += _ignore_file(parent, ".gitignore")
    return patterns


def _ignore_file(folder: Path, name: str) -> list[Patterns]:
    if not (folder / name).is_file():
        return []
    lines = (folder / name).read_text("utf-8-sig", errors="surrogateescape").splitlines()
    return [Patterns.of(folder, filter(_is_pattern, lines))]


def _is_pattern(line: str) -> bool:
    """git passes over a malformed line."""
    try:
        GitIgnoreSpec.from_lines([line])
    except ValueError:
        return False
    return True


def read_whole(file: TextFile) -> str:
    """The text of a file, with its line ends as they are."""
    file.cuts_lines = True
    parts, length = [], 0
    for part in file.lines():
        parts.append(part)
        length += len(part)
        if length > MAX_TEXT_LENGTH:
            raise GhmmError(f"{file.name} is longer than the limit of {MAX_TEXT_LENGTH:,} characters for a document")
    return "".join(parts)


def writable_edits(file: TextFile, text: str, edits: Iterable[Edit]) -> list[Edit]:
    """Those `edits` of a file's `text` that its encoding can hold. Each other gets a warning."""
    writable = []
    for edit in edits:
        try:
            edit.replacement.encode(file.encoding, error_handler(file.encoding))
            writable.append(edit)
        except UnicodeEncodeError:
            line = text.count("\n", 0, edit.start) + 1
            file.warn(line, f"{edit.typed!r} is left, since {edit.replacement!r} cannot be written in {file.encoding}")
    return writable


def write_whole(file: TextFile, target: PathLike, text: str) -> None:
    """Writes `text` as `file` was written, whole or not at all."""
    with open_output(target, zip_member=file.content.member) as output:
        output.write(file.bom + text.encode(file.encoding, error_handler(file.encoding)))
