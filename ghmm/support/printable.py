"""Makes any text safe for a terminal, a picture or an XML file."""

import unicodedata
from collections.abc import Container

_JOINERS = "\u200c\u200d"  # part of the spelling in Persian, Indic scripts and emoji


def printable(text: str, also: Container[str] = ()) -> str:
    """`text` with control characters, lone surrogates and the characters in `also` written as Python escapes."""

    def shows(char: str) -> bool:
        return char not in also and (char.isprintable() or char in _JOINERS or unicodedata.category(char) == "Zs")

    return "".join(char if shows(char) else char.encode("unicode_escape").decode() for char in text)


def shortened(text: str, length: int) -> str:
    """`text`, cut with an ellipsis if it is longer than `length`."""
    return text if len(text) <= length else text[: length - 1] + "…"
