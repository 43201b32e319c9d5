"""reStructuredText, with Sphinx's directives and roles. docutils gives no offsets, so the blocks are found here."""

import re
from collections.abc import Iterator

from ghmm_formats.rst_tables import table_at
from ghmm_formats.spans import OBJECT, Line, Passage, lines_of, with_objects, without_templates

# Directives whose argument is prose, and those whose content is not. Any other's content is prose if it is listed.
_PROSE_ARGUMENT = frozenset(
    "admonition attention caution centered danger error hint important note rubric seealso sidebar tip todo topic "
    "warning table list-table".split()
)
_PROSE_CONTENT = _PROSE_ARGUMENT | frozenset(
    "attribute class classmethod cmdoption compound confval container data decorator deprecated describe envvar "
    "epigraph exception figure function glossary highlights hlist macro member method module object only option "
    "property pull-quote staticmethod tab tabs type var versionadded versionchanged versionremoved".split()
)
_DIRECTIVE = re.compile(r"\.\. +(?:[\w-]+:)?([\w-]+)::(?: +|$)")
_FOOTNOTE = re.compile(r"\.\. +\[[^\]\s]+\] +")
_EXPLICIT = re.compile(r"\.\.(?: |$)|__ ")
_OPTION = re.compile(r":([\w-]+):(?: +|$)")
_MARKER = re.compile(r"(?:[-*+•|]|\(?(?:\d+|#|[a-z])[.)]|:(?![^:`]*:`)[^:`]{1,80}:|--?\w[\w=<>, -]{0,60}?  )(?: +|$)")
_LONGEST_BULLET = 4  # characters, with the spaces after it; a longer marker is a field's name or an option
_RULE = re.compile(r"([!-/:-@\[-`{-~])\1+\s*$")  # one ASCII sign repeated, as under a title
_INLINE = re.compile(
    r"""(?P<literal>``(?:(?!``).){1,1000}``+)
      | (?::[\w.+:-]{1,40}:)?`(?P<link_text>[^`<]{1,300}?)\s+<[^`<>]{1,1000}>`(?:__?)?
      | (?P<named>(?::[\w.+:-]{1,40}:|_)?`[^`]{1,1000}`(?:__?|:[\w.+-]{1,40}:)? | \|\S[^|]{0,100}\|_{0,2}
                  | \[[\w\#*.-]{1,50}\]_ | (?<![\w.+-])[^\W_][\w.+-]{0,100}(?<=[^\W_])__?(?!\w))
      | (?<![\w*\\])(?P<stars>\*\*?)(?P<stressed>[^\s*][^*`]{0,500})(?<!\s)(?P=stars)(?![\w*])
      | (?P<escape>\\\ ?)""",
    re.VERBOSE | re.DOTALL,
)


class Rst:
    """Titles, paragraphs, lists, cells, captions and the content of admonitions and API entries are prose."""

    endings = (".rst", ".rest")

    def prose(self, text: str) -> Iterator[Passage]:
        parsed = without_templates(text)
        for lines in _Blocks(parsed).paragraphs():
            yield with_objects(text, parsed, _inline(parsed, lines))

    def fixed_width(self, text: str) -> list[tuple[int, int]]:
        """The tables, whose columns a longer or shorter word would break."""
        blocks = _Blocks(without_templates(text))
        for _ in blocks.paragraphs():  # the tables are noted on the way
            pass
        return blocks.tables


