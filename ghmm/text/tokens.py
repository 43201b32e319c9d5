"""Cuts texts into tokens with offsets."""

import re
import string
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ghmm.limits import MAX_TOKEN_LENGTH
from ghmm.text.boundary import BOUNDARY_WORD
from ghmm.text.chunks import Chunk, read_chunk
from ghmm.text.marks import Mark
from ghmm.text.rules import TextRules

_LINE_ENDS = "\n\r\v\f\x1c\x1d\x1e\x85\u2028\u2029"
# Markup and code spans are matched whole, spaces and all, so that nothing inside them is a token.
_PIECE = re.compile(
    rf"""([^\s<`]+)
      | ([{_LINE_ENDS}])
      | </?[A-Za-z][\w:-]*(?:\ [^<>={_LINE_ENDS}]{{0,200}}=[^<>{_LINE_ENDS}]{{0,2000}})?\ ?/?>
      | `[^`{_LINE_ENDS}]{{1,500}}`
      | [^\S ]|[<`]""",
    re.VERBOSE,
)
_PLAIN = Mark.EDITABLE | Mark.WORD
_CACHED_CHUNKS = 50_000
_LONGEST_CACHED_CHUNK = 100


@dataclass(slots=True)
class Tokens:
    """The tokens of a batch of texts, in one row. A boundary token closes each sentence, line and text."""

    texts: Sequence[str]
    keys: list[str]
    """Each token as the lexicon spells it: lower case, composed accents, straight apostrophes."""
    starts: list[int]
    ends: list[int]
    """Offsets into the token's own text."""
    marks: NDArray[np.int32]
    """`Mark` bits."""
    text_offsets: NDArray[np.int32]
    """Text `i` has the tokens from `text_offsets[i]` up to `text_offsets[i + 1]`."""


class Tokenizer:
    """Finds the words of a language.

    Only words spelled wholly in `alphabet` may be edited. `stem` gives the part of a word with an apostrophe that is
    looked up and corrected, so that a possessive ending can be left standing.
    """

    def __init__(
        self, alphabet: str | None = None, stem: Callable[[str], str] | None = None, rules: TextRules | None = None
    ) -> None:
        self.rules = rules or TextRules()
        letters = None if alphabet is None else frozenset(alphabet)

        def read(chunk: str) -> Chunk:
            return read_chunk(chunk, letters, stem)

        self._read = read
        small = "".join(letter for letter in string.ascii_lowercase if letters is None or letter in letters)
        word = f"[{small}]{{1,{MAX_TOKEN_LENGTH}}}+" if small else "(?!)"
        self._is_plain = re.compile(f"{word}(?: {word})*+").fullmatch
        self._read_cached = lru_cache(_CACHED_CHUNKS)(read)

    def __call__(self, texts: Sequence[str]) -> Tokens:
        keys: list[str] = []
        starts: list[int] = []
        ends: list[int] = []
        marks: list[int] = []
        text_offsets = [0]
        for text in texts:
            (_add_plain_text if self._is_plain(text) else self._add_text)(text, keys, starts, ends, marks)
            text_offsets.append(len(keys))
        return Tokens(texts, keys, starts, ends, np.array(marks, np.int32), np.array(text_offsets, np.int32))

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
        for match in _PIECE.finditer(text):
            offset = match.start()
            piece = match[1]
            if piece is None:
                if match[2] is not None:
                    _mark_cased(text[line_start:offset], marks, line_first_token)
                    if not pending & Mark.OPENS:
                        close_sentence(offset)
                    line_start, line_first_token, pending = offset, len(keys), Mark.OPENS
                pending = pending & ~Mark.JOINS_PREVIOUS | Mark.AFTER_PUNCTUATION * (match[2] is None)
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


def _mark_cased(line: str, marks: list[int], first: int) -> None:
    """Capitals are evidence only in a line that has both cases."""
    if not line.islower() and not line.isupper():
        marks[first:] = [mark | Mark.CASED_LINE for mark in marks[first:]]
