"""Telling which columns of a catalogue, log or word list hold texts and which holds counts, and reading them."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from ghmm.errors import GhmmError
from ghmm.io.streams.binary import is_binary
from ghmm.io.streams.encodings import encode_utf8
from ghmm.io.streams.extras import UnreadableFormatError
from ghmm.io.tables import column_names
from ghmm.io.tables.cells import GROUPED_NUMBER, MEASUREMENT, Row, TypedCell, as_count, cell_at, parse_count, plain_text
from ghmm.io.tables.column_names import Column, find_count_name, is_metadata_name, is_named, is_text_name
from ghmm.io.tables.table import Table

_LETTER = re.compile(r"[^\W\d_]")
# A link, an address, a file's name, a truth value or a missing value.
_NOT_TEXT = re.compile(
    r"(?:\w+:/|www\.|/)\S*+|[^\s@]++@\S++|\S+\.(?:jpe?g|png|gif|webp|pdf|html?)|true|false|yes|no|null|none|nan|n/a",
    re.IGNORECASE,
)
_CODE = re.compile(r"(?=\S*\d)[!-~]++")


class TextColumns:
    """The text columns and the count column of a table whose header has been looked for.

    Args:
        columns: the text columns; if empty, they are found by their names and cells.
        count_column: the same for the counts.
        of_words: the table is a word list, so its first column of words or names is preferred to all others.
        use_counts: whether the counts are read.

    Attributes:
        texts: indices of the text columns.
        count: index of the count column, or None.
    """

    def __init__(
        self,
        table: Table,
        columns: Sequence[Column],
        count_column: Column | None,
        *,
        of_words: bool = False,
        use_counts: bool = True,
    ) -> None:
        self._table, self._are_given = table, bool(columns)
        self.count = None if count_column is None else table.column_index(count_column)
        self.texts = list(dict.fromkeys(map(table.column_index, columns)))
        if self.count in self.texts:
            raise GhmmError(f"{table.file.name}: the count column cannot also be a text column")
        self._takes_all = False  # whether every column of texts is read, and not one that its name singles out
        if not columns:
            self._find_texts(of_words)
            if unread := [table.label(at) for at in range(table.width) if not table.is_readable(at)]:
                table.file.notify(f"could not read {', '.join(unread[:20])}; choosing it with --column shows why")
        if count_column is None:
            self.count = self._find_count()
        self._use_counts, self._count_is_given = use_counts, count_column is not None
        self._width = 0
        self._add_new_columns(table.width)
        to_read = list(self.texts)
        if self._takes_all:  # a nested column that is empty in the sample may yet give new fields
            to_read += filter(self._may_hold_text_later, range(table.width))
        if use_counts and self.count is not None:
            to_read.append(self.count)
        table.read_only(to_read)

    def describe(self) -> str | None:
        """What was chosen, for a message; None if the user chose, or if there was nothing to choose from."""
        table = self._table
        count = self.count if self._use_counts else None
        others = [at for at in range(table.width) if at not in self.texts and at != self.count]
        has_other_numbers = self._use_counts and len(self.texts) == 1 and any(map(self._holds_counts, others))
        labels = ", ".join(list(dict.fromkeys(map(table.label, self.texts)))[:20])
        texts_are_sure = self._are_given or not (others or len(self.texts) > 1)
        if count is None:
            or_counts = ", and --count-column a column of counts" if has_other_numbers else ""
            return None if texts_are_sure else f"read {labels}; --column chooses others{or_counts}"
        is_named_count = not table.names or find_count_name(table.names, column_names.COUNTS) == count
        if texts_are_sure and (self._count_is_given or (is_named_count and not has_other_numbers)):
            return None
        return f"read {labels}, counted by {table.label(count)}; --column and --count-column choose others"

    def entries(self, *, as_typed: bool = False) -> Iterator[tuple[int, list[str], int | None]]:
        """For each row: its line, its texts, and its count if it has one. A row of totals is skipped.

        HTML is removed, unless the texts are wanted `as_typed` or their columns are named as queries.
        """
        table, total, rows_read = self._table, 0, 0
        as_typed = as_typed or all(is_named(cell_at(table.names, at), column_names.QUERY) for at in self.texts)
        for row in table.rows():
            if len(row.cells) > self._width and table.has_fixed_header:
                self._add_new_columns(len(row.cells))
            line, cells = self._without_split_cells(row)
            is_comment = self._width > 1 and len(cells) == 1 and cells[0].startswith("# ")
            if is_comment:
                continue
            texts = [cell_at(cells, at) for at in self.texts]
            if len(texts) > 1 and not self._are_given:
                texts = list(filter(_is_text, texts))
            cleaned = (" ".join(text.split()) if as_typed else plain_text(text) for text in texts)
            texts = [text for text in cleaned if text]
            written = "" if self.count is None or not self._use_counts else cell_at(cells, self.count)
            count = parse_count(table.file, line, written) if written else None
            if count == total and rows_read > 1 and [text.lower() for text in texts] == ["total"]:
                table.file.warn(line, "skipped the total of the counts above")
                continue
            total += count or 0
            rows_read += 1
            yield line, texts, count

    def _without_split_cells(self, row: Row) -> Row:
        """Mend a CSV row in which an unquoted comma has cut a count or the only text in two. Refuse other long rows."""
        table = self._table
        width, cells = len(table.names), row.cells
        if not width or len(cells) <= width or not table.dialect or table.dialect.delimiter == "\t":
            return row
        delimiter, extra = table.dialect.delimiter, len(cells) - width

        def joined_at(start: int, separator: str) -> Row:
            end = start + extra + 1
            return Row(row.line, [*cells[:start], separator.join(cells[start:end]), *cells[end:]])

        if self.count is not None:
            mended = joined_at(self.count, ",")
            if GROUPED_NUMBER.fullmatch(mended.cells[self.count]):
                return mended
        has_no_other_column = width == (1 if self.count is None else 2)
        if len(self.texts) == 1 and has_no_other_column:
            return joined_at(self.texts[0], f"{delimiter} ")
        raise table.file.error(
            row.line, f"{len(cells)} cells under a header of {width}; quote a text that holds {delimiter!r}"
        )

    def _add_new_columns(self, width: int) -> None:
        """The items of a JSON list stand in columns of one name, and a field may first turn up below the sample."""
        names = self._table.names
        if self._table.has_fixed_header:
            chosen = {cell_at(names, at) for at in self.texts}
            for at in range(self._width, min(width, len(names))):
                is_new = self._takes_all and self._width > 0 and names[at] not in names[: self._width]
                if at not in self.texts and (names[at] in chosen or (is_new and not is_metadata_name(names[at]))):
                    self.texts.append(at)
        self._width = width

    def _find_texts(self, of_words: bool) -> None:
        table, names = self._table, self._table.names
        self.texts = [at for at in range(table.width) if at != self.count and self._holds_text(at)]
        if table.width == 1:
            self.texts = [0]
        if not self.texts and table.sample:
            found = ", ".join(list(dict.fromkeys(map(table.label, range(table.width))))[:20])
            raise UnreadableFormatError(
                f"{table.file.name} has no column of texts among {found}; choose one with --column"
            )

        def named(pattern: re.Pattern[str]) -> list[int]:
            return [at for at in self.texts if is_named(cell_at(names, at), pattern)]

        # A log's other texts are users, places and results. A catalogue's "search terms" are one text among several.
        is_catalogue = len(named(column_names.TEXT)) > 1 and find_count_name(names, column_names.COUNTS) is None
        preferred = named(re.compile("query"))
        if not preferred and not is_catalogue:
            preferred = named(column_names.QUERY)
        if of_words:
            preferred = named(column_names.WORD) or preferred or named(re.compile("name|text"))
        elif not named(column_names.TEXT):
            preferred = preferred or named(column_names.WORD)
        if preferred:
            self.texts = preferred[:1]
        else:
            self._takes_all = True

    def _holds_text(self, index: int) -> bool:
        name, cells = cell_at(self._table.names, index), self._table.column_cells(index)
        if is_metadata_name(name) or is_binary(encode_utf8("".join(cell[:1000] for cell in cells[:10]))):
            return False
        if is_text_name(name):  # such a column may be mostly model numbers, or empty in the sample
            return not cells or any(map(_is_text, cells))
        return 2 * sum(_is_text(cell) and not _CODE.fullmatch(cell) for cell in cells) > len(cells)

    def _may_hold_text_later(self, index: int) -> bool:
        table = self._table
        is_empty = table.is_readable(index) and not table.column_cells(index)
        return is_empty and not is_metadata_name(cell_at(table.names, index))

    def _holds_counts(self, index: int) -> bool:
        cells = self._table.column_cells(index)
        return bool(cells) and all(as_count(cell) is not None for cell in cells)

    def _find_count(self) -> int | None:
        table = self._table
        names = ["" if at in self.texts else name for at, name in enumerate(table.names)]
        if len(self.texts) != 1:  # a catalogue, whose "count" is the stock or the size of a pack
            return None
        name = cell_at(table.names, self.texts[0])
        is_log = is_named(name, column_names.QUERY) or is_named(name, column_names.WORD)
        patterns = list(column_names.COUNTS)
        if is_log or len(names) == 2:
            patterns += column_names.LOG_COUNTS
        if (named := find_count_name(names, patterns)) is not None:
            return named
        # Otherwise the only whole numbers, unless they number the rows. Beside "query", they may be results or times.
        numeric = [
            at
            for at in range(table.width)
            if at != self.texts[0] and self._holds_counts(at) and not is_metadata_name(cell_at(names, at))
            if not _are_row_numbers(table.column_cells(at))
        ]
        may_guess = not names or (table.width == 2 and (is_named(name, column_names.WORD) or not is_text_name(name)))
        return numeric[0] if len(numeric) == 1 and may_guess else None


def _is_text(cell: str) -> bool:
    if isinstance(cell, TypedCell) or not _LETTER.search(cell):
        return False
    return len(cell) > 2000 or not (_NOT_TEXT.fullmatch(cell) or MEASUREMENT.fullmatch(cell))


def _are_row_numbers(cells: Sequence[str]) -> bool:
    """Whether whole numbers rise in every row, as ids and times do, by steps that are small beside them."""
    numbers = [as_count(cell) or 0 for cell in cells]
    steps = [after - before for before, after in pairwise(numbers)]
    return bool(steps) and all(1 <= step <= max(1, numbers[0] // 100) for step in steps)
