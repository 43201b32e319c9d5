"""Finds the places at which the readings of a text disagree."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ghmm import Edit, Suggestion

_MAX_WORD_LENGTH = 24  # context is cut at so many characters a word, so that a long link costs little
_WORD_AFTER_SPACE = re.compile(r"[^\S\n]*\S+")


@dataclass(frozen=True)
class Place:
    """A stretch of the text that not all readings write alike.

    Attributes:
        typed: What was typed there.
        before, after: The best reading's text on either side.
        variants: What each reading writes there; the first is the best reading's.
        odds: For each distinct variant, the probability of its likeliest reading over that of the best reading.
    """

    typed: str
    before: str
    after: str
    variants: list[str]
    odds: dict[str, float]

    @property
    def looks_like_name(self) -> bool:
        """Whether it was typed with a capital that neither starts a sentence nor is one of a run."""
        previous = self.before.rstrip(" \t\"'“‘(")[-1:]
        return self.typed[:1].isupper() and not self.typed.isupper() and previous not in ("", *".!?\n")

    def window(self, variant: str, words_before: int, words_after: int) -> str:
        """`variant` among the nearest words of its line. A word takes its punctuation with it."""
        before = _first_words(self.before[-_MAX_WORD_LENGTH * words_before :][::-1], words_before)[::-1]
        return before + variant + _first_words(self.after[: _MAX_WORD_LENGTH * words_after], words_after)


def find_places(readings: Sequence[Suggestion]) -> list[Place]:
    """The places of one text, whose `readings` come best first."""
    best = readings[0]
    makers = Counter(edit for reading in readings for edit in reading.edits)
    disputed = [edit for edit, count in makers.items() if count < len(readings)]
    typed = _undone(best)
    places = []
    for start, end in _merged((edit.start, edit.end) for edit in disputed):
        variants = [_applied(typed, reading.edits, start, end) for reading in readings]
        odds: dict[str, float] = {}
        for variant, reading in zip(variants, readings, strict=True):
            odds.setdefault(variant, reading.probability / best.probability if best.probability else 1.0)
        before, after = _applied(typed, best.edits, 0, start), _applied(typed, best.edits, end, len(typed))
        places.append(Place(typed[start:end], before, after, variants, odds))
    return places


def _undone(reading: Suggestion) -> str:
    """The typed text, which the offsets of edits refer to."""
    text = reading.text
    for edit in reading.edits:
        text = text[: edit.start] + edit.typed + text[edit.start + len(edit.replacement) :]
    return text


def _applied(typed: str, edits: Iterable[Edit], start: int, end: int) -> str:
    """`typed[start:end]` with those of `edits` that lie inside it."""
    pieces = []
    for edit in edits:
        if start <= edit.start and edit.end <= end:
            pieces += [typed[start : edit.start], edit.replacement]
            start = edit.end
    return "".join([*pieces, typed[start:end]])


def _merged(spans: Iterable[tuple[int, int]]) -> list[tuple[int, int]]:
    """The spans in order, with those that overlap made one."""
    merged: list[tuple[int, int]] = []
    for start, end in sorted(spans):
        if merged and start < merged[-1][1]:
            merged[-1] = (merged[-1][0], max(merged[-1][1], end))
        else:
            merged.append((start, end))
    return merged


def _first_words(text: str, count: int) -> str:
    end = 0
    for _ in range(count):
        if word := _WORD_AFTER_SPACE.match(text, end):
            end = word.end()
    return text[:end]
