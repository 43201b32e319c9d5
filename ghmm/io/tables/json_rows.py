"""JSON Lines, and the usual shapes of a JSON document, as rows."""

import json
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import Any

from ghmm.errors import GhmmError
from ghmm.io.streams.bounded_json import parse_json
from ghmm.io.streams.lines import TextFile
from ghmm.io.tables.cells import Row, as_cell, excerpt
from ghmm.io.tables.column_names import is_usual_name
from ghmm.limits import MAX_JSON_LENGTH

_JSON_LINES_SUFFIXES = (".jsonl", ".ndjson")
_OPENING = re.compile(r'[\[{\s]++"|\[\s*+\[\s*+\d++\s*+,|(?:\[\s*\]|\{\s*\})\s*$')
_WRAPPER_KEYS = re.compile(r"data|rows|records|items|results|hits|products|pairs|words|counts|queries|texts")
_SHAPE_NAMES: dict[type, str] = {dict: "an object", list: "an array"}
_MAX_RECORD_KEYS = 30  # an object with more, alone in its file, is taken for a mapping
_LONGEST_NUMBER_LIST = 20  # a longer list of numbers, such as an embedding, gets no columns


def holds_json(line: str) -> bool:
    """Whether `line` is neither blank nor a comment."""
    text = line.lstrip()
    return bool(text) and not text.startswith(("#", "//"))


def is_json(file: TextFile, lines: Sequence[str]) -> bool:
    """Whether the file, which begins with `lines`, is meant as JSON or JSON Lines."""
    if file.suffix in (".json", *_JSON_LINES_SUFFIXES):
        return True
    first_lines = [line[:1000] for line in islice(filter(holds_json, lines), 5)]
    if not _OPENING.match("".join(first_lines)):
        return False
    return "\t" not in first_lines[0].strip() or _parses(next(filter(holds_json, lines)))


def is_json_lines(lines: Iterable[str]) -> bool:
    """Whether JSON that begins with `lines` has a value on each line, as opposed to one value in all."""
    first_two = list(islice(filter(holds_json, lines), 2))
    return len(first_two) == 2 and _parses(first_two[0])


def _parses(line: str) -> bool:
    try:
        parse_json(line)
    except GhmmError:
        return False
    return True


def parse_document(file: TextFile, lines: Iterable[str]) -> Any:
    """The one JSON value that `lines` hold."""
    kept, length = [], 0
    for line in lines:
        kept.append(line if holds_json(line) else "\n")
        length += len(line)
        if length > MAX_JSON_LENGTH:
            raise GhmmError(f"{file.name} is over the limit of {MAX_JSON_LENGTH:,} characters; save it as JSON Lines")
    text = "".join(kept).rstrip()
    return parse_json(text or "[]", file.name if "\n" in text else file.where(1))


def json_records(
    file: TextFile, lines: Iterator[str], is_header: Callable[[list[str]], bool], *, flat_list_is_row: bool
) -> Iterator[tuple[int, Any]]:
    """Each record with its number. JSON Lines are streamed; a document is parsed whole.

    `is_header` says whether some keys are the names of columns. With `flat_list_is_row`, the document ["a", "b"] is
    one row of two cells and not two rows.
    """
    start: list[str] = []
    filled = 0
    while filled < 2 and (line := next(lines, None)) is not None:
        start.append(line)
        if holds_json(line):
            filled += 1
    if is_json_lines(start):
        numbered = enumerate(chain(start, lines), 1)
        return ((n, parse_json(line.rstrip(), file.where(n))) for n, line in numbered if holds_json(line))
    document = parse_document(file, chain(start, lines))
    file.unit = "record"
    if flat_list_is_row and isinstance(document, list) and document and not isinstance(document[0], list | dict):
        return iter([(1, document)])
    return enumerate(_records_of(document, is_header, expect_record=file.suffix in _JSON_LINES_SUFFIXES), 1)


