"""Counts how often two words stand near each other in a passage."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

_TOKENS_AT_ONCE = 500_000
_MAX_PAIRS = 6_000_000


class PairCounts(NamedTuple):
    """Pair `i` is (`keys[i] >> 32`, `keys[i] & 0xFFFFFFFF`). Keys are distinct and sorted."""

    keys: NDArray[np.int64]
    counts: NDArray[np.float32]

    @classmethod
    def of(cls, firsts: NDArray[np.int32], seconds: NDArray[np.int32], counts: NDArray[np.float32]) -> "PairCounts":
        """The summed counts of these pairs."""
        return _summed(firsts.astype(np.int64) << 32 | seconds, counts)

    @property
    def firsts(self) -> NDArray[np.int32]:
        return (self.keys >> 32).astype(np.int32)

    @property
    def seconds(self) -> NDArray[np.int32]:
        return self.keys.astype(np.int32)

    def discounted(self, amount: float) -> "PairCounts":
        """Each count less `amount`; the pairs that have nothing left are dropped."""
        left = self.counts > amount
        return PairCounts(self.keys[left], self.counts[left] - np.float32(amount))


def count_pairs(
    tokens: NDArray[np.int32], passages: NDArray[np.int32], weights: NDArray[np.float32], window: int, *, ordered: bool
) -> Iterator[PairCounts]:
    """The pairs of different tokens at most `window` apart in one passage, in parts for `total`.

    `passages` gives each token's passage, and `weights` each passage's weight. A negative token is skipped. Unless
    `ordered`, the smaller of a pair comes first.
    """
    for start in range(0, len(tokens), _TOKENS_AT_ONCE):
        firsts, seconds, counts = [], [], []
        for distance in range(1, window + 1):
            left = np.arange(start, min(start + _TOKENS_AT_ONCE, len(tokens) - distance))
            first, second = tokens[left], tokens[left + distance]
            valid = (passages[left] == passages[left + distance]) & (first != second) & (first >= 0) & (second >= 0)
            firsts.append((first if ordered else np.minimum(first, second))[valid])
            seconds.append((second if ordered else np.maximum(first, second))[valid])
            counts.append(weights[passages[left[valid]]])
        yield PairCounts.of(np.concatenate(firsts), np.concatenate(seconds), np.concatenate(counts))


def total(parts: Iterable[PairCounts]) -> PairCounts:
    """The sum of `parts`. Beyond a budget the rarest pairs are dropped, which bounds memory and the model's size."""
    waiting = [PairCounts(np.zeros(0, np.int64), np.zeros(0, np.float32))]
    for part in parts:
        waiting.append(part)
        if sum(len(counts.keys) for counts in waiting[1:]) > _MAX_PAIRS // 2:
            waiting = [_merged(waiting)]
    return _merged(waiting)


def _merged(parts: list[PairCounts]) -> PairCounts:
    keys, counts = (np.concatenate(column) for column in zip(*parts, strict=True))
    merged = _summed(keys, counts, already_in_runs=True)
    if len(merged.keys) <= _MAX_PAIRS:
        return merged
    common = merged.counts > np.partition(merged.counts, -_MAX_PAIRS - 1)[-_MAX_PAIRS - 1]
    return PairCounts(merged.keys[common], merged.counts[common])


def _summed(keys: NDArray[np.int64], counts: NDArray[np.float32], already_in_runs: bool = False) -> PairCounts:
    order = np.argsort(keys, kind="stable" if already_in_runs else "quicksort")
    keys = keys[order]
    starts = np.flatnonzero(np.diff(keys, prepend=-1))
    sums = np.add.reduceat(counts[order], starts, dtype=np.float64) if len(keys) else counts
    return PairCounts(keys[starts], sums.astype(np.float32))
