cimport numpy as cnp
from libc.stdint cimport int32_t, uint32_t, uint64_t

from ghmm.kernels.arrays cimport hash_slot


cdef struct Slot:
    uint32_t check
    float value


cdef class ScoreTable:
    cdef readonly cnp.ndarray slots
    cdef const Slot* slot
    cdef Py_ssize_t size


cdef inline float lookup(ScoreTable table, uint64_t key, float missing) noexcept nogil:
    cdef uint32_t check = <uint32_t>key | 1
    cdef Py_ssize_t i = hash_slot(key, table.size)
    while table.slot[i].check:
        if table.slot[i].check == check:
            return table.slot[i].value
        i = i + 1 if i + 1 < table.size else 0
    return missing


cdef class LetterScorer:
    cdef ScoreTable table
    cdef int order
    cdef float unseen

    cdef float score(self, const int32_t* letters, Py_ssize_t count) noexcept nogil


cdef enum:
    EDGE = 1  # stands before the first letter of a word and after the last
    SEPARATOR = 2  # divides the parts of a key
