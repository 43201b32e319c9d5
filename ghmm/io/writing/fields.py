"""A text file as a row of `Field`s, so that its texts can be replaced while every other character stays.

To correct the column "query" of the CSV lines `id,query,n` and `7,"teh cat",3`, they are cut into

    Field(line=1, before='id,query,n\\n')
    Field(line=2, before='7,', written='"teh cat"', after=',3\\n', text='teh cat', write=<puts a text in quotes>)

Joining `before + written + after` of all the fields gives the file again. `line_fields`, `cell_fields` and
`json_fields` each cut up one kind of file, and `rewrite` corrects the texts and joins the fields.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

# A cell that a spreadsheet takes for a formula, under any of the usual delimiters.
_FORMULA = re.compile(r'(?:^|[\t,;])[ "]*+[=+@-]')


class Field(NamedTuple):
    """A piece of a file that holds one text to correct, or none.

    Attributes:
        line: The number of its first line, from 1, for messages.
        before, after: What stands around the text, and is copied as it is.
        written: The text as the file has it, with its quotes and escapes.
        text: The text as it reads. None if the piece has nothing to correct.
        write: Gives what to put in place of `written` for another text.
    """

    line: int
    before: str = ""
    written: str = ""
    after: str = ""
    text: str | None = None
    write: Callable[[str], str] = str

    @property
    def unchanged(self) -> str:
        """The piece as the file has it."""
        return self.before + self.written + self.after

    def rewritten(self, corrected: str) -> str:
        """The piece with `corrected` in it, unless a spreadsheet would then find a new formula there."""
        if self.text is None or corrected == self.text or _count_formulas(corrected) > _count_formulas(self.text):
            return self.unchanged
        return self.before + self.write(corrected) + self.after


# The fields of a file, in order. None stands where reading on may block, as in a pipe that is waiting for its writer.
Fields = Iterator[Field | None]


class TextSpan(NamedTuple):
    """Where in a row of a file a text is written. `text` and `write` are those of its `Field`."""

    start: int
    end: int
    text: str
    write: Callable[[str], str]


def split_into_fields(line: int, row: str, spans: Sequence[TextSpan]) -> Iterator[Field]:
    """A field for each of `spans`, which are in order. Together they cover all of `row`."""
    if not spans:
        yield Field(line, before=row)
    previous_end = 0
    for span in spans:
        before, written = row[previous_end : span.start], row[span.start : span.end]
        after = row[span.end :] if span is spans[-1] else ""
        yield Field(line, before, written, after, span.text, span.write)
        previous_end = span.end


def _count_formulas(text: str) -> int:
    return len(_FORMULA.findall(text.lstrip()))
