from libc.stdint cimport int32_t, uint32_t, uint64_t
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from ghmm.kernels.vocabulary cimport WordIndex


cdef struct Node:
    uint32_t label  # letter in bits 0-20, "a word ends here" in bit 21, rarity of the commonest word below in 24-31
    uint32_t first_child


ctypedef pair[float, int32_t] Hit  # cost (minus the score), word


cdef class Tries:
    cdef object arrays
    cdef WordIndex index
    cdef vector[const Node*] roots  # forward and backward in turn

    cdef void search(self, const int32_t* typed, int count, int distance, float floor, float edit_cost,
                     vector[Hit]& hits) noexcept nogil


cdef enum:
    LONGEST = 62  # a typed word must fit the bits of one integer
    FARTHEST = 3
