# cython: boundscheck=False, wraparound=False, cdivision=True, initializedcheck=False, auto_pickle=False
"""Forward, backward and Viterbi in log space, for an HMM of order 1 or 2.

There are n states, of which the last is the boundary: the start of a sequence, and its end. A history is the last
`order` states. It is numbered oldest * suffixes + suffix, where `suffix` stands for all but its oldest state and
suffixes = n ** (order - 1). The next state k leads from it to the history suffix * n + k. The last history is the start.

Scores are logs, but they are summed as probabilities, which needs one exp for each history instead of one for each
transition. A sum so small that it may have lost terms is redone in logs, so a path that trails by any margin can still
win later.
"""

from libc.math cimport INFINITY, exp, log

import numpy as np

cdef double LOG_NEGLIGIBLE = -345.0  # about 1e-150: a product of two larger terms is still a normal number
cdef double MIN_EXACT_SUM = 1e-130  # negligible terms cannot have changed a larger sum

cdef enum Direction:
    FORWARD, BACKWARD


cdef double subtract_max(double* scores, Py_ssize_t size) noexcept nogil:
    """Shifts the scores so that the largest is 0, and returns what it was."""
    cdef double top = -INFINITY
    cdef Py_ssize_t i
    for i in range(size):
        top = max(top, scores[i])
    if top > -INFINITY:
        for i in range(size):
            scores[i] -= top
    return top


cdef inline double exp_or_zero(double score) noexcept nogil:
    return exp(score) if score > LOG_NEGLIGIBLE else 0.0


cdef double log_dot(const double* a, Py_ssize_t a_stride, const double* b, Py_ssize_t size) noexcept nogil:
    """log(sum(exp(a[i * a_stride] + b[i])))."""
    cdef double top = -INFINITY, total = 0
    cdef Py_ssize_t i
    for i in range(size):
        top = max(top, a[i * a_stride] + b[i])
    if top == -INFINITY:
        return top
    for i in range(size):
        total += exp_or_zero(a[i * a_stride] + b[i] - top)
    return top + log(total)


