# distutils: language = c++
# cython: auto_pickle = False
"""Hands numpy arrays to the loops of hmm_first_order.h, which describes them. All must be C-contiguous."""

cimport numpy as cnp

import numpy as np

cnp.import_array()

cdef extern from "hmm_first_order.h" namespace "hmm" nogil:
    const double _MIN_PROBABILITY "hmm::MIN_PROBABILITY"
    const Py_ssize_t BLOCK_LENGTH
    ctypedef Py_ssize_t Index

    struct Tables:
        Index states, width
        const double *transitions
        const double *transposed
        const double *emissions
        const double *stop

    struct Sequences:
        Index count
        const int *symbols
        const Index *bounds

    struct Viterbi:
        Tables tables
        Sequences sequences
        double *delta
        int *path
        double *log_probs

    struct ForwardBackward:
        Tables tables
        Sequences sequences
        const double *weights
        const int *count_rows
        double *alpha
        double *scales
        double *scratch
        double *state_counts
        double *pair_sums
        double *stop_counts
        double *log_likelihoods

    void run[Task](const Task& task, bint portable)

MIN_PROBABILITY = _MIN_PROBABILITY


cdef void* data(cnp.ndarray array, int dtype) except? NULL:
    if not (cnp.PyArray_EquivTypenums(cnp.PyArray_TYPE(array), dtype) and cnp.PyArray_IS_C_CONTIGUOUS(array)):
        raise TypeError("an array has the wrong type, or is not contiguous")
    return cnp.PyArray_DATA(array)


cdef double* doubles(array) except? NULL:
    return <double*>data(array, cnp.NPY_DOUBLE)


cdef int* ints(array) except? NULL:
    return <int*>data(array, cnp.NPY_INT)


cdef Tables as_tables(tables) except *:
    return Tables(
        tables.states, len(tables.stop),
        doubles(tables.transitions), doubles(tables.transposed), doubles(tables.emissions), doubles(tables.stop),
    )


cdef Sequences as_sequences(symbols, bounds) except *:
    return Sequences(len(bounds) - 1, ints(symbols), <Index*>data(bounds, cnp.NPY_INTP))


cdef Index longest(Sequences sequences) noexcept:
    cdef Index i, length = 0
    for i in range(sequences.count):
        length = max(length, sequences.bounds[i + 1] - sequences.bounds[i])
    return length


def viterbi(log_tables, symbols, bounds, bint portable=False):
    cdef Viterbi task
    task.tables, task.sequences = as_tables(log_tables), as_sequences(symbols, bounds)
    delta = np.empty((longest(task.sequences) + 1, task.tables.width))
    path, log_probs = np.empty_like(symbols), np.empty(task.sequences.count)
    task.delta, task.path, task.log_probs = doubles(delta), ints(path), doubles(log_probs)
    with nogil:
        run[Viterbi](task, portable)
    return path, log_probs


def expect(tables, symbols, bounds, weights, count_rows, state_counts, transition_counts, bint portable=False):
    cdef ForwardBackward task
    task.tables, task.sequences = as_tables(tables), as_sequences(symbols, bounds)
    length, states, width = longest(task.sequences), task.tables.states, task.tables.width
    alpha, scales, scratch = np.empty((length + 1, width)), np.empty(length), np.empty((BLOCK_LENGTH + 2, width))
    pair_sums = None if transition_counts is None else np.zeros((width, width))
    stop_counts, log_likelihoods = np.zeros(width), np.empty(task.sequences.count)
    task.weights, task.count_rows, task.state_counts = doubles(weights), ints(count_rows), doubles(state_counts)
    task.alpha, task.scales, task.scratch = doubles(alpha), doubles(scales), doubles(scratch)
    task.pair_sums = <double*>NULL if pair_sums is None else doubles(pair_sums)
    task.stop_counts, task.log_likelihoods = doubles(stop_counts), doubles(log_likelihoods)
    with nogil:
        run[ForwardBackward](task, portable)
    if transition_counts is not None:
        transition_counts += (pair_sums * tables.transitions)[:states, :states]
        transition_counts[:, -1] += stop_counts[:states]
    return log_likelihoods
