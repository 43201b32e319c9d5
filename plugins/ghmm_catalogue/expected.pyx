# distutils: language = c++
# cython: cdivision = True, auto_pickle = False
"""Finds the words that a token's neighbours lead one to expect, and that sound somewhat like it."""

cimport numpy as cnp
from libc.math cimport INFINITY, fabsf
from libc.stdint cimport int32_t
from libcpp.vector cimport vector

from ghmm_catalogue.checked_arrays cimport as_array, floats, int_array, ints
from ghmm_catalogue.sounds cimport sound_distance

cnp.import_array()

cdef struct Texts:
    const int32_t* offsets
    const int32_t* letters


cdef Texts texts_of(strings, Py_ssize_t count) except *:
    cdef Py_ssize_t i, size = len(strings.values)
    cdef Texts texts = Texts(ints(strings.offsets, count + 1, 0, size), <const int32_t*>cnp.PyArray_DATA(strings.values))
    for i in range(count):
        if texts.offsets[i] > texts.offsets[i + 1]:
            raise ValueError("offsets must rise")
    return texts


cdef inline Py_ssize_t length_of(const Texts* texts, Py_ssize_t i) noexcept nogil:
    return texts.offsets[i + 1] - texts.offsets[i]


cdef inline float distance_of(const Texts* one, Py_ssize_t i, const Texts* other, Py_ssize_t j) noexcept nogil:
    return sound_distance(one.letters + one.offsets[i], length_of(one, i), other.letters + other.offsets[j],
                          length_of(other, j))


def sound_distances(typed, intended):
    """The distance of each pair of two `Strings`, as one column."""
    cdef Py_ssize_t i, count = len(typed)
    cdef Texts one = texts_of(typed, count), other = texts_of(intended, count)
    cdef vector[float] distances = vector[float](count)
    with nogil:
        for i in range(count):
            distances[i] = distance_of(&one, i, &other, i)
    return as_array(distances.const_data(), count, cnp.NPY_FLOAT32).reshape(count, 1)


cdef class ExpectedWords:
    """What stands beside the n entries of a catalogue.

    Args:
        family_of: The family of each lexicon id, or -1.
        words, letters: Each entry's lexicon id, and its spelling as `Strings`.
        offsets, entries, log_probs: Row f holds the entries that follow family f, and row n + f those that precede it,
            each with the log of its probability there.
    """

    cdef object arrays
    cdef const int32_t* family_of
    cdef const int32_t* words
    cdef const int32_t* offsets
    cdef const int32_t* entries
    cdef const float* log_probs
    cdef Texts letters
    cdef Py_ssize_t size, word_count

    def __init__(self, family_of, words, letters, offsets, entries, log_probs):
        self.arrays = (family_of, words, letters, offsets, entries, log_probs)
        self.size, self.word_count = len(words), len(family_of)
        self.family_of, self.words = ints(family_of, self.word_count, -1, self.size - 1), ints(words, self.size, 0, 2**31 - 1)
        self.letters = texts_of(letters, self.size)
        self.offsets = ints(offsets, 2 * self.size + 1, 0, len(entries))
        self.entries, self.log_probs = ints(entries, len(entries), 0, self.size - 1), floats(log_probs, len(entries))

    cdef inline int32_t family(self, int32_t word) noexcept nogil:
        return self.family_of[word] if word < self.word_count else -1

    def find(self, cnp.ndarray tokens not None, cnp.ndarray starts not None, typed, float max_share, float cost):
        """The (starts, words) of the best word for each side of the tokens at `starts`, which are spelled `typed`.

        A word scores its log probability less `cost` for each unit of distance. That may be at most `max_share` of the
        longer word's length.
        """
        cdef Py_ssize_t i, j, side, place, row, length, other_length, count = len(starts), token_count = len(tokens)
        cdef const int32_t* token = ints(tokens, token_count, 0, 2**31 - 1)
        cdef const int32_t* start = ints(starts, count, 0, token_count - 2)
        cdef Texts spelled = texts_of(typed, count)
        cdef vector[int32_t] found_starts, found
        cdef int32_t neighbour, entry, best
        cdef float distance, limit, best_score
        with nogil:
            for i in range(count):
                length = length_of(&spelled, i)
                for side in range(2):
                    place = start[i] + 1 if side else start[i] - 1
                    neighbour = self.family(token[place]) if place >= 0 else -1
                    if neighbour < 0:
                        continue
                    row, best, best_score = side * self.size + neighbour, -1, -INFINITY
                    for j in range(self.offsets[row], self.offsets[row + 1]):
                        entry = self.entries[j]
                        other_length = length_of(&self.letters, entry)
                        limit = min(max_share * max(length, other_length), (self.log_probs[j] - best_score) / cost)
                        if fabsf(length - other_length) > 2 * limit or self.words[entry] == token[start[i]]:
                            continue
                        distance = distance_of(&spelled, i, &self.letters, entry)
                        if distance <= limit:
                            best, best_score = entry, self.log_probs[j] - cost * distance
                    if best >= 0:
                        found_starts.push_back(start[i])
                        found.push_back(self.words[best])
        return int_array(found_starts), int_array(found)
