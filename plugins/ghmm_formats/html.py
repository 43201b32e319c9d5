"""HTML, through the standard library's parser."""

import re
from collections.abc import Iterator
from html.parser import HTMLParser

from ghmm_formats.spans import OBJECT, WORD_BREAK, Passage, with_objects, without_templates

# Elements whose content is no prose.
_CODE = frozenset("code kbd listing math pre samp script style svg template textarea tt var xmp".split())
# Elements that a sentence runs on through.
_INLINE = frozenset(
    "a abbr b bdi bdo big cite code data del dfn em font i img ins kbd mark math q s samp small span strike strong sub "
    "sup svg time tt u var wbr".split()
)
_VOID = frozenset("area base br col embed hr img input link meta source track wbr".split())
_TEXT_ATTRIBUTE = re.compile(r"""\s([^\s=]++)\s*+=\s*+(?:"([^"]*+)"|'([^']*+)')""")
_TEXT_ATTRIBUTES = frozenset(["alt", "title", "aria-label"])


class Html:
    """Text is prose, and so are `alt` and `title`. Code, scripts, comments and all under `translate="no"` are not."""

    endings = (".html", ".htm", ".xhtml")

    def prose(self, text: str) -> Iterator[Passage]:
        parsed = without_templates(text)
        for passage in HtmlReader().passages(parsed, 0, len(parsed)):
            yield with_objects(text, parsed, passage)


class Elements:
    """Follows the tags of a document, to know whether text stands inside an element that holds no prose."""

    def __init__(self) -> None:
        self._outermost = ""  # the tag of the element that holds no prose
        self._depth = 0  # how many elements with that tag are open

    @property
    def in_code(self) -> bool:
        return self._depth > 0

    def enter(self, tag: str, attributes: dict[str, str | None]) -> None:
        if tag in _VOID:
            return
        is_exempt = attributes.get("translate") == "no" or attributes.get("spellcheck") == "false"
        if self.in_code:
            if tag == self._outermost:
                self._depth += 1
        elif tag in _CODE or is_exempt:
            self._outermost, self._depth = tag, 1

    def leave(self, tag: str) -> None:
        if self.in_code and tag == self._outermost:
            self._depth -= 1


class HtmlReader(HTMLParser):
    """Reads the HTML parts of one document, in order."""

    def __init__(self) -> None:
        super().__init__()
        self.elements = Elements()
        self.was_inline = True  # whether a sentence runs on through the part that was read last

    def passages(self, text: str, start: int, end: int) -> list[Passage]:
        """Those of `text[start:end]`. What follows a tag or comment that never closes is no prose."""
        self._part, self._start = text[start:end], start
        self._line_starts = [0, *(line_end.end() for line_end in re.finditer("\n", self._part))]
        self._passages: list[Passage] = [[]]
        self._attributes: list[Passage] = []
        self.reset()
        self.feed(self._part + "<")  # the sign ends the last text; `close` would take quadratic time on open tags
        self.was_inline = len(self._passages) == 1
        return [passage for passage in (*self._passages, *self._attributes) if passage]

    def _place(self) -> int:
        line, column = self.getpos()
        return self._line_starts[line - 1] + column

    def handle_data(self, data: str) -> None:
        if not self.elements.in_code:
            start = self._place()
            end = self._part.find("<", start)  # `data` has its entities decoded, so its length is of no use
            if end == start:  # a "<" that opens no tag
                end += 1
            elif end < 0:
                end = len(self._part)
            self._passages[-1].append((self._start + start, self._start + end))

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        was_in_code, start = self.elements.in_code, self._start + self._place()
        self.elements.enter(tag, dict(attrs))
        if was_in_code:
            return
        if tag not in _INLINE:
            self._passages.append([])
        elif self.elements.in_code or tag == "img":
            self._passages[-1].append((start, start + 1, OBJECT))
        elif tag in ("sub", "sup"):  # a footnote's sign or an index is no part of the word before it
            self._passages[-1].append((start, start + 1, WORD_BREAK))
        for found in _TEXT_ATTRIBUTE.finditer(self.get_starttag_text() or ""):
            if found[1].lower() in _TEXT_ATTRIBUTES and not self.elements.in_code:
                value_start, value_end = found.span(2 if found[2] is not None else 3)
                self._attributes.append([(start + value_start, start + value_end)])

    def handle_endtag(self, tag: str) -> None:
        self.elements.leave(tag)
        if tag not in _INLINE and not self.elements.in_code:
            self._passages.append([])

    def parse_marked_section(self, i: int, report: bool = True) -> int:
        """The base class raises on one that it does not know."""
        closing = "]]>" if self.rawdata.startswith("<![CDATA[", i) else ">"
        end = self.rawdata.find(closing, i)
        return end if end < 0 else end + len(closing)
