from libc.stdint cimport int32_t
from libcpp.vector cimport vector


cdef int edit_distance(vector[int32_t]& typed, vector[int32_t]& intended, vector[int32_t]& scratch) noexcept nogil
