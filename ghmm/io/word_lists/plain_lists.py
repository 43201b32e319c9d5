"""Reading word lists and word counts."""

import re
from collections.abc import Sequence

from ghmm.errors import GhmmError
from ghmm.io.streams.lines import PathLike, TextFile
from ghmm.io.tables import column_names
from ghmm.io.tables.arrows import codespell_rows, is_codespell, is_solr, solr_terms
from ghmm.io.tables.cells import GROUPED_NUMBER, NUMBER, Row, cell_at, excerpt, parse_count
from ghmm.io.tables.column_names import Column, as_columns, find_count_name, is_named
from ghmm.io.tables.delimited import SAMPLE_LINES, TITLE_ROWS, Dialect, find_dialect, read_rows
from ghmm.io.tables.headers import usual_width
from ghmm.io.tables.table import Table
from ghmm.io.tables.text_columns import TextColumns
from ghmm.io.word_lists.hunspell import hunspell_forms, is_hunspell
from ghmm.limits import MAX_COUNT

_ANY_NAME = re.compile(r"(?!(?:nan|na|inf|infinity|null|none)$)[^\W\d]+(?: [^\W\d]+)*", re.IGNORECASE)
# No comments: a hashtag, alone or with its count, and a size such as "#10 screw".
_HASH_ENTRY = re.compile(r"#\w++(?:[\s,;|]++\d[\d\s.,']*+)?|#\d.*")
_TRAILING_COMMENT = re.compile(r"(?<=\s)#++[ \t]++[^\d\s][^\r\n]*+")
_SPACED_THOUSANDS = re.compile(r"(.*?[^ ]) ++([1-9][0-9]{0,2}(?: [0-9]{3}){1,6})")


def read_words(
    path: PathLike, *, encoding: str | None = None, columns: Sequence[Column] = (), count_column: Column | None = None
) -> list[str] | dict[str, int]:
    """The words or phrases of a list, a table or a Hunspell .dic, as `with_words` takes them. "-" is standard input.

    If the file gives counts the result maps to them, and a word without one gets the smallest. A table's columns are
    detected unless they are given, by name or by number from 1.
    """
    file = TextFile(path, encoding)
    if is_hunspell(file):
        if not (forms := list(dict.fromkeys(hunspell_forms(file)))):
            raise GhmmError(f"{file.name} holds no words")
        return forms
    counts = _read(file, as_columns(columns), count_column, need_counts=False)
    least = min((count for count in counts.values() if count is not None), default=None)
    return list(counts) if least is None else {word: least if n is None else n for word, n in counts.items()}


def read_counts(
    path: PathLike, *, encoding: str | None = None, columns: Sequence[Column] = (), count_column: Column | None = None
) -> dict[str, int]:
    """The count of each word or n-gram of a list, such as SymSpell's, or of a table. "-" is standard input.

    The words of an n-gram are joined by one space, and the counts of a repeated entry are added.
    """
    file = TextFile(path, encoding)
    if is_hunspell(file):
        raise GhmmError(f"{file.name} is a Hunspell dictionary, which has no counts; give it as --words")
    counts = _read(file, as_columns(columns), count_column, need_counts=True)
    return {word: count for word, count in counts.items() if count is not None}


def _entries(file: TextFile, columns: list[Column], count_column: Column | None, need_counts: bool) -> list[Row]:
    """A row of two cells for each entry: the word, and its count as written or "" if it has none."""
    given = [*columns, *as_columns(count_column)]
    table = Table(file, given, in_memory=True)
    if table.find_header(usual_names_only=True) and (given or (table.header and not _is_remark(table))):
        return _from_named_columns(table, columns, count_column)
    if table.dialect is None:
        return _without_header(file, list(table.rows()))

    lines = [_without_comment(line, need_counts) for line in table.lines()]
    if not need_counts and (targets := _targets_of_rules(file, lines)):
        return targets
    if not (delimiter := _find_delimiter(lines)):
        return _from_spaces(file, lines, need_counts)
    rows = list(read_rows(file, lines, find_dialect(file, lines, delimiter)))
    if delimiter == ",":  # thousands separators that nobody quoted
        rows = [
            Row(line, [cells[0], count] if GROUPED_NUMBER.fullmatch(count := ",".join(cells[1:])) else cells)
            for line, cells in rows
        ]
    return _without_header(file, rows)


def _without_comment(line: str, need_counts: bool) -> str:
    if "#" not in line:
        return line
    text = line.strip()
    last_cell = re.split(r"[\s,;|]" if need_counts else "\t", text[-100:])[-1]
    if NUMBER.fullmatch(last_cell):  # an entry with its count may hold any token
        return "\n" if text.startswith("# ") else line
    if text.startswith("#") and not _HASH_ENTRY.fullmatch(text):
        return "\n"
    return _TRAILING_COMMENT.sub("", line)


