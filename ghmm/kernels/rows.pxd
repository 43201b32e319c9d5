cimport numpy as cnp
from libc.stdint cimport int32_t
from libcpp.vector cimport vector


cdef class Rows:
    cdef vector[int32_t] own_offsets, own_values
    cdef object offsets_array, values_array
    cdef const int32_t* at
    cdef const int32_t* data
    cdef Py_ssize_t count

    cdef Rows fill(self, vector[int32_t]& ends, vector[int32_t]& values)
    cdef int require_below(self, Py_ssize_t bound) except -1


cdef class Strings(Rows):
    pass


cdef inline Strings as_strings(strings):
    return strings if isinstance(strings, Strings) else Strings.of(strings)
