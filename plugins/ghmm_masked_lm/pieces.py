"""Text as the model reads it: in pieces, the tokens of its own vocabulary."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from ghmm import Edit

Pieces = tuple[int, ...]

_CACHED_WORDS = 200_000
_MAX_BEFORE = 9
_BEFORE = re.compile(r" ?\S{0,8}\Z")  # what stands before a word and may change how it is cut
_SPACES = re.compile(r"\s{2,}|[^\S ]")
_SURROGATE = re.compile("[\ud800-\udfff]")
_STRAIGHT_QUOTES = str.maketrans("‘’“”", "''\"\"")


class Question(NamedTuple):
    """How likely is each of the pieces `choices` at `position` of `window`?"""

    window: Pieces
    position: int
    choices: Sequence[int]


class Splitter:
    """Cuts text into pieces with a tokenizer of transformers.

    Attributes:
        mask: The piece that hides another.
        prefix_length: How many pieces `framed` puts before a window.
    """

    def __init__(self, tokenizer: Any) -> None:
        self.mask: int = tokenizer.mask_token_id
        self._unknown = tokenizer.unk_token_id
        framed_mask = tokenizer(tokenizer.mask_token)["input_ids"]
        self.prefix_length = framed_mask.index(self.mask)
        self._prefix = tuple(framed_mask[: self.prefix_length])
        self._suffix = tuple(framed_mask[self.prefix_length + 1 :])
        self._backend = tokenizer.backend_tokenizer
        self._backend.no_truncation()
        self._backend.no_padding()
        self._backend.encode_special_tokens = True  # a "<mask>" in the user's text is text
        self.split_after = lru_cache(_CACHED_WORDS)(self._split_after)

    def framed(self, window: Pieces) -> Pieces:
        """A window between the marks of a text's start and end."""
        return self._prefix + window + self._suffix

    def split(self, text: str) -> tuple[Pieces, list[tuple[int, int]]]:
        """The pieces of a text, and the offsets of each."""
        plain = _SURROGATE.sub("?", text).translate(_STRAIGHT_QUOTES)
        encoding = self._backend.encode(plain, add_special_tokens=False)
        return tuple(encoding.ids), encoding.offsets

    def _split_after(self, before: str, words: str) -> Pieces:
        """The pieces of `words` where they follow `before`. There are none if the vocabulary cannot spell them."""
        pieces, offsets = self.split(before + words)
        own = tuple(piece for piece, (_, end) in zip(pieces, offsets, strict=True) if end > len(before))
        return () if self._unknown in own else own


class Slot(NamedTuple):
    """A span of a `Context`: its pieces from `first` up to `stop`, and the few characters `before` it."""

    first: int
    stop: int
    before: str


class Context:
    """The first pass's best reading of a text, in pieces. Any run of white space is read as one space.

    `edits` are what the reading changes in `typed`.
    """

    def __init__(self, splitter: Splitter, typed: str, edits: Sequence[Edit]) -> None:
        self._splitter = splitter
        self._is_upper = typed.isupper()  # the model has read little in capitals, and cuts it into many more pieces
        replacements = {match.start(): (match.end(), " ") for match in _SPACES.finditer(typed)}
        replacements |= {edit.start: (edit.end, edit.replacement) for edit in edits}
        parts, done, length = [], 0, 0
        self._typed_ends, self._shifts = [0], [0]
        for start, (end, replacement) in sorted(replacements.items()):
            if start >= done:
                parts += [typed[done:start], replacement]
                length += start - done + len(replacement)
                done = end
                self._typed_ends.append(end)
                self._shifts.append(length - end)
        self._text = "".join([*parts, typed[done:]])
        self.pieces, offsets = splitter.split(self._as_read(self._text))
        self._piece_starts, self._piece_ends = [start for start, _ in offsets], [end for _, end in offsets]

    def slot(self, start: int, end: int) -> Slot:
        """Where `typed[start:end]` stands. No edit may reach across either offset."""
        start, end = self._shifted(start), self._shifted(end)
        before = _BEFORE.search(self._text, max(start - _MAX_BEFORE, 0), start)
        assert before is not None
        return Slot(bisect_right(self._piece_ends, start), bisect_left(self._piece_starts, end), before[0])

    def pieces_at(self, slot: Slot, words: str) -> Pieces:
        """The pieces of `words`, were they to stand in a slot."""
        return self._splitter.split_after(self._as_read(slot.before), self._as_read(" ".join(words.split())))

    def _shifted(self, typed_offset: int) -> int:
        return typed_offset + self._shifts[bisect_right(self._typed_ends, typed_offset) - 1]

    def _as_read(self, text: str) -> str:
        return text.lower() if self._is_upper and len(text.lower()) == len(text) else text
