"""Words that a hyphen breaks over two lines."""

import re

from ghmm.text.rules import TextRules
from ghmm.text.shapes import IsKnown

HYPHENS = "-\u2010\u2011"
_SOFT_HYPHEN = "\u00ad"
_LETTER = r"[^\W\d_]"
_LETTER_OR_ACCENT = rf"(?:{_LETTER}|[\u0300-\u036f])"
_HYPHEN = f"[{HYPHENS}{_SOFT_HYPHEN}]"
_LONGEST_HALF = 60

LINE_END_AFTER_HYPHEN = re.compile(
    rf"(?<={_LETTER_OR_ACCENT}{_HYPHEN})[ \t]{{0,80}}+(?:\r\n?|\n)[ \t]{{0,80}}+(?={_LETTER})"
)
# Between two letters: the hyphen, the line end and the indentation.
LINE_BREAK = re.compile(_HYPHEN + LINE_END_AFTER_HYPHEN.pattern)

_FIRST_HALF = re.compile(rf"{_LETTER_OR_ACCENT}*$")
_SECOND_HALF = re.compile(rf"{_LETTER_OR_ACCENT}{{0,{_LONGEST_HALF}}}")


def halves(line_break: re.Match[str]) -> tuple[str, str]:
    """The letters before and after a match of `LINE_BREAK`."""
    text = line_break.string
    before = _FIRST_HALF.search(text[max(line_break.start() - _LONGEST_HALF, 0) : line_break.start()])
    after = _SECOND_HALF.match(text, line_break.end())
    assert before is not None and after is not None  # both may be empty
    return before[0], after[0]


def replacement_of(line_break: re.Match[str], rules: TextRules, is_known: IsKnown | None) -> str:
    """What a match of `LINE_BREAK` would be in unbroken text: nothing, or the hyphen of a compound.

    The hyphen stays before a capital ("Anglo-Saxon"), and between two known words that make no known word together.
    """
    hyphen, (before, after) = line_break[0][0], halves(line_break)
    first, second = rules.fold(before), rules.fold(after)
    if hyphen == _SOFT_HYPHEN or (is_known is not None and is_known(first + second)):
        return ""
    is_name = after[:1].isupper() and not before.isupper()
    return hyphen if is_name or (is_known is not None and is_known(first) and is_known(second)) else ""
