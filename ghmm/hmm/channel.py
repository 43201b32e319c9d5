"""How intended letters become typed ones: a pair HMM, and its EM on pairs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from ghmm.hmm.probabilities import Batch, Floats, logs, normalized
from ghmm.kernels.hmm_slips import align

DROP, SWAP = -2, -1
_RARE = 20.0  # sightings
_POOLED = 200.0  # how many sightings of a letter it takes to outweigh what all the letters do


@dataclass(frozen=True, eq=False)
class Channel:
    """Each intended letter is typed, dropped or swapped; before it, and after the last, letters may be inserted."""

    typing: Floats
    """[intended letter, outcome]: each letter of the alphabet, then DROP, then SWAP with the next letter."""
    inserting: Floats
    """[intended letter before, outcome]: each letter, then none. The last row is the start of the word."""

    @classmethod
    def guess(cls, letters: int, slips: bool, error_rate: float = 0.1) -> Self:
        """Where EM starts: no key is likelier than another."""
        slip = error_rate / 6 if slips else 0.0
        typing = np.full((letters, letters + 2), (error_rate - 3 * slip) / letters)
        typing[:, DROP] = typing[:, SWAP] = slip
        inserting = np.full((letters + 1, letters + 1), slip / letters)
        inserting[:, -1] = 1 - slip
        return cls(normalized(typing + (1 - error_rate) * np.eye(letters, letters + 2)), inserting)

    @cached_property
    def slips(self) -> bool:
        """Whether anything but a substitution can happen."""
        return bool(self.typing[:, DROP:].any() or self.inserting[:, :-1].any())

    @cached_property
    def log_tables(self) -> tuple[Floats, Floats]:
        """The kernel's tables, where a letter outside the alphabet behaves like an average one."""
        size = len(self.typing)
        copy = self.typing.diagonal().mean()
        replace = max(self.typing[:, :size].sum(1).mean() - copy, 0) / size
        typing = np.full((size + 1, size + 3), replace)
        typing[:size, :size], typing[size, size] = self.typing[:, :size], copy
        typing[:size, DROP:], typing[size, DROP:] = self.typing[:, DROP:], self.typing[:, DROP:].mean(0)
        inserting = np.insert(self.inserting, size, self.inserting[:, :size].min(1), axis=1)
        return logs(typing), logs(np.ascontiguousarray(inserting))

    def log_probs(self, typed: Batch, intended: Batch) -> Floats:
        """log P(typed | intended) of each pair, summed over its alignments."""
        return align(*self.log_tables, *typed, *intended)

    def refit(self, typed: Batch, intended: Batch, weights: Floats, smoothing: float) -> tuple[Self, float]:
        """One round of EM on pairs, and the log likelihood before it of those that can be aligned."""
        size = len(self.typing)
        typing, inserting = (np.zeros_like(table) for table in self.log_tables)
        totals = align(*self.log_tables, *typed, *intended, weights, typing, inserting)
        channel = self.reestimated(np.delete(typing[:size], size, 1), np.delete(inserting, size, 1), smoothing)
        return channel, float((totals * weights)[np.isfinite(totals)].sum())

    def reestimated(self, typing: Floats, inserting: Floats, smoothing: float) -> Self:
        """The M step. Under smoothing a rare letter is mostly typed as itself, and slips as the common ones do."""
        if smoothing:
            typing = typing + smoothing + np.eye(*typing.shape) * (typing.sum(1, keepdims=True) < _RARE)
            slip_rates = normalized(typing.sum(0))[DROP:]
            sightings = typing.sum(1, keepdims=True)
            slips = (typing[:, DROP:] + _POOLED * slip_rates) / (sightings + _POOLED) * (self.typing[:, DROP:] > 0)
            typing = np.hstack([normalized(typing[:, :DROP]) * (1 - slips.sum(1, keepdims=True)), slips])
            inserting = inserting + _POOLED * normalized(inserting.sum(0) + smoothing)
        return type(self)(
            normalized(typing * (self.typing > 0), self.typing),
            normalized(inserting * (self.inserting > 0), self.inserting),
        )


def spell(words: Sequence[str], index: Mapping[str, int]) -> Batch:
    """Like `encode`, but each letter outside `index` gets its own number, to tell a copy from a slip."""
    codes = np.frombuffer("".join(words).encode("utf-32-le", "surrogatepass"), "<u4")
    known = np.fromiter(map(ord, index), np.uint32)
    numbers = np.arange(max(codes.max(initial=0), known.max()) + 1, dtype=np.intc) + len(index)
    numbers[known] = list(index.values())
    return Batch(numbers[codes], np.cumsum([0, *map(len, words)], dtype=np.intp))