def _records_of(value: Any, is_header: Callable[[list[str]], bool], *, expect_record: bool = False) -> Iterable[Any]:
    """The records in a JSON document: objects, arrays, (key, value) tuples or single values.

    `expect_record` says that the file's suffix is that of JSON Lines, so that a lone object is likely a record.
    """
    if not isinstance(value, dict):
        return value if isinstance(value, list) else [value]
    keys, values = list(value), list(value.values())
    if isinstance(value.get("columns"), list) and _is_list_of(value.get("data"), list):  # pandas' orient="split"
        return (dict(zip(map(str, value["columns"]), row, strict=False)) for row in value["data"])
    if len(keys) <= _MAX_RECORD_KEYS:
        usual = _usual_share(keys)
        are_names = is_header(keys) or (usual >= 0.5 and len(keys) > 1) or (expect_record and usual > 0)
        has_text = any(isinstance(item, str) for item in values)
        if (wrapped := _wrapped(value, is_record=are_names and has_text)) is not None:
            return _records_of(wrapped, is_header)
        if are_names and has_text:
            return [value]
        if are_names and _is_list_of(values, list) and len(set(map(len, values))) == 1:  # {column: [cell, ...]}
            return (dict(zip(keys, row, strict=True)) for row in zip(*values, strict=True))
    if _is_list_of(values, dict):
        inner_keys = list(dict.fromkeys(chain.from_iterable(values)))
        keys_are_columns = all(map(str.isdigit, inner_keys)) or _usual_share(keys) > _usual_share(inner_keys)
        is_mostly_filled = len(keys) * len(inner_keys) <= 2 * sum(map(len, values))
        if keys_are_columns and is_mostly_filled:  # pandas' default, {column: {index: cell}}
            return ({key: value[key].get(index) for key in keys} for index in inner_keys)
        return values  # {id: record}
    return value.items()  # {typed: answer} or {word: count}


def _usual_share(keys: Sequence[str]) -> float:
    """The share of `keys` that are usual names of columns."""
    return sum(map(is_usual_name, keys[:_MAX_RECORD_KEYS])) / max(1, len(keys))


def _is_list_of(value: Any, kind: type) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(item, kind) for item in value)


def _wrapped(document: dict[str, Any], *, is_record: bool) -> Any:
    """The collection inside an envelope such as {"data": [...], "total": 5}, or None if `document` is no envelope.

    If `document` looks like a record itself, only a list of objects under a usual key counts.
    """
    collections = {key: item for key, item in document.items() if isinstance(item, list | dict)}
    are_columns = len(collections) > 1 and len({(type(item), len(item)) for item in collections.values()}) == 1

    def is_content(key: str, item: Any) -> bool:
        if _WRAPPER_KEYS.fullmatch(key):
            return _is_list_of(item, dict) or not (are_columns or is_record)
        # Under a lone key, a few strings may be the answers to it.
        is_only_list = len(document) == 1 and isinstance(item, list) and (len(item) > 3 or _is_list_of(item, list))
        return is_only_list or (_is_list_of(item, dict) and not is_record)

    return max((item for key, item in collections.items() if is_content(key, item)), key=len, default=None)


def record_rows(file: TextFile, records: Iterable[tuple[int, Any]], names: list[str], max_fields: int) -> Iterator[Row]:
    """A row for each record that is not empty. The fields of objects are appended to `names` as they turn up.

    A nested field is named "outer.inner", and the items of a list fill several columns of one name.
    """
    columns: dict[tuple[str, int], int] = {}  # by field and place in its list
    seen: Counter[str] = Counter()
    for index, name in enumerate(names):
        columns[name, seen[name]] = index
        seen[name] += 1
    expected: type | None = None
    for number, record in records:
        if record is None:
            continue
        kind = type(record) if isinstance(record, dict | list | tuple) else str
        expected = expected or kind
        if kind is not expected:
            shape = _SHAPE_NAMES.get(expected, "a single value")
            raise file.error(number, f"expected {shape} like the first row, not {excerpt(json.dumps(record))}")
        if kind is not dict:
            cells = [cell for _, cell in _flattened("", record)]
        else:
            cells = [""] * len(names)
            items_seen: dict[str, int] = {}
            for name, cell in _flattened("", record):
                place = items_seen.get(name, 0)
                items_seen[name] = place + 1
                index = columns.setdefault((name, place), len(names))
                if index < len(names):
                    cells[index] = cell
                elif len(names) < max_fields:
                    names.append(name)
                    cells.append(cell)
                else:
                    raise file.error(number, f"more than the limit of {max_fields:,} fields and list items")
        if any(cells):
            yield Row(number, cells)


def _flattened(name: str, value: Any) -> Iterator[tuple[str, str]]:
    if isinstance(value, dict):
        for key, item in value.items():
            yield from _flattened(f"{name}.{key}" if name else key, item)
    elif not isinstance(value, list | tuple):
        yield name, as_cell(value)
    elif not value:
        yield name, ""
    elif len(value) <= _LONGEST_NUMBER_LIST or not all(isinstance(item, int | float) for item in value):
        for item in value:
            yield from _flattened(name, item)
