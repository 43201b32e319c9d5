cimport cython
from libc.stdint cimport int32_t, uint32_t, uint64_t
from libcpp.atomic cimport atomic

from ghmm.kernels.arrays cimport prefetch


cdef struct Level:
    const int32_t* starts  # the entries of parent p run from starts[p] to starts[p + 1]
    const uint32_t* entries  # sorted within a parent: a word id above an 8-bit index into a table of 256 values
    const float* values
    bint exact  # one value for each entry instead


@cython.final
cdef class NgramIndex:
    cdef object arrays
    cdef int32_t size
    cdef const float* log_prob
    cdef const float* backoff
    cdef Level bigrams, histories, trigrams
    cdef float log_cutoff
    cdef bint has_trigrams
    cdef atomic[uint64_t]* memo

    cdef float bigram_gain(self, int32_t previous, int32_t word, bint* seen) noexcept nogil
    cdef float look_up_bigram(self, int32_t previous, int32_t word, bint* seen) noexcept nogil
    cdef float trigram_gain(self, int32_t first, int32_t previous, int32_t word, bint* seen) noexcept nogil

    cdef inline void fetch(self, int32_t word) noexcept nogil:
        """Starts to load what a look-up of this word will read. Look-ups wait for memory far more than they compute."""
        if <uint32_t>word < <uint32_t>self.size:
            prefetch(self.log_prob + word)
            prefetch(self.backoff + word)
            prefetch(self.bigrams.starts + word)
            if self.has_trigrams:
                prefetch(self.histories.starts + word)

    cdef inline void fetch_row(self, int32_t word) noexcept nogil:
        """Some time after `fetch`, starts to load the middle of the word's bigrams."""
        if <uint32_t>word < <uint32_t>self.size:
            prefetch(self.bigrams.entries + (<Py_ssize_t>self.bigrams.starts[word] + self.bigrams.starts[word + 1]) // 2)
            if self.has_trigrams:
                prefetch(self.histories.entries + (<Py_ssize_t>self.histories.starts[word] + self.histories.starts[word + 1]) // 2)
