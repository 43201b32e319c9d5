"""The input files of one command, which share one choice of columns."""

from collections.abc import Container, Iterable, Iterator, Sequence

from ghmm.errors import GhmmError
from ghmm.io.streams.lines import TextFile
from ghmm.io.tables.column_names import given_names, index_of_column
from ghmm.io.tables.corpus import read_corpus, read_counted_texts
from ghmm.io.tables.table import Table
from ghmm.io.word_lists.hunspell import is_hunspell
from ghmm.io.word_lists.plain_lists import read_counts, read_words
from ghmm.support.checks import CountedText


class InputFiles:
    """Reads each of `paths` with those of `columns`, and the `count_column`, that it has.

    So `--column title --column query` serves a catalogue and a log at once, and a table with neither has its columns
    detected. A column that no file has goes to the pipes and folders, whose headers cannot be read ahead; if there are
    none, it is an error. An `optional` column, which may be meant for some other input, is then ignored.
    """

    def __init__(
        self,
        paths: Iterable[str],
        encoding: str | None,
        columns: Sequence[str] = (),
        count_column: str | None = None,
        *,
        optional: Container[str | None] = (),
    ) -> None:
        self._encoding, self._columns, self._count_column = encoding, columns, count_column
        wanted = list(columns) if count_column is None else [*columns, count_column]
        files = {path: TextFile(path, encoding, is_quiet=True) for path in paths}
        self._found: dict[str, list[str]] = {}  # of each file that can be read ahead, the wanted columns that it has
        tables = []
        for path, file in files.items():
            if wanted and file.can_reopen:
                self._found[path] = []
                if not is_hunspell(file):
                    table = Table(file, given_names(wanted))
                    if table.find_header():
                        self._found[path] = [column for column in wanted if _has_column(table, column)]
                    tables.append(table)
                file.content.close()
        claimed = {column for found in self._found.values() for column in found}
        self._unclaimed = [column for column in wanted if column not in claimed and column not in optional]
        has_pipe_or_folder = len(self._found) < len(files)
        if not has_pipe_or_folder:
            for column in self._unclaimed:
                if not tables:
                    raise GhmmError(f"there is no table to take the column {column!r} from")
                widest = max(tables, key=lambda table: len(table.names))
                widest.column_index(column)  # raises the error that lists its columns
            self._found = {path: found + self._unclaimed for path, found in self._found.items()}

    def columns(self, path: str) -> list[str]:
        """The text columns chosen for `path`."""
        return [column for column in self._columns if column in self._found.get(path, self._unclaimed)]

    def count_column(self, path: str) -> str | None:
        """The count column chosen for `path`."""
        return self._count_column if self._count_column in self._found.get(path, self._unclaimed) else None

    def texts(self, paths: Iterable[str]) -> Iterator[str]:
        """`read_corpus` of some of the files."""
        for path in paths:
            yield from read_corpus(path, encoding=self._encoding, columns=self.columns(path))

    def counted_texts(self, paths: Iterable[str]) -> Iterator[CountedText]:
        """`read_counted_texts` of some of the files."""
        for path in paths:
            yield from read_counted_texts(
                path, encoding=self._encoding, columns=self.columns(path), count_column=self.count_column(path)
            )

    def words(self, path: str) -> list[str] | dict[str, int]:
        """`read_words` of one of the files."""
        return read_words(
            path, encoding=self._encoding, columns=self.columns(path), count_column=self.count_column(path)
        )

    def counts(self, path: str) -> dict[str, int]:
        """`read_counts` of one of the files."""
        return read_counts(
            path, encoding=self._encoding, columns=self.columns(path), count_column=self.count_column(path)
        )


def _has_column(table: Table, column: str) -> bool:
    index = index_of_column(table.names, column)
    return index is not None and index < table.width
