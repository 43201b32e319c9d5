"""Labelled pairs in the one shape that evaluation and tuning work on."""

import os
import re
import reprlib
import warnings
from collections.abc import Container, Iterable, Mapping, Sequence, Set

from ghmm.errors import GhmmError
from ghmm.support.frames import frame_columns, is_frame, is_missing, is_series

Pairs = Iterable[tuple[str, str | Iterable[str]]]
_SHAPE = "(typed, intended) or (typed, [acceptable, ...])"
_WORD = re.compile(r"[^\W\d_]+(?:'[^\W\d_]+)*")
_COMPARED_PAIRS = 2000


def as_pairs(pairs: Pairs) -> list[tuple[str, tuple[str, ...]]]:
    """Each (typed, intended) or (typed, [acceptable, ...]) as (typed, distinct answers in their order).

    A mapping, or a series with typed texts as its index, leads from typed to intended. A data frame has the typed texts
    in its first column and answers in the others.
    """
    given: object = pairs.items() if isinstance(pairs, Mapping) else pairs
    if is_frame(given):
        given = _frame_pairs(frame_columns(given))
    elif is_series(given) and all(isinstance(label, str) for label in given.index):  # type: ignore[attr-defined]
        given = given.items()  # type: ignore[attr-defined]
    if isinstance(given, str | bytes | os.PathLike) or not isinstance(given, Iterable):
        raise GhmmError(f"pairs must be a list of {_SHAPE}, not {reprlib.repr(given)}; ghmm.io.read_pairs reads a file")
    checked = [_as_pair(number, pair) for number, pair in enumerate(given, 1)]
    if not checked:
        raise GhmmError("there are no pairs")
    return checked


def _frame_pairs(columns: Sequence[Iterable[object]]) -> Iterable[tuple[object, object]]:
    if len(columns) < 2:
        raise GhmmError(f"pairs need a column of typed texts and one of answers, but the table has {len(columns)}")
    rows = zip(*columns, strict=True)
    if len(columns) == 2:
        return rows
    return ((typed, [answer for answer in answers if not is_missing(answer)]) for typed, *answers in rows)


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


def warn_if_swapped(pairs: Sequence[tuple[str, Sequence[str]]], known_words: Container[str]) -> None:
    """Warn if the intended side of `pairs` looks the more misspelled. `known_words` are in lower case.

    Each pair votes for the side that has more unknown words. The intended side must win more than two votes to one,
    since a correction to a name that the model lacks is no sign of a swap.
    """
    changed = [(typed, answers[0]) for typed, answers in pairs if typed not in answers]
    swapped, in_order = [], 0

    def count_unknown(text: str) -> int:
        return sum(word not in known_words for word in _WORD.findall(text.lower()))

    step = len(changed) // _COMPARED_PAIRS + 1
    for typed, intended in changed[::step]:
        typed_unknown, intended_unknown = count_unknown(typed), count_unknown(intended)
        if typed_unknown > intended_unknown:
            in_order += 1
        elif intended_unknown > typed_unknown:
            swapped.append((typed, intended))
    are_many = len(swapped) >= min(len(changed), _COMPARED_PAIRS // 2) / 4
    if are_many and len(swapped) > 2 * in_order:
        typed, intended = map(reprlib.repr, swapped[0])
        warnings.warn(
            f"the columns look swapped: the answers hold more unknown words than the typed texts, as in {typed} -> "
            f"{intended}. Put the typed text first, or give --typed-column and --intended-column",
            stacklevel=3,
        )
