"""Forward-backward over typed words alone, when letters may have been dropped, inserted or swapped.

Words of one length go through together, so that each step is a matrix product. An array is [rest, letter, word],
where (rest, letter) is the history: `rest` has one place at order 1. Drops are silent states, in layers of their own.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ghmm.hmm.channel import DROP, SWAP, Channel
from ghmm.hmm.probabilities import Batch, Floats, final, logs

MOST_DROPS = 2  # in a row; each further one would cost another pass over the transitions for every letter
_CELLS_AT_ONCE = 1 << 19


class Counts(NamedTuple):
    """Expected counts, laid out like the tables of the same names."""

    transitions: Floats
    typing: Floats
    inserting: Floats


def expect(transitions: Floats, channel: Channel, words: Batch, weights: Floats) -> tuple[Counts, Floats]:
    """The E step, and each word's log likelihood."""
    counts = Counts(np.zeros(transitions.shape), np.zeros(channel.typing.shape), np.zeros(channel.inserting.shape))
    totals, lengths = np.empty(len(weights)), np.diff(words.bounds)
    for length in np.unique(lengths):
        rows = np.flatnonzero(lengths == length)
        size = max(1, _CELLS_AT_ONCE // (transitions[..., 0].size * (length + 1)))
        for part in np.split(rows, range(size, len(rows), size)):
            typed = words.ids[np.arange(length)[:, None] + words.bounds[part]]
            totals[part] = _Sweep(transitions, channel, typed).count(weights[part], counts)
    return counts, totals


class _Column(NamedTuple):
    layers: list[Floats]  # by the number of drops just made
    flows: list[Floats]  # each layer, one intended letter on
    half_swapped: Floats
    scale: Floats


class _Sweep:
    """The forward pass, when made, over `typed[place, word]`."""

    def __init__(self, transitions: Floats, channel: Channel, typed: NDArray[np.intc]) -> None:
        size, (length, words) = len(transitions), typed.shape
        self.typed, self.shape = typed, (transitions.size // size**2, size, words)
        self.moves = np.ascontiguousarray(transitions.reshape(size, -1, size).transpose(1, 0, 2))
        self.final = final(transitions).reshape(-1, size, 1)
        typing = np.pad(channel.typing, ((0, 1), (0, 0)))
        self.go_on, self.drop = channel.inserting[:, -1:], typing[:, DROP, None]
        # These are [place, letter, word].
        self.type, self.insert = typing[:, typed].swapaxes(0, 1), channel.inserting[:, typed].swapaxes(0, 1)
        self.key = np.eye(size)[:, typed].swapaxes(0, 1)
        self.swap = np.zeros_like(self.key)
        self.swap[:-1] = self.key[1:] * (1 - self.key[:-1]) * typing[:, SWAP, None]

        arrived, half_swapped = np.zeros((2, *self.shape))
        arrived[-1, -1] = 1
        self.columns: list[_Column] = []
        for t in range(length + 1):
            scale = arrived.sum((0, 1)) + half_swapped.sum((0, 1))
            scale[scale == 0] = 1
            layers, flows, half_swapped = [arrived / scale], [], half_swapped / scale
            for drops in range(MOST_DROPS + 1):
                flows.append(self._advance(layers[drops] * self.go_on))
                if drops < MOST_DROPS:
                    layers.append(flows[drops] * self.drop)
            self.columns.append(_Column(layers, flows, half_swapped, scale))
            if t < length:
                flow = sum(flows[1:], flows[0])
                arrived = flow * self.type[t] + sum(layers) * self.insert[t]
                arrived += self._advance(half_swapped) * self.key[t - 1]
                half_swapped = flow * self.swap[t]
        self.stopped = sum(layers) * self.go_on * self.final

    def _by_oldest(self, array: Floats) -> Floats:
        return array.reshape(self.shape[1], self.shape[0], -1).swapaxes(0, 1)

    def _advance(self, array: Floats) -> Floats:
        return self.moves.swapaxes(1, 2) @ self._by_oldest(array)

    def _retreat(self, before: Floats, after: Floats, moved: Floats) -> Floats:
        moved += self._by_oldest(before) @ after.swapaxes(1, 2)
        return (self.moves @ after).swapaxes(0, 1).reshape(self.shape)

    def count(self, weights: Floats, counts: Counts) -> Floats:
        """The backward pass: adds to `counts`, and gives the log likelihoods."""
        total = self.stopped.sum((0, 1))
        share = weights / np.where(total > 0, total, np.inf)
        moved = np.zeros(self.moves.shape)
        arrived = half_swapped = np.zeros(self.shape)
        counts.transitions[..., -1] += (self.stopped * share).sum(2).reshape(counts.transitions.shape[:-1])
        for t, column in reversed(list(enumerate(self.columns))):
            typed = inserted = np.zeros(self.shape)
            stop = self.final * share if t == len(self.typed) else 0
            if t < len(self.typed):
                flow = sum(column.flows[1:], column.flows[0])
                typed, swapped, inserted = arrived * self.type[t], half_swapped * self.swap[t], arrived * self.insert[t]
                counts.typing[:, :DROP] += ((flow * typed).sum(0) @ self.key[t].T)[:-1, :-1]
                counts.typing[:, SWAP] += (flow * swapped).sum((0, 2))[:-1]
                counts.inserting[:, :-1] += ((sum(column.layers) * inserted).sum(0) @ self.key[t].T)[:, :-1]
                typed = typed + swapped
                half_swapped = self._retreat(column.half_swapped, arrived * self.key[t - 1], moved) / column.scale
            ahead = np.zeros(self.shape)
            for layer, flow in zip(column.layers[::-1], column.flows[::-1], strict=True):
                dropped = ahead * self.drop
                going_on = (self._retreat(layer * self.go_on, typed + dropped, moved) + stop) * self.go_on
                counts.typing[:, DROP] += (flow * dropped).sum((0, 2))[:-1]
                counts.inserting[:, -1] += (layer * going_on).sum((0, 2))
                ahead = going_on + inserted
            arrived = ahead / column.scale
        counts.transitions[...] += (moved * self.moves).swapaxes(0, 1).reshape(counts.transitions.shape)
        return logs(total) + sum(np.log(column.scale) for column in self.columns)
