# cython: boundscheck=False, wraparound=False
"""From sequences of Python objects to arrays of their ids, and back. For a small HMM this costs as much as decoding."""

cimport numpy as cnp
from cpython.list cimport PyList_New, PyList_SET_ITEM
from cpython.ref cimport Py_INCREF, PyObject
from cpython.sequence cimport PySequence_Fast_GET_ITEM, PySequence_Fast_GET_SIZE
from libc.stdint cimport uint64_t
from libc.string cimport memset

import numpy as np

cnp.import_array()

cdef enum:
    CACHE_BITS = 9

# The ids of symbols seen lately, which spares most dictionary look-ups. A key is an object's address, which is even,
# or 2 * code point + 1 for a character of a string. 0 marks a free slot.
cdef struct CacheSlot:
    uint64_t key
    int id


cdef inline CacheSlot* slot_for(CacheSlot* cache, uint64_t key) noexcept:
    return &cache[(key * 0x9E3779B97F4A7C15ULL) >> (64 - CACHE_BITS)]  # Fibonacci hashing


def encode(list sequences, ids_by_symbol):
    cdef CacheSlot[1 << CACHE_BITS] cache
    cdef CacheSlot* slot
    cdef PyObject* symbol
    cdef Py_UCS4 character
    cdef uint64_t key
    cdef Py_ssize_t i, t, count = len(sequences)
    cdef int unseen = len(ids_by_symbol)

    cdef cnp.ndarray bounds_array = np.zeros(count + 1, np.intp)
    cdef Py_ssize_t* bounds = <Py_ssize_t*>cnp.PyArray_DATA(bounds_array)
    for i in range(count):
        if type(sequences[i]) not in (str, list, tuple):
            raise TypeError("a sequence must be a str, a list or a tuple")
        bounds[i + 1] = bounds[i] + len(sequences[i])
    cdef cnp.ndarray ids_array = np.empty(bounds[count], np.intc)
    cdef int* ids = <int*>cnp.PyArray_DATA(ids_array)

    memset(cache, 0, sizeof(cache))
    for i in range(count):
        sequence, t = sequences[i], bounds[i]
        if type(sequence) is str:
            for character in <str>sequence:
                key = 2 * <uint64_t>character + 1
                slot = slot_for(cache, key)
                if slot.key != key:
                    slot.key, slot.id = key, ids_by_symbol.get(character, unseen)
                ids[t] = slot.id
                t += 1
            continue
        for t in range(bounds[i + 1] - bounds[i]):
            if t >= PySequence_Fast_GET_SIZE(sequence):  # a symbol's __hash__ may let another thread run
                raise RuntimeError("a sequence changed size while it was being read")
            symbol = PySequence_Fast_GET_ITEM(sequence, t)
            key = <size_t>symbol
            slot = slot_for(cache, key)
            if slot.key != key:
                slot.key, slot.id = key, ids_by_symbol.get(<object>symbol, unseen)
            ids[bounds[i] + t] = slot.id
    return ids_array, bounds_array


def decode(tuple items, cnp.ndarray ids_array, Py_ssize_t start, Py_ssize_t end):
    cdef const int* ids = <int*>cnp.PyArray_DATA(ids_array)
    cdef list found = PyList_New(end - start)
    cdef Py_ssize_t t
    for t in range(start, end):
        item = items[ids[t]]
        Py_INCREF(item)
        PyList_SET_ITEM(found, t - start, item)
    return found
