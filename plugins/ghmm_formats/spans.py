"""What the formats share: spans, lines, and the parts of a document that belong to another language."""

import re
from collections.abc import Iterable, Iterator

Span = tuple[int, int] | tuple[int, int, str]  # (start, end), with what it reads as if that is not what is written
Passage = list[Span]

OBJECT = "\ufffc"  # the reading of code or maths inside a sentence

_LINE = re.compile(r"([^\r\n]*)(?:\r\n?|\n|\Z)")
_FRONT_MATTER = re.compile(r"\ufeff?(---|\+\+\+)[ \t]*\r?\n(?![ \t]*\r?\n).*?^(?:\1|\.\.\.)[ \t]*\r?$", re.S | re.M)
_TEMPLATE_TAG = re.compile(r"\{%(?:(?!\{%).){0,1000}?%\}|\{\{(?:(?!\{\{).){0,1000}?\}\}", re.S)
_CODE_TAG = re.compile(r"\{%-?\s*(end)?(?:highlight|comment|codeblock)\b|\{\{[<%]\s*(/)?(?:highlight|code)\b")
_NOT_LINE_END = re.compile(r"[^\r\n]")


def lines_of(text: str) -> list[tuple[int, int]]:
    """The (start, end) of each line, without its line end."""
    return [line.span(1) for line in _LINE.finditer(text)]


def without_templates(text: str) -> str:
    """`text`, at its own length, with front matter blanked and each tag of Jinja, Liquid or Hugo filled with objects.

    A parser of the result takes none of their signs for markup.
    """
    blanked = [found.span() for found in [_FRONT_MATTER.match(text)] if found]
    filled = []
    code_start = None
    for tag in _TEMPLATE_TAG.finditer(text, blanked[0][1] if blanked else 0):
        code_tag = _CODE_TAG.match(tag[0])
        if code_tag and not code_tag.lastindex and code_start is None:
            code_start = tag.start()
        elif code_tag and code_tag.lastindex and code_start is not None:
            blanked.append((code_start, tag.end()))
            code_start = None
        if "```" not in tag[0] and "\n\n" not in tag[0].replace("\r", ""):
            filled.append(tag.span())
    return covered(covered(text, filled, OBJECT), blanked, " ")


def covered(text: str, spans: Iterable[tuple[int, int]], filler: str) -> str:
    """`text` with `filler` in the place of each character of `spans`, which are in order, but for line ends."""
    pieces = []
    done = 0
    for start, end in spans:
        pieces += [text[done:start], _NOT_LINE_END.sub(filler, text[start:end])]
        done = end
    return "".join([*pieces, text[done:]])


def with_objects(text: str, passage: Passage) -> Iterator[Span]:
    """`passage`, in which each run of objects that `without_templates` put into `text` reads as one."""
    for span in passage:
        done, end = span[:2]
        if len(span) == 3 or text.find(OBJECT, done, end) < 0:
            yield span
            continue
        for run in re.finditer(f"{OBJECT}+", text[done:end]):
            yield done, span[0] + run.start()
            done = span[0] + run.end()
            yield span[0] + run.start(), done, OBJECT
        yield done, end
