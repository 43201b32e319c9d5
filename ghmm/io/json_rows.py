"""JSON Lines as a table."""

import json
from collections.abc import Sequence
from typing import Any

from ghmm.errors import GhmmError
from ghmm.io.bounded_json import parse_json
from ghmm.io.delimited import Row, excerpt
from ghmm.io.lines import TextFile
from ghmm.limits import MAX_PAIR_COLUMNS


def holds_json(line: str) -> bool:
    """Whether `line` is neither blank nor a comment."""
    return bool(text := line.lstrip()) and not text.startswith(("#", "//"))


def is_json(file: TextFile, lines: Sequence[str]) -> bool:
    """Whether the file, which begins with `lines`, is meant as JSON."""
    first = next((line.strip() for line in lines if holds_json(line)), "")
    if first in ("{", "[") or file.name.lower().removesuffix(".gz").endswith((".json", ".jsonl", ".ndjson")):
        return True
    if not first.startswith(("{", "[")):
        return False
    try:
        parse_json(first)
    except GhmmError:
        return first.startswith(('{"', '["', "[[", "[{")) and "\t" not in first
    return True


def _records(file: TextFile, lines: Sequence[str]) -> list[tuple[int, Any]]:
    filled = [(number, line) for number, line in enumerate(lines, 1) if holds_json(line)]
    start = "".join("".join(line for _, line in filled[:2])[:200].split())
    if start.startswith(("[[", "[{")) or start == "[]":  # one array of all the rows
        return [(filled[0][0], record) for record in parse_json("".join(lines), file.name)]
    return [(number, parse_json(line.rstrip(), file.where(number))) for number, line in filled]


def _cells(value: Any) -> list[str]:
    values = value if isinstance(value, list) else [value]
    return [item if isinstance(item, str) else "" if item is None else json.dumps(item) for item in values]


def json_rows(file: TextFile, lines: Sequence[str]) -> tuple[Row | None, list[Row]]:
    """The header, if the records are objects, and the rows. A list of values fills several columns of one name."""
    records = _records(file, lines)
    kind = dict if records and isinstance(records[0][1], dict) else list
    for line, record in records:
        if not isinstance(record, kind):
            expected = "an object" if kind is dict else "an array"
            raise file.error(line, f"expected {expected} like the first row, not {excerpt(json.dumps(record))}")
    if kind is list:
        return None, [Row(line, [cell for value in record for cell in _cells(value)]) for line, record in records]

    widths: dict[str, int] = {}
    for line, record in records:
        for key, value in record.items():
            widths[key] = max(widths.get(key, 1), len(value) if isinstance(value, list) else 1)
        if sum(widths.values()) > MAX_PAIR_COLUMNS:
            raise file.error(line, f"more than the limit of {MAX_PAIR_COLUMNS} fields and list items")
    rows = [
        Row(line, [cell for key, width in widths.items() for cell in (_cells(record.get(key)) + [""] * width)[:width]])
        for line, record in records
        if record
    ]
    return Row(records[0][0], [key for key, width in widths.items() for _ in range(width)]), rows
