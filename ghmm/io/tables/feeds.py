"""RSS and Atom, such as a Google Merchant feed, as records: one for each item, with a field for each element."""

import html
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any
from xml.etree.ElementTree import Element, tostring
from xml.parsers import expat

from ghmm.errors import GhmmError
from ghmm.io.streams.encodings import find_bom, find_utf16
from ghmm.io.streams.lines import TextFile
from ghmm.io.streams.xml_records import xml_records

# The root element, after any declaration, comments and DOCTYPE.
_FEED_START = re.compile(
    r"(?:[\s\ufeff]++|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^\[>]*+(?:\[.*?\]\s*+)?>)*+<(?:rss|(?:\w++:)?feed|rdf:RDF)[\s>]",
    re.DOTALL,
)
_START_LENGTH = 2**16  # characters in which the root element is looked for
_PROSE_TAGS = ("title", "description", "summary", "content")  # elements inside these are markup, not fields


def is_feed(lines: Sequence[str]) -> bool:
    """Whether a file that begins with `lines` is RSS or Atom."""
    return _FEED_START.match("".join(lines)[:_START_LENGTH]) is not None


def begins_as_feed(file: TextFile) -> bool:
    """`is_feed` by the first bytes of a file, which is left unread. Those of a pipe may be too few."""
    head = file.content.head[:_START_LENGTH]
    encoding = find_bom(head)[1] or find_utf16(head) or "utf-8"
    return is_feed([head.decode(encoding, "replace")])


def feed_records(file: TextFile, lines: Iterable[str], *, is_whole: bool) -> Iterator[tuple[int, Any]]:
    """Stream each item's line and fields. A field has no prefix, as in a feed's CSV: `g:brand` is "brand"."""
    chunks = (line.encode("utf-8", "replace") for line in _without_leading_space(iter(lines)))
    try:
        for item in xml_records(chunks, ("item", "entry"), file.name, encoding="utf-8", is_whole=is_whole):
            yield item.line, _fields(item.element)
    except expat.ExpatError as error:
        cause = f"{expat.ErrorString(error.code)} at character {error.offset + 1}"
        raise GhmmError(f"{file.where(error.lineno)}: not valid XML ({cause})") from None


def _without_leading_space(lines: Iterator[str]) -> Iterator[str]:
    """XML allows none before its declaration, but templates often leave some. It is moved, to keep lines' numbers."""
    for blank_lines, line in enumerate(lines):
        if line.strip():
            yield line.lstrip().replace(">", ">" + "\n" * blank_lines, 1)
            break
    yield from lines


def _fields(element: Element) -> dict[str, list[Any]]:
    fields: dict[str, list[Any]] = defaultdict(list)
    for child in element:
        text = child.text or ""
        if len(child) == 0:  # it holds no elements
            fields[child.tag].append(text.strip() or child.get("href", ""))
        elif text.strip() or child.tag in _PROSE_TAGS:
            markup = "".join(tostring(inner, encoding="unicode") for inner in child)
            fields[child.tag].append((html.escape(text, quote=False) + markup).strip())
        else:
            fields[child.tag].append(_fields(child))
    return dict(fields)
