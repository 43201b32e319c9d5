# cython: boundscheck=False, wraparound=False, cdivision=True, initializedcheck=False
"""Forward, backward and Viterbi for an HMM of order 1 or 2.

There are n - 1 states and a boundary. A context is the last `order` of them, numbered oldest * kept + rest, where
kept = n ** (order - 1); state k leads from it to the context rest * n + k. The last context is the start.

Scores are logs, but sums run over plain numbers, which is many times faster. A sum so small that it may have lost
terms is redone in logs, so a path that trails by any margin can still win later.
"""

from libc.math cimport INFINITY, exp, log

import numpy as np

cdef double LOG_NEGLIGIBLE = -345.0  # about 1e-150: a product of two larger terms is still a normal number
cdef double TRUSTED_SUM = 1e-130


cdef double shift_to_zero(double* scores, Py_ssize_t size) noexcept nogil:
    cdef double top = -INFINITY
    cdef Py_ssize_t i
    for i in range(size):
        top = max(top, scores[i])
    if top > -INFINITY:
        for i in range(size):
            scores[i] -= top
    return top


cdef inline double plain(double score) noexcept nogil:
    return exp(score) if score > LOG_NEGLIGIBLE else 0.0


cdef double log_dot(
    const double* a, Py_ssize_t a_step, const double* b, Py_ssize_t b_step, Py_ssize_t size
) noexcept nogil:
    cdef double top = -INFINITY, total = 0
    cdef Py_ssize_t i
    for i in range(size):
        top = max(top, a[i * a_step] + b[i * b_step])
    if top == -INFINITY:
        return top
    for i in range(size):
        total += plain(a[i * a_step] + b[i * b_step] - top)
    return top + log(total)


