cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, uint8_t, uint32_t, uint64_t
from libcpp.unordered_map cimport unordered_map
from libcpp.vector cimport vector

from ghmm.kernels.arrays cimport hash_slot, prefetch
from ghmm.kernels.scores cimport LetterScorer


cdef struct Layer:
    const uint8_t* narrow
    const int32_t* wide
    const int32_t* offsets
    const uint32_t* slots
    Py_ssize_t slot_count
    int32_t first_id
    int32_t count


cdef inline uint64_t filter_bits(uint64_t key) noexcept nogil:
    return 1ULL << (key >> 8 & 63) | 1ULL << (key >> 14 & 63) | 1ULL << (key >> 20 & 63)


@cython.final
cdef class WordIndex:
    cdef object arrays
    cdef vector[Layer] layers
    cdef const float* log_prob
    cdef const uint8_t* status
    cdef readonly int32_t size
    cdef LetterScorer letters
    cdef float unknown_log_prob, max_log_prob
    # A Bloom filter of the words' hashes. Most strings looked up are no word, and this is small enough to stay cached.
    cdef vector[uint64_t] filter

    cdef int32_t find_in_layers(self, const int32_t* letters, Py_ssize_t count, uint64_t key,
                                float min_log_prob) noexcept nogil

    cdef inline bint may_be(self, const Layer* layer, Py_ssize_t word, Py_ssize_t length, float min_log_prob) noexcept nogil:
        prefetch(self.status + layer.first_id + word)
        return (self.log_prob[layer.first_id + word] >= min_log_prob) & (layer.offsets[word + 1] - layer.offsets[word] == length)

    cdef inline bint may_hold(self, uint64_t key) noexcept nogil:
        return filter_bits(key) & ~self.filter[hash_slot(key, self.filter.size())] == 0

    cdef inline int32_t find(self, const int32_t* letters, Py_ssize_t count, uint64_t key) noexcept nogil:
        """The id of the word with these letters, whose hash is `key`, or -1."""
        return self.find_likely(letters, count, key, -INFINITY)

    cdef inline int32_t find_likely(self, const int32_t* letters, Py_ssize_t count, uint64_t key, float min_log_prob) noexcept nogil:
        """The same, but a rarer word counts as missing, which spares reading its letters."""
        return self.find_in_layers(letters, count, key, min_log_prob) if self.may_hold(key) else -1


@cython.final
cdef class Vocabulary:
    cdef WordIndex index
    cdef vector[int32_t] new_letters
    cdef vector[int32_t] new_offsets
    cdef vector[float] new_log_probs
    cdef unordered_map[uint64_t, int32_t] new_ids

    cdef int32_t add(self, const int32_t* letters, Py_ssize_t count) noexcept nogil
    cdef void append(self, int32_t word, vector[int32_t]& letters) noexcept nogil
    cdef int32_t length(self, int32_t word) noexcept nogil
    cdef Py_ssize_t count(self) noexcept nogil

    cdef inline float log_prob(self, int32_t word) noexcept nogil:
        return self.index.log_prob[word] if word < self.index.size else self.new_log_probs[word - self.index.size]

    cdef inline uint8_t status(self, int32_t word) noexcept nogil:
        return self.index.status[word] if word < self.index.size else 0


cdef enum:  # the bits of ghmm.lm.lexicon.Status that kernels read
    KNOWN = 1
    BARRED = 2
    PINNED = 4
