from libc.stdint cimport int32_t, uint8_t
from libcpp.vector cimport vector

from ghmm.kernels.vocabulary cimport Vocabulary


cdef struct Run:
    int32_t start, span
    const int32_t* letters  # of its tokens, without spaces
    int32_t length
    float log_prob, log_prob_in_context


cdef class Selection:
    cdef int min_span, max_span, min_length
    cdef int doubtful  # 1, 0, or -1 for either
    cdef float rare
    cdef bint unlisted


cdef class TokenTable:
    cdef Vocabulary vocabulary
    cdef object arrays
    cdef Py_ssize_t count
    cdef readonly int32_t any_marks
    cdef const int32_t* word
    cdef const int32_t* mark
    cdef vector[float] log_prob
    cdef vector[uint8_t] status
    cdef vector[int32_t] letters, offsets
    cdef vector[const float*] gains

    cdef void find_runs(self, Selection selection, vector[Run]& runs) noexcept nogil
