"""Runs an HMM's tables through the kernel that suits them.

Order 1 has vectorised kernels. Their forward-backward works on scaled probabilities, and declines a sequence where
those could underflow. That sequence, and everything of order 2, goes through the slower kernel that works in logs.
"""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ghmm.hmm.probabilities import EncodedSequences, Floats, logs, stop_weights
from ghmm.kernels import hmm_first_order
from ghmm.kernels.hmm import Trellis


class FirstOrderTables(NamedTuple):
    """The tables of order 1. `states` counts the boundary too, and each axis of states is padded to a multiple of 4."""

    states: int
    transitions: Floats  # [state, next state]
    transposed: Floats  # [next state, state]
    emissions: Floats  # [symbol, state]
    stop: Floats  # [state]


class Inference:
    """The algorithms, over ids. The last state of `transitions[*history, next]` is the boundary, which has no row in
    `emissions[state, symbol]`."""

    def __init__(self, transitions: Floats, emissions: Floats) -> None:
        self._transitions, self._emissions = transitions, emissions
        self._is_first_order = transitions.ndim == 2

    def log_likelihood(self, symbols: NDArray[np.intc], *, backward: bool) -> float:
        """log P(symbols), in constant memory."""
        trellis = Trellis(*self._trellis_tables)
        return trellis.backward(symbols) if backward else trellis.forward(symbols)

    def viterbi(self, sequences: EncodedSequences) -> tuple[NDArray[np.intc], Floats]:
        """The best state at each position, and each path's log probability. A path of -inf is meaningless."""
        if self._is_first_order:
            return hmm_first_order.viterbi(self._first_order_logs, *sequences)
        return Trellis(*self._trellis_tables).viterbi(*sequences)

    def expect(
        self,
        sequences: EncodedSequences,
        *,
        weights: Floats,
        count_rows: NDArray[np.intc],
        state_counts: Floats,
        transition_counts: Floats | None,
    ) -> Floats:
        """The E step. Returns each sequence's log likelihood.

        Adds the posteriors at position t, times the sequence's weight, to `state_counts[count_rows[t], state]`, and
        the expected transitions to `transition_counts[history, next]`.
        """
        symbols, bounds = sequences
        outputs = count_rows, state_counts, transition_counts
        log_likelihoods = np.full(len(weights), np.nan)
        if self._can_scale:
            log_likelihoods = hmm_first_order.expect(self._first_order_tables, symbols, bounds, weights, *outputs)
        if (declined := np.isnan(log_likelihoods)).any():
            declined_weights = np.where(declined, weights, 0.0)  # a sequence of weight 0 is passed over
            redone = Trellis(*self._trellis_tables).expect(symbols, bounds, declined_weights, *outputs)
            log_likelihoods[declined] = redone[declined]
        return log_likelihoods

    @cached_property
    def _can_scale(self) -> bool:
        tables = self._transitions, self._emissions
        return self._is_first_order and not any(((t > 0) & (t < hmm_first_order.MIN_PROBABILITY)).any() for t in tables)

    @cached_property
    def _first_order_tables(self) -> FirstOrderTables:
        states = len(self._transitions)
        width = 4 * math.ceil(states / 4)
        transitions, stop = np.zeros((width, width)), np.zeros(width)
        emissions = np.zeros((self._emissions.shape[1], width))
        transitions[:states, :states], stop[:states] = self._transitions, stop_weights(self._transitions)
        emissions[:, : states - 1] = self._emissions.T
        return FirstOrderTables(states, transitions, transitions.T.copy(), emissions, stop)

    @cached_property
    def _first_order_logs(self) -> FirstOrderTables:
        states, *tables = self._first_order_tables
        return FirstOrderTables(states, *map(logs, tables))

    @cached_property
    def _trellis_tables(self) -> tuple[Floats, Floats, Floats, Floats]:
        states = len(self._transitions)
        table = self._transitions.reshape(states, -1, states)  # [oldest state, the rest of the history, next]
        both_ways = np.ascontiguousarray([table.transpose(1, 0, 2), table.transpose(1, 2, 0)])
        emissions = np.ascontiguousarray(np.pad(self._emissions.T, ((0, 0), (0, 1))))
        # Terms this small are left to the sums in logs: as probabilities they would go subnormal, which is slow.
        large_terms = np.where(both_ways > 1e-150, both_ways, 0)
        return large_terms, logs(both_ways), logs(emissions), logs(stop_weights(self._transitions))
