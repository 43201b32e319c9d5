"""Parsing untrusted JSON, within limits on its length and depth."""

import json
import re
from typing import Any

from ghmm.errors import GhmmError
from ghmm.limits import MAX_JSON_DEPTH, MAX_JSON_LENGTH

_STRING_OR_BRACKET = re.compile(r'"(?:[^"\\]++|\\.)*+"?|(?P<opening>[\[{])|(?P<closing>[\]}])', re.DOTALL)


def parse_json(data: str | bytes, where: str = "JSON") -> Any:
    """The value of `data`, or a `GhmmError` that begins with `where` if it is malformed, too long or too deep."""
    if len(data) > MAX_JSON_LENGTH:
        raise GhmmError(f"{where}: JSON is longer than the limit of {MAX_JSON_LENGTH:,} characters")
    try:
        text = data if isinstance(data, str) else data.decode("utf-8-sig", "surrogatepass")
        if _too_deep(text):
            raise GhmmError(f"{where}: JSON is nested deeper than the limit of {MAX_JSON_DEPTH} levels")
        return json.loads(text)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}" if error.lineno > 1 else f"character {error.colno}"
        raise GhmmError(f"{where}: not valid JSON ({error.msg.removesuffix(' at')} at {place})") from None
    except ValueError as error:  # undecodable bytes, or a number of thousands of digits
        raise GhmmError(f"{where}: not valid JSON ({str(error).partition(':')[0]})") from None


def _too_deep(text: str) -> bool:
    if text.count("[") + text.count("{") <= MAX_JSON_DEPTH:
        return False
    depth = 0
    for match in _STRING_OR_BRACKET.finditer(text):
        if match["opening"]:
            depth += 1
        elif match["closing"]:
            depth -= 1
        if not 0 <= depth <= MAX_JSON_DEPTH:
            break
    return depth > MAX_JSON_DEPTH
