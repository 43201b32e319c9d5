"""SmolLM's tokenizer: GPT-2's byte-pair encoding, with each digit apart."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import count, pairwise

import regex

_DIGIT = regex.compile(r"(\p{N})")
_PIECE = regex.compile(r"'(?:[stmd]|re|ve|ll)| ?\p{L}+|\p{N}| ?[^\s\p{L}\p{N}]+|\s+(?!\S)|\s+")
_CACHED_PIECES = 50_000


def byte_characters() -> list[str]:
    """How the vocabulary writes each byte: as its Latin-1 character if that is visible, else as one from U+0100 on."""
    spare = count(256)
    return [chr(byte if chr(byte).isprintable() and byte != 32 else next(spare)) for byte in range(256)]


class BytePairEncoder:
    """Turns text into token ids. It knows no special tokens, so a text that spells one is only text.

    Args:
        tokens: The vocabulary, in order of id.
        merges: Pairs of tokens with a space between, in the order in which they are joined.
    """

    def __init__(self, tokens: Sequence[str], merges: Sequence[str]) -> None:
        self._ids = {token: index for index, token in enumerate(tokens)}
        self._ranks = {tuple(merge.split(" ")): rank for rank, merge in enumerate(merges)}
        self._characters = byte_characters()
        self._encode_piece = lru_cache(_CACHED_PIECES)(self._merge)

    def encode(self, text: str) -> list[int]:
        """The ids of `text`. The few control bytes that the vocabulary lacks are left out."""
        pieces = (piece for part in _DIGIT.split(text) for piece in _PIECE.findall(part))
        return [token for piece in pieces for token in self._encode_piece(piece)]

    def _merge(self, piece: str) -> list[int]:
        parts = [self._characters[byte] for byte in piece.encode(errors="replace")]
        while ranked := [(self._ranks[pair], i) for i, pair in enumerate(pairwise(parts)) if pair in self._ranks]:
            _, first = min(ranked)
            parts[first : first + 2] = [parts[first] + parts[first + 1]]
        return [self._ids[part] for part in parts if part in self._ids]
