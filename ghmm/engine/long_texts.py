"""Cuts a long text into pieces that are decoded apart, and joins their readings."""

import heapq
import re
from dataclasses import replace
from itertools import accumulate
from math import prod

from ghmm.results import Suggestion

PIECE_LENGTH = 10_000  # characters; a longer text is cut, at a line or sentence end where there is one
RESCORED_PIECE_LENGTH = 600  # the k best readings of more would leave most of its doubtful places untried

_UNHYPHENATED_LINE_END = r"(?<![-\u2010\u2011\u00ad])(?<![-\u2010\u2011\u00ad][ \r])[\n\r]"
_LAST_BREAKS = [re.compile(f"(?s).*{end}") for end in (_UNHYPHENATED_LINE_END, r"\w{4}[.!?]\s", r"\s")]
_NEXT_BREAK = re.compile(r"\s|(?=[<`])|\Z")
# Takes in every tag, code span and placeholder that the tokenizer passes over whole.
_MARKUP = re.compile(r"</?[A-Za-z][^<>\n\r]{0,2500}+>|`[^`\n\r]{1,500}+`|\{[^{}\n]{1,210}+\}")
_LONGEST_MARKUP = 2504


def pieces(text: str, length: int = PIECE_LENGTH) -> list[str]:
    """`text` in pieces of about `length` characters, none of which begins inside a token or inside markup."""
    found = []
    start = 0
    while len(text) - start > length:
        end = _piece_end(text, start, length)
        found.append(text[start:end])
        start = end
    return [*found, text[start:]]


def _piece_end(text: str, start: int, length: int) -> int:
    breaks = (pattern.match(text, start, start + length) for pattern in _LAST_BREAKS)
    cut = next(filter(None, breaks), None) or _NEXT_BREAK.search(text, start + length)
    assert cut is not None
    markup = _MARKUP.finditer(text, start, cut.end() + _LONGEST_MARKUP)
    return next((span.end() for span in markup if span.start() < cut.end() < span.end()), cut.end())


def combine_readings(parts: list[str], readings: list[list[Suggestion]], k: int) -> list[Suggestion]:
    """The `k` best ways to take one reading of each piece."""
    best: list[tuple[float, tuple[tuple[int, int], ...]]] = [(0.0, ())]  # regret, (piece, rank) where the rank is not 0
    for piece, options in enumerate(readings):
        worse = (
            (regret + options[0].score - option.score, (*departures, (piece, rank)))
            for rank, option in enumerate(options[1:], 1)
            for regret, departures in best[: k // rank]
        )
        best = heapq.nsmallest(k, [*best, *worse])
    offsets = list(accumulate(map(len, parts[:-1]), initial=0))
    shifted: dict[tuple[int, int], Suggestion] = {}

    def reading(piece: int, rank: int) -> Suggestion:
        if (piece, rank) not in shifted:
            shifted[piece, rank] = _shift(readings[piece][rank], offsets[piece])
        return shifted[piece, rank]

    choices = ([reading(piece, dict(ranks).get(piece, 0)) for piece in range(len(parts))] for _, ranks in best)
    distinct: dict[str, Suggestion] = {}
    for whole in map(_join, choices):
        distinct.setdefault(whole.text, whole)  # a word split off one piece may also be split off the next
    return list(distinct.values())


def _shift(reading: Suggestion, offset: int) -> Suggestion:
    edits = tuple(replace(edit, start=edit.start + offset, end=edit.end + offset) for edit in reading.edits)
    return replace(
        reading, edits=edits, unknown=tuple((start + offset, end + offset) for start, end in reading.unknown)
    )


def _join(readings: list[Suggestion]) -> Suggestion:
    return Suggestion(
        "".join(reading.text for reading in readings),
        sum(reading.score for reading in readings),
        prod(reading.probability for reading in readings),
        tuple(edit for reading in readings for edit in reading.edits),
        tuple(span for reading in readings for span in reading.unknown),
    )
