"""Cuts texts into tokens with offsets."""

import re
import string
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ghmm.limits import MAX_TOKEN_LENGTH
from ghmm.text import hyphens
from ghmm.text.boundary import BOUNDARY_WORD
from ghmm.text.chunks import ChunkReader
from ghmm.text.marks import Mark
from ghmm.text.rules import NO_RULES, TextRules

_LINE_ENDS = "\n\r\v\f\x1c\x1d\x1e\x85\u2028\u2029"
_CHUNK = r"[^\s<`]++"
# Group 1 is a chunk and group 2 a line end. Markup and code spans are matched whole, spaces and all, so that nothing
# inside them is a token. A plain space matches nothing.
_NO_CHUNK = (
    rf"([{_LINE_ENDS}])"
    rf"|</?[A-Za-z][\w:-]*(?: [^<>={_LINE_ENDS}]{{0,200}}=[^<>{_LINE_ENDS}]{{0,2000}})? ?/?>"
    rf"|`[^`{_LINE_ENDS}]{{1,500}}`"
    r"|[^\S ]|[<`]"
)
_PIECE = re.compile(f"({_CHUNK})|{_NO_CHUNK}")
_PIECE_OVER_LINES = re.compile(f"({_CHUNK}(?:{hyphens.LINE_END_AFTER_HYPHEN}{_CHUNK})*+)|{_NO_CHUNK}")
_NUMBER_BEFORE = re.compile(r"(?:\d[\d.,/]*-?)?$")
_NUMBER_AFTER = re.compile(r"(?:\d(?:[\d.]*[^\W_]+)?)?")
_PLAIN = Mark.EDITABLE | Mark.WORD
_NOT_JOINED = ~(Mark.JOINS_PREVIOUS | Mark.AFTER_HYPHEN)
_CACHED_CHUNKS = 50_000
_LONGEST_CACHED_CHUNK = 100


@dataclass(slots=True)
class Tokens:
    """The tokens of a batch of texts, in one row. A boundary token closes each sentence, line and text.

    Attributes:
        texts: The texts as typed.
        keys: Each token as the lexicon spells it: lower case, composed accents, straight apostrophes.
        starts, ends: Each token's offsets into its own text.
        marks: Each token's `Mark` bits; shape (tokens,).
        text_offsets: Text `i` has the tokens from `text_offsets[i]` up to `text_offsets[i + 1]`; shape (texts + 1,).
        rules: The rules that the texts were cut by.
    """

    texts: Sequence[str]
    keys: list[str]
    starts: list[int]
    ends: list[int]
    marks: NDArray[np.int32]
    text_offsets: NDArray[np.int32]
    rules: TextRules = NO_RULES

    def text_of(self, token: int) -> str:
        """The text that holds the token with this index."""
        return self.texts[int(self.text_offsets.searchsorted(token, "right")) - 1]

    def typed(self, token: int) -> str:
        """The token with this index as it was typed, in its own case."""
        return self.text_of(token)[self.starts[token] : self.ends[token]]

    def glued_numbers(self) -> dict[int, tuple[str, str]]:
        """By token, what is glued to the front and the end of a word but is in no token: ("", "15") of "iphoen15"."""
        glued = {}
        for token in np.flatnonzero(~self.marks & (Mark.WORD | Mark.NUMBERED) == 0).tolist():
            text, start = self.text_of(token), self.starts[token]
            before = _NUMBER_BEFORE.search(text[max(start - MAX_TOKEN_LENGTH, 0) : start])
            after = _NUMBER_AFTER.match(text, self.ends[token])
            assert before is not None and after is not None  # both may be empty
            glued[token] = before[0], self.rules.fold(after[0])
        return glued


