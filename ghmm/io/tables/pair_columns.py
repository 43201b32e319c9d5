"""Telling which columns of a table hold typed texts and which hold answers."""

import re
from collections.abc import Collection, Sequence
from difflib import SequenceMatcher
from itertools import islice

from ghmm.io.streams.lines import TextFile
from ghmm.io.tables.cells import MEASUREMENT, Row, excerpt
from ghmm.io.tables.column_names import (
    EITHER_SIDE,
    FURTHER_ANSWERS,
    INTENDED,
    MISSPELLED,
    Column,
    find_column,
    given_names,
    index_of_column,
    is_usual_name,
    name_stem,
)
from ghmm.io.tables.delimited import TITLE_ROWS
from ghmm.limits import MAX_PAIR_COLUMNS

_IDENTIFIER = re.compile(r"(?=\S*\d)\S++")
_COMPARED_ROWS = 30
MIN_SIMILARITY = 0.45  # of a text and its correction
HOW_TO_CHOOSE = "name the columns with --typed-column and --intended-column"
_NEEDS_TEXTS = "needs a column of typed texts and one of answers, not of numbers"
# Beside a column of misspellings, these do not name the right spelling.
_NEVER_INTENDED = ("error", "mistake", "raw", "input", "before")


def _intended_names(stems: Collection[str]) -> list[str]:
    """The names that mean the intended text in a header with these `name_stem`s, surest first."""
    if not any(stem in MISSPELLED for stem in stems):
        return INTENDED
    return INTENDED + [name for name in EITHER_SIDE if name not in _NEVER_INTENDED]


def is_header(cells: Sequence[str], columns: Sequence[Column]) -> bool:
    """Whether `cells` hold the names among `columns` or, if there are none, usual names for typed and intended."""
    if names := given_names(columns):
        return all(find_column(cells, name) is not None for name in names)
    stems = set(map(name_stem, cells))
    return bool(stems.intersection(MISSPELLED + EITHER_SIDE) and stems.intersection(_intended_names(stems)))


def find_header(rows: Sequence[Row], columns: Sequence[Column]) -> int | None:
    """The index of the row that names the columns, if one does."""
    for at, (_, cells) in enumerate(rows[:TITLE_ROWS]):
        if is_header(cells, columns):
            return at
    # Whatever its names, a row of words above a column of numbers is a header.
    at = next((at for at, row in enumerate(rows[:TITLE_ROWS]) if len(row.cells) > 1), 0)
    cells, below = rows[at].cells, rows[at + 1 :]
    if 1 < len(cells) <= MAX_PAIR_COLUMNS and below and not any(map(MEASUREMENT.fullmatch, cells)):
        full = [column for column in range(len(cells)) if all(column < len(row.cells) for row in below)]
        numeric = [column for column in full if _all_match(MEASUREMENT, below, column)]
        if 1 <= len(numeric) <= len(full) - 2 or any(is_usual_name(cells[column]) for column in numeric):
            return at
    return None


def _all_match(pattern: re.Pattern[str], rows: Sequence[Row], column: int) -> bool:
    cells = (cells[column] for _, cells in rows if column < len(cells))
    return all(pattern.fullmatch(cell) for cell in cells if cell)


def _mostly_numbers(rows: Sequence[Row], column: int) -> bool:
    cells = [cells[column] for _, cells in rows if column < len(cells) and cells[column]]
    return 2 * sum(bool(MEASUREMENT.fullmatch(cell)) for cell in cells) >= len(cells)


def similarity(typed: str, answer: str) -> float:
    """From 0 for unrelated texts to 1 for equal ones."""
    return SequenceMatcher(None, typed[:80].casefold(), answer[:80].casefold(), autojunk=False).ratio()


def _could_answer(rows: Sequence[Row], typed: int, column: int) -> bool:
    filled = (cells for _, cells in rows if max(typed, column) < len(cells) and cells[column])
    scores = [similarity(cells[typed], cells[column]) for cells in islice(filled, _COMPARED_ROWS)]
    return sum(scores) >= MIN_SIMILARITY * len(scores)


def _given(file: TextFile, line: int, names: Sequence[str], column: Column) -> int:
    at = index_of_column(names, column)
    if at is None:
        found = f"the columns are {', '.join(map(excerpt, names[:20]))}" if names else "found no header with it"
        raise file.error(line, f"no column named {column!r}; {found}")
    return at


def choose_columns(
    file: TextFile,
    header: Row | None,
    rows: Sequence[Row],
    typed_column: Column | None,
    intended_columns: Sequence[Column],
) -> tuple[int, list[int]]:
    """The index of the typed column and those of the answers: as given, or else by name, or else by position."""
    line, names = header or (rows[0].line, [])
    typed = None if typed_column is None else _given(file, line, names, typed_column)
    answers = [_given(file, line, names, column) for column in intended_columns]
    if typed in answers:
        raise file.error(line, "the typed column cannot also be an intended column")
    if typed is not None and answers:
        return typed, answers

    width = max(len(cells) for _, cells in rows)
    if width > MAX_PAIR_COLUMNS:
        raise file.error(line, f"more than the limit of {MAX_PAIR_COLUMNS} columns to choose from; {HOW_TO_CHOOSE}")
    unused = [at for at in range(width) if at != typed and at not in answers and not _all_match(MEASUREMENT, rows, at)]

    # By name.
    stems = {at: name_stem(names[at]) for at in unused if at < len(names)}
    if typed is None:
        typed = next((at for stem in MISSPELLED + EITHER_SIDE for at in stems if stems[at] == stem), None)
    if not answers and (answers := _named_answers(stems)):
        unused = [at for at in unused if typed is None or at >= len(names)]  # further answers may have no name
    elif intended_columns and typed is not None:
        return typed, answers
    unused = [at for at in unused if at != typed and at not in answers]

    # By position, with a check that the guessed answers resemble the typed texts.
    sides_missing = [typed is None, not answers].count(True)
    without_ids = [at for at in unused if not _all_match(_IDENTIFIER, rows, at)]
    if len(without_ids) >= sides_missing:
        unused = without_ids
    if len(unused) < sides_missing:
        raise file.error(line, f"{_NEEDS_TEXTS}; or {HOW_TO_CHOOSE}")
    is_guess = len(unused) > sides_missing or (header is not None and sides_missing > 0)
    if typed is None:
        typed = unused.pop(0)
    if intended_columns:
        return typed, answers
    to_check = answers + unused if sides_missing else unused
    for at in to_check:
        if _mostly_numbers(rows, at) and not _could_answer(rows, typed, at):
            raise file.error(line, f"{_NEEDS_TEXTS}; or {HOW_TO_CHOOSE}")
        if (is_guess or _all_match(_IDENTIFIER, rows, at)) and not _could_answer(rows, typed, at):
            cause = f"column {at + 1} does not look like corrections of column {typed + 1}"
            raise file.error(line, f"{cause}; {HOW_TO_CHOOSE}")
    if header and sides_missing == 2:
        label = excerpt(names[typed]) if typed < len(names) else "the first"
        file.warn(line, f"took {label} as typed; if not, {HOW_TO_CHOOSE}")
    return typed, answers + unused


def _named_answers(stems: dict[int, str]) -> list[int]:
    """Of columns with these `name_stem`s, those with the surest name for an answer, and then the alternatives."""
    for best in _intended_names(stems.values()):
        if found := [at for at, stem in stems.items() if stem == best]:
            return found + [at for at, stem in stems.items() if stem != best and stem in FURTHER_ANSWERS]
    return []
