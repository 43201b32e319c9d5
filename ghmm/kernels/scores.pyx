# distutils: language = c++
# cython: cdivision = True, auto_pickle = False
"""A hash table from short strings to scores, and the letter n-gram model that reads one."""

cimport numpy as cnp
from libc.stdint cimport int32_t, uint32_t, uint64_t
from libcpp.vector cimport vector

from ghmm.kernels.arrays cimport floats, hash_run, hash_slot, hash_step, matrix, size_of, uints, zeros
from ghmm.kernels.rows cimport Strings


cdef class ScoreTable:
    """Keys are kept as 31-bit checks, so about one missing key in a billion finds a value. One slot must be empty."""

    def __init__(self, cnp.ndarray slots):
        self.slots, self.slot, self.size = slots, <Slot*>uints(slots, -1), size_of(slots) // 2

    @staticmethod
    def build(Strings keys not None, cnp.ndarray values, double slots_per_key):
        cdef const float* value = floats(values, keys.count)
        cdef Py_ssize_t i, place, size = keys.count + <Py_ssize_t>(keys.count * max(slots_per_key - 1, 0)) + 1
        cdef cnp.ndarray slots = matrix(size, 2, cnp.NPY_UINT32)
        cdef Slot* slot = <Slot*>uints(slots, -1)
        cdef uint64_t key
        with nogil:
            for i in range(keys.count):
                key = hash_run(0, keys.data + keys.at[i], keys.at[i + 1] - keys.at[i])
                place = hash_slot(key, size)
                while slot[place].check and slot[place].check != <uint32_t>key | 1:
                    place = (place + 1) % size
                slot[place].check, slot[place].value = <uint32_t>key | 1, value[i]
        return ScoreTable(slots)


cdef class LetterScorer:
    """A back-off model whose table holds `history + letter` and, for back-off weights, `history + SEPARATOR`."""

    def __init__(self, ScoreTable table not None, int order, float unseen):
        self.table, self.order, self.unseen = table, order, unseen

    cdef float score(self, const int32_t* letters, Py_ssize_t count) noexcept nogil:
        cdef float total = 0, found
        cdef Py_ssize_t place, first
        cdef uint64_t history
        for place in range(count + 1):
            for first in range(max(place - self.order + 1, -1), place + 1):
                if first < 0:
                    history = hash_run(hash_step(0, EDGE), letters, place)
                else:
                    history = hash_run(0, letters + first, place - first)
                found = lookup(self.table, hash_step(history, letters[place] if place < count else EDGE), 1)
                if found <= 0:
                    total += found
                    break
                total += lookup(self.table, hash_step(history, SEPARATOR), 0)
            else:
                total += self.unseen
        return total

    def log_probs(self, Strings words not None):
        cdef cnp.ndarray result = zeros(words.count, cnp.NPY_FLOAT32)
        cdef float* out = floats(result, -1)
        cdef Py_ssize_t i
        with nogil:
            for i in range(words.count):
                out[i] = self.score(words.data + words.at[i], words.at[i + 1] - words.at[i])
        return result
