"""Reads pocketsphinx's binary trigram model, which its own tools cannot export.

The file holds a trie that runs backwards, from the predicted word to the words before it, in bit-packed records.
"""

import math
import struct
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ghmm import GhmmError
from ghmm.toolkit import BackoffModel, Ngrams

_MAGIC = b"Trie Language Model\x03"
_TO_NATURAL = np.float32(math.log(1.0001))
_VALUE_BITS = 16


def read_sphinx(path: Path) -> BackoffModel:
    """The model, with `<s>` and `</s>` joined as word 0."""
    data = path.read_bytes()
    if not data.startswith(_MAGIC):
        raise GhmmError(f"{path} is not a pocketsphinx trigram model")
    word_count, bigram_count, trigram_count = struct.unpack_from("<3I", data, len(_MAGIC))
    place = len(_MAGIC) + 16
    values = np.frombuffer(data, "<f4", 3 << _VALUE_BITS, place).reshape(3, -1) * _TO_NATURAL
    place += values.nbytes
    unigrams = np.frombuffer(data, [("prob", "<f4"), ("backoff", "<f4"), ("first", "<u4")], word_count + 1, place)
    place += unigrams.nbytes
    word_bits = word_count.bit_length()
    bigram_widths = (word_bits, _VALUE_BITS, _VALUE_BITS, trigram_count.bit_length())
    (before, backoff, prob, first), place = _records(data, place, bigram_count, bigram_widths)
    (before_that, trigram_prob), place = _records(data, place, trigram_count, (word_bits, _VALUE_BITS))
    words = data[place + 4 :].decode().split("\0")[:word_count]

    predicted = np.repeat(np.arange(word_count), np.diff(unigrams["first"].tolist()))
    filled = len(predicted)  # a few records at the end are unused
    pairs = np.column_stack([before[:filled], predicted])
    parents = np.repeat(np.arange(filled), np.diff(first[: filled + 1]))
    triples = np.column_stack([before_that[: len(parents)], pairs[parents]])

    opening, closing = words.index("<s>"), words.index("</s>")
    kept = np.array([closing, *(word for word in range(word_count) if word not in (opening, closing))])
    new_ids = np.zeros(word_count, np.int32)
    new_ids[kept] = np.arange(len(kept))
    backoffs = unigrams["backoff"][kept] * _TO_NATURAL
    backoffs[0] = unigrams["backoff"][opening] * _TO_NATURAL

    def ngrams(ids: NDArray[np.int64], probs: NDArray[np.float32], weights: NDArray[np.float32]) -> Ngrams:
        is_in_sentence = (ids[:, :-1] != closing).all(axis=1) & (ids[:, 1:] != opening).all(axis=1)
        return Ngrams(
            new_ids[ids[is_in_sentence]], probs[: len(ids)][is_in_sentence], weights[: len(ids)][is_in_sentence]
        )

    orders = (
        Ngrams(new_ids[kept, None], unigrams["prob"][kept] * _TO_NATURAL, backoffs),
        ngrams(pairs, values[0][prob], values[1][backoff]),
        ngrams(triples, values[2][trigram_prob], np.zeros(len(triples), np.float32)),
    )
    return BackoffModel([words[word] for word in kept], orders, float(orders[0].log_probs.min()))


def _records(data: bytes, start: int, count: int, widths: tuple[int, ...]) -> tuple[list[NDArray[np.int64]], int]:
    """The fields of `count + 1` records packed lowest bit first, and where they end."""
    size = math.ceil((count + 1) * sum(widths) / 8) + 8  # in bytes, of which the last 8 are padding
    windows = np.ndarray(size - 7, "<i8", data, start, strides=(1,))  # the 64 bits that begin at each byte
    bits = np.arange(count + 1) * sum(widths)
    fields = []
    for width in widths:
        fields.append((windows[bits // 8] >> (bits % 8)) & ((1 << width) - 1))
        bits += width
    return fields, start + size
