"""Asks a format's plugin for the prose of a document, and maps edits of that prose back."""

import re
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from numbers import Integral
from typing import Any

from ghmm.components.registry import Entry, PluginError, Registry
from ghmm.results import Edit
from ghmm.support.lazy import lazy
from ghmm.text.views import Span, View

PLAIN_TEXT = "text"  # the name of the format that has no markup

# White space that reads as one space. A line end after a hyphen stays, since a word may go on over it.
_WRAP = re.compile(r"(?<![-\u2010\u00ad\s])[ \t]*+(?:\r\n?|\n)\s*+|^[ \t]*+(?:\r\n?|\n)\s*+")


class Format:
    """A format's plugin. docs/documents.md describes what it must have."""

    def __init__(self, entry: Entry) -> None:
        self.entry, self.component = entry, entry.create({})
        self.endings: Sequence[str] = getattr(self.component, "endings", ())
        if isinstance(self.endings, str) or not all(isinstance(ending, str) for ending in self.endings):
            raise PluginError(f"{entry} must have `endings` that are a list of strings, such as ['.md']")
        if not callable(getattr(self.component, "prose", None)):
            raise PluginError(f"{entry} has no method `prose`")


def formats_by_ending(registry: Registry) -> dict[str, Format]:
    """Where two formats claim an ending, one that was passed by hand wins over an installed one."""
    formats = [Format(entry) for entry in registry.entries if entry.kind == "format"]
    return {ending.lower(): one for one in formats for ending in one.endings}


class Document:
    """A text with its passages: the runs of prose that are each read as one text."""

    def __init__(self, text: str, its_format: Format) -> None:
        self.text, self._format = text, its_format
        entry = its_format.entry
        found = entry.call(lambda: [_checked(passage, len(text)) for passage in its_format.component.prose(text)])
        bounds = sorted(span[:2] for passage in found for span in passage if len(span) == 2)
        if any(next_start < end for (_, end), (next_start, _) in pairwise(bounds)):
            raise PluginError(f"{entry} gave spans that overlap")
        views = (View(text, _unwrapped(text, passage)) for passage in found)
        self.passages = [view for view in views if any(map(str.isalpha, view.text))]

    def source_edit(self, passage: View, edit: Edit) -> Edit | None:
        """An edit of a passage as one of the document, or None if it would disturb the markup."""
        start, end = passage.source_span(edit.start, edit.end)
        replacement = passage.rewritten(edit.start, edit.end, edit.replacement)
        if replacement is None or (len(replacement) != end - start and self._has_fixed_width(start)):
            return None
        return replace(edit, start=start, end=end, typed=self.text[start:end], replacement=replacement)

    def _has_fixed_width(self, place: int) -> bool:
        before = bisect_right(self._fixed_spans, place, key=lambda span: span[0])
        return before > 0 and place < self._fixed_spans[before - 1][1]

    @lazy
    def _fixed_spans(self) -> list[Span]:
        find = getattr(self._format.component, "fixed_width", lambda _: ())
        spans: list[Span] = self._format.entry.call(lambda: _checked(sorted(find(self.text)), len(self.text)))
        return spans


def _checked(passage: Any, length: int) -> list[Span]:
    """The spans of a passage, which may be a lone span. Empty ones are left out."""
    spans = list(passage)
    if spans and isinstance(spans[0], Integral):
        spans = [spans]
    checked: list[Span] = []
    done = 0
    for start, end, *reading in spans:
        if not done <= start <= end <= length or (reading and not isinstance(reading[0], str)):
            raise ValueError(f"the span {(start, end, *reading)!r:.80} is malformed, out of order or outside the text")
        if start < end:
            checked.append((int(start), int(end), reading[0]) if reading else (int(start), int(end)))
        done = end
    return checked


def _unwrapped(text: str, spans: Iterable[Span]) -> Iterator[Span]:
    """`spans`, cut so that each line end, with the white space around it, reads as one space."""
    for span in spans:
        if len(span) == 3:  # it has a reading of its own
            yield span
            continue
        start, end = span
        done = start
        for wrap in _WRAP.finditer(text[start:end]):
            yield done, start + wrap.start()
            done = start + wrap.end()
            yield start + wrap.start(), done, " "
        yield done, end
