# cython: boundscheck=False, wraparound=False, cdivision=True, initializedcheck=False
"""The pair HMM of typing: letters are replaced, dropped, inserted or swapped.

Both tables hold logs and have n rows, for n - 1 letters and one more: the start of the word, or any other letter.
    typing[intended]    n columns for the letter typed, then "dropped", then "swapped with the next"
    inserting[before]   n columns for the letter inserted, then "no insertion"
"""

from libc.math cimport INFINITY, exp, log

import numpy as np

cdef enum:
    TYPE, DROP, INSERT, SWAP, MOVES

cdef int[4] INTENDS = [1, 1, 0, 2]
cdef int[4] TYPES = [1, 0, 1, 2]


cdef void weigh_moves(
    const double[:, ::1] typing, const double[:, ::1] inserting,
    const int* meant, Py_ssize_t i, Py_ssize_t rows, const int* typed, Py_ssize_t j, Py_ssize_t columns, double* out,
) noexcept nogil:
    # The weight of each move out of the cell that has used i intended and j typed letters.
    cdef int other = typing.shape[0] - 1, letter, key = min(typed[j], other) if j < columns else 0
    cdef int before = min(meant[i - 1], other) if i else other
    cdef double go_on = inserting[before, other + 1]
    out[TYPE] = out[DROP] = out[SWAP] = -INFINITY
    out[INSERT] = inserting[before, key] if j < columns else -INFINITY
    if i == rows:
        return
    letter = min(meant[i], other)
    out[DROP] = go_on + typing[letter, other + 1]
    if j == columns:
        return
    # Two different letters from outside the alphabet share a row, but one is no copy of the other.
    out[TYPE] = go_on + typing[letter, 0 if letter == key and meant[i] != typed[j] else key]
    if i + 1 < rows and j + 1 < columns and meant[i] == typed[j + 1] != typed[j] == meant[i + 1]:
        out[SWAP] = go_on + typing[letter, other + 2]


cdef inline double log_add(double a, double b) noexcept nogil:
    if a < b:
        a, b = b, a
    return a + log(1 + exp(b - a)) if b > a - 40 else a


def align(
    const double[:, ::1] typing, const double[:, ::1] inserting,
    const int[::1] typed, const Py_ssize_t[::1] typed_bounds,
    const int[::1] intended, const Py_ssize_t[::1] intended_bounds,
    const double[::1] weights=None, double[:, ::1] typing_counts=None, double[:, ::1] inserting_counts=None,
):
    shape = (np.diff(intended_bounds).max(initial=0) + 1, np.diff(typed_bounds).max(initial=0) + 1)
    cdef double[:, ::1] alpha = np.empty(shape), beta = np.empty(shape)
    cdef double[::1] totals = np.empty(typed_bounds.shape[0] - 1)
    cdef Py_ssize_t pair, i, j, rows, columns, move
    cdef int other = typing.shape[0] - 1, before, column
    cdef const int* meant
    cdef const int* keys
    cdef double[4] weight
    cdef double* cell
    cdef double stop, ahead, share
    cdef bint counting = weights is not None
    with nogil:
        for pair in range(totals.shape[0]):
            meant, rows = &intended[intended_bounds[pair]], intended_bounds[pair + 1] - intended_bounds[pair]
            keys, columns = &typed[typed_bounds[pair]], typed_bounds[pair + 1] - typed_bounds[pair]
            alpha[:rows + 1, :columns + 1] = -INFINITY
            alpha[0, 0] = 0
            for i in range(rows + 1):
                for j in range(columns + 1):
                    weigh_moves(typing, inserting, meant, i, rows, keys, j, columns, weight)
                    for move in range(MOVES):
                        if weight[move] > -INFINITY:
                            cell = &alpha[i + INTENDS[move], j + TYPES[move]]
                            cell[0] = log_add(cell[0], alpha[i, j] + weight[move])
            before = min(meant[rows - 1], other) if rows else other
            stop = inserting[before, other + 1]
            totals[pair] = alpha[rows, columns] + stop
            if not counting or totals[pair] == -INFINITY:
                continue
            inserting_counts[before, other + 1] += weights[pair]
            beta[:rows + 1, :columns + 1] = -INFINITY
            beta[rows, columns] = stop
            for i in range(rows, -1, -1):
                before = min(meant[i - 1], other) if i else other
                for j in range(columns, -1, -1):
                    weigh_moves(typing, inserting, meant, i, rows, keys, j, columns, weight)
                    for move in range(MOVES):
                        if weight[move] == -INFINITY:
                            continue
                        ahead = weight[move] + beta[i + INTENDS[move], j + TYPES[move]]
                        beta[i, j] = log_add(beta[i, j], ahead)
                        share = weights[pair] * exp(alpha[i, j] + ahead - totals[pair])
                        if move == INSERT:
                            inserting_counts[before, min(keys[j], other)] += share
                        else:
                            column = min(keys[j], other) if move == TYPE else other + 1 + (move == SWAP)
                            typing_counts[min(meant[i], other), column] += share
                            inserting_counts[before, other + 1] += share
    return np.asarray(totals)


