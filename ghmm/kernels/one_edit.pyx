# distutils: language = c++
# cython: cdivision = True, auto_pickle = False
"""Finds the listed words one edit from a string by trying each edit, for the words that no trie holds."""

cimport numpy as cnp
from libc.stdint cimport int32_t, uint64_t
from libcpp.algorithm cimport sort
from libcpp.vector cimport vector

from ghmm.kernels.arrays cimport floats, hash_run, hash_step, int_array, ints, size_of
from ghmm.kernels.rows cimport Rows, Strings
from ghmm.kernels.trie cimport Hit
from ghmm.kernels.vocabulary cimport BARRED, KNOWN, WordIndex


cdef inline void look_up(WordIndex index, const vector[int32_t]& letters, size_t place, uint64_t before,
                         vector[Hit]& hits) noexcept nogil:
    """`before` is the hash of the letters before `place`."""
    cdef uint64_t key = hash_run(before, letters.const_data() + place, letters.size() - place)
    cdef int32_t word = index.find(letters.const_data(), letters.size(), key)
    if word >= 0 and not index.status[word] & (KNOWN | BARRED):
        hits.push_back(Hit(-index.log_prob[word], word))


cdef void try_edits(WordIndex index, const int32_t* typed, size_t count, const int32_t* alphabet, size_t size,
                    vector[Hit]& hits) noexcept nogil:
    cdef vector[int32_t] edited
    cdef uint64_t before = 0
    cdef size_t place, i
    for place in range(count + 1):
        edited.assign(typed, typed + count)
        edited.insert(edited.begin() + place, 0)
        for i in range(size):
            edited[place] = alphabet[i]
            look_up(index, edited, place, before, hits)
        if place == count:
            break
        edited.assign(typed, typed + count)
        for i in range(size):
            if alphabet[i] != typed[place]:
                edited[place] = alphabet[i]
                look_up(index, edited, place, before, hits)
        if place + 1 < count and typed[place] != typed[place + 1]:
            edited[place], edited[place + 1] = typed[place + 1], typed[place]
            look_up(index, edited, place, before, hits)
            edited[place + 1] = typed[place + 1]
        edited.erase(edited.begin() + place)
        look_up(index, edited, place, before, hits)
        before = hash_step(before, typed[place])


def near_listed(WordIndex index not None, Strings typed not None, cnp.ndarray alphabet, cnp.ndarray floors,
                Py_ssize_t limit):
    """Each string's likeliest `limit` neighbours that reach its floor, as (index into `typed`, rows of one word)."""
    cdef const float* floor = floats(floors, typed.count)
    cdef const int32_t* letters = ints(alphabet, -1)
    cdef Py_ssize_t row, taken, size = size_of(alphabet)
    cdef vector[int32_t] rows, ends, words
    cdef vector[Hit] hits
    cdef size_t i
    with nogil:
        for row in range(typed.count):
            hits.clear()
            if floor[row] < 0:
                try_edits(index, typed.data + typed.at[row], typed.at[row + 1] - typed.at[row], letters, size, hits)
            sort(hits.begin(), hits.end())
            taken = 0
            for i in range(hits.size()):
                if taken < limit and -hits[i].first >= floor[row] and (i == 0 or hits[i] != hits[i - 1]):
                    taken += 1
                    rows.push_back(row)
                    words.push_back(hits[i].second)
                    ends.push_back(words.size())
    return int_array(rows), (<Rows>Rows.__new__(Rows)).fill(ends, words)
