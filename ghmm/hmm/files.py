"""JSON files of HMMs."""

import json
import os
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from ghmm.errors import GhmmError
from ghmm.io import atomic_write, parse_json, read_lines
from ghmm.limits import MAX_JSON_LENGTH

Model = TypeVar("Model")


def save(data: Mapping[str, Any], path: str | os.PathLike[str]) -> None:
    """Writes `data`, unless it could not be read back."""
    text = json.dumps(data, indent=1, ensure_ascii=False) + "\n"
    if len(text) > MAX_JSON_LENGTH:
        raise GhmmError(f"the model is too large for JSON: {len(text):,} characters, of {MAX_JSON_LENGTH:,} at most")
    with atomic_write(path) as file:
        file.write(text.encode("utf-8", "backslashreplace"))  # which is JSON's own escape for a lone surrogate


def load(build: Callable[[Any], Model], path: str | os.PathLike[str]) -> Model:
    """What `build` makes of the file's value. Errors name the file."""
    lines, length = [], 0
    for line in read_lines(path):
        lines.append(line)
        length += len(line) + 1
        if length > MAX_JSON_LENGTH + 1:
            break  # enough for parse_json to refuse it
    data = parse_json("\n".join(lines), os.fspath(path))
    try:
        return build(data)
    except GhmmError as error:
        raise GhmmError(f"{os.fspath(path)}: {error}") from None
