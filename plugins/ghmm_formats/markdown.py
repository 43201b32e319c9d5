"""Markdown: CommonMark with tables, as markdown-it-py parses it, and the usual extensions for maths and footnotes."""

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from ghmm_formats.html import HtmlReader
from ghmm_formats.spans import OBJECT, Passage, covered, lines_of, with_objects, without_templates

if TYPE_CHECKING:
    from markdown_it.token import Token

# Lines that open an indented block of prose in MkDocs, and the label that opens a footnote.
_ADMONITION = re.compile(r"""^([ \t]*)(?:!!!|\?\?\?\+?|===) +["\w][^\r\n]*""", re.M)
_FOOTNOTE = re.compile(r"^\[\^[^\]\s]+\]:(?= )", re.M)
_DIRECTIVE = re.compile(
    r"^[ \t]*:::+[^\r\n]*|^(?:import .* from |import ['\"]|export (?:const|default) )[^\r\n]*", re.M
)
_MATHS_BLOCK = re.compile(r"^[ \t]*\$\$[^$]{0,5000}\$\$", re.M)
_DEEPEST = 20  # levels of lists, quotations or brackets


class Markdown:
    """Headings, paragraphs, cells and the texts of links and images are prose."""

    endings = (".md", ".markdown", ".mdown", ".mkd", ".mdx")

    def prose(self, text: str) -> Iterator[Passage]:
        from markdown_it import MarkdownIt

        from ghmm_formats.markdown_inline import InlineReader

        parsed = _as_commonmark(without_templates(text))
        parser = MarkdownIt("commonmark", {"maxNesting": _DEEPEST}).enable("table").disable("inline")
        definitions: dict[str, Any] = {}
        tokens = parser.parse(parsed, definitions)
        lines, html = lines_of(parsed), HtmlReader()
        inline = InlineReader(definitions, html, deepest=_DEEPEST)
        done = 0
        for token in tokens:
            passages = []
            if token.map and token.type == "html_block":
                passages = html.passages(parsed, lines[token.map[0]][0], lines[token.map[1] - 1][1])
            elif token.map and token.type == "inline" and (places := _places(parsed, token, lines, done)):
                passages = [inline.passage(token.content, places)]
                done = places[-1] + 1
            for passage in passages:
                yield with_objects(text, parsed, passage)


def _as_commonmark(text: str) -> str:
    """`text`, at its own length, with directives and maths blanked, and admonitions and footnotes as list items."""
    for pattern in (_DIRECTIVE, _MATHS_BLOCK):
        text = covered(text, [found.span() for found in pattern.finditer(text)], " ")
    text = _ADMONITION.sub(lambda line: f"{line[1]}-   ".ljust(len(line[0]), OBJECT), text)
    text = _FOOTNOTE.sub(lambda label: "-   ".ljust(len(label[0]), OBJECT), text)
    return text.replace("\0", "\ufffd")


def _places(text: str, token: "Token", lines: list[tuple[int, int]], done: int) -> list[int]:
    """The offset in `text` of each character of an inline token's content, -1 for indentation; or none at all.

    The parser gives only its lines, less their markers and indentation and the backslash of a cell's `\\|`.
    Cells share a line, so the search begins at `done`, the end of the token before.
    """
    assert token.map is not None
    places: list[int] = []
    for content, (start, end) in zip(token.content.split("\n"), lines[token.map[0] : token.map[1]], strict=False):
        done = max(done, start)
        stripped = content.lstrip()  # a tab may have become spaces
        places += [-1] * (len(content) - len(stripped))
        for part in filter(None, re.split(r"(\|)", stripped)):
            found = text.find(part, done, end)
            if found < 0:
                return []
            done = found + len(part)
            places += range(found, done)
        places.append(end)
    return places[:-1] if len(places) == len(token.content) + 1 else []
