"""Reading word lists and word counts."""

import re
from collections.abc import Sequence

from ghmm.errors import GhmmError
from ghmm.io.delimited import SAMPLE_LINES, TITLE_ROWS, Dialect, Row, column_key, excerpt, find_dialect, read_rows
from ghmm.io.lines import PathLike, TextFile
from ghmm.limits import MAX_COUNT

_WORD_NAME = re.compile(r"(word|term|token|phrase|ngram|unigram|bigram|name|query|text|entry|w)s?\d?")
_COUNT_NAME = re.compile(r"(word|term)?(count|frequency|freq|occurrence|total|weight|n)s?")
_ANY_NAME = re.compile(r"(?!(?:nan|na|inf|infinity|null|none)$)[^\W\d]+(?: [^\W\d]+)*", re.IGNORECASE)
_NUMERIC = re.compile(r"[-+]?\d[\d.,'’_\u00a0\u202f\u2009 ]*+(?:[eE][-+]?\d+)?")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([.,'’_\u00a0\u202f\u2009 ])(?:[0-9]{2,3}\1)*[0-9]{3}")
_DECIMAL = re.compile(r"\+?[0-9]+(?:[.,][0-9]+)?(?:[eE]\+?[0-9]{1,2})?")
_SPACED_THOUSANDS = re.compile(r"(.*?[^ ]) ++([1-9][0-9]{0,2}(?: [0-9]{3}){1,6})")


def read_words(path: PathLike, *, encoding: str | None = None) -> list[str] | dict[str, int]:
    """The words or phrases of a file, one a line, as `with_words` takes them. "-" is standard input.

    If the file gives counts the result maps to them, and a word without one gets the smallest.
    """
    counts = _read(TextFile(path, encoding), need_counts=False)
    least = min((count for count in counts.values() if count is not None), default=None)
    return list(counts) if least is None else {word: least if n is None else n for word, n in counts.items()}


def read_counts(path: PathLike, *, encoding: str | None = None) -> dict[str, int]:
    """The count of each word or n-gram of a file, such as SymSpell's. "-" is standard input.

    The words of an n-gram are joined by one space, and the counts of a repeated entry are added.
    """
    counts = _read(TextFile(path, encoding), need_counts=True)
    return {word: count for word, count in counts.items() if count is not None}


def _read(file: TextFile, need_counts: bool) -> dict[str, int | None]:
    lines = ["\n" if line.startswith("# ") else line for line in file.lines() if line]
    if delimiter := _find_delimiter(lines):
        entries = _from_table(file, read_rows(file, lines, find_dialect(file, lines, delimiter)), delimiter)
    else:
        entries = _from_spaces(file, lines, need_counts)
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
            counts[word] = min(MAX_COUNT, (counts.get(word) or 0) + _parse_count(file, line, count))
        elif need_counts:
            raise file.error(line, f"{excerpt(word)} has no count")
        else:
            counts.setdefault(word, None)
    if not counts:
        raise GhmmError(f"{file.name} holds no words")
    line, (word, _) = entries[-1]
    if word.lower() == "total" and len(counts) > 2 and 2 * (counts[word] or -1) == sum(filter(None, counts.values())):
        file.warn(line, "skipped the total of the counts above")
        del counts[word]
    return counts


def _parse_count(file: TextFile, line: int, text: str) -> int:
    count: float = -1
    if len(text) < 40:
        if text.isascii() and text.isdigit():
            count = int(text)
        elif grouped := _GROUPED.fullmatch(text):
            count = int(text.replace(grouped[1], ""))
        elif _DECIMAL.fullmatch(text):
            count = float(text.replace(",", "."))
    if not 0 <= count <= MAX_COUNT or count % 1:
        raise file.error(line, f"{excerpt(text)} is not a count: a whole number from 0 to {MAX_COUNT:.1e}")
    return int(count)


def _find_delimiter(lines: Sequence[str]) -> str | None:
    """None if only spaces set counts apart."""
    # The comma of "word 1,234" is no delimiter.
    sample = [_split_count(line.strip())[0] for line in lines[:SAMPLE_LINES] if line.strip()]
    for mark in "\t;,|":
        if 2 * sum(mark in line for line in sample) >= max(1, len(sample)):
            return mark
    if any("\t" in line.strip() for line in lines):
        return "\t"
    for mark in ";,":  # only a few words have counts
        counted = [line for line in sample if mark in line]
        if counted and all(_NUMERIC.fullmatch(line.rpartition(mark)[2].strip('" ')) for line in counted):
            return mark if all(re.search(rf"\D{mark}", line) for line in counted) else None
    return None


def _split_count(line: str) -> list[str]:
    word, _, count = line.rpartition(" ")
    return [word, count] if word and _NUMERIC.fullmatch(count) else [line, ""]


def _is_header(cells: Sequence[str]) -> bool:
    keys = [column_key(cell) for cell in cells]
    return len(keys) > 1 and any(map(_WORD_NAME.fullmatch, keys)) and any(map(_COUNT_NAME.fullmatch, keys))


def _from_spaces(file: TextFile, lines: Sequence[str], need_counts: bool) -> list[Row]:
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
    if all(len(cells) == 2 and _NUMERIC.fullmatch(cells[1]) for _, cells in reverse):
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


def _from_table(file: TextFile, rows: list[Row], delimiter: str) -> list[Row]:
    header = next((at for at, row in enumerate(rows[:TITLE_ROWS]) if _is_header(row.cells)), None)
    names = [] if header is None else rows[header].cells
    if header is not None:
        rows = [row for row in rows[header + 1 :] if row.cells != names]
    if delimiter == "," and len(names) in (0, 2):  # thousands separators that nobody quoted
        rows = [
            Row(line, [cells[0], count]) if len(cells) > 2 and _GROUPED.fullmatch(count := ",".join(cells[1:])) else row
            for row in rows
            for line, cells in [row]
        ]
    if not rows:
        return []
    if names:
        words = [at for at, name in enumerate(names) if _WORD_NAME.fullmatch(column_key(name))]
        words = [at for at in words if at == words[0] or names[at][-1].isdigit()]
        count_at = next(at for at, name in enumerate(names) if _COUNT_NAME.fullmatch(column_key(name)))
        return [Row(line, [" ".join(_cell(cells, at) for at in words), _cell(cells, count_at)]) for line, cells in rows]
    return _without_header(file, rows)


def _cell(cells: Sequence[str], at: int) -> str:
    return cells[at] if at < len(cells) else ""


def _without_header(file: TextFile, rows: list[Row]) -> list[Row]:
    first = next((row for row in rows if len(row.cells) > 1), rows[0])
    if not any(map(_NUMERIC.fullmatch, first.cells)):  # a header of unknown names, or a list of words
        below = [row for row in rows if row.line > first.line]
        if below and any(map(_NUMERIC.fullmatch, below[0].cells[1:])):
            if not _ANY_NAME.fullmatch(first.cells[-1]):
                raise file.error(first.line, f"{excerpt(first.cells[-1])} is neither a count nor a column's name")
            file.warn(first.line, f"skipped {excerpt(' '.join(first.cells))} as a header")
            rows, first = [row for row in rows if row is not first], below[0]
        elif named := [at for at, name in enumerate(first.cells) if _WORD_NAME.fullmatch(column_key(name))]:
            return [Row(line, [_cell(cells, named[0]), ""]) for line, cells in below]
        elif sum(map(bool, first.cells)) > 1:
            raise file.error(first.line, "several cells and no count; put one word or phrase on each line")
        else:
            return [Row(line, [" ".join(cells), ""]) for line, cells in rows]

    wide = [cells for _, cells in rows if len(cells) > 1][:SAMPLE_LINES] or [first.cells]
    numeric = [
        at
        for at in range(len(first.cells))
        if 2 * sum(bool(_NUMERIC.fullmatch(_cell(cells, at))) for cells in wide) > len(wide)
    ]
    ranks = [str(rank) for rank in range(len(wide) + 1)]
    skipped = [at for at in numeric[:-1] if [_cell(cells, at) for cells in wide] in (ranks[1:], ranks[:-1])]
    if len(numeric) - len(skipped) != 1 and len(first.cells) > 2:
        raise file.error(first.line, "cannot tell which column is the count; add a header with 'word' and 'count'")
    count_at = numeric[-1] if numeric else 1
    entries = []
    for line, cells in rows:
        if len(cells) == 1:
            entries.append(Row(line, [cells[0], ""]))
        else:
            at = len(cells) - 1 if count_at == len(first.cells) - 1 else count_at  # n-grams vary in width
            word = " ".join(cell for other, cell in enumerate(cells) if other != at and other not in skipped)
            entries.append(Row(line, [word, _cell(cells, at)]))
    return entries
