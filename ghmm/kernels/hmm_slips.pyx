# cython: boundscheck=False, wraparound=False, cdivision=True, initializedcheck=False, auto_pickle=False
"""The pair HMM of typing: letters are replaced, dropped, inserted or swapped.

Both tables hold log probabilities and have n rows: n - 1 letters, and one more, `other`, which stands for any letter
outside the alphabet, or for the start of the word.
    typing[intended]    n columns for the letter typed, then "dropped", then "swapped with the next"
    inserting[before]   n columns for the letter inserted, then "no insertion"
"""

from libc.math cimport INFINITY, exp, log

import numpy as np

cdef enum:
    TYPE, DROP, INSERT, SWAP, OPERATIONS

# How many letters of each word an operation consumes.
cdef int[4] INTENDED_STEP = [1, 1, 0, 2]
cdef int[4] TYPED_STEP = [1, 0, 1, 2]


cdef void score_operations(
    const double[:, ::1] typing, const double[:, ::1] inserting,
    const int* intended_word, Py_ssize_t i, Py_ssize_t intended_length,
    const int* typed_word, Py_ssize_t j, Py_ssize_t typed_length, double* out,
) noexcept nogil:
    """out[operation] = its log probability, once i intended and j typed letters have been consumed."""
    cdef int other = typing.shape[0] - 1, intended_letter
    cdef int typed_letter = min(typed_word[j], other) if j < typed_length else 0
    cdef int before = min(intended_word[i - 1], other) if i else other
    cdef double no_insertion = inserting[before, other + 1]
    out[TYPE] = out[DROP] = out[SWAP] = -INFINITY
    out[INSERT] = inserting[before, typed_letter] if j < typed_length else -INFINITY
    if i == intended_length:
        return
    intended_letter = min(intended_word[i], other)
    out[DROP] = no_insertion + typing[intended_letter, other + 1]
    if j == typed_length:
        return
    # Two different letters from outside the alphabet share a row, but one is no copy of the other.
    if intended_letter == typed_letter and intended_word[i] != typed_word[j]:
        typed_letter = 0
    out[TYPE] = no_insertion + typing[intended_letter, typed_letter]
    if i + 1 < intended_length and j + 1 < typed_length:
        if intended_word[i] == typed_word[j + 1] != typed_word[j] == intended_word[i + 1]:
            out[SWAP] = no_insertion + typing[intended_letter, other + 2]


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
    # Forward-backward: alpha[i, j] and beta[i, j] are log scores at i intended and j typed letters consumed.
    shape = (np.diff(intended_bounds).max(initial=0) + 1, np.diff(typed_bounds).max(initial=0) + 1)
    cdef double[:, ::1] alpha = np.empty(shape), beta = np.empty(shape)
    cdef double[::1] log_likelihoods = np.empty(typed_bounds.shape[0] - 1)
    cdef Py_ssize_t pair, i, j, intended_length, typed_length, operation
    cdef int other = typing.shape[0] - 1, before, column
    cdef const int* intended_word
    cdef const int* typed_word
    cdef double[4] log_probs
    cdef double* cell
    cdef double stop, path_score, expected_count
    cdef bint counting = weights is not None
    with nogil:
        for pair in range(log_likelihoods.shape[0]):
            intended_word, typed_word = &intended[intended_bounds[pair]], &typed[typed_bounds[pair]]
            intended_length = intended_bounds[pair + 1] - intended_bounds[pair]
            typed_length = typed_bounds[pair + 1] - typed_bounds[pair]
            alpha[:intended_length + 1, :typed_length + 1] = -INFINITY
            alpha[0, 0] = 0
            for i in range(intended_length + 1):
                for j in range(typed_length + 1):
                    score_operations(
                        typing, inserting, intended_word, i, intended_length, typed_word, j, typed_length, log_probs
                    )
                    for operation in range(OPERATIONS):
                        if log_probs[operation] > -INFINITY:
                            cell = &alpha[i + INTENDED_STEP[operation], j + TYPED_STEP[operation]]
                            cell[0] = log_add(cell[0], alpha[i, j] + log_probs[operation])
            before = min(intended_word[intended_length - 1], other) if intended_length else other
            stop = inserting[before, other + 1]
            log_likelihoods[pair] = alpha[intended_length, typed_length] + stop
            if not counting or log_likelihoods[pair] == -INFINITY:
                continue
            inserting_counts[before, other + 1] += weights[pair]
            beta[:intended_length + 1, :typed_length + 1] = -INFINITY
            beta[intended_length, typed_length] = stop
            for i in range(intended_length, -1, -1):
                before = min(intended_word[i - 1], other) if i else other
                for j in range(typed_length, -1, -1):
                    score_operations(
                        typing, inserting, intended_word, i, intended_length, typed_word, j, typed_length, log_probs
                    )
                    for operation in range(OPERATIONS):
                        if log_probs[operation] == -INFINITY:
                            continue
                        cell = &beta[i + INTENDED_STEP[operation], j + TYPED_STEP[operation]]
                        path_score = log_probs[operation] + cell[0]
                        beta[i, j] = log_add(beta[i, j], path_score)
                        expected_count = weights[pair] * exp(alpha[i, j] + path_score - log_likelihoods[pair])
                        if operation == INSERT:
                            inserting_counts[before, min(typed_word[j], other)] += expected_count
                        else:
                            if operation == TYPE:
                                column = min(typed_word[j], other)
                            else:
                                column = other + 1 if operation == DROP else other + 2
                            typing_counts[min(intended_word[i], other), column] += expected_count
                            inserting_counts[before, other + 1] += expected_count
    return np.asarray(log_likelihoods)


