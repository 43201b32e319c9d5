cimport numpy as cnp
from libc.stdint cimport int32_t, uint8_t, uint32_t, uint64_t
from libcpp.unordered_map cimport unordered_map
from libcpp.vector cimport vector

from ghmm.kernels.scores cimport LetterScorer


cdef struct Layer:
    const uint8_t* narrow
    const int32_t* wide
    const int32_t* offsets
    const uint32_t* slots
    Py_ssize_t slot_count
    int32_t first_id
    int32_t count


cdef class WordIndex:
    cdef object arrays
    cdef vector[Layer] layers
    cdef const float* log_prob
    cdef const uint8_t* status
    cdef readonly int32_t size
    cdef LetterScorer letters
    cdef float unknown_log_prob

    cdef int32_t find(self, const int32_t* letters, Py_ssize_t count, uint64_t key) noexcept nogil


cdef class Vocabulary:
    cdef WordIndex index
    cdef vector[int32_t] new_letters
    cdef vector[int32_t] new_offsets
    cdef vector[float] new_log_probs
    cdef unordered_map[uint64_t, int32_t] new_ids

    cdef int32_t add(self, const int32_t* letters, Py_ssize_t count) noexcept nogil
    cdef void append(self, int32_t word, vector[int32_t]& letters) noexcept nogil
    cdef float log_prob(self, int32_t word) noexcept nogil
    cdef uint8_t status(self, int32_t word) noexcept nogil
    cdef int32_t length(self, int32_t word) noexcept nogil
    cdef Py_ssize_t count(self) noexcept nogil


cdef enum:
    KNOWN = 1
    BARRED = 2
    PINNED = 4