cdef class Trellis:
    """Tables and scratch space for one caller. Sequence i is symbols[bounds[i]:bounds[i + 1]]."""

    cdef Py_ssize_t n, suffixes, histories
    # [FORWARD, suffix, oldest, next] and [BACKWARD, suffix, next, oldest]
    cdef const double[:, :, :, ::1] transitions, log_transitions
    cdef const double[:, ::1] log_emissions  # [symbol, state]
    cdef const double[::1] log_stop  # [history]
    # Each of these is [history], at the current position.
    cdef double[::1] step_inputs, step_outputs  # the scores before and after the last `step`, as probabilities
    cdef double[::1] row_sums  # scratch for `step`
    cdef double[::1] beta, emitted_beta  # log backward scores, without and with the next symbol's emission
    cdef double[::1] gamma  # posteriors, times the sequence's weight

    def __init__(self, transitions, log_transitions, log_emissions, log_stop):
        self.transitions, self.log_transitions = transitions, log_transitions
        self.log_emissions, self.log_stop = log_emissions, log_stop
        self.suffixes, self.n, self.histories = transitions.shape[1], transitions.shape[2], len(log_stop)
        self.step_inputs, self.step_outputs, self.row_sums = np.empty((3, self.histories))
        self.beta, self.emitted_beta, self.gamma = np.empty((3, self.histories))

    cdef void step(self, Direction direction, const double* scores, double* out) noexcept nogil:
        """One transition: out[target] = log(sum over sources of exp(scores[source]) * P(transition))."""
        cdef Py_ssize_t n = self.n, suffix, target, source, first_source, history
        cdef bint backward = direction == BACKWARD, reachable
        cdef Py_ssize_t source_stride = 1 if backward else self.suffixes
        cdef Py_ssize_t target_stride = self.suffixes if backward else 1
        cdef double* sums = &self.row_sums[0]
        cdef const double* row
        cdef double probability
        for suffix in range(self.suffixes):
            first_source = suffix * n if backward else suffix
            reachable = False
            for target in range(n):
                sums[target] = 0
            for source in range(n):
                history = first_source + source * source_stride
                reachable |= scores[history] > -INFINITY
                probability = exp_or_zero(scores[history])
                self.step_inputs[history] = probability
                if probability > 0:
                    row = &self.transitions[<int>direction, suffix, source, 0]
                    for target in range(n):
                        sums[target] += probability * row[target]
            for target in range(n):
                history = (suffix if backward else suffix * n) + target * target_stride
                self.step_outputs[history] = sums[target]
                if sums[target] > MIN_EXACT_SUM:
                    out[history] = log(sums[target])
                elif reachable:
                    row = &self.log_transitions[<int>(FORWARD if backward else BACKWARD), suffix, target, 0]
                    out[history] = log_dot(scores + first_source, source_stride, row, n)
                else:
                    out[history] = -INFINITY

    cdef double emit(self, const double* scores, int symbol, double* out) noexcept nogil:
        """Adds the symbol's log probability to each score, then subtracts the largest and returns it."""
        cdef Py_ssize_t suffix, k, n = self.n
        cdef const double* row = &self.log_emissions[symbol, 0]
        for suffix in range(self.suffixes):
            for k in range(n):
                out[suffix * n + k] = scores[suffix * n + k] + row[k]
        return subtract_max(out, self.histories)

    cdef void set_to_start(self, double* scores) noexcept nogil:
        cdef Py_ssize_t history
        for history in range(self.histories):
            scores[history] = -INFINITY
        scores[self.histories - 1] = 0

    cdef double run_forward(self, const int[::1] symbols, double[:, ::1] alpha) noexcept nogil:
        """The log likelihood. The scores after t symbols go to alpha[t % len(alpha)], so two rows are enough."""
        cdef Py_ssize_t t, rows = alpha.shape[0]
        cdef double* scores = &alpha[0, 0]
        cdef double total = 0
        self.set_to_start(scores)
        for t in range(symbols.shape[0]):
            self.step(FORWARD, scores, &alpha[(t + 1) % rows, 0])
            scores = &alpha[(t + 1) % rows, 0]
            total += self.emit(scores, symbols[t], scores)
        return total + log_dot(scores, 1, &self.log_stop[0], self.histories)

    cdef void set_gamma(self, const double* alpha, double weight) noexcept nogil:
        """gamma = weight * softmax(alpha + beta)."""
        cdef Py_ssize_t history
        cdef double* gamma = &self.gamma[0]
        cdef double total = 0
        for history in range(self.histories):
            gamma[history] = alpha[history] + self.beta[history]
        subtract_max(gamma, self.histories)
        for history in range(self.histories):
            gamma[history] = exp_or_zero(gamma[history])
            total += gamma[history]
        for history in range(self.histories):
            gamma[history] *= weight / total

    cdef void count_transitions(self, double[:, ::1] counts) noexcept nogil:
        """After a backward step: counts[h, k] += gamma[h] * P(k | h) * exp(emitted_beta[h then k] - beta[h])."""
        cdef Py_ssize_t n = self.n, oldest, suffix, history, k
        cdef const double* row
        cdef const double* ahead
        cdef double* out
        cdef double scale
        for oldest in range(n):
            for suffix in range(self.suffixes):
                history = oldest * self.suffixes + suffix
                if self.gamma[history] == 0:
                    continue
                out = &counts[history, 0]
                if self.step_outputs[history] > MIN_EXACT_SUM:
                    scale = self.gamma[history] / self.step_outputs[history]
                    row, ahead = &self.transitions[<int>FORWARD, suffix, oldest, 0], &self.step_inputs[suffix * n]
                    for k in range(n):
                        out[k] += scale * row[k] * ahead[k]
                else:
                    row, ahead = &self.log_transitions[<int>FORWARD, suffix, oldest, 0], &self.emitted_beta[suffix * n]
                    for k in range(n):
                        out[k] += self.gamma[history] * exp_or_zero(row[k] + ahead[k] - self.beta[history])

    def forward(self, const int[::1] symbols):
        cdef double[:, ::1] alpha = np.empty((2, self.histories))
        cdef double total
        with nogil:
            total = self.run_forward(symbols, alpha)
        return total

    def backward(self, const int[::1] symbols):
        cdef Py_ssize_t t
        cdef double total = 0
        self.beta[:] = self.log_stop
        with nogil:
            for t in range(symbols.shape[0] - 1, -1, -1):
                total += self.emit(&self.beta[0], symbols[t], &self.emitted_beta[0])
                self.step(BACKWARD, &self.emitted_beta[0], &self.beta[0])
        return total + self.beta[self.histories - 1]

    def expect(
        self, const int[::1] symbols, const Py_ssize_t[::1] bounds, const double[::1] weights,
        const int[::1] count_rows, double[:, ::1] state_counts, double[:, ::1] transition_counts,
    ):
        cdef double[:, ::1] alpha = np.empty((np.diff(bounds).max(initial=0) + 1, self.histories))
        cdef double[::1] log_likelihoods = np.zeros(weights.shape[0])
        cdef Py_ssize_t i, t, history, suffix, k, first, n = self.n
        cdef bint with_transitions = transition_counts is not None
        with nogil:
            for i in range(weights.shape[0]):
                if weights[i] == 0:
                    continue
                first = bounds[i]
                log_likelihoods[i] = self.run_forward(symbols[first:bounds[i + 1]], alpha)
                if log_likelihoods[i] == -INFINITY:
                    continue
                for history in range(self.histories):
                    self.beta[history] = self.log_stop[history]
                self.set_gamma(&alpha[bounds[i + 1] - first, 0], weights[i])
                if with_transitions:
                    for history in range(self.histories):
                        transition_counts[history, n - 1] += self.gamma[history]
                for t in range(bounds[i + 1] - 1, first - 1, -1):
                    for suffix in range(self.suffixes):
                        for k in range(n - 1):
                            state_counts[count_rows[t], k] += self.gamma[suffix * n + k]
                    self.emit(&self.beta[0], symbols[t], &self.emitted_beta[0])
                    self.step(BACKWARD, &self.emitted_beta[0], &self.beta[0])
                    self.set_gamma(&alpha[t - first, 0], weights[i])
                    if with_transitions:
                        self.count_transitions(transition_counts)
        return np.asarray(log_likelihoods)

    cdef void viterbi_step(self, const double* scores, int symbol, double* out) noexcept nogil:
        """out[h then k] = max over h of (scores[h] + log P(k | h)) + log P(symbol | k)."""
        cdef Py_ssize_t n = self.n, suffix, oldest, k
        cdef const double* row
        cdef double* best
        cdef double score
        for suffix in range(self.suffixes):
            best = out + suffix * n
            for k in range(n):
                best[k] = -INFINITY
            for oldest in range(n):
                score = scores[oldest * self.suffixes + suffix]
                if score > -INFINITY:
                    row = &self.log_transitions[<int>FORWARD, suffix, oldest, 0]
                    for k in range(n):
                        best[k] = max(best[k], score + row[k])
            row = &self.log_emissions[symbol, 0]
            for k in range(n):
                best[k] += row[k]

    def viterbi(self, const int[::1] symbols, const Py_ssize_t[::1] bounds):
        # Keeping every score, instead of back pointers, leaves the inner loop free of branches.
        cdef double[:, ::1] delta = np.empty((np.diff(bounds).max(initial=0) + 1, self.histories))
        cdef double[::1] log_probs = np.empty(bounds.shape[0] - 1)
        cdef int[::1] path = np.zeros(symbols.shape[0], np.intc)
        cdef Py_ssize_t i, t, history, best_history, suffix, state, oldest, first, length
        cdef double best, score
        with nogil:
            self.set_to_start(&delta[0, 0])
            for i in range(log_probs.shape[0]):
                first, length = bounds[i], bounds[i + 1] - bounds[i]
                for t in range(length):
                    self.viterbi_step(&delta[t, 0], symbols[first + t], &delta[t + 1, 0])
                best, best_history = -INFINITY, 0
                for history in range(self.histories):
                    score = delta[length, history] + self.log_stop[history]
                    if score > best:
                        best, best_history = score, history
                log_probs[i] = best
                for t in range(length - 1, -1, -1):
                    suffix, state = best_history // self.n, best_history % self.n
                    path[first + t] = state
                    best = -INFINITY
                    for oldest in range(self.n):
                        history = oldest * self.suffixes + suffix
                        score = delta[t, history] + self.log_transitions[<int>BACKWARD, suffix, state, oldest]
                        if score > best:
                            best, best_history = score, history
        return np.asarray(path), np.asarray(log_probs)
