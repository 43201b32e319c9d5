"""Labelled pairs in the one shape that evaluation and tuning work on."""

import os
import reprlib
from collections.abc import Iterable, Mapping, Set

from ghmm.errors import GhmmError

Pairs = Iterable[tuple[str, str | Iterable[str]]]
_SHAPE = "(typed, intended) or (typed, [acceptable, ...])"


def as_pairs(pairs: Pairs) -> list[tuple[str, tuple[str, ...]]]:
    """Each (typed, intended) or (typed, [acceptable, ...]) as (typed, distinct answers in their order)."""
    given: object = pairs.items() if isinstance(pairs, Mapping) else pairs
    if isinstance(given, str | bytes | os.PathLike) or not isinstance(given, Iterable):
        raise GhmmError(f"pairs must be a list of {_SHAPE}, not {reprlib.repr(given)}; ghmm.io.read_pairs reads a file")
    checked = [_as_pair(number, pair) for number, pair in enumerate(given, 1)]
    if not checked:
        raise GhmmError("there are no pairs")
    return checked


def _as_pair(number: int, pair: object) -> tuple[str, tuple[str, ...]]:
    parts = tuple(pair) if isinstance(pair, Iterable) and not isinstance(pair, str | bytes | Mapping | Set) else ()
    if len(parts) != 2:
        raise GhmmError(f"pair {number} must be {_SHAPE}, not {reprlib.repr(pair)}")
    typed, intended = parts
    answers = list(intended) if isinstance(intended, Iterable) and not isinstance(intended, str | bytes) else [intended]
    for text in (typed, *answers):
        if not isinstance(text, str):
            raise GhmmError(f"pair {number} holds {reprlib.repr(text)}, which is not a str")
    if not answers:
        raise GhmmError(f"pair {number} has no acceptable answer; a text that is right is its own answer")
    if isinstance(intended, Set):  # a set's order differs between processes
        answers.sort()
    return str(typed), tuple(dict.fromkeys(map(str, answers)))
