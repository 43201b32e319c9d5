"""A text as it reads, with a map back to how it is written."""

from array import array
from collections.abc import Iterable
from difflib import SequenceMatcher

# (start, end) of characters that read as they are written, or (start, end, what they read as).
Span = tuple[int, int] | tuple[int, int, str]


class View:
    """Spans of a source, put together. What lies between them is hidden.

    Attributes:
        text: What the spans read as.
        starts, ends: For each character of `text`, where the source writes it.
    """

    def __init__(self, source: str, spans: Iterable[Span]) -> None:
        self._source = source
        self.starts, self.ends = array("i"), array("i")
        readings = []
        for span in spans:
            if len(span) == 3:
                start, end, reading = span
                self.starts.extend([start] * len(reading))
                self.ends.extend([end] * len(reading))
            else:
                start, end = span
                reading = source[start:end]
                self.starts.extend(range(start, end))
                self.ends.extend(range(start + 1, end + 1))
            readings.append(reading)
        self.text = "".join(readings)

    def source_span(self, start: int, end: int) -> tuple[int, int]:
        """Where the source writes `text[start:end]`."""
        if start == end:
            place = self.ends[start - 1] if start else 0
            return place, place
        return self.starts[start], self.ends[end - 1]

    def rewritten(self, start: int, end: int, replacement: str) -> str | None:
        """What must stand at `source_span(start, end)` for `text[start:end]` to read as `replacement`.

        All that is hidden stays, and so does the writing of each unchanged character. None if the change would disturb
        the markup: drop a line break, put a space beside a tag, or leave a tag empty.
        """
        source_start, source_end = self.source_span(start, end)
        if self._source[source_start:source_end] == self.text[start:end]:
            return replacement
        parts = [""]  # of the result; hidden text stands at the odd indices
        for place, new in enumerate(_by_character(self.text[start:end], replacement), start):
            old, written = self.text[place], self._source[self.starts[place] : self.ends[place]]
            if place > start and self.starts[place] < self.ends[place - 1]:  # one span reads as several characters
                if new != old or not parts[-1].endswith(written):
                    return None
                continue
            if place > start and self.starts[place] > self.ends[place - 1]:
                parts += [self._source[self.ends[place - 1] : self.starts[place]], ""]
            if old.isspace() and written != old and old not in new:
                return None
            parts[-1] += new.replace(old, written, 1)
        if len(parts) > 1 and any(not part or part != part.strip(" ") for part in parts[::2]):
            return None
        return "".join(parts)


def _by_character(old: str, new: str) -> list[str]:
    """What each character of `old` becomes in `new`. An added one goes with the character before it."""
    results = [""] * len(old)
    leading = ""
    for _, start, end, new_start, new_end in SequenceMatcher(None, old, new, autojunk=False).get_opcodes():
        shared = min(end - start, new_end - new_start)
        results[start : start + shared] = new[new_start : new_start + shared]
        if start + shared > 0:
            results[start + shared - 1] += new[new_start + shared : new_end]
        else:
            leading = new[new_start:new_end]
    results[0] = leading + results[0]
    return results