class Tokenizer:
    """Finds the words of a language.

    Args:
        alphabet: Only words spelled wholly in these letters may be edited. None allows any.
        stem: Gives the part of a word with an apostrophe that is looked up and corrected, so that a possessive ending
            can be left as typed.
        rules: The model's text rules.
        is_known: Whether the lexicon knows a key. Without it, a word glued to a number is a code, and a hyphen at a
            line end is taken to break one word unless a capital follows.
    """

    def __init__(
        self,
        alphabet: str | None = None,
        stem: Callable[[str], str] | None = None,
        rules: TextRules | None = None,
        is_known: Callable[[str], bool] | None = None,
    ) -> None:
        self.rules = rules or NO_RULES
        self._is_known = is_known
        letters = None if alphabet is None else frozenset(alphabet)
        self._read = ChunkReader(letters, stem, self.rules, is_known)
        self._read_cached = lru_cache(_CACHED_CHUNKS)(self._read.__call__)
        self._pieces = (_PIECE_OVER_LINES if self.rules.line_end_hyphens else _PIECE).finditer
        small = "".join(letter for letter in string.ascii_lowercase if letters is None or letter in letters)
        word = f"[{small}]{{1,{MAX_TOKEN_LENGTH}}}+" if small else "(?!)"
        self._is_plain = re.compile(f"{word}(?: {word})*+").fullmatch

    def join_hyphens(self, text: str) -> str:
        """`text` without the line breaks inside words. A compound such as "well-known" keeps its hyphen."""
        return hyphens.LINE_BREAK.sub(lambda found: hyphens.replacement_of(found, self.rules, self._is_known), text)

    def __call__(self, texts: Sequence[str]) -> Tokens:
        keys: list[str] = []
        starts: list[int] = []
        ends: list[int] = []
        marks: list[int] = []
        text_offsets = [0]
        for text in texts:
            (_add_plain_text if self._is_plain(text) else self._add_text)(text, keys, starts, ends, marks)
            text_offsets.append(len(keys))
        arrays = np.array(marks, np.int32), np.array(text_offsets, np.int32)
        return Tokens(texts, keys, starts, ends, *arrays, self.rules)

    def sentences(self, text: str) -> Iterator[list[tuple[str, int]]]:
        """The (key, `Mark` bits) of each token, a sentence at a time, without the boundaries."""
        tokens = self([text])
        sentence: list[tuple[str, int]] = []
        for key, mark in zip(tokens.keys, tokens.marks.tolist(), strict=True):
            if not mark & Mark.BOUNDARY:
                sentence.append((key, mark))
            elif sentence:
                yield sentence
                sentence = []

    def _add_text(self, text: str, keys: list[str], starts: list[int], ends: list[int], marks: list[int]) -> None:
        def close_sentence(offset: int) -> None:
            keys.append(BOUNDARY_WORD)
            starts.append(offset)
            ends.append(offset)
            marks.append(Mark.BOUNDARY)

        line_start, line_first_token = 0, len(keys)
        pending = Mark.OPENS  # what the next token inherits from the text before it
        for match in self._pieces(text):
            offset = match.start()
            piece = match[1]
            if piece is None:
                if match[2] is not None:
                    _mark_cased(text[line_start:offset], marks, line_first_token)
                    if not pending & Mark.OPENS:
                        close_sentence(offset)
                    line_start, line_first_token, pending = offset, len(keys), Mark.OPENS
                pending = pending & _NOT_JOINED | Mark.AFTER_PUNCTUATION * (match[2] is None)
                continue
            words, passes_on = (self._read_cached if len(piece) <= _LONGEST_CACHED_CHUNK else self._read)(piece)
            for key, start, end, mark, inherits in words:
                keys.append(key)
                starts.append(offset + start)
                ends.append(offset + end)
                marks.append(mark | pending & inherits)
                pending = 0
            if pending & Mark.OPENS:
                continue
            pending = passes_on
            if pending & Mark.AFTER_HYPHEN:
                pending = _after_hyphen(pending, text, match.end())
            if pending & Mark.OPENS:
                close_sentence(match.end())
        _mark_cased(text[line_start:], marks, line_first_token)
        if not pending & Mark.OPENS or len(keys) == line_first_token:
            close_sentence(len(text))


def _add_plain_text(text: str, keys: list[str], starts: list[int], ends: list[int], marks: list[int]) -> None:
    """A short cut for what most queries are: small letters with single spaces between."""
    end, mark = -1, _PLAIN | Mark.OPENS
    for word in text.split(" "):
        keys.append(word)
        starts.append(end + 1)
        end += len(word) + 1
        ends.append(end)
        marks.append(mark)
        mark = _PLAIN | Mark.JOINS_PREVIOUS
    keys.append(BOUNDARY_WORD)
    starts.append(end)
    ends.append(end)
    marks.append(Mark.BOUNDARY)


def _after_hyphen(pending: int, text: str, end: int) -> int:
    """Whether the sign before `end` may break a word depends on what follows: a small letter, or more capitals."""
    following = text[end : end + 3]
    goes_on = following[:1] == " " and (
        following[1:2].islower() or (following[1:].isupper() and not pending & Mark.OPENS)
    )
    return pending & ~Mark.OPENS | Mark.AFTER_PUNCTUATION if goes_on else pending & _NOT_JOINED


def _mark_cased(line: str, marks: list[int], first: int) -> None:
    """Capitals are evidence only in a line that has both cases."""
    if not line.islower() and not line.isupper():
        marks[first:] = [mark | Mark.CASED_LINE for mark in marks[first:]]
