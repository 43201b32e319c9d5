"""What the formats share: spans, lines, and the parts of a document that belong to another language."""

import re
from collections.abc import Iterable
from itertools import groupby

Span = tuple[int, int] | tuple[int, int, str]  # (start, end), with what it reads as if that is not what is written
Passage = list[Span]
Line = tuple[int, int]  # (start, end), without the line end

OBJECT = "\ufffc"  # the reading of code or maths inside a sentence
WORD_BREAK = "\t"  # the reading of markup that keeps two words apart, such as a footnote's sign

_LINE = re.compile(r"([^\r\n]*)(?:\r\n?|\n|\Z)")
_FRONT_MATTER = re.compile(r"\ufeff?(---|\+\+\+)[ \t]*\r?\n(?![ \t]*\r?\n).*?^(?:\1|\.\.\.)[ \t]*\r?$", re.S | re.M)
_TEMPLATE_TAG = re.compile(r"\{%(?:(?!\{%).){0,1000}?%\}|\{\{(?:(?!\{\{).){0,1000}?\}\}", re.S)
_CODE_TAG = re.compile(r"\{%-?\s*(end)?(?:highlight|comment|codeblock)\b|\{\{[<%]\s*(/)?(?:highlight|code)\b")
_NOT_LINE_END = re.compile(r"[^\r\n]")


def lines_of(text: str) -> list[Line]:
    """The (start, end) of each line, without its line end."""
    return [line.span(1) for line in _LINE.finditer(text)]


def without_templates(text: str) -> str:
    """`text`, at its own length, with front matter blanked and each tag of Jinja, Liquid or Hugo filled with objects.

    A parser of the result takes none of their signs for markup.
    """
    front_matter = _FRONT_MATTER.match(text)
    blanked = [front_matter.span()] if front_matter else []
    filled = []
    code_start = None
    for tag in _TEMPLATE_TAG.finditer(text, front_matter.end() if front_matter else 0):
        if code_tag := _CODE_TAG.match(tag[0]):
            closes = any(code_tag.groups())  # "end" or "/"
            if not closes and code_start is None:
                code_start = tag.start()
            elif closes and code_start is not None:
                blanked.append((code_start, tag.end()))
                code_start = None
        if "```" not in tag[0] and "\n\n" not in tag[0].replace("\r", ""):
            filled.append(tag.span())
    if text.startswith("\ufeff"):  # it would hide the first line's marker
        text = "\n" + text[1:]
    return covered(covered(text, filled, OBJECT), blanked, " ")


def covered(text: str, spans: Iterable[tuple[int, int]], filler: str) -> str:
    """`text` with `filler` in the place of each character of `spans`, which are in order, but for line ends."""
    pieces = []
    done = 0
    for start, end in spans:
        pieces += [text[done:start], _NOT_LINE_END.sub(filler, text[start:end])]
        done = end
    return "".join([*pieces, text[done:]])


def with_objects(text: str, parsed: str, passage: Passage) -> Passage:
    """A passage that was found in `parsed`, a covered copy of `text`. Each covered run reads as one object."""
    spans: Passage = []
    for span in passage:
        start, end = span[:2]
        if len(span) == 3 or text[start:end] == parsed[start:end]:
            spans.append(span)
            continue
        for is_covered, run in groupby(range(start, end), lambda place: text[place] != parsed[place]):
            places = list(run)
            spans.append((places[0], places[-1] + 1, OBJECT) if is_covered else (places[0], places[-1] + 1))
    return spans
