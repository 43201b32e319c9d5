"""Makes the token of one word: its key, whether it may be edited, and the marks of its case and punctuation."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import regex

from ghmm.limits import MAX_TOKEN_LENGTH
from ghmm.text import hyphens
from ghmm.text.marks import Mark
from ghmm.text.rules import TextRules

LETTERS = r"\p{L}[\p{L}\p{M}]*+"
NUMBERED = regex.compile(r"\p{L}\p{Ll}++\d[\d,.–-]*+\p{Ll}*+|\d[\d,.–-]*+\p{L}\p{Ll}++")  # "from2001", "20men"
_IDENTIFIER = regex.compile(r"\p{Ll}\p{Lu}.*\p{Ll}\p{Lu}|\p{Lu}{2}s$")  # "getUserName", "URLs"
_CASE_CHANGE = regex.compile(r"(?<=[^\p{Lu}])\p{Lu}|(?<=\p{Lu}{2})[^\p{Lu}]")
_APOSTROPHE = regex.compile("['’]")
_CROWDING = frozenset(',;!?"')
_HYPHENS = frozenset(hyphens.HYPHENS)

# The values of `Token.inherits`.
INHERIT_ALL = ~0
INHERIT_APART = ~(Mark.JOINS_PREVIOUS | Mark.AFTER_HYPHEN)  # for a token that cannot be merged with the one before


class Token(NamedTuple):
    """A token of a chunk.

    Attributes:
        key: Its spelling in the lexicon.
        start, end: Offsets into the chunk.
        marks: The `Mark` bits that the chunk alone decides.
        inherits: A mask of the `Mark` bits that it may get from the text before the chunk.
    """

    key: str
    start: int
    end: int
    marks: int
    inherits: int


class WordReader:
    """Reads words under one model's rules. The arguments are those of `Tokenizer`.

    A word is `chunk[start:end]`, where a chunk is a run of characters between spaces. A protected word is never edited.

    Attributes:
        word: The pattern of a word that holds no digit or stray mark.
    """

    def __init__(self, alphabet: frozenset[str] | None, stem: Callable[[str], str] | None, rules: TextRules) -> None:
        self._alphabet, self._stem, self._rules = alphabet, stem, rules
        self._clitics = frozenset(rules.clitics)
        self.word = regex.compile(rf"{LETTERS}(?:['’{rules.inner_signs}]{LETTERS})*+")

    def tokens(self, chunk: str, start: int, end: int, *, is_protected: bool = False) -> Iterator[Token]:
        """The word `chunk[start:end]`, after any clitics that it begins with."""
        while self._clitics and (apostrophe := _APOSTROPHE.search(chunk, start, end)):
            clitic = self._rules.fold(chunk[start : apostrophe.end()])
            if clitic not in self._clitics:
                break
            yield Token(clitic, start, apostrophe.end(), Mark.WORD, INHERIT_APART)
            start = apostrophe.end()
        is_field_name = ":" in self._rules.separators and chunk[end : end + 1] == ":" and end + 1 < len(chunk)
        yield self.token(chunk, start, end, is_protected=is_protected or is_field_name)

    def token(self, chunk: str, start: int, end: int, *, is_protected: bool = False) -> Token:
        """The word's token. One that holds digits or stray marks must have been found to be a damaged word."""
        key, end = self._without_ending(chunk, start, end)
        word = chunk[start:end]
        marks = _case_marks(word.lstrip(self._rules.leading_marks)) | self._punctuation_marks(chunk, start, end)
        if not self.word.fullmatch(word):
            marks |= Mark.EDITABLE | Mark.MIXED
            if NUMBERED.fullmatch(word):
                marks |= Mark.NUMBERED
            return Token(key, start, end, marks, INHERIT_APART)
        marks |= Mark.WORD
        if not is_protected and not (marks & Mark.INNER_CAPITAL and self.is_identifier(word)):
            if self.is_editable(key):
                marks |= Mark.EDITABLE
            elif len(key) <= MAX_TOKEN_LENGTH:
                marks |= Mark.WORD_LIKE
        may_join_previous = start == 0 and marks & Mark.EDITABLE
        return Token(key, start, end, marks, INHERIT_ALL if may_join_previous else INHERIT_APART)

    def is_identifier(self, word: str) -> bool:
        """Whether a word is cased as names in programs are. Look-alike capitals ("IittIe", "waIIs") do not count."""
        lookalikes = self._rules.lookalikes
        return _IDENTIFIER.search("".join(one.lower() if one in lookalikes else one for one in word)) is not None

    def _without_ending(self, chunk: str, start: int, end: int) -> tuple[str, int]:
        """The key and the end of a word, less an ending such as "'s" that is left as typed."""
        key = self._rules.fold(chunk[start:end])
        stem, stem_end = key, end
        if self._rules.apostrophe_endings and (apostrophe := _APOSTROPHE.search(chunk, start + 1, end)):
            stem, stem_end = self._rules.fold(chunk[start : apostrophe.start()]), apostrophe.start()
        elif self._stem is not None and "'" in key:
            stem = self._stem(key)
            stem_end = end - (len(key) - len(stem))
        return (stem, stem_end) if stem == key or any(map(str.isalpha, stem)) else (key, end)

    def _punctuation_marks(self, chunk: str, start: int, end: int) -> int:
        before, after = chunk[max(start - 1, 0) : start], chunk[end : end + 1]
        marks = Mark.HYPHENATED if before in _HYPHENS or after in _HYPHENS else 0
        follows_letter = chunk[max(start - 2, 0)].isalpha()
        follows_clitic = self._clitics and follows_letter and before in ("'", "’")
        if before and before not in _HYPHENS and not follows_clitic:
            marks |= Mark.AFTER_PUNCTUATION
            if before in _CROWDING and follows_letter:
                marks |= Mark.CROWDED
        if after and after not in _HYPHENS:
            marks |= Mark.BEFORE_PUNCTUATION
        return marks

    def is_editable(self, key: str) -> bool:
        """Whether a key is short enough and spelled in the model's alphabet."""
        return len(key) <= MAX_TOKEN_LENGTH and (self._alphabet is None or self._alphabet.issuperset(key))


def _case_marks(word: str) -> int:
    if len(word) > 1 and word.isupper():
        return Mark.UPPER
    marks = Mark.CAPITAL if word[0].isupper() else 0
    if word[1:] != word[1:].lower() and (change := _CASE_CHANGE.search(word, 0, MAX_TOKEN_LENGTH)):
        marks |= Mark.INNER_CAPITAL | (Mark.HUMP * change.start())
    return marks
