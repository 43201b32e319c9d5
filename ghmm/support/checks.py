"""Checks of arguments. Each raises a GhmmError that names the fault."""

import reprlib
from collections.abc import Iterable, Iterator, Mapping
from numbers import Integral, Real
from typing import Any, NamedTuple

from ghmm.errors import GhmmError
from ghmm.limits import MAX_COUNT, MAX_TEXT_LENGTH
from ghmm.support.frames import as_counts, frame_columns, is_frame


class CountedText(NamedTuple):
    """A text and how many times it occurred."""

    text: str
    count: float  # type: ignore[assignment]  # hides tuple.count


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
    """`items`, or the only column of a data frame, which would otherwise give the names of its columns.

    A lone string is refused, since it would be read letter by letter.
    """
    if is_frame(items):
        columns = frame_columns(items)
        require(len(columns) == 1, f"{name} must be one column, but the table has {len(columns)}; choose one")
        return columns[0]
    if isinstance(items, str | bytes) or not isinstance(items, Iterable):
        raise GhmmError(f"{name} must be a list or another iterable, not a single {type(items).__name__}")
    return items


def checked_texts(texts: Iterable[Any], name: str) -> Iterable[Any]:
    """`checked_iterable` for texts. Reading one that is no str, such as None or NaN, is an error that names its row.

    A mapping from texts to counts stays one, and the result of pandas' `value_counts()` becomes one. A `CountedText`
    passes as it is.
    """
    counts = texts if isinstance(texts, Mapping) else as_counts(texts)
    return _each_a_text(checked_iterable(texts, name), name) if counts is None else counts


def _each_a_text(texts: Iterable[Any], name: str) -> Iterator[Any]:
    for index, text in enumerate(texts):
        if not isinstance(text, str | CountedText):
            raise GhmmError(
                f"row {index} of {name}, counting from 0, is {reprlib.repr(text)}: "
                f"a text must be a str, not {type(text).__name__}"
            )
        yield text


def counted_texts(texts: Iterable[Any], name: str) -> Iterator[CountedText]:
    """Whatever `checked_texts` takes, as (text, count). A text without a count has 1."""
    checked = checked_texts(texts, name)
    if isinstance(checked, Mapping):
        checked = map(CountedText._make, checked.items())
    return (CountedText(item, 1) if isinstance(item, str) else _checked_counted(item, name) for item in checked)


def _checked_counted(item: CountedText, name: str) -> CountedText:
    text, count = item
    if not isinstance(text, str):
        raise GhmmError(f"{name} holds {reprlib.repr(text)}: a text must be a str, not {type(text).__name__}")
    if not isinstance(count, int | float | Real) or not 0 <= count <= MAX_COUNT:
        raise GhmmError(f"the count of {reprlib.repr(text)} must be a number, 0 or more, not {reprlib.repr(count)}")
    return item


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