def _is_remark(table: Table) -> bool:
    """Whether the row that looks like a header is a comment above a list, as in "# brands, by name"."""
    if not (table.dialect and table.names[0].startswith("#")):
        return False
    return usual_width([cells for _, cells in table.sample]) == 1 or is_solr(table.first_lines)


def _targets_of_rules(file: TextFile, lines: Sequence[str]) -> list[Row]:
    """The right sides of a list of replacements, whose left sides may be misspellings. Empty for any other list."""
    if all(NUMBER.fullmatch(line.split()[-1]) for line in lines if line.strip()):  # tokens with their counts
        return []
    if is_codespell(lines):
        rows = [Row(line, cells[1:] or cells) for line, cells in codespell_rows(lines)]
    elif is_solr(lines):
        rows = [Row(number, solr_terms(line)) for number, line in enumerate(lines, 1)]
    else:
        return []
    file.notify("read the words right of each arrow; those on its left are not added, and no rule is made of them")
    return [Row(line, [word, ""]) for line, words in rows for word in words]


def _from_named_columns(table: Table, columns: list[Column], count_column: Column | None) -> list[Row]:
    # An n-gram may have a column for each of its words: "w1,w2,count".
    parts = [at + 1 for at, name in enumerate(table.names) if is_named(name, column_names.WORD) and name[-1].isdigit()]
    is_ngram = not columns and len(parts) > 1
    chosen = TextColumns(table, parts if is_ngram else columns, count_column, of_words=True)
    is_evident = all(is_named(cell_at(table.names, at), column_names.WORD) for at in chosen.texts)
    if not is_evident and (description := chosen.describe()):
        table.file.notify(description)
    return [
        Row(line, [text, "" if count is None else str(count)])
        for line, texts, count in chosen.entries()
        for text in ([" ".join(texts)] if is_ngram else texts)
    ]


def _read(
    file: TextFile, columns: list[Column], count_column: Column | None, *, need_counts: bool
) -> dict[str, int | None]:
    entries = _entries(file, columns, count_column, need_counts)
    titles = next((at for at, row in enumerate(entries[:TITLE_ROWS]) if row.cells[1]), 0)
    if need_counts and all(" " in title for _, (title, _) in entries[:titles]):  # one word has just lost its count
        for line, (title, _) in entries[:titles]:
            file.warn(line, f"skipped {excerpt(title)} as a title")
        entries = entries[titles:]

    counts: dict[str, int | None] = {}
    for line, (word, count) in entries:
        if not (word := " ".join(word.split())):
            raise file.error(line, f"the count {excerpt(count)} has no word")
        if count:
            counts[word] = min(MAX_COUNT, (counts.get(word) or 0) + parse_count(file, line, count))
        elif need_counts:
            raise file.error(line, f"{excerpt(word)} has no count; in a table, --count-column chooses the column")
        else:
            counts.setdefault(word, None)
    if not counts:
        raise GhmmError(f"{file.name} holds no words")
    line, (word, _) = entries[-1]
    if word.lower() == "total" and len(counts) > 2:
        sum_of_others = sum(count or 0 for other, count in counts.items() if other != word)
        if sum_of_others and counts[word] == sum_of_others:
            file.warn(line, "skipped the total of the counts above")
            del counts[word]
    return counts


def _find_delimiter(lines: Sequence[str]) -> str | None:
    """The mark between a word and its count, or None if it is a space or there are no counts."""
    # The comma of "word 1,234" is no delimiter.
    sample = [_split_count(line.strip())[0] for line in lines[:SAMPLE_LINES] if line.strip()]
    for mark in "\t;,|":
        if 2 * sum(mark in line for line in sample) >= max(1, len(sample)):
            return mark
    if any("\t" in line.strip() for line in lines):
        return "\t"
    for mark in ";,":  # only a few words have counts
        counted = [line for line in sample if mark in line]
        if counted and all(NUMBER.fullmatch(line.rpartition(mark)[2].strip('" ')) for line in counted):
            return mark if all(re.search(rf"\D{mark}", line) for line in counted) else None
    return None


def _split_count(line: str) -> list[str]:
    word, _, count = line.rpartition(" ")
    return [word, count] if word and NUMBER.fullmatch(count) else [line, ""]


def _is_header(cells: Sequence[str]) -> bool:
    count = find_count_name(cells, column_names.COUNTS + column_names.LOG_COUNTS)
    return count is not None and any(map(column_names.is_text_name, cells))


