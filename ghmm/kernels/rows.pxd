cimport numpy as cnp
from libc.stdint cimport int32_t
from libcpp.vector cimport vector


cdef class Rows:
    cdef readonly cnp.ndarray offsets
    cdef readonly cnp.ndarray values
    cdef const int32_t* at
    cdef const int32_t* data
    cdef Py_ssize_t count

    cdef Rows fill(self, const vector[int32_t]& ends, const vector[int32_t]& values)
    cdef Rows hold(self, cnp.ndarray offsets, cnp.ndarray values)


cdef class Strings(Rows):
    pass
