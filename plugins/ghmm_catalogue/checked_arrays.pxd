"""Reads and makes the arrays that the kernels exchange with Python."""

cimport numpy as cnp
from libc.stdint cimport int32_t
from libc.string cimport memcpy
from libcpp.vector cimport vector


cdef inline void* data(cnp.ndarray array, int dtype, Py_ssize_t size) except? NULL:
    if array is None or not (cnp.PyArray_EquivTypenums(cnp.PyArray_TYPE(array), dtype) and cnp.PyArray_ISCARRAY_RO(array)):
        raise TypeError(f"expected a contiguous array of {cnp.PyArray_DescrFromType(dtype)}")
    if cnp.PyArray_SIZE(array) != size:
        raise ValueError(f"expected {size} items, not {cnp.PyArray_SIZE(array)}")
    return cnp.PyArray_DATA(array)


cdef inline const int32_t* ints(cnp.ndarray array, Py_ssize_t size, Py_ssize_t low, Py_ssize_t high) except? NULL:
    """The data of an int32 array of this size, whose items must be from `low` to `high`."""
    cdef const int32_t* items = <const int32_t*>data(array, cnp.NPY_INT32, size)
    cdef Py_ssize_t i
    for i in range(size):
        if not low <= items[i] <= high:
            raise IndexError(f"index {items[i]} is not from {low} to {high}")
    return items


cdef inline const float* floats(cnp.ndarray array, Py_ssize_t size) except? NULL:
    return <const float*>data(array, cnp.NPY_FLOAT32, size)


cdef inline cnp.ndarray as_array(const void* items, Py_ssize_t count, int dtype):
    """A copy of `count` items of four bytes."""
    cdef cnp.npy_intp shape = count
    cdef cnp.ndarray array = cnp.PyArray_EMPTY(1, &shape, dtype, 0)
    if count:
        memcpy(cnp.PyArray_DATA(array), items, 4 * count)
    return array


cdef inline cnp.ndarray int_array(const vector[int32_t]& items):
    return as_array(items.const_data(), items.size(), cnp.NPY_INT32)
