"""Feeds any number of texts, of any length, through an engine in batches of bounded size."""

import heapq
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, islice
from math import prod
from typing import TypeVar

from ghmm.engine import Engine
from ghmm.errors import GhmmError
from ghmm.limits import MAX_SUGGESTED
from ghmm.results import Suggestion
from ghmm.support.checks import checked_text

PIECE_LENGTH = 10_000
"""A longer text is decoded in pieces, cut at a line or sentence end where there is one."""

_BATCH_CHARACTERS = 30_000
_BATCH_TEXTS = 1_000
_LAST_BREAKS = [re.compile(f"(?s).*{end}") for end in ("[\n\r]", r"\w{4}[.!?]\s", r"\s")]
_NEXT_BREAK = re.compile(r"\s|(?=[<`])|\Z")
# Takes in every tag and code span that the tokenizer passes over whole.
_MARKUP = re.compile(r"</?[A-Za-z][^<>\n\r]{0,2500}+>|`[^`\n\r]{1,500}+`")
_LONGEST_MARKUP = 2504

_Result = TypeVar("_Result")


def batches(texts: Iterable[str]) -> Iterator[list[str]]:
    """`texts` in lists of bounded size. Texts read before a bad one are still given."""
    batch: list[str] = []
    size = 0
    try:
        for text in texts:
            batch.append(checked_text(text))
            size += len(text)
            if size >= _BATCH_CHARACTERS or len(batch) == _BATCH_TEXTS:
                yield batch
                batch, size = [], 0
    except GhmmError:
        if batch:
            yield batch
        raise
    if batch:
        yield batch


def pieces(text: str) -> list[str]:
    """`text` in pieces of about `PIECE_LENGTH` characters, none of which begins inside a token or inside markup."""
    found = []
    start = 0
    while len(text) - start > PIECE_LENGTH:
        end = _piece_end(text, start)
        found.append(text[start:end])
        start = end
    return [*found, text[start:]]


def _piece_end(text: str, start: int) -> int:
    breaks = (pattern.match(text, start, start + PIECE_LENGTH) for pattern in _LAST_BREAKS)
    cut = next(filter(None, breaks), None) or _NEXT_BREAK.search(text, start + PIECE_LENGTH)
    assert cut is not None
    markup = _MARKUP.finditer(text, start, cut.end() + _LONGEST_MARKUP)
    return next((span.end() for span in markup if span.start() < cut.end() < span.end()), cut.end())


def correct_batch(engine: Engine, min_confidence: float, texts: Sequence[str]) -> list[str]:
    """The correction of each text."""

    def correct(batch: Sequence[str]) -> list[str]:
        changes = engine.propose(engine.tokenize(batch))
        if len(changes):
            kept_scores, scores = engine.score(changes)
            chosen = engine.prune(changes, kept_scores, scores)
            if len(chosen):
                return engine.connect(changes, kept_scores, scores, chosen).corrections(min_confidence)
        return list(batch)

    return _by_piece(texts, correct, lambda _, corrections: "".join(corrections))


def suggest_batch(engine: Engine, k: int, texts: Sequence[str]) -> list[list[Suggestion]]:
    """The `k` best readings of each text."""
    longest = max(map(len, texts))
    if k * longest > MAX_SUGGESTED:
        raise GhmmError(f"k may be {MAX_SUGGESTED // longest} at most for a text of {longest:,} characters, not {k}")

    def suggest(batch: Sequence[str]) -> list[list[Suggestion]]:
        lattices = engine.lattices(batch)
        return [lattices.suggestions(text, k) for text in range(len(batch))]

    return _by_piece(texts, suggest, lambda parts, readings: _combine(parts, readings, k))


def _by_piece(
    texts: Sequence[str],
    decode: Callable[[Sequence[str]], list[_Result]],
    combine: Callable[[list[str], list[_Result]], _Result],
) -> list[_Result]:
    if max(map(len, texts)) <= PIECE_LENGTH:
        return decode(texts)
    cut = [pieces(text) for text in texts]
    results = (result for batch in batches(part for parts in cut for part in parts) for result in decode(batch))
    return [combine(parts, list(islice(results, len(parts)))) for parts in cut]


def _combine(parts: list[str], readings: list[list[Suggestion]], k: int) -> list[Suggestion]:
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
