"""The lenient comparison, for answers that come from a search engine and so have no reliable case or punctuation."""

import re
import unicodedata

_APOSTROPHES = re.compile("['’`´]")
_PUNCTUATION = re.compile(r"[^\w\s]|_")


def plain_words(text: str) -> str:
    """The words of `text` in lower case, one space apart. Apostrophes are dropped; other punctuation parts words."""
    text = _APOSTROPHES.sub("", unicodedata.normalize("NFC", text.lower()))
    return " ".join(_PUNCTUATION.sub(_space_unless_combining, text).split())


def _space_unless_combining(match: re.Match[str]) -> str:
    """`\\w` leaves out combining marks, such as the vowel signs of Indic scripts."""
    return match[0] if unicodedata.category(match[0]).startswith("M") else " "
