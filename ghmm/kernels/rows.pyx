# distutils: language = c++
# cython: cdivision = True, auto_pickle = False, binding = True
"""Ragged arrays: rows of integers, and strings as rows of code points."""

import numpy as np

cimport numpy as cnp
from cpython.unicode cimport PyUnicode_4BYTE_KIND, PyUnicode_FromKindAndData
from libc.stdint cimport int32_t
from libcpp.algorithm cimport is_sorted
from libcpp.vector cimport vector

from ghmm.kernels.arrays cimport indices, int_array, ints, size_of, zeros


cdef vector[int32_t] as_vector(items) except *:
    cdef cnp.ndarray array = np.ascontiguousarray(items, np.int32)
    cdef const int32_t* data = ints(array, -1)
    cdef vector[int32_t] result
    result.assign(data, data + size_of(array))
    return result


cdef inline bint is_int_vector(items):
    return (cnp.PyArray_Check(items) and cnp.PyArray_TYPE(items) == cnp.NPY_INT32 and cnp.PyArray_ISCARRAY_RO(items))


cdef cnp.ndarray read_only(const vector[int32_t]& items):
    cdef cnp.ndarray array = int_array(items)
    cnp.PyArray_CLEARFLAGS(array, cnp.NPY_ARRAY_WRITEABLE)
    return array


cdef class Rows:
    """Rows of integers. Row `i` is `values[offsets[i]:offsets[i + 1]]`."""

    def __init__(self, offsets, values):
        cdef vector[int32_t] ends = as_vector(offsets), items = as_vector(values)
        if ends.empty() or ends.front() != 0 or ends.back() != <Py_ssize_t>items.size():
            raise ValueError("offsets must run from 0 to the number of values")
        if not is_sorted(ends.begin(), ends.end()):
            raise ValueError("offsets must not fall")
        ends.erase(ends.begin())
        self.fill(ends, items)

    cdef Rows fill(self, vector[int32_t]& ends, vector[int32_t]& values):
        """Takes over both vectors. Most rows only pass from kernel to kernel, so arrays are made on demand."""
        self.own_offsets.swap(ends)
        self.own_offsets.insert(self.own_offsets.begin(), 0)
        self.own_values.swap(values)
        self.at, self.data, self.count = self.own_offsets.data(), self.own_values.data(), self.own_offsets.size() - 1
        return self

    cdef int require_below(self, Py_ssize_t bound) except -1:
        cdef int32_t value
        for value in self.own_values:
            if not 0 <= value < bound:
                raise IndexError(f"index {value} is not between 0 and {bound}")
        return 0

    @property
    def offsets(self):
        """Where each row begins, and where the last ends."""
        if self.offsets_array is None:
            self.offsets_array = read_only(self.own_offsets)
        return self.offsets_array

    @property
    def values(self):
        """All rows, one after another."""
        if self.values_array is None:
            self.values_array = read_only(self.own_values)
        return self.values_array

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
        cdef const int32_t* value = ints(values, -1)
        cdef vector[int32_t] ends, items
        cdef Py_ssize_t i
        items.assign(value, value + size_of(values))
        ends.resize(items.size())
        for i in range(size_of(values)):
            ends[i] = i + 1
        return (<Rows>Rows.__new__(Rows)).fill(ends, items)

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
        cdef cnp.ndarray chosen = rows if is_int_vector(rows) else np.ascontiguousarray(rows, np.int32)
        cdef const int32_t* row = indices(chosen, -1, self.count)
        cdef Py_ssize_t i, count = size_of(chosen)
        cdef vector[int32_t] ends, values
        with nogil:
            ends.reserve(count + 1)
            values.reserve(count * (self.at[self.count] // max(self.count, 1) + 1))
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
