"""Forward-backward over typed words alone, when letters may have been dropped, inserted or swapped.

Words of one length go through together, so that each step is a matrix product. Forward and backward values have the
shape [older letter, letter, word], where the two letters are the history; at order 1 the first axis has length 1.
A drop consumes no typed letter, so each position has one forward array for each number of drops just made.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ghmm.hmm.channel import DROP, SWAP, Channel
from ghmm.hmm.probabilities import EncodedSequences, Floats, logs, stop_weights

MAX_DROPS = 2  # in a row; each further one would cost another pass over the transitions for every letter
_CELLS_AT_ONCE = 1 << 19


class Counts(NamedTuple):
    """Expected counts, laid out like the tables of the same names."""

    transitions: Floats
    typing: Floats
    inserting: Floats


def expect(transitions: Floats, channel: Channel, words: EncodedSequences, weights: Floats) -> tuple[Counts, Floats]:
    """The E step, and each word's log likelihood."""
    counts = Counts(np.zeros(transitions.shape), np.zeros(channel.typing.shape), np.zeros(channel.inserting.shape))
    log_likelihoods, lengths = np.empty(len(weights)), np.diff(words.bounds)
    for length in np.unique(lengths):
        rows = np.flatnonzero(lengths == length)
        size = max(1, _CELLS_AT_ONCE // (transitions[..., 0].size * (length + 1)))
        for part in np.split(rows, range(size, len(rows), size)):
            typed = words.ids[np.arange(length)[:, None] + words.bounds[part]]
            log_likelihoods[part] = _ForwardBackward(transitions, channel, typed).count(weights[part], counts)
    return counts, log_likelihoods


class _Column(NamedTuple):
    """The forward values after t typed letters, all divided by `scale[word]`."""

    alphas: list[Floats]  # by the number of drops just made
    advanced: list[Floats]  # each of those after the transition to the next intended letter
    mid_swap: Floats  # paths that have consumed the first of two swapped letters
    scale: Floats


class _ForwardBackward:
    """The constructor runs the forward pass over `typed[position, word]`, and `count` the backward one."""

    def __init__(self, transitions: Floats, channel: Channel, typed: NDArray[np.intc]) -> None:
        size, (length, words) = len(transitions), typed.shape
        self.typed, self.shape = typed, (transitions.size // size**2, size, words)
        # [the history without its oldest letter, oldest letter, next letter]
        self.transitions = np.ascontiguousarray(transitions.reshape(size, -1, size).transpose(1, 0, 2))
        self.p_stop = stop_weights(transitions).reshape(-1, size, 1)
        typing = np.pad(channel.typing, ((0, 1), (0, 0)))
        self.p_no_insertion, self.p_drop = channel.inserting[:, -1:], typing[:, DROP, None]
        # These are [position, intended letter, word].
        self.p_type, self.p_insert = typing[:, typed].swapaxes(0, 1), channel.inserting[:, typed].swapaxes(0, 1)
        self.one_hot = np.eye(size)[:, typed].swapaxes(0, 1)
        self.p_swap = np.zeros_like(self.one_hot)
        self.p_swap[:-1] = self.one_hot[1:] * (1 - self.one_hot[:-1]) * typing[:, SWAP, None]

        alpha, mid_swap = np.zeros((2, *self.shape))
        alpha[-1, -1] = 1
        self.columns: list[_Column] = []
        for t in range(length + 1):
            scale = alpha.sum((0, 1)) + mid_swap.sum((0, 1))
            scale[scale == 0] = 1
            alphas, advanced, mid_swap = [alpha / scale], [], mid_swap / scale
            for drops in range(MAX_DROPS + 1):
                advanced.append(self._step_forward(alphas[drops] * self.p_no_insertion))
                if drops < MAX_DROPS:
                    alphas.append(advanced[drops] * self.p_drop)
            self.columns.append(_Column(alphas, advanced, mid_swap, scale))
            if t < length:
                all_advanced = sum(advanced[1:], advanced[0])
                alpha = all_advanced * self.p_type[t] + sum(alphas) * self.p_insert[t]
                alpha += self._step_forward(mid_swap) * self.one_hot[t - 1]
                mid_swap = all_advanced * self.p_swap[t]
        self.stopped = sum(alphas) * self.p_no_insertion * self.p_stop

    def _like_transitions(self, values: Floats) -> Floats:
        """[the history without its oldest letter, oldest letter, word]."""
        return values.reshape(self.shape[1], self.shape[0], -1).swapaxes(0, 1)

    def _step_forward(self, alpha: Floats) -> Floats:
        return self.transitions.swapaxes(1, 2) @ self._like_transitions(alpha)

    def _step_backward(self, alpha: Floats, beta: Floats, pair_sums: Floats) -> Floats:
        """`beta` one transition earlier. Adds alpha * beta to `pair_sums`, for the transition counts."""
        pair_sums += self._like_transitions(alpha) @ beta.swapaxes(1, 2)
        return (self.transitions @ beta).swapaxes(0, 1).reshape(self.shape)

    def count(self, weights: Floats, counts: Counts) -> Floats:
        """The backward pass: adds to `counts`, and gives the log likelihoods."""
        total = self.stopped.sum((0, 1))
        stop_scale = weights / np.where(total > 0, total, np.inf)
        pair_sums = np.zeros(self.transitions.shape)
        beta = beta_mid_swap = np.zeros(self.shape)
        counts.transitions[..., -1] += (self.stopped * stop_scale).sum(2).reshape(counts.transitions.shape[:-1])
        for t, column in reversed(list(enumerate(self.columns))):
            # by_x is the backward value of going on by the operation x.
            by_typing = by_inserting = np.zeros(self.shape)
            by_stopping = self.p_stop * stop_scale if t == len(self.typed) else 0
            if t < len(self.typed):
                all_advanced = sum(column.advanced[1:], column.advanced[0])
                by_typing, by_inserting = beta * self.p_type[t], beta * self.p_insert[t]
                by_swapping = beta_mid_swap * self.p_swap[t]
                counts.typing[:, :DROP] += ((all_advanced * by_typing).sum(0) @ self.one_hot[t].T)[:-1, :-1]
                counts.typing[:, SWAP] += (all_advanced * by_swapping).sum((0, 2))[:-1]
                counts.inserting[:, :-1] += ((sum(column.alphas) * by_inserting).sum(0) @ self.one_hot[t].T)[:, :-1]
                by_typing = by_typing + by_swapping
                beta_mid_swap = self._step_backward(column.mid_swap, beta * self.one_hot[t - 1], pair_sums)
                beta_mid_swap = beta_mid_swap / column.scale
            beta = np.zeros(self.shape)  # at the top of the loop, it belongs to one more drop than `alpha` has
            for alpha, advanced in zip(column.alphas[::-1], column.advanced[::-1], strict=True):
                by_dropping = beta * self.p_drop
                by_next_letter = self._step_backward(alpha * self.p_no_insertion, by_typing + by_dropping, pair_sums)
                by_not_inserting = (by_next_letter + by_stopping) * self.p_no_insertion
                counts.typing[:, DROP] += (advanced * by_dropping).sum((0, 2))[:-1]
                counts.inserting[:, -1] += (alpha * by_not_inserting).sum((0, 2))
                beta = by_not_inserting + by_inserting
            beta = beta / column.scale
        counts.transitions[...] += (pair_sums * self.transitions).swapaxes(0, 1).reshape(counts.transitions.shape)
        return logs(total) + sum(np.log(column.scale) for column in self.columns)
