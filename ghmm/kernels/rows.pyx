# distutils: language = c++
# cython: cdivision = True, auto_pickle = False
"""Ragged arrays: rows of integers, and strings as rows of code points."""

import numpy as np

cimport numpy as cnp
from cpython.unicode cimport PyUnicode_4BYTE_KIND, PyUnicode_FromKindAndData
from libc.stdint cimport int32_t
from libcpp.vector cimport vector

from ghmm.kernels.arrays cimport indices, int_array, ints, size_of, zeros


cdef class Rows:
    """Rows of integers. Row `i` is `values[offsets[i]:offsets[i + 1]]`."""

    def __init__(self, offsets, values):
        cdef Py_ssize_t i
        self.hold(np.array(offsets, np.int32), np.array(values, np.int32))
        if self.count < 0 or self.at[0] != 0 or self.at[self.count] != size_of(self.values):
            raise ValueError("offsets must run from 0 to the number of values")
        for i in range(self.count):
            if self.at[i] > self.at[i + 1]:
                raise ValueError("offsets must not fall")

    cdef Rows hold(self, cnp.ndarray offsets, cnp.ndarray values):
        self.at, self.data = ints(offsets, -1), ints(values, -1)
        cnp.PyArray_CLEARFLAGS(offsets, cnp.NPY_ARRAY_WRITEABLE)
        cnp.PyArray_CLEARFLAGS(values, cnp.NPY_ARRAY_WRITEABLE)
        self.offsets, self.values, self.count = offsets, values, size_of(offsets) - 1
        return self

    cdef Rows fill(self, const vector[int32_t]& ends, const vector[int32_t]& values):
        cdef cnp.ndarray offsets = zeros(ends.size() + 1, cnp.NPY_INT32)
        cdef int32_t* at = ints(offsets, -1)
        cdef size_t i
        for i in range(ends.size()):
            at[i + 1] = ends[i]
        return self.hold(offsets, int_array(values))

    @classmethod
    def of(cls, rows):
        """Rows from an iterable of iterables of integers."""
        cdef vector[int32_t] ends, values
        for row in rows:
            for value in row:
                values.push_back(value)
            ends.push_back(values.size())
        return (<Rows>cls.__new__(cls)).fill(ends, values)

    @staticmethod
    def singles(cnp.ndarray values):
        """One row for each value."""
        return (<Rows>Rows.__new__(Rows)).hold(cnp.PyArray_Arange(0, size_of(values) + 1, 1, cnp.NPY_INT32), values.copy())

    def __len__(self):
        return self.count

    def __getitem__(self, Py_ssize_t index):
        index = range(self.count)[index]
        return [self.data[i] for i in range(self.at[index], self.at[index + 1])]

    def __reduce__(self):
        return type(self), (self.offsets, self.values)

    @property
    def lengths(self):
        """The length of each row."""
        cdef cnp.ndarray lengths = zeros(self.count, cnp.NPY_INT32)
        cdef int32_t* out = ints(lengths, -1)
        cdef Py_ssize_t i
        for i in range(self.count):
            out[i] = self.at[i + 1] - self.at[i]
        return lengths

    def take(self, rows):
        """The rows with these indices."""
        cdef cnp.ndarray chosen = np.ascontiguousarray(rows, np.int32)
        cdef const int32_t* row = indices(chosen, -1, self.count)
        cdef Py_ssize_t i, count = size_of(chosen)
        cdef vector[int32_t] ends, values
        with nogil:
            for i in range(count):
                values.insert(values.end(), self.data + self.at[row[i]], self.data + self.at[row[i] + 1])
                ends.push_back(values.size())
        return (<Rows>type(self).__new__(type(self))).fill(ends, values)


cdef class Strings(Rows):
    """A sequence of `str`, held as rows of code points."""

    @classmethod
    def of(cls, strings):
        """Strings from an iterable of `str`."""
        if isinstance(strings, Strings):
            return strings
        cdef vector[int32_t] ends, values
        cdef str string
        cdef Py_UCS4 letter
        for string in strings:
            for letter in string:
                values.push_back(letter)
            ends.push_back(values.size())
        return (<Rows>Strings.__new__(Strings)).fill(ends, values)

    def __getitem__(self, Py_ssize_t index):
        if index < 0:
            index += self.count
        if not 0 <= index < self.count:
            raise IndexError("string index out of range")
        return PyUnicode_FromKindAndData(PyUnicode_4BYTE_KIND, self.data + self.at[index], self.at[index + 1] - self.at[index])