def _from_spaces(file: TextFile, lines: Sequence[str], need_counts: bool) -> list[Row]:
    """The entries of lines such as "word 12", "12 word" or "word"."""
    texts = [(number, text) for number, line in enumerate(lines, 1) if (text := line.strip())]
    if all(text.startswith('"') for _, text in texts):
        texts = [(number, Dialect(" ").value(text)) for number, text in texts]
    for at, (_, text) in enumerate(texts[:TITLE_ROWS]):
        if len(names := text.split(maxsplit=3)) < 4 and _is_header(names) and _has_numbers(texts[at + 1 :]):
            texts, need_counts = texts[at + 1 :], True
            break

    rows = [Row(number, _split_count(text)) for number, text in texts]
    uncounted = [row for row in rows if not row.cells[1]]
    if not uncounted:
        return _join_spaced_thousands(rows)
    reverse = [Row(number, text.split(" ", 1)[::-1]) for number, text in texts]  # as `uniq -c` writes them
    if all(len(cells) == 2 and NUMBER.fullmatch(cells[1]) for _, cells in reverse):
        return reverse
    if need_counts:
        return _join_spaced_thousands(rows)
    if len(rows) >= 2 * len(uncounted):
        file.warn(
            uncounted[0].line,
            "no count here, so the numbers of other lines are read as parts of phrases; "
            "to give only some words a count, put a tab before it",
        )
    return [Row(number, [text, ""]) for number, text in texts]


def _has_numbers(texts: Sequence[tuple[int, str]]) -> bool:
    return all(any(map(str.isdigit, text)) for _, text in texts[:3])


def _join_spaced_thousands(rows: list[Row]) -> list[Row]:
    """Read "the 12 345" as one count, unless the other rows show that it is the bigram "the 12"."""
    if any(len(count) > 3 or len(word) > 1000 for _, (word, count) in rows):
        return rows
    joined = []
    for row in rows:
        match = _SPACED_THOUSANDS.fullmatch(" ".join(row.cells))
        joined.append(Row(row.line, [match[1], match[2]]) if match else row)

    def lengths(entries: list[Row]) -> set[int]:
        return {len(word.split()) for _, (word, count) in entries if count}

    return joined if lengths(joined) != lengths(rows) and len(lengths(joined)) <= len(lengths(rows)) else rows


def _without_header(file: TextFile, rows: list[Row]) -> list[Row]:
    """The entries of a table that has no header, or one of unknown names."""
    if not rows:
        return rows
    first = next((row for row in rows if len(row.cells) > 1), rows[0])
    if not any(map(NUMBER.fullmatch, first.cells)):  # a header of unknown names, or a list of words
        below = [row for row in rows if row.line > first.line]
        if below and any(map(NUMBER.fullmatch, below[0].cells[1:])):
            if not _ANY_NAME.fullmatch(first.cells[-1]):
                raise file.error(first.line, f"{excerpt(first.cells[-1])} is neither a count nor a column's name")
            file.warn(first.line, f"skipped {excerpt(' '.join(first.cells))} as a header")
            rows, first = [row for row in rows if row is not first], below[0]
        elif sum(map(bool, first.cells)) > 1:
            raise file.error(
                first.line, "several cells and no count; put one word or phrase on each line, or give --column"
            )
        else:
            return [Row(line, [" ".join(cells), ""]) for line, cells in rows]

    wide = [cells for _, cells in rows if len(cells) > 1][:SAMPLE_LINES] or [first.cells]
    numeric = [
        at
        for at in range(len(first.cells))
        if 2 * sum(bool(NUMBER.fullmatch(cell_at(cells, at))) for cells in wide) > len(wide)
    ]
    ranks = [str(rank) for rank in range(len(wide) + 1)]
    skipped = [at for at in numeric[:-1] if [cell_at(cells, at) for cells in wide] in (ranks[1:], ranks[:-1])]
    if len(numeric) - len(skipped) != 1 and len(first.cells) > 2:
        raise file.error(first.line, "cannot tell which column is the count; give --column and --count-column")
    count_at = numeric[-1] if numeric else 1
    entries = []
    for line, cells in rows:
        if len(cells) == 1:
            entries.append(Row(line, [cells[0], ""]))
        else:
            at = len(cells) - 1 if count_at == len(first.cells) - 1 else count_at  # n-grams vary in width
            word = " ".join(cell for other, cell in enumerate(cells) if other != at and other not in skipped)
            entries.append(Row(line, [word, cell_at(cells, at)]))
    return entries
