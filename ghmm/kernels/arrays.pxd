# Checked pointers into numpy arrays. Typed memoryviews cost more to acquire than a short query costs to correct.
cimport numpy as cnp
from libc.stdint cimport int32_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memcpy
from libcpp.vector cimport vector

cdef extern from *:
    """
    #if defined(__GNUC__)
    #define ghmm_prefetch(address) __builtin_prefetch(address)
    #else
    #define ghmm_prefetch(address)
    #endif
    """
    void prefetch "ghmm_prefetch"(const void* address) noexcept nogil


cdef inline void* pointer(cnp.ndarray array, int dtype, Py_ssize_t size) except? NULL:
    """The data of a contiguous array of this type and, unless `size` is negative, this many items."""
    if array is None or not cnp.PyArray_EquivTypenums(cnp.PyArray_TYPE(array), dtype):
        raise TypeError(f"expected an array of {cnp.PyArray_DescrFromType(dtype)}")
    if not cnp.PyArray_ISCARRAY_RO(array):
        raise TypeError("expected a contiguous array")
    if 0 <= size != cnp.PyArray_SIZE(array):
        raise ValueError(f"expected {size} items, not {cnp.PyArray_SIZE(array)}")
    return cnp.PyArray_DATA(array)


cdef inline Py_ssize_t size_of(cnp.ndarray array) except -1:
    if array is None:
        raise TypeError("expected an array")
    return cnp.PyArray_SIZE(array)


cdef inline int32_t* ints(cnp.ndarray array, Py_ssize_t size) except? NULL:
    return <int32_t*>pointer(array, cnp.NPY_INT32, size)


cdef inline uint32_t* uints(cnp.ndarray array, Py_ssize_t size) except? NULL:
    return <uint32_t*>pointer(array, cnp.NPY_UINT32, size)


cdef inline uint8_t* octets(cnp.ndarray array, Py_ssize_t size) except? NULL:
    return <uint8_t*>pointer(array, cnp.NPY_UINT8, size)


cdef inline float* floats(cnp.ndarray array, Py_ssize_t size) except? NULL:
    return <float*>pointer(array, cnp.NPY_FLOAT32, size)


cdef inline double* doubles(cnp.ndarray array, Py_ssize_t size) except? NULL:
    return <double*>pointer(array, cnp.NPY_FLOAT64, size)


cdef inline int32_t* indices(cnp.ndarray array, Py_ssize_t size, Py_ssize_t bound) except? NULL:
    """Like `ints`, for items that must lie in [0, bound)."""
    cdef int32_t* data = ints(array, size)
    cdef Py_ssize_t i
    for i in range(cnp.PyArray_SIZE(array)):
        if not 0 <= data[i] < bound:
            raise IndexError(f"index {data[i]} is not between 0 and {bound}")
    return data


cdef inline cnp.ndarray zeros(Py_ssize_t count, int dtype):
    cdef cnp.npy_intp shape = count
    return cnp.PyArray_ZEROS(1, &shape, dtype, 0)


cdef inline cnp.ndarray matrix(Py_ssize_t rows, Py_ssize_t columns, int dtype):
    cdef cnp.npy_intp[2] shape = [rows, columns]
    return cnp.PyArray_ZEROS(2, shape, dtype, 0)


cdef inline cnp.ndarray float_records(Py_ssize_t count, size_t record_size):
    """Zeros for `count` structs of floats, as a matrix with a column for each field."""
    return matrix(count, record_size // sizeof(float), cnp.NPY_FLOAT32)


cdef inline cnp.ndarray int_array(const vector[int32_t]& items):
    cdef cnp.ndarray array = zeros(items.size(), cnp.NPY_INT32)
    if items.size():
        memcpy(cnp.PyArray_DATA(array), items.const_data(), 4 * items.size())
    return array


cdef inline uint64_t hash_step(uint64_t state, int32_t letter) noexcept nogil:
    """Start from 0. Model files store tables laid out by this hash, so it may never change."""
    state = (state + <uint32_t>letter + 1) * 0x9E3779B97F4A7C15ULL
    return state ^ (state >> 29)


cdef inline uint64_t hash_run(uint64_t state, const int32_t* letters, Py_ssize_t count) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(count):
        state = hash_step(state, letters[i])
    return state


cdef inline Py_ssize_t hash_slot(uint64_t state, Py_ssize_t slots) noexcept nogil:
    return ((state >> 32) * <uint64_t>slots) >> 32
