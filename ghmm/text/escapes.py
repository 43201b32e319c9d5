"""Reads the placeholders, escapes, entities and soft hyphens that plain text may hold."""

import html
import re
from collections.abc import Iterator

from ghmm.text.views import Span, View

OBJECT = "\ufffc"  # Unicode's object replacement character: something that stands where a word could, but is none

_AS_CODE = "0_0"  # how an object is shown to the tokenizer, which makes it a token that is never edited
_FIRST_CHARACTER_OF_SPECIAL = re.compile("[{<\\[&\\\\\u00ad\u2060\ufffc]")
_SPECIAL = re.compile(
    r"""(?P<placeholder>
          \{\{[^{}\n]{0,200}\}\} | \{%[^{}\n]{0,200}%\} | \{[#:][^{}\n]{0,200}\}
        | \{\ *[\w.]+\ *(?:[,:|][^{}\n]{0,80})?\}
        | (?<=[$#%])\{[^{}\n]{0,200}\} | <[%?][^<>\n]{0,200}[%?]> | <\w+(?:\ \w+){1,3}> | \[\[\ ?\w+\ ?\]\]
        | \[(?![A-Z][a-z]+\])\w+\] | \ufffc)
      | (?P<entity>&(?:[A-Za-z][A-Za-z0-9]{1,31}|\#[0-9]{1,7}|\#[xX][0-9A-Fa-f]{1,6});)
      | (?P<path>\\\\\w\S* | \b[A-Za-z]:\\\S*)
      | (?P<escape>(?:\\[nrt])++(?![a-z]) | \\["'] | \\u[0-9A-Fa-f]{4} | \\x[0-9A-Fa-f]{2})
      | (?P<invisible>[\u00ad\u2060])""",
    re.VERBOSE,
)
_INVISIBLE = ("\u00ad", "\u2060")
_SURROGATES = range(0xD800, 0xE000)


def unescaped(text: str) -> View | None:
    """`text` as it reads, or None if that is as it is written."""
    if not _FIRST_CHARACTER_OF_SPECIAL.search(text):
        return None
    spans = list(_spans(text))
    return View(text, spans) if len(spans) > 1 else None


def _spans(text: str) -> Iterator[Span]:
    done = 0
    for found in _SPECIAL.finditer(text):
        reading = _reading(found)
        ends_line = reading in _INVISIBLE and text[found.end() : found.end() + 1].isspace()
        if reading == found[0] and (found.lastgroup != "invisible" or ends_line):
            continue
        yield done, found.start()
        if reading not in _INVISIBLE or ends_line:  # at a line end, a soft hyphen shows
            yield found.start(), found.end(), reading
        done = found.end()
    yield done, len(text)


def _reading(found: re.Match[str]) -> str:
    written = found[0]
    if found.lastgroup == "placeholder":
        return _AS_CODE
    if found.lastgroup == "entity":
        character = html.unescape(written)
        return character if len(character) == 1 else _AS_CODE
    if found.lastgroup != "escape":
        return written
    if written[1] in "ux":
        code = int(written[2:], 16)
        return _AS_CODE if code in _SURROGATES else chr(code)
    if written[1] in "nrt":
        has_line_end = "n" in written or "r" in written
        return "\n" if has_line_end else "\t"
    return written[1]
