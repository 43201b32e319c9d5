"""Cuts texts into tokens with offsets."""

import re
import string
from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from ghmm.kernels.scanner import Scanner
from ghmm.limits import MAX_TOKEN_LENGTH
from ghmm.text import hyphens
from ghmm.text.boundary import BOUNDARY_WORD
from ghmm.text.chunks import ChunkReader
from ghmm.text.escapes import unescaped
from ghmm.text.marks import Mark
from ghmm.text.rules import NO_RULES, TextRules
from ghmm.text.views import View

_LINE_ENDS = "\n\r\v\f\x1c\x1d\x1e\x85\u2028\u2029"
# Tags and code spans are passed over whole, spaces and all, so that nothing inside them is a token.
_MARKUP = re.compile(
    rf"</?[A-Za-z][\w:-]*(?: [^<>={_LINE_ENDS}]{{0,200}}=[^<>{_LINE_ENDS}]{{0,2000}})? ?/?>|`[^`{_LINE_ENDS}]{{1,500}}`"
)
_NUMBER_BEFORE = re.compile(r"(?:\d[\d.,/]*-?)?$")
_NUMBER_AFTER = re.compile(r"(?:\d(?:[\d.]*[^\W_]+)?)?")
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
        kept: The indices of the tokens that the caller wants left as typed.
    """

    texts: Sequence[str]
    keys: list[str]
    starts: list[int]
    ends: list[int]
    marks: NDArray[np.int32]
    text_offsets: NDArray[np.int32]
    rules: TextRules = NO_RULES
    kept: frozenset[int] = frozenset()

    def text_of(self, token: int) -> str:
        """The text that holds the token with this index."""
        return self.texts[bisect_right(self.text_offsets.data, token) - 1]

    def text_indices(self, tokens: NDArray[np.integer]) -> NDArray[np.intp]:
        """For each of these token indices, the index of its text."""
        return self.text_offsets.searchsorted(tokens, side="right") - 1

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
        read = ChunkReader(None if alphabet is None else frozenset(alphabet), stem, self.rules, is_known)
        read_cached = lru_cache(_CACHED_CHUNKS)(read.__call__)
        self._scan = Scanner(
            read_chunk=lambda chunk: read_cached(chunk) if len(chunk) <= _LONGEST_CACHED_CHUNK else read(chunk),
            plain_characters=_plain_characters(alphabet, self.rules),
            longest_word=MAX_TOKEN_LENGTH,
            match_markup=_MARKUP.match,
            match_broken_line=hyphens.LINE_END_AFTER_HYPHEN.match if self.rules.line_end_hyphens else None,
            boundary_key=BOUNDARY_WORD,
        )

    def __call__(self, texts: Sequence[str]) -> Tokens:
        views = [unescaped(text) for text in texts] if self.rules.escapes else []
        if not any(views):
            return Tokens(texts, *self._scan(texts), self.rules)
        readings = [view.text if view else text for view, text in zip(views, texts, strict=True)]
        tokens = Tokens(texts, *self._scan(readings), self.rules)
        for view, bounds in zip(views, pairwise(tokens.text_offsets.tolist()), strict=True):
            if view:
                _map_to_source(tokens, range(*bounds), view)
        return tokens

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


def _map_to_source(tokens: Tokens, indices: range, view: View) -> None:
    for token in indices:
        tokens.starts[token], tokens.ends[token] = view.source_span(tokens.starts[token], tokens.ends[token])


def _plain_characters(alphabet: str | None, rules: TextRules) -> str:
    """The ASCII letters, comma and full stop, less those that the alphabet lacks or that a rule gives a meaning."""
    letters = (one for one in string.ascii_letters if alphabet is None or one.lower() in alphabet)
    signs = (sign for sign in ",." if sign not in rules.misread_hyphens + rules.trailing_marks)
    return "".join([*(letter for letter in letters if rules.fold(letter) == letter.lower()), *signs])
