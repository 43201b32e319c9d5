"""How intended letters become typed ones: a pair HMM, and its EM on pairs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from ghmm.hmm.probabilities import EncodedSequences, Floats, logs, normalized
from ghmm.kernels.hmm_slips import align

DROP, SWAP = -2, -1  # the last two columns of `Channel.typing`
_RARE_LETTER_COUNT = 20.0  # a letter seen less often gets one more count of being typed as itself
_PRIOR_STRENGTH = 200.0  # pseudo-counts that draw each letter's drops, swaps and insertions toward the average letter's


@dataclass(frozen=True, eq=False)
class Channel:
    """Each intended letter is typed, dropped or swapped; before it, and after the last, letters may be inserted.

    Attributes:
        typing: P(outcome | intended letter), of shape (letters, letters + 2). The outcomes are each letter of the
            alphabet, then DROP, then SWAP with the next letter.
        inserting: P(outcome | intended letter before), of shape (letters + 1, letters + 1). The outcomes are each
            letter, then no insertion. The last row is the start of the word.
    """

    typing: Floats
    inserting: Floats

    @classmethod
    def guess(cls, letters: int, slips: bool, error_rate: float = 0.1) -> Self:
        """Where EM starts: all substitutions are equally likely. `slips` allows drops, insertions and swaps too."""
        slip_rate = error_rate / 6 if slips else 0.0
        typing = np.full((letters, letters + 2), (error_rate - 3 * slip_rate) / letters)
        typing[:, DROP] = typing[:, SWAP] = slip_rate
        inserting = np.full((letters + 1, letters + 1), slip_rate / letters)
        inserting[:, -1] = 1 - slip_rate
        return cls(normalized(typing + (1 - error_rate) * np.eye(letters, letters + 2)), inserting)

    @cached_property
    def slips(self) -> bool:
        """Whether anything but a substitution can happen."""
        return bool(self.typing[:, DROP:].any() or self.inserting[:, :-1].any())

    @cached_property
    def log_tables(self) -> tuple[Floats, Floats]:
        """`typing` and `inserting` in logs, extended by a letter outside the alphabet that behaves like the average."""
        size = len(self.typing)
        copy = self.typing.diagonal().mean()
        replace = max(self.typing[:, :size].sum(1).mean() - copy, 0) / size
        typing = np.full((size + 1, size + 3), replace)
        typing[:size, :size], typing[size, size] = self.typing[:, :size], copy
        typing[:size, DROP:], typing[size, DROP:] = self.typing[:, DROP:], self.typing[:, DROP:].mean(0)
        inserting = np.insert(self.inserting, size, self.inserting[:, :size].min(1), axis=1)
        return logs(typing), logs(np.ascontiguousarray(inserting))

    def log_probs(self, typed: EncodedSequences, intended: EncodedSequences) -> Floats:
        """log P(typed | intended) of each pair, summed over its alignments."""
        return align(*self.log_tables, *typed, *intended)

    def refit(
        self, typed: EncodedSequences, intended: EncodedSequences, weights: Floats, smoothing: float
    ) -> tuple[Self, float]:
        """One round of EM on pairs, and the log likelihood before it of those that can be aligned."""
        size = len(self.typing)
        typing, inserting = (np.zeros_like(table) for table in self.log_tables)
        log_likelihoods = align(*self.log_tables, *typed, *intended, weights, typing, inserting)
        channel = self.reestimated(np.delete(typing[:size], size, 1), np.delete(inserting, size, 1), smoothing)
        return channel, float((log_likelihoods * weights)[np.isfinite(log_likelihoods)].sum())

    def reestimated(self, typing: Floats, inserting: Floats, smoothing: float) -> Self:
        """The M step, from expected counts shaped like the tables of the same names. A zero stays zero."""
        if smoothing:
            rare_letters = np.flatnonzero(typing.sum(1) < _RARE_LETTER_COUNT)
            typing = typing + smoothing
            typing[rare_letters, rare_letters] += 1
            slip_rates = normalized(typing.sum(0))[DROP:]
            letter_counts = typing.sum(1, keepdims=True)
            slips = (typing[:, DROP:] + _PRIOR_STRENGTH * slip_rates) / (letter_counts + _PRIOR_STRENGTH)
            slips[self.typing[:, DROP:] == 0] = 0
            typing = np.hstack([normalized(typing[:, :DROP]) * (1 - slips.sum(1, keepdims=True)), slips])
            inserting = inserting + _PRIOR_STRENGTH * normalized(inserting.sum(0) + smoothing)
        return type(self)(
            normalized(np.where(self.typing > 0, typing, 0), self.typing),
            normalized(np.where(self.inserting > 0, inserting, 0), self.inserting),
        )


def encode_letters(words: Sequence[str], index: Mapping[str, int]) -> EncodedSequences:
    """The letters' ids. Each letter outside `index` gets an id of its own, to tell a copy from a substitution."""
    codes = np.frombuffer("".join(words).encode("utf-32-le", "surrogatepass"), "<u4")
    known = np.fromiter(map(ord, index), np.uint32)
    numbers = np.arange(max(codes.max(initial=0), known.max()) + 1, dtype=np.intc) + len(index)
    numbers[known] = list(index.values())
    return EncodedSequences(numbers[codes], np.cumsum([0, *map(len, words)], dtype=np.intp))
