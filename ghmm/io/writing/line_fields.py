"""Cuts a plain text file into fields: one for each line."""

from collections.abc import Callable

from ghmm.io.streams.lines import PAUSE, TextFile
from ghmm.io.writing.fields import Field, Fields

_MAX_JOINED_LINES = 100
_WAIT_FOR_NEXT_LINE = 1.0  # seconds
_ANY_WORD = "a"  # stands for a next line that has not been read yet

# Says whether a line, with its line end, runs on into the next, as where a hyphen breaks a word.
RunsOn = Callable[[str, str], bool]


def line_fields(file: TextFile, runs_on: RunsOn | None) -> Fields:
    """A field for each line, or for each run of lines that `runs_on` ties together."""
    number = 0
    held: list[str] = []  # lines of which the last may run on

    def take_held() -> Field:
        lines, first_number = "".join(held), number - len(held) + 1
        held.clear()
        text = lines.rstrip("\r\n")
        return Field(first_number, written=text, after=lines[len(text) :], text=text)

    for line in file.lines():
        if line == PAUSE:
            if held and file.content.has_input(timeout=_WAIT_FOR_NEXT_LINE):
                continue
            if held:  # a filter must answer in the end, even if the other half of a word never comes
                yield take_held()
            yield None
            continue
        if held and runs_on and not runs_on(held[-1], line):
            yield take_held()
        number += 1
        held.append(line)
        may_run_on = runs_on is not None and runs_on(line, _ANY_WORD)
        if not may_run_on or len(held) == _MAX_JOINED_LINES:
            yield take_held()
    if held:
        yield take_held()
