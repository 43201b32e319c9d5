"""Streaming the records of untrusted XML. Nothing outside a record is kept, and no entity is declared or fetched."""

import html
from collections.abc import Container, Iterable, Iterator
from typing import NamedTuple, NoReturn
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from ghmm.errors import GhmmError
from ghmm.limits import MAX_TEXT_LENGTH, MAX_XML_DEPTH, MAX_XML_RECORD_ELEMENTS, MAX_XML_TAG_SIZE


class XmlRecord(NamedTuple):
    """An element with all that it holds, the tag of its parent, and its first line. Tags have no namespace prefix."""

    element: Element
    parent: str
    line: int


def xml_records(
    chunks: Iterable[bytes], tags: Container[str], name: str, *, encoding: str | None = None, is_whole: bool = True
) -> Iterator[XmlRecord]:
    """The outermost elements that have one of `tags`. Malformed XML raises `expat.ExpatError`.

    `name` is the file's, for messages. `encoding` overrides the declared one. Unless `is_whole`, `chunks` are only the
    start of the document.
    """
    reader = _RecordReader(tags, name, encoding)
    for chunk in chunks:
        yield from reader.feed(chunk)
    yield from reader.feed(b"", is_last=is_whole)


class _RecordReader:
    def __init__(self, tags: Container[str], name: str, encoding: str | None) -> None:
        self._tags, self._name = tags, name
        self._open_tags = [""]
        self._finished: list[XmlRecord] = []
        self._bytes_fed = 0
        # Of the record that is being read:
        self._builder: TreeBuilder | None = None
        self._depth = self._line = self._elements = self._characters = 0

        self._parser = parser = expat.ParserCreate(encoding)
        parser.buffer_text = True
        parser.UseForeignDTD(True)  # an undeclared entity is then passed to a handler, and is no error
        parser.SkippedEntityHandler = self._html_entity
        parser.StartDoctypeDeclHandler = self._doctype
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._text

    def feed(self, chunk: bytes, *, is_last: bool = False) -> list[XmlRecord]:
        self._parser.Parse(chunk, is_last)
        self._bytes_fed += len(chunk)
        # expat reads an unfinished tag again for every chunk, which takes quadratic time.
        if self._bytes_fed - self._parser.CurrentByteIndex > MAX_XML_TAG_SIZE:
            self._refuse(f"has an XML tag longer than the limit of {MAX_XML_TAG_SIZE:,} bytes")
        finished, self._finished = self._finished, []
        return finished

    def _start(self, prefixed_tag: str, attributes: dict[str, str]) -> None:
        tag = prefixed_tag.rpartition(":")[2]
        if len(self._open_tags) > MAX_XML_DEPTH:
            self._refuse(f"has XML nested deeper than the limit of {MAX_XML_DEPTH} levels")
        if self._builder is None and tag in self._tags:
            self._builder, self._depth, self._line = TreeBuilder(), len(self._open_tags), self._parser.CurrentLineNumber
            self._elements = self._characters = 0
        self._open_tags.append(tag)
        if self._builder is not None:
            self._builder.start(tag, attributes)
            self._elements += 1
            if self._elements > MAX_XML_RECORD_ELEMENTS:
                record = self._open_tags[self._depth]
                self._refuse(f"has more than the limit of {MAX_XML_RECORD_ELEMENTS:,} XML elements in one <{record}>")

    def _end(self, _: str) -> None:
        tag = self._open_tags.pop()
        if self._builder is not None:
            element = self._builder.end(tag)
            if len(self._open_tags) == self._depth:
                self._finished.append(XmlRecord(element, self._open_tags[-1], self._line))
                self._builder = None

    def _text(self, text: str) -> None:
        if self._builder is not None:
            self._builder.data(text)
            self._characters += len(text)
            if self._characters > MAX_TEXT_LENGTH:
                record = self._open_tags[self._depth]
                self._refuse(f"has more than the limit of {MAX_TEXT_LENGTH:,} characters in one <{record}>")

    def _html_entity(self, name: str, _: bool) -> None:
        self._text(html.unescape(f"&{name};"))

    def _doctype(self, name: str, system_id: str | None, public_id: str | None, has_declarations: bool) -> None:
        if has_declarations:
            self._refuse("declares XML entities or defaults, which can expand without limit; remove its DOCTYPE")

    def _refuse(self, cause: str) -> NoReturn:
        raise GhmmError(f"{self._name} {cause}")