cdef inline void relax(double* scores, int* origins, Py_ssize_t node, double score, Py_ssize_t origin) noexcept nogil:
    if score > scores[node]:
        scores[node], origins[node] = score, origin


def decode(
    const double[:, ::1] log_transitions, const double[::1] log_stop,
    const double[:, ::1] typing, const double[:, ::1] inserting, const int[::1] typed, int max_drops, double beam,
):
    # Viterbi. A node is (typed letters consumed, drops since the last of them, history), flattened in that order.
    # A history is the last one or two intended letters, as a number in base n; the last history is the start.
    cdef Py_ssize_t n = typing.shape[0], histories = log_transitions.shape[0], suffixes = histories // n
    cdef Py_ssize_t length = typed.shape[0], column_size = (max_drops + 1) * histories
    cdef Py_ssize_t t, drops, history, letter, node, shifted, middle, last = -1
    cdef double[::1] score_array = np.full((length + 1) * column_size, -INFINITY)
    cdef int[::1] origin_array = np.empty((length + 1) * column_size, np.intc)
    cdef double* scores = &score_array[0]
    cdef int* origins = &origin_array[0]  # the node before each on its best path; ~node if by an insertion
    cdef double score, floor, best = -INFINITY
    with nogil:
        scores[histories - 1] = 0
        for t in range(length + 1):
            floor = -INFINITY
            for history in range(histories):
                floor = max(floor, scores[t * column_size + history] - beam)
            for drops in range(max_drops + 1):
                for history in range(histories):
                    node = t * column_size + drops * histories + history
                    if scores[node] <= floor:
                        continue
                    shifted = history % suffixes * n  # plus the next letter, it is the next history
                    score = scores[node] + inserting[history % n, n]  # nothing is inserted
                    if drops < max_drops:  # the next letter is dropped
                        for letter in range(n - 1):
                            relax(scores, origins, node - history + histories + shifted + letter,
                                  score + log_transitions[history, letter] + typing[letter, n], node)
                    if t == length:
                        if score + log_stop[history] > best:
                            best, last = score + log_stop[history], node
                        continue
                    for letter in range(n - 1):  # it is typed
                        relax(scores, origins, (t + 1) * column_size + shifted + letter,
                              score + log_transitions[history, letter] + typing[letter, typed[t]], node)
                    # typed[t] is inserted
                    relax(scores, origins, (t + 1) * column_size + history,
                          scores[node] + inserting[history % n, typed[t]], ~node)
                    if t + 1 < length and typed[t] != typed[t + 1]:  # the next two are swapped
                        letter = typed[t + 1]
                        middle = shifted + letter
                        relax(scores, origins, (t + 2) * column_size + middle % suffixes * n + typed[t],
                              score + log_transitions[history, letter] + typing[letter, n + 1]
                              + log_transitions[middle, typed[t]], node)
    letters = []
    while last >= histories:
        node = origins[last]
        if node >= 0:
            letters.append(last % n)
            if last // column_size - node // column_size == 2:  # a swap
                letters.append(typed[last // column_size - 1])
        last = node if node >= 0 else ~node
    letters.reverse()
    return letters, best
