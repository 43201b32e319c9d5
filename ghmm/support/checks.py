"""Checks of arguments. Each raises a GhmmError that names the fault."""

from collections.abc import Iterable
from numbers import Integral, Real
from typing import Any

from ghmm.errors import GhmmError
from ghmm.limits import MAX_TEXT_LENGTH


def require(condition: object, fault: str) -> None:
    """Raises a GhmmError that says `fault` unless `condition` holds."""
    if not condition:
        raise GhmmError(fault)


def checked_text(text: object, limit: int = MAX_TEXT_LENGTH) -> str:
    """`text`, if it is a string within the limit."""
    if not isinstance(text, str):
        raise GhmmError(f"a text must be a str, not {type(text).__name__}")
    if len(text) > limit:
        raise GhmmError(f"a text of {len(text):,} characters is over the limit of {limit:,}; cut it into parts")
    return text


def checked_iterable(items: Iterable[Any], name: str) -> Iterable[Any]:
    """`items`, unless it is a lone string, which would be read letter by letter, or no iterable at all."""
    if isinstance(items, str | bytes) or not isinstance(items, Iterable):
        raise GhmmError(f"{name} must be a list or another iterable, not a single {type(items).__name__}")
    return items


def checked_count(value: int, name: str, *, maximum: int) -> int:
    """`value`, if it is a whole number from 1 to `maximum`."""
    if not isinstance(value, Integral) or not 1 <= value <= maximum:
        raise GhmmError(f"{name} must be a whole number from 1 to {maximum}, not {value!r}")
    return int(value)


def checked_probability(value: float, name: str) -> float:
    """`value`, if it is a number from 0 to 1."""
    if not isinstance(value, float | Real) or not 0 <= value <= 1:
        raise GhmmError(f"{name} must be a number from 0 to 1, not {value!r}")
    return float(value)
