"""Tells damaged words from codes, paths and links, among strings that hold digits or signs."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import islice, product

import regex

from ghmm.text.rules import TextRules

IsKnown = Callable[[str], bool]

_MAX_STRAY_CHARACTERS = 3
_MAX_READINGS = 64
_NOT_LETTERS = regex.compile(r"[^\p{L}\p{M}']+")
# A number with a unit ("9am", "12pack"), a name with a version ("mp3", "windows10"), and a numeronym ("a11y").
_CODE = regex.compile(r"[1-9]\d*\p{L}{1,3}|\p{L}{1,2}\d+|.*\d\d|[1-9]\d.*|.[1-9]\d.")
_ADDRESS = regex.compile(
    r"""^www\. | \.(?:com|org|net|edu|gov|info|io|co|uk|de|fr|ru|eu|us|ly|me|txt|md|pdf|docx?|xlsx?|csv|tsv|json|xml
        |ya?ml|toml|ini|cfg|log|html?|css|js|ts|py|rb|rs|go|c|h|cpp|java|php|sh|exe|zip|gz|png|jpe?g|gif|svg|mp[34])$""",
    regex.VERBOSE,
)
_PATH_OR_URI = regex.compile(
    r"""^(?:src|lib|bin|usr|etc|var|tmp|opt|dev|pkg|docs|tests|dist|origin|api)/ | /.*/
      | ^(?:mailto|urn|tel|sms|data|file|doi|about|javascript): | :.*:""",
    regex.VERBOSE,
)
_GLUED = regex.compile(r"(?P<word>\p{L}{4,}+)\d(?:[\d.]++\p{L}{0,5})?|[1-9][\d.,/]*+-?(?P<word>\p{L}{4,}+)")


def is_address(key: str) -> bool:
    """Whether `key` begins or ends like a domain or a file name."""
    return _ADDRESS.search(key) is not None


def is_path_or_uri(key: str) -> bool:
    """Whether words with slashes or colons between them are a relative path or a URI, and so no alternatives."""
    return _PATH_OR_URI.search(key) is not None


def is_damaged_word(key: str, rules: TextRules) -> bool:
    """Whether `key`, which holds digits or stray marks, may be a misspelt word.

    It must be mostly letters. Two digits side by side are a number unless both look like letters.
    """
    runs = _NOT_LETTERS.findall(key)
    stray_count = sum(map(len, runs))
    letter_count = sum(map(str.isalpha, key))
    if stray_count > min(letter_count, _MAX_STRAY_CHARACTERS) or letter_count < 2:
        return False
    if any(len(run) > 2 or (len(run) == 2 and run.isdigit() and set(run) - rules.lookalikes.keys()) for run in runs):
        return False
    is_abbreviation = "." in key and max(map(len, key.split("."))) < 3  # "e.g", "Ph.D"
    return not (is_abbreviation or _CODE.fullmatch(key.partition("'")[0]) or is_address(key))


def glued_word(typed: str, rules: TextRules, is_known: IsKnown, alphabet: Iterable[str]) -> tuple[int, int] | None:
    """The span of the unknown word in a string like "iphoen15" or "3-peice".

    None if there is no such word, or if the digits may be letters of a known word, as in "hospita1" and "6ther".
    """
    found = _GLUED.fullmatch(typed)
    if found is None or is_known(rules.fold(found["word"])):
        return None
    digits = {digit: letters for digit, letters in rules.lookalikes.items() if digit.isdigit()}
    if found.start("word") == 1:
        digits = {typed[0]: "".join(sorted(alphabet))}
    return None if any(is_known(rules.fold(reading)) for reading in readings(typed, digits)) else found.span("word")


def readings(typed: str, lookalikes: Mapping[str, str]) -> Iterator[str]:
    """`typed` and then, up to a limit, the strings in which its look-alikes are read as the letters they resemble."""
    options = [character + lookalikes.get(character, "") for character in typed]
    return map("".join, islice(product(*options), _MAX_READINGS))
