"""Cuts JSON or JSON Lines into fields: one for each string under the chosen keys.

The text is scanned and not parsed and written again, so that its spacing, numbers and escapes stay as they are.
"""

import json
import re
from collections.abc import Sequence
from functools import partial

from ghmm.errors import GhmmError
from ghmm.io.streams.bounded_json import parse_json
from ghmm.io.streams.lines import PAUSE, TextFile
from ghmm.io.tables.cells import excerpt
from ghmm.io.tables.column_names import column_key
from ghmm.io.tables.json_rows import holds_json, is_json_lines
from ghmm.io.writing.fields import Field, Fields, TextSpan, split_into_fields
from ghmm.limits import MAX_JSON_DEPTH

# A string, with the colon after it if it is a key; or a bracket.
_TOKEN = re.compile(r'(?P<string>"(?:[^"\\]++|\\.)*+"?)(?P<colon>\s*+:)?|[\[\]{}]')
_ESCAPED_SURROGATE = re.compile(r"\\u[dD][89a-fA-F]")
_NAMES_LISTED = 20  # in the message about a missing one
_NOT_CLOSED = "not valid JSON (a bracket is not closed)"


def json_fields(file: TextFile, names: Sequence[str]) -> Fields:
    """The strings that the records have under `names`, where "a.b" is the key "b" inside the key "a".

    A record is an outermost object, or an object in a list below the outermost one, as in {"data": [{...}]}.
    """
    scanner = _Scanner(file, names)
    has_value_on_each_line = is_json_lines(file.peek_lines())
    number, has_data = 0, False
    for line in file.lines():
        if line == PAUSE:
            yield None
            continue
        number += 1
        if not holds_json(line):
            yield Field(number, before=line)
            continue
        has_data = True
        spans = scanner.text_spans(number, line)
        if scanner.path and has_value_on_each_line:
            raise file.error(number, _NOT_CLOSED)
        yield from split_into_fields(number, line, spans)
    if scanner.path:
        raise file.error(number, _NOT_CLOSED)
    if has_data:
        scanner.require_all_found()


class _Scanner:
    """Follows the brackets and keys from line to line.

    `path` has an item for each open bracket, the outermost first: None for a list, and for an object its latest key.
    """

    def __init__(self, file: TextFile, names: Sequence[str]) -> None:
        self._file = file
        self._wanted = {_normalised(name): name for name in names}
        self._found: set[str] = set()
        self._first_names: dict[str, None] = {}  # an ordered set
        self.path: list[str | None] = []

    def text_spans(self, number: int, line: str) -> list[TextSpan]:
        """The wanted strings of the next line."""
        where = self._file.where(number)
        is_record = self._is_whole_record(line, where)
        spans = []
        for token in _TOKEN.finditer(line):
            string = token["string"]
            if not string:
                self._pass_bracket(token[0], number)
            elif token["colon"] and self.path:
                self.path[-1] = parse_json(string, where)
            elif is_record and None in self.path[:-1]:
                continue  # the objects in a record's own list are no records
            else:
                name = _field_name(self.path)
                if len(self._first_names) < _NAMES_LISTED:
                    self._first_names[name] = None
                if (key := _normalised(name)) in self._wanted:
                    self._found.add(key)
                    write = partial(_json_string, like=token[0])
                    spans.append(TextSpan(token.start(), token.end(), parse_json(string, where), write))
        return spans

    def require_all_found(self) -> None:
        """Raises a GhmmError if no string had one of the wanted names."""
        for key, name in self._wanted.items():
            if key not in self._found:
                listed = ", ".join(excerpt(seen) for seen in self._first_names if seen) or "no names"
                raise GhmmError(f"{self._file.name} has no text field {name!r}; its texts have {listed}")

    def _is_whole_record(self, line: str, where: str) -> bool:
        """Whether `line` is an outermost object that has a wanted key itself."""
        if self.path or not (line.lstrip().startswith("{") and line.rstrip().endswith("}")):
            return False
        return any(_normalised(key) in self._wanted for key in parse_json(line.rstrip("\r\n"), where))

    def _pass_bracket(self, bracket: str, number: int) -> None:
        if bracket == "[":
            self.path.append(None)
        elif bracket == "{":
            self.path.append("")
        elif self.path:
            self.path.pop()
        if len(self.path) > MAX_JSON_DEPTH:
            raise self._file.error(number, f"JSON is nested deeper than the limit of {MAX_JSON_DEPTH} levels")


def _normalised(name: str) -> str:
    return column_key(name) or name  # a name of signs alone has an empty key


def _field_name(path: Sequence[str | None]) -> str:
    """The keys since the last list of objects, joined by points. A string in a list has the name of that list."""
    keys: list[str] = []
    for key in reversed(path):
        if key is not None:
            keys.insert(0, key)
        elif keys:
            break
    if len(keys) == 2 and keys[1].isdigit():  # pandas' {column: {row number: cell}}
        return keys[0]
    return ".".join(keys)


def _json_string(text: str, *, like: str) -> str:
    """`text` in quotes. It is escaped to ASCII if `like` is, or has half a surrogate pair, which needs its escape."""
    return json.dumps(text, ensure_ascii=like.isascii() or _ESCAPED_SURROGATE.search(like) is not None)
