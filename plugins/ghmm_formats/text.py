"""Plain text."""

from collections.abc import Iterator

from ghmm_formats.spans import lines_of

_FULL_LINE = 50  # characters; a shorter line was ended by its writer, unless the next goes on in small letters


class Text:
    """All is prose. The lines of a hard-wrapped paragraph are read together, and those of a list apart."""

    endings = (".txt", ".text")

    def prose(self, text: str) -> Iterator[tuple[int, int]]:
        start = end = previous_length = 0
        for line_start, line_end in lines_of(text):
            line = text[line_start:line_end].strip()
            goes_on = previous_length >= _FULL_LINE or (previous_length > 0 and line[:1].islower())
            if not (line and goes_on):
                yield start, end
                start = line_start
            end, previous_length = line_end, len(line)
        yield start, end