cdef inline void offer(double* scores, int* origins, Py_ssize_t node, double score, Py_ssize_t origin) noexcept nogil:
    if score > scores[node]:
        scores[node], origins[node] = score, origin


def decode(
    const double[:, ::1] log_moves, const double[::1] log_final,
    const double[:, ::1] typing, const double[:, ::1] inserting, const int[::1] typed, int most_drops, double beam,
):
    # A node is (letters read, drops since the last letter read, context); contexts are numbered as in hmm.pyx.
    cdef Py_ssize_t n = typing.shape[0], contexts = log_moves.shape[0], kept = contexts // n, length = typed.shape[0]
    cdef Py_ssize_t column = (most_drops + 1) * contexts, t, drops, c, k, node, ahead, middle, last = -1
    cdef double[::1] score_array = np.full((length + 1) * column, -INFINITY)
    cdef int[::1] origin_array = np.empty((length + 1) * column, np.intc)
    cdef double* scores = &score_array[0]
    cdef int* origins = &origin_array[0]
    cdef double score, floor, best = -INFINITY
    with nogil:
        scores[contexts - 1] = 0
        for t in range(length + 1):
            floor = -INFINITY
            for c in range(contexts):
                floor = max(floor, scores[t * column + c] - beam)
            for drops in range(most_drops + 1):
                for c in range(contexts):
                    node = t * column + drops * contexts + c
                    if scores[node] <= floor:
                        continue
                    ahead = c % kept * n
                    score = scores[node] + inserting[c % n, n]
                    if drops < most_drops:
                        for k in range(n - 1):
                            offer(scores, origins, node - c + contexts + ahead + k,
                                  score + log_moves[c, k] + typing[k, n], node)
                    if t == length:
                        if score + log_final[c] > best:
                            best, last = score + log_final[c], node
                        continue
                    for k in range(n - 1):
                        offer(scores, origins, (t + 1) * column + ahead + k,
                              score + log_moves[c, k] + typing[k, typed[t]], node)
                    # An insertion is marked by a negative origin.
                    offer(scores, origins, (t + 1) * column + c, scores[node] + inserting[c % n, typed[t]], ~node)
                    if t + 1 < length and typed[t] != typed[t + 1]:
                        k = typed[t + 1]
                        middle = ahead + k
                        offer(scores, origins, (t + 2) * column + middle % kept * n + typed[t],
                              score + log_moves[c, k] + typing[k, n + 1] + log_moves[middle, typed[t]], node)
    letters = []
    while last >= contexts:
        node = origins[last]
        if node >= 0:
            letters.append(last % n)
            if last // column - node // column == 2:
                letters.append(typed[last // column - 1])
        last = node if node >= 0 else ~node
    letters.reverse()
    return letters, best