cdef class Trellis:
    """Tables and scratch space for one caller. Sequence i is symbols[bounds[i]:bounds[i + 1]]."""

    cdef Py_ssize_t n, kept, contexts
    cdef const double[:, :, :, ::1] moves, log_moves  # [0, rest, oldest, next] and [1, rest, next, oldest]
    cdef const double[:, ::1] log_emit  # [symbol, state]
    cdef const double[::1] log_final
    cdef double[::1] source, sums, line, beta, ahead, gamma

    def __init__(self, moves, log_moves, log_emit, log_final):
        self.moves, self.log_moves, self.log_emit, self.log_final = moves, log_moves, log_emit, log_final
        self.kept, self.n, self.contexts = moves.shape[1], moves.shape[2], len(log_final)
        self.source, self.sums, self.line, self.beta, self.ahead, self.gamma = np.empty((6, self.contexts))

    cdef void step(self, bint back, const double* scores, double* out) noexcept nogil:
        # One transition, either way. Leaves `scores` and `out` as plain numbers in self.source and self.sums.
        cdef Py_ssize_t n = self.n, rest, x, y, first, at
        cdef Py_ssize_t in_step = 1 if back else self.kept, out_step = self.kept if back else 1
        cdef double* line = &self.line[0]
        cdef const double* row
        cdef double weight
        cdef bint reached
        for rest in range(self.kept):
            first = rest * n if back else rest
            reached = False
            for x in range(n):
                line[x] = 0
            for y in range(n):
                at = first + y * in_step
                reached |= scores[at] > -INFINITY
                weight = plain(scores[at])
                self.source[at] = weight
                if weight > 0:
                    row = &self.moves[back, rest, y, 0]
                    for x in range(n):
                        line[x] += weight * row[x]
            for x in range(n):
                at = (rest if back else rest * n) + x * out_step
                self.sums[at] = line[x]
                if line[x] > TRUSTED_SUM:
                    out[at] = log(line[x])
                elif reached:
                    out[at] = log_dot(scores + first, in_step, &self.log_moves[1 - back, rest, x, 0], 1, n)
                else:
                    out[at] = -INFINITY

    cdef double emit(self, const double* scores, int symbol, double* out) noexcept nogil:
        cdef Py_ssize_t rest, k, n = self.n
        cdef const double* row = &self.log_emit[symbol, 0]
        for rest in range(self.kept):
            for k in range(n):
                out[rest * n + k] = scores[rest * n + k] + row[k]
        return shift_to_zero(out, self.contexts)

    cdef void start(self, double* scores) noexcept nogil:
        cdef Py_ssize_t c
        for c in range(self.contexts):
            scores[c] = -INFINITY
        scores[self.contexts - 1] = 0

    cdef double run_forward(self, const int[::1] symbols, double[:, ::1] alpha) noexcept nogil:
        # `alpha` is a ring: two rows are enough for the likelihood alone.
        cdef Py_ssize_t t, rows = alpha.shape[0]
        cdef double* scores = &alpha[0, 0]
        cdef double total = 0
        self.start(scores)
        for t in range(symbols.shape[0]):
            self.step(False, scores, &alpha[(t + 1) % rows, 0])
            scores = &alpha[(t + 1) % rows, 0]
            total += self.emit(scores, symbols[t], scores)
        return total + log_dot(scores, 1, &self.log_final[0], 1, self.contexts)

    cdef void set_gamma(self, const double* alpha, double weight) noexcept nogil:
        cdef Py_ssize_t c
        cdef double* gamma = &self.gamma[0]
        cdef double total = 0
        for c in range(self.contexts):
            gamma[c] = alpha[c] + self.beta[c]
        shift_to_zero(gamma, self.contexts)
        for c in range(self.contexts):
            gamma[c] = plain(gamma[c])
            total += gamma[c]
        for c in range(self.contexts):
            gamma[c] *= weight / total

    cdef void count_moves(self, double[:, ::1] counts) noexcept nogil:
        cdef Py_ssize_t n = self.n, oldest, rest, c, k
        cdef const double* row
        cdef const double* source
        cdef double* out
        cdef double share
        for oldest in range(n):
            for rest in range(self.kept):
                c = oldest * self.kept + rest
                if self.gamma[c] == 0:
                    continue
                out = &counts[c, 0]
                if self.sums[c] > TRUSTED_SUM:
                    share = self.gamma[c] / self.sums[c]
                    row, source = &self.moves[0, rest, oldest, 0], &self.source[rest * n]
                    for k in range(n):
                        out[k] += share * row[k] * source[k]
                else:
                    row = &self.log_moves[0, rest, oldest, 0]
                    for k in range(n):
                        out[k] += self.gamma[c] * plain(row[k] + self.ahead[rest * n + k] - self.beta[c])

    def forward(self, const int[::1] symbols):
        cdef double[:, ::1] alpha = np.empty((2, self.contexts))
        cdef double total
        with nogil:
            total = self.run_forward(symbols, alpha)
        return total

    def backward(self, const int[::1] symbols):
        cdef Py_ssize_t t
        cdef double total = 0
        self.beta[:] = self.log_final
        with nogil:
            for t in range(symbols.shape[0] - 1, -1, -1):
                total += self.emit(&self.beta[0], symbols[t], &self.ahead[0])
                self.step(True, &self.ahead[0], &self.beta[0])
        return total + self.beta[self.contexts - 1]

    def expect(
        self, const int[::1] symbols, const Py_ssize_t[::1] bounds, const double[::1] weights,
        const int[::1] bins, double[:, ::1] state_counts, double[:, ::1] move_counts,
    ):
        cdef double[:, ::1] alpha = np.empty((np.diff(bounds).max(initial=0) + 1, self.contexts))
        cdef double[::1] totals = np.empty(weights.shape[0])
        cdef Py_ssize_t i, t, c, rest, k, first, n = self.n
        cdef bint with_moves = move_counts is not None
        with nogil:
            for i in range(weights.shape[0]):
                first = bounds[i]
                totals[i] = self.run_forward(symbols[first:bounds[i + 1]], alpha)
                if totals[i] == -INFINITY:
                    continue
                for c in range(self.contexts):
                    self.beta[c] = self.log_final[c]
                self.set_gamma(&alpha[bounds[i + 1] - first, 0], weights[i])
                if with_moves:
                    for c in range(self.contexts):
                        move_counts[c, n - 1] += self.gamma[c]
                for t in range(bounds[i + 1] - 1, first - 1, -1):
                    for rest in range(self.kept):
                        for k in range(n - 1):
                            state_counts[bins[t], k] += self.gamma[rest * n + k]
                    self.emit(&self.beta[0], symbols[t], &self.ahead[0])
                    self.step(True, &self.ahead[0], &self.beta[0])
                    self.set_gamma(&alpha[t - first, 0], weights[i])
                    if with_moves:
                        self.count_moves(move_counts)
        return np.asarray(totals)

    cdef void best_step(self, const double* scores, int symbol, double* out) noexcept nogil:
        cdef Py_ssize_t n = self.n, rest, oldest, k
        cdef const double* row
        cdef double* line
        cdef double score
        for rest in range(self.kept):
            line = out + rest * n
            for k in range(n):
                line[k] = -INFINITY
            for oldest in range(n):
                score = scores[oldest * self.kept + rest]
                if score > -INFINITY:
                    row = &self.log_moves[0, rest, oldest, 0]
                    for k in range(n):
                        line[k] = max(line[k], score + row[k])
            row = &self.log_emit[symbol, 0]
            for k in range(n):
                line[k] += row[k]

    def viterbi(self, const int[::1] symbols, const Py_ssize_t[::1] bounds):
        # Keeping scores, not back pointers, leaves the inner loop free of branches.
        cdef double[:, ::1] delta = np.empty((np.diff(bounds).max(initial=0) + 1, self.contexts))
        cdef double[::1] totals = np.empty(bounds.shape[0] - 1)
        cdef int[::1] states = np.zeros(symbols.shape[0], np.intc)
        cdef Py_ssize_t i, t, c, at, rest, state, oldest, first, length
        cdef double best, score
        with nogil:
            self.start(&delta[0, 0])
            for i in range(totals.shape[0]):
                first, length = bounds[i], bounds[i + 1] - bounds[i]
                for t in range(length):
                    self.best_step(&delta[t, 0], symbols[first + t], &delta[t + 1, 0])
                best, at = -INFINITY, 0
                for c in range(self.contexts):
                    score = delta[length, c] + self.log_final[c]
                    if score > best:
                        best, at = score, c
                totals[i] = best
                for t in range(length - 1, -1, -1):
                    rest, state = at // self.n, at % self.n
                    states[first + t] = state
                    best = -INFINITY
                    for oldest in range(self.n):
                        c = oldest * self.kept + rest
                        score = delta[t, c] + self.log_moves[1, rest, state, oldest]
                        if score > best:
                            best, at = score, c
        return np.asarray(states), np.asarray(totals)