class _Blocks:
    """One pass over the lines of a document."""

    def __init__(self, text: str) -> None:
        self._text, self._lines = text, lines_of(text)
        self._contents = [text[start:end].strip() for start, end in self._lines]
        self._indents = [end - start - len(text[start:end].lstrip()) for start, end in self._lines]
        self._number = 0
        self.tables: list[tuple[int, int]] = []

    def paragraphs(self) -> Iterator[list[Line]]:
        """Each as the parts of its lines that are inline text."""
        while self._number < len(self._lines):
            content = self._contents[self._number]
            if table := table_at(self._text, self._lines, self._number):
                self.tables.append((self._lines[self._number][0], self._lines[table.end - 1][1]))
                self._number = table.end
                yield from table.cells
            elif not content or _RULE.match(content):
                self._number += 1
                if content == "::":
                    self._skip_literal(self._indents[self._number - 1])
            elif content.startswith(">>>"):
                self._skip_until_blank()
            else:
                yield from self._block()

    def _block(self) -> Iterator[list[Line]]:
        content, offset = self._contents[self._number], 0
        while (marker := _MARKER.match(content, offset)) and marker.end() > offset:
            offset = marker.end()
        indent = self._indents[self._number] + offset
        if footnote := _FOOTNOTE.match(content, offset):
            yield self._paragraph(footnote.end())
        elif directive := _DIRECTIVE.match(content, offset):
            yield from self._directive(directive, indent)
        elif _EXPLICIT.match(content, offset):  # a comment, target or substitution
            self._number += 1
            self._skip_indented(indent)
        else:
            yield self._paragraph(offset)

    def _directive(self, directive: re.Match[str], indent: int) -> Iterator[list[Line]]:
        name = directive[1].lower()
        if name in _PROSE_ARGUMENT and directive.end() < len(directive.string):
            yield self._paragraph(directive.end())
        else:
            self._number += 1
        # Further arguments and the options stand before the first blank line.
        while self._has_line_deeper_than(indent):
            option = _OPTION.match(self._contents[self._number])
            if option and option[1] in ("alt", "caption"):
                yield self._paragraph(option.end())
            elif not option and (name in _PROSE_ARGUMENT or name.startswith(("version", "deprecated"))):
                break
            else:
                self._number += 1
        if name not in _PROSE_CONTENT and not name.startswith("auto"):
            self._skip_indented(indent)

    def _paragraph(self, offset: int) -> list[Line]:
        """The lines from this one on, less its first `offset` characters after the indentation."""
        first = self._number
        lines = [(self._lines[first][0] + self._indents[first] + offset, self._lines[first][1])]
        self._number += 1
        while self._number < len(self._lines) and self._goes_on(first, has_marker=offset > 0):
            start, end = self._lines[self._number]
            lines.append((start + self._indents[self._number], end))
            self._number += 1
        last = self._number - 1
        if self._contents[last].endswith("::"):
            indent = self._indents[last]
            if last == first and offset <= _LONGEST_BULLET:
                indent += offset
            self._skip_literal(indent)
        return lines

    def _goes_on(self, first: int, *, has_marker: bool) -> bool:
        content, indent = self._contents[self._number], self._indents[self._number]
        opens_literal = self._contents[self._number - 1].endswith("::")
        if not content or opens_literal or _RULE.match(content) or _EXPLICIT.match(content):
            return False
        if has_marker:
            return indent > self._indents[first] and not _MARKER.match(content)
        return indent == self._indents[first]

    def _has_line_deeper_than(self, indent: int) -> bool:
        return (
            self._number < len(self._lines)
            and bool(self._contents[self._number])
            and self._indents[self._number] > indent
        )

    def _skip_indented(self, indent: int) -> None:
        while self._number < len(self._lines) and (
            not self._contents[self._number] or self._indents[self._number] > indent
        ):
            self._number += 1

    def _skip_until_blank(self) -> None:
        while self._number < len(self._lines) and self._contents[self._number]:
            self._number += 1

    def _skip_literal(self, indent: int) -> None:
        """A literal block is indented or, failing that, has the same sign before each line."""
        first = self._number
        self._skip_indented(indent)
        is_empty = not any(self._contents[first : self._number])
        if is_empty and self._number < len(self._lines) and self._contents[self._number][0] in ">$%#|":
            self._skip_until_blank()


def _inline(text: str, lines: list[Line]) -> Passage:
    """The prose of a paragraph's lines."""
    joined = "\n".join(text[start:end] for start, end in lines)
    places = [place for start, end in lines for place in range(start, end + 1)]
    passage: Passage = []

    def add_verbatim(start: int, end: int) -> None:
        for part in re.finditer(r"[^\n]+|\n", joined[start:end]):
            span = places[start + part.start()], places[start + part.end() - 1] + 1
            passage.append((*span, " ") if part[0] == "\n" else span)

    done = 0
    for found in _INLINE.finditer(joined):
        add_verbatim(done, found.start())
        if found["link_text"]:
            add_verbatim(*found.span("link_text"))
        elif found["stressed"]:
            add_verbatim(*found.span("stressed"))
        elif not found["escape"]:
            passage.append((places[found.start()], places[found.end() - 1] + 1, OBJECT))
        done = found.end()
    add_verbatim(done, len(joined))
    return passage
